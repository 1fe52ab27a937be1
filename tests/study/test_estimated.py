"""Estimates from the command line, and as a series that resumes and replays like any other."""

import json

import pytest
from studies import lines_of, records_of, rewrite, work_of, write_study

import domatic

STUDY = """
[[series]]
algorithm = "fgps"
method = "estimate"
family = "regular"
parameters = { degree = 4 }
sizes = [8, 12, 40, 50, 70]
instances = 2
run_work = 60000
"""

TREE = """
import domatic
halves = domatic.SearchTree(len, lambda graph, left: [left - 1] * 2 if left else [])
"""


@pytest.fixture
def path(cli, tmp_path):
    cli("generate", "path", "-n", 70, "-o", tmp_path / "path.g6")
    return tmp_path / "path.g6"


def test_the_command_and_the_function_agree(cli, tmp_path):
    cli("generate", "regular", "-n", 70, "-o", file := tmp_path / "g.g6")
    ended = cli("estimate", file, "--algorithm", "fgps", "--effort", 10**5, "--seed", 4, "--json")
    said = json.loads(ended.out)
    found = domatic.estimate_work(domatic.read_graph(file), "fgps", effort=10**5, seed=4)
    keys = ("vertices", "algorithm", "work", "low", "high", "exact", "method")
    assert [said[key] for key in keys] == [getattr(found, key) for key in keys]
    assert (said["low"] < said["work"] < said["high"], said["exact"]) == (True, False)
    assert said["seconds"] > 0


def test_a_tree_in_a_file_is_estimated_and_cannot_solve(cli, path):
    path.with_name("tree.py").write_text(TREE)
    name = f"{path.with_name('tree.py')}:halves"
    assert cli("estimate", path, "--algorithm", name).out.startswith(f"exactly {2**71 - 1:,} ")
    assert "finds no sets" in cli("solve", path, "--algorithm", name).err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["auto"], "the work of auto cannot be estimated"),
        (["fgps", "--effort", 0], "effort must be at least 1"),
        (["nae-sat", "--set", "exhaustive=false"], "always of the exhaustive search"),
    ],
)
def test_what_cannot_be_estimated_is_named(cli, path, arguments, message):
    ended = cli("estimate", path, "--algorithm", *arguments)
    assert (ended.status, message in ended.err) == (2, True)


def test_a_series_of_estimates_resumes_and_replays(cli, tmp_path):
    out = tmp_path / "out"
    run = ("run", write_study(tmp_path, STUDY), "--out", out, "--jobs", 1)
    assert cli(*run).status == 0
    first, runs = work_of(out), domatic.load_study(out).runs
    assert (runs[0]["method"], runs[-1]["method"]) == ("exact", "estimated")
    assert runs[-1]["work_low"] < runs[-1]["work"] < runs[-1]["work_high"]
    rewrite(out, records_of(out)[:4])
    assert "6 of them new" in cli(*run).err
    assert work_of(out) == first
    assert json.loads(cli("replay", out, "--json", "--jobs", 1).out)["matched"] == len(
        lines_of(out)
    )
    last = max(records_of(out), key=lambda record: record["work"])
    doubled = last["estimate"] | {"work": 2 * last["estimate"]["work"]}
    rewrite(out, [last | {"work": 2 * last["work"], "estimate": doubled}])
    assert cli("replay", out, "--jobs", 1).status == 1


def test_a_refused_estimate_gets_one_more_try():
    graph = domatic.generate_graph("regular", 60, seed=10**6, degree=4)
    assert domatic.estimate_work(graph, "fgps", effort=8000).work is None

    def first_run(effort):
        keys = {"method": "estimate", "run_work": effort, "instances": 1, "progress": False}
        return domatic.measure("fgps", "regular", [10, 60], parameters={"degree": 4}, **keys).runs

    assert max(run["work"] or 0 for run in first_run(8000)) > 1e10
    with pytest.warns(UserWarning, match="1 of 2 runs gave no result"):
        first_run(500)
