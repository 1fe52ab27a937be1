"""`solve` and `enumerate` on the command line."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from engine_support import queen
from pysat.formula import CNF
from pysat.solvers import Cadical195, Glucose4

from domatic.engine.sat import lemmas_of
from domatic.verify.clauses import check_lemmas
from domatic.verify.fields import Fault

COMMAND = [sys.executable, "-m", "domatic"]
FIELD = "gate: a b c\n# a remark\nyard: b c d\nroof: a b e\n"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def graph6(*graphs):
    numbered = map(nx.convert_node_labels_to_integers, graphs)
    return b"".join(nx.to_graph6_bytes(graph, header=False) for graph in numbered)


PETERSEN = graph6(nx.petersen_graph())
HEXAGON = graph6(nx.cycle_graph(6))


def test_json_has_a_line_for_each_graph_with_the_promised_keys(cli):
    ended = cli("solve", "-", "-k", 3, "--json", stdin=HEXAGON + PETERSEN)
    yes, no = map(json.loads, ended.out.splitlines())
    assert (ended.status, yes["answer"], no["answer"], no["partition"]) == (0, "yes", "no", None)
    assert sorted(yes["partition"]) == [[0, 3], [1, 4], [2, 5]]
    assert (no["vertices"], no["edges"], no["lower"], no["upper"]) == (10, 15, 2, 2)
    assert {"algorithm", "work", "seconds", "reason", "certificate", "format"} <= set(no)


def test_text_quotes_the_labels_that_need_it(cli):
    ended = cli("solve", "-", stdin="source,target\nNew York,007\n")
    assert ended.out.splitlines()[:4] == [
        "domatic number: 2",
        "  at most 2: vertex 'New York' is a leaf",
        '  set 1: "New York"',
        "  set 2: 007",
    ]


def test_an_isolated_vertex_is_named_with_a_hint_once(cli):
    lonely = graph6(nx.disjoint_union(nx.cycle_graph(3), nx.empty_graph(1)))
    ended = cli("solve", "-", stdin=lonely * 3)
    assert ended.out.count("at most 1: vertex 3 is isolated") == 3
    assert ended.err.count("--drop-isolated") == 1
    assert cli("solve", "-", "--drop-isolated", stdin=lonely).out.startswith("domatic number: 3")


@pytest.mark.parametrize(
    ("content", "flags", "number"),
    [
        (PETERSEN, [], 2),
        (graph6(nx.cycle_graph(8)), ["--total"], 2),
        (HEXAGON, ["--total"], 1),
        (graph6(nx.cycle_graph(10)), ["--radius", 2], 5),
        (FIELD.encode(), ["--sets"], 3),
        (FIELD.encode("utf-16"), ["--sets"], 3),
    ],
    ids=["plain", "total 8", "total 6", "radius", "sets", "sets in UTF-16"],
)
def test_verify_accepts_each_variant_and_refuses_a_forgery(cli, content, flags, number):
    Path("input").write_bytes(content)
    result = json.loads(cli("solve", "input", "--json", *flags).out)
    assert result["lower"] == result["upper"] == number
    reading = ["--format", "adjlist"] if "--sets" in flags else []
    assert cli("verify", "input", "-", *reading, stdin=json.dumps(result)).status == 0
    forged = json.dumps({**result, "lower": number + 1, "upper": number + 1})
    assert cli("verify", "input", "-", *reading, stdin=forged).status == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("gate a b\n", "line 1: expected 'target: sensor"),
        ("1: 2 3\n2: 4 5\n", "line 2: '2' names both"),
        ("1: 2 3\n4: 1 5\n", "line 2: '1' names both"),
        ("t: a\nt: b\n", "line 2: target 't' is on line 1 too"),
        ("gate: a, b\n", "line 1: a name cannot hold ','"),
        ("# nothing\n", "no targets"),
    ],
)
def test_a_faulty_file_of_sets_is_refused(cli, text, words):
    ended = cli("solve", "-", "--sets", stdin=text)
    assert ended.status == 2
    assert words in ended.err


def test_a_target_without_a_sensor_allows_no_set(cli):
    ended = cli("solve", "-", "--sets", stdin="gate: a\nroof:\n")
    assert ended.out.startswith("domatic number: 0\n  at most 0: target 'roof' has 0 sensors")


def checker_accepts(formula, proof):
    lines = Path(proof).read_text().splitlines()
    assert lines[-1] == "0"
    try:
        check_lemmas(iter(CNF(from_file=formula).clauses), **lemmas_of(lines))
    except Fault:
        return False
    return True


@pytest.mark.parametrize(
    ("graph", "flags"),
    [
        (nx.petersen_graph(), ["-k", 3]),
        (nx.hypercube_graph(4), []),
        (nx.random_regular_graph(4, 14, seed=1), ["-k", 4]),
        (nx.cycle_graph(6), ["--total"]),
        (nx.path_graph(3), ["-k", 7]),
    ],
    ids=str,
)
def test_the_clausal_checker_accepts_the_proof(cli, graph, flags):
    assert cli("solve", "-", "--proof", "no.drat", *flags, stdin=graph6(graph)).status == 0
    assert checker_accepts("no.cnf", "no.drat")


def test_the_clausal_checker_refuses_a_proof_for_another_graph(cli):
    cli("solve", "-", "-k", 3, "--proof", "no.drat", stdin=PETERSEN)
    cli("solve", "-", "-k", 3, "--export", "yes.cnf", stdin=graph6(nx.circular_ladder_graph(5)))
    assert Glucose4(bootstrap_with=CNF(from_file="yes.cnf")).solve()
    Path("bare.cnf").write_text("p" + Path("yes.cnf").read_text().split("\np")[1])
    assert not checker_accepts("bare.cnf", "no.drat")
    Path("empty.drat").write_text("0\n")
    assert not checker_accepts("no.cnf", "empty.drat")


def test_a_proof_that_cadical_cut_short_is_not_completed(cli, monkeypatch):
    whole = Cadical195.get_proof
    monkeypatch.setattr(Cadical195, "get_proof", lambda solver: whole(solver)[:3])
    ended = cli("solve", "-", "-k", 3, "--proof", "no.drat", stdin=PETERSEN)
    assert (ended.status, list(Path().iterdir())) == (1, [])
    assert "empty clause" in ended.err


def test_no_proof_is_written_for_a_yes_or_after_the_time_limit(cli):
    assert "answer is yes" in cli("solve", "-", "-k", 3, "--proof", "a.drat", stdin=HEXAGON).err
    cube = graph6(nx.hypercube_graph(9))  # counting refutes 10 sets, and clause learning cannot
    ended = cli("solve", "-", "-k", 10, "--proof", "a.drat", "--timeout", 0, stdin=cube)
    assert (ended.status, list(Path().iterdir())) == (0, [])
    assert "did not finish" in ended.err


@pytest.mark.parametrize(("k", "satisfiable"), [(5, True), (6, False)])
def test_the_exported_clauses_have_the_same_answer(cli, k, satisfiable):
    assert cli("solve", "-", "-k", k, "--export", "m.cnf", stdin=graph6(queen(3))).out == ""
    assert Glucose4(bootstrap_with=CNF(from_file="m.cnf")).solve() == satisfiable


@pytest.mark.parametrize(("flags", "optimum"), [([], 5), (["-k", 4], 4), (["-k", 6], None)])
def test_highs_reads_the_exported_program(cli, flags, optimum):
    cli("solve", "-", "--export", "m.lp", *flags, stdin=graph6(queen(3)))
    highs = pytest.importorskip("scipy.optimize._highspy._core")._Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel("m.lp")
    highs.run()
    solved = highs.getModelStatus().name == "kOptimal"
    assert (round(highs.getObjectiveValue()) if solved else None) == optimum


def test_the_plot_names_each_set_and_keeps_labels_as_text(cli):
    text = "source,target\n$x^,<b>\n<b>,c\nc,$x^\n"
    assert cli("solve", "-", "--plot", "p.svg", stdin=text).status == 0
    texts = {element.text for element in ElementTree.parse("p.svg").iter()}
    assert {"$x^", "<b>", "domatic number: 3", "set 3 (1)"} <= texts


@pytest.mark.parametrize(
    ("flags", "stdin", "words"),
    [
        (["--plot", "taken.png"], HEXAGON, "--force"),
        (["--proof", "taken.drat"], HEXAGON, "taken.cnf exists"),
        (["--plot", "p.bmp"], HEXAGON, "ends in .png"),
        (["--plot", "nowhere/p.png"], HEXAGON, "does not exist"),
        (["--plot", "p.png"], HEXAGON * 2, "exactly one graph"),
        (["--plot", "p.png"], b"p edge 2001 0\n", "at most 2,000"),
        (["--export", "m.cnf"], HEXAGON, "give it with -k"),
        (["--export", "m.lp", "-k", 10**9], HEXAGON, "more than"),
        (["--export", "m.lp", "--plot", "p.png"], HEXAGON, "does not solve"),
        (["--sets", "--total"], FIELD, "not for --sets"),
        (["--radius", 0], HEXAGON, "at least 1"),
        (["--algorithm", "atuo"], HEXAGON, "did you mean 'auto'"),
    ],
)
def test_what_cannot_be_done_is_refused_before_the_search(cli, flags, stdin, words):
    taken = {Path("taken.png"), Path("taken.cnf")}
    for path in taken:
        path.write_text("mine")
    ended = cli("solve", "-", *flags, stdin=stdin)
    assert (ended.status, ended.out) == (2, "")
    assert words in ended.err
    assert {path: path.read_text() for path in Path().iterdir()} == dict.fromkeys(taken, "mine")


def test_force_overwrites(cli):
    Path("p.png").write_text("mine")
    assert cli("solve", "-", "-k", 3, "--plot", "p.png", "--force", stdin=PETERSEN).status == 0
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


def test_enumerate_lists_and_counts(cli):
    text = 'source,target\n"a ""1""",b\nb,c\n'
    assert sorted(cli("enumerate", "-", stdin=text).out.splitlines()) == ['"a \\"1\\"" c', "b"]
    lines = map(json.loads, cli("enumerate", "-", "--json", stdin=text).out.splitlines())
    assert sorted((line["graph"], line["set"]) for line in lines) == [
        (0, ['a "1"', "c"]),
        (0, ["b"]),
    ]
    assert cli("enumerate", "-", "--count", stdin=PETERSEN + HEXAGON).out == "27\n5\n"
    counted = json.loads(cli("enumerate", "-", "--count", "--json", stdin=PETERSEN).out)
    assert (set(counted), counted["count"]) == ({"count", "work", "seconds"}, 27)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
