"""`generate` and `verify`, and how files are written."""

import gzip
import json

import pytest

from domatic.errors import InputError
from domatic.formats.files import whole_file, write_whole
from domatic.formats.graphs import read_graphs
from domatic.formats.graphs.catalogue import FORMATS

HEXAGON = "p edge 6 6\ne 1 2\ne 1 6\ne 2 3\ne 3 4\ne 4 5\ne 5 6\n"


def test_generate_writes_the_shorter_of_graph6_and_sparse6(cli):
    assert cli("generate", "cycle", "-n", 6).out == "EhEG\n"
    assert cli("generate", "cycle", "-n", 60).out.startswith(":")


def test_the_seed_counts_up(cli):
    lines = cli("generate", "gnp", "-n", 9, "--seed", 5, "--count", 3).out.splitlines()
    assert len(set(lines)) == 3
    assert cli("generate", "gnp", "-n", 9, "--seed", 7).out.strip() == lines[2]


def test_the_ending_chooses_the_format_unless_the_option_does(cli, tmp_path):
    cli("generate", "cycle", "-n", 6, "-o", tmp_path / "a.COL")
    cli("generate", "cycle", "-n", 6, "-o", tmp_path / "b.g6", "--format", "dimacs")
    cli("generate", "cycle", "-n", 6, "-o", tmp_path / "c.col.gz")
    assert (tmp_path / "a.COL").read_text() == (tmp_path / "b.g6").read_text() == HEXAGON
    assert gzip.decompress((tmp_path / "c.col.gz").read_bytes()).decode() == HEXAGON
    assert next(read_graphs(str(tmp_path / "b.g6"))).edge_count == 6


def test_a_folder_gets_a_file_for_each_graph(cli, tmp_path):
    command = ("generate", "gnp", "-n", 6, "--format", "pace", "-o", f"{tmp_path}/new/")
    assert cli(*command, "--seed", 1, "--count", 2).status == 0
    assert cli(*command, "--count", 2).status == 2
    assert sorted(path.name for path in (tmp_path / "new").iterdir()) == [
        "gnp-6-1.gr",
        "gnp-6-2.gr",
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("cycle", "--count", 2, "-o", "a.col"), "holds one graph"),
        (("cycle", "-o", "a.xyz"), "names no format"),
        (("cycle", "--format", "adjlist"), "only read"),
        (("cycle", "-o", "absent/a.g6"), "absent/a.g6: No such file"),
        (("cylce",), "did you mean 'cycle'"),
        (("gnp", "--set", "p=0", "-o", "a.csv"), "vertex 0 is isolated"),
    ],
)
def test_a_refusal_leaves_no_file(arguments, cause, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ended = cli("generate", "-n", 6, *arguments)
    assert (ended.status, ended.out, list(tmp_path.iterdir())) == (2, "", [])
    assert cause in ended.err


def test_generate_replaces_a_file_only_when_forced(cli, tmp_path):
    path = tmp_path / "a.g6"
    path.write_text("mine")
    assert cli("generate", "cycle", "-n", 6, "-o", path).status == 2
    assert path.read_text() == "mine"
    assert cli("generate", "cycle", "-n", 6, "-o", path, "--force").status == 0
    assert path.read_text() == "EhEG\n"


def test_the_help_names_every_format(cli):
    for name, entry in FORMATS.items():
        assert name in cli("verify", "--help").out
        assert (name in cli("generate", "--help").out) == bool(entry.write)


def test_an_interrupted_write_keeps_the_old_file(tmp_path):
    def interrupted():
        with whole_file(tmp_path / "a", overwrite=True) as stream:
            stream.write(b"half")
            raise KeyboardInterrupt

    (tmp_path / "a").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_file_that_appears_meanwhile_is_kept(tmp_path):
    with pytest.raises(InputError, match="exists"), whole_file(tmp_path / "a", overwrite=False):
        (tmp_path / "a").write_text("theirs")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["theirs"]


def test_replacing_a_file_keeps_its_permissions(tmp_path):
    path = tmp_path / "a"
    path.touch(0o600)
    before = path.stat().st_mode
    write_whole(path, "new", overwrite=True)
    assert (path.read_text(), path.stat().st_mode) == ("new", before)


@pytest.fixture
def hexagon(tmp_path):
    path = tmp_path / "hexagon.col"
    path.write_text(HEXAGON)
    return path


@pytest.mark.parametrize("text", ["EhEG\nA_\n?\n", "007,7\n7,é\né,007\n", "p edge 3 1\ne 1 3\n"])
@pytest.mark.parametrize("options", [(), ("--drop-isolated",)])
def test_verify_accepts_what_solve_wrote(text, options, cli, tmp_path):
    results = tmp_path / "results.json"
    results.write_text(cli("solve", "-", "--json", *options, stdin=text).out, "utf-16")
    ended = cli("verify", "-", results, *options, stdin=text)
    assert ended.status == 0
    assert ended.out.splitlines()[-1].startswith("no fault in")


def test_verify_says_what_it_checked(cli, hexagon):
    result = {"lower": 3, "upper": 3, "partition": [[1, 4], [2, 5], [3, 6]]}
    ended = cli("verify", hexagon, "-", stdin=json.dumps(result, indent=2))
    assert (
        "checked the partition into 3 dominating sets; checked that there are at most 3"
        in ended.out
    )


def test_verify_says_what_it_could_not_check(cli, hexagon):
    ended = cli("verify", hexagon, "-", stdin='{"k": 3, "answer": "no"}')
    assert ended.status == 0
    assert "no partition to check; could not check that there are at most 2" in ended.out
    assert "1 upper bound could not be checked" in ended.out


@pytest.mark.parametrize(
    ("results", "status", "cause"),
    [
        ('{"partition": [[1, 2, 3], [4, 5, 6]]}', 1, "does not dominate vertex"),
        ('{"lower": 1}\n{"lower": 1}\n', 1, "more results than graphs"),
        ("", 2, "no results"),
        ("domatic number: 3\n", 2, "standard input, line 1: expected the JSON"),
        ("[1]", 2, "expected a JSON object"),
        pytest.param("[" * 100_000, 2, "nests past the limit", id="deep"),
    ],
)
def test_verify_fails(results, status, cause, cli, hexagon):
    ended = cli("verify", hexagon, "-", stdin=results)
    assert ended.status == status
    assert cause in ended.out + ended.err


def test_verify_wants_a_result_for_every_graph(cli, tmp_path):
    (tmp_path / "a.json").write_text('{"lower": 2}')
    ended = cli("verify", "-", tmp_path / "a.json", stdin="A_\nA_\n")
    assert (ended.status, "graph 2 has no result" in ended.err) == (1, True)
    assert cli("verify", "-", "-").status == 2
