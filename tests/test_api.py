"""The harness from Python."""

import json
import subprocess
import sys
import threading
import time
from functools import partial

import networkx as nx
import numpy as np
import pytest
from studies import records_of

import domatic

SIZES = range(6, 37, 3)

FROM_NO_FILE = """
import sys, domatic

def thirds(graph, k):
    n = len(graph)
    return {"partition": [range(start, n, 3) for start in range(3)], "work": 2 ** (n // 3)}

results = domatic.measure(thirds, "cycle", range(6, 37, 3), out=sys.argv[1], jobs=1)
print(round(results.fits[0].base ** 3, 6), results.report().name)
"""

SOLVER = """
def solve(graph, k):
    classes = [range(start, len(graph), 3) for start in range(3)]
    return {"partition": classes if k == 3 and len(graph) % 3 == 0 else None, "work": 7}
"""


def thirds(graph, k, step=2):
    n = len(graph)
    return {"partition": [range(start, n, 3) for start in range(3)], "work": step ** (n // 3)}


@pytest.fixture
def measure(tmp_path):
    return partial(domatic.measure, out=tmp_path / "out", jobs=1, progress=False)


def test_every_public_name_loads():
    assert all(getattr(domatic, name).__doc__ for name in domatic.__all__)


def test_generate_graph_gives_what_generate_writes(cli, tmp_path):
    cli("generate", "gnp", "-n", 12, "--seed", 5, "--set", "p=0.3", "-o", tmp_path / "g.g6")
    made = domatic.generate_graph("gnp", np.int64(12), seed=5, p=0.3)
    assert nx.utils.graphs_equal(made, domatic.read_graph(tmp_path / "g.g6"))
    assert made.number_of_edges() > 0


def test_a_solver_in_no_file_is_measured_reported_and_replayed(cli, tmp_path):
    out = tmp_path / "out"
    ended = subprocess.run(
        [sys.executable, "-c", FROM_NO_FILE, out], capture_output=True, text=True, cwd=tmp_path
    )
    assert ended.stdout == "2.0 report.html\n", ended.stderr
    assert cli("replay", out, "--jobs", 1).out.startswith("11 of 11 runs match")
    loaded = domatic.load_study(out)
    assert [(run["n"], run["work"]) for run in loaded.runs] == [(n, 2 ** (n // 3)) for n in SIZES]
    assert not any(isinstance(value, dict | list) for value in loaded.runs[0].values())
    as_command = json.loads(cli("fit", out, "--json").out)
    assert {key: getattr(loaded.fits[0], key) for key in as_command} == as_command


def test_several_functions_of_one_name_stay_apart_and_resume(measure, tmp_path):
    both = [thirds, partial(thirds, step=5)]
    results = measure(both, "cycle", np.arange(6, 37, 3), title="<b>mine</b>")
    assert [(fit.algorithm, round(fit.base**3)) for fit in results.fits] == [
        ("thirds", 2),
        ("thirds-2", 5),
    ]
    assert "<svg" in results._repr_html_()
    before = records_of(tmp_path / "out")
    measure(both, "cycle", SIZES)
    assert records_of(tmp_path / "out") == before
    with pytest.raises(domatic.DomaticError, match="source of 'thirds-2' has changed"):
        measure([thirds, partial(thirds, step=3)], "cycle", SIZES)


def test_a_report_replaces_no_file_of_the_users(small_study, tmp_path):
    (tmp_path / "report.md").write_text("mine")
    with pytest.raises(domatic.DomaticError, match=r"report\.md"):
        domatic.load_study(small_study).report(tmp_path)
    assert (tmp_path / "report.md").read_text() == "mine"


def from_twelve(fault):
    return lambda graph, k: thirds(graph, k) if len(graph) < 12 else fault(graph)


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        (lambda graph, k: 1 / 0, "raised ZeroDivisionError"),
        (from_twelve(lambda graph: {}["lost"]), "at n = 12: .* raised KeyError: 'lost'"),
        (from_twelve(lambda graph: sys.exit(4)), "raised SystemExit"),
        (from_twelve(lambda graph: time.sleep(900)), "did not end within run_seconds = 0.3"),
        (from_twelve(lambda graph: [[0], [1], range(2, 12)]), "wrong partition"),
        (from_twelve(lambda graph: None), "auto finds 3 disjoint dominating sets"),
    ],
)
def test_a_broken_solver_gives_a_clear_error(measure, solver, message):
    with pytest.raises(domatic.DomaticError, match=message):
        measure(solver, "cycle", [12], run_seconds=0.3)


def test_runs_that_are_cut_off_give_a_warning(measure):
    with pytest.warns(UserWarning, match="1 of 3 runs gave no result. The first, at n = 12"):
        measure(from_twelve(lambda graph: time.sleep(900)), "cycle", [6, 9, 12], run_seconds=0.3)


@pytest.mark.parametrize(
    ("arguments", "keys", "message"),
    [
        (("fgsp", "path", [5]), {}, "did you mean 'fgps'"),
        ((5, "path", [5]), {}, "an algorithm is a name, a function or a SearchTree"),
        (("fgps", nx.path_graph, [5]), {}, "a family is a name"),
        (("fgps", "path", []), {}, "sizes is an empty list"),
        (("fgps", "path", range(1, 10**12)), {}, "at most 10,000 sizes"),
        (("fgps", "regular", [8]), {"degree": 3}, r"parameters=\{'degree': 3\}"),
        (("fgps", "path", [5]), {"instancs": 3}, "did you mean 'instances'"),
        ((partial(thirds, step=threading.Lock()), "path", [5]), {}, "cannot be sent to a worker"),
    ],
)
def test_bad_arguments_are_named_before_any_run(measure, tmp_path, arguments, keys, message):
    with pytest.raises(domatic.DomaticError, match=message):
        measure(*arguments, **keys)
    assert not (tmp_path / "out").exists()


def test_a_file_and_a_function_name_an_algorithm(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "solver.py").write_text(SOLVER)
    (tmp_path / "study.toml").write_text(
        '[[series]]\nalgorithm = "solver.py:solve"\nfamily = "cycle"\nsizes = [6, 7]'
    )
    cli("generate", "cycle", "-n", 6, "-o", "c.g6")
    solved = json.loads(cli("solve", "c.g6", "--algorithm", "solver.py:solve", "--json").out)
    assert (solved["lower"], solved["upper"], solved["work"]) == (3, 3, 7)
    assert cli("run", "study.toml", "--out", "out", "--jobs", 1).status == 0
    assert [(r["answer"], r["work"]) for r in records_of(tmp_path / "out")] == [
        ("yes", 7),
        ("no", 7),
    ]
    assert domatic.solve(nx.cycle_graph("abcdef"), 3, algorithm=thirds).partition[0] == ["a", "d"]
    missing = cli("solve", "c.g6", "--algorithm", "solver.py:slove")
    assert (missing.status, "defines no 'slove'" in missing.err) == (2, True)


@pytest.mark.parametrize(
    "call",
    [
        lambda: domatic.estimate_work(nx.path_graph(3), "fgps", options=3),
        lambda: domatic.solve(nx.path_graph(3), options=3),
        lambda: domatic.find_worst_case("fgps", 4, options=3, rounds=1),
        lambda: domatic.find_worst_case("fgps", 4, repeating=1, rounds=1),
        lambda: domatic.find_worst_case("fgps", 4, state=3, rounds=1),
        lambda: domatic.measure("fgps", "path", [5], out=3),
        lambda: domatic.load_study(3),
    ],
)
def test_an_argument_of_the_wrong_type_is_named(call):
    with pytest.raises(domatic.DomaticError, match=r"not (3|1|int)"):
        call()