@pytest.mark.parametrize("threads", ["1", "2"])
def test_ctrl_c_prints_the_best_partition_after_showing_the_bounds(threads):
    Path("cube.g6").write_bytes(graph6(nx.hypercube_graph(10)))
    with subprocess.Popen(
        [*COMMAND, "solve", "cube.g6", "--json", "--threads", threads, "--timeout", "120"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert any("so far between" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    result = json.loads(out)
    assert (process.returncode, result["stopped"]) == (130, "interrupt")
    assert len(result["partition"]) == result["lower"]
    assert "Traceback" not in err


def run_with_cache(folder):
    environment = {**os.environ, "DOMATIC_CACHE_DIR": str(folder)}
    ended = subprocess.run(
        [*COMMAND, "solve", "-"], input=HEXAGON, capture_output=True, env=environment, check=True
    )
    assert ended.stdout.startswith(b"domatic number: 3")
    return ended.stderr.decode()


@pytest.mark.slow
def test_only_the_first_run_says_that_it_compiles():
    assert run_with_cache("cache").count("compiling") == 1
    assert run_with_cache("cache") == ""


@pytest.mark.slow
def test_it_works_where_no_cache_folder_is_writable():
    Path("file").touch()
    assert "no cache folder is writable" in run_with_cache("file/cache")


def test_verify_names_the_variant_and_refuses_a_later_format(cli, tmp_path):
    (file := tmp_path / "c7.g6").write_bytes(nx.to_graph6_bytes(nx.cycle_graph(7)))
    result = json.loads(cli("solve", file, "--radius", 3, "--total", "--json").out)
    ended = cli("verify", file, "-", stdin=json.dumps(result))
    assert "(for total domination and radius 3)" in ended.out
    ended = cli("verify", file, "-", stdin=json.dumps(result | {"format": 2}))
    assert (ended.status, "needs a later domatic" in ended.err) == (2, True)


def test_a_work_limit_that_cannot_hold_is_named(cli, tmp_path):
    (solver := tmp_path / "solver.py").write_text("def solve(g, k): return [[v] for v in g]")
    flags = ("--algorithm", f"{solver}:solve", "-k", 3, "--work-limit", 5)
    assert "--work-limit cannot stop" in cli("solve", "-", *flags, stdin="1 2\n2 3\n3 1\n").err
