"""Hunts for users' algorithms: from a file, from no file, and on a cluster."""

import gc
import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import domatic
from domatic.hunt.gauge import Gauge, OutOfTime
from domatic.hunt.quarry import Quarry
from domatic.hunt.shapes import Space
from domatic.model.graph import Graph
from domatic.solving.registry import portable

SOLVER = """
def solve(graph, k):
    colours, work = [], 0

    def extend():
        nonlocal work
        work += 1
        for v in graph:
            seen = [colours[u] for u in (v, *graph[v]) if u < len(colours)]
            if len(set(seen)) + len(graph[v]) + 1 - len(seen) < k:
                return False
        if len(colours) == len(graph):
            return True
        for colour in range(k):
            colours.append(colour)
            if extend():
                return True
            colours.pop()
        return False

    assert k == 3
    partition = [[v for v in graph if colours[v] == c] for c in range(k)] if extend() else None
    return {"partition": partition, "work": work}


def uncounted(graph, k):
    return solve(graph, k)["partition"]


def broken(graph, k):
    return solve(graph, k) if len(graph) < 4 else 1 / 0
"""


@pytest.fixture
def solver(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "solver.py").write_text(SOLVER)
    exec(SOLVER, names := {"__name__": "__main__"})
    return names["solve"]


def independent_sets(graph, left):
    if left:
        v = min(left)
        yield left - {v, *graph[v]}
        if left & {*graph[v]}:
            yield left - {v}


TREE = domatic.SearchTree(frozenset, independent_sets)


def test_a_file_and_a_function_in_no_file_give_the_same_hunt(hunt, solver):
    from_file = hunt("solver.py:solve", "-n", 5, "--rounds", 1, jobs=2)
    found = domatic.find_worst_case(solver, 5, rounds=1)
    assert found.work == from_file["work"] == solver(found.graph, 3)["work"] > 50


def test_a_function_that_counts_nothing_is_hunted_by_its_lines(hunt, solver):
    found = hunt("solver.py:uncounted", "-n", 4, "--rounds", 1)
    assert (found["work_unit"], found["work"] > 500) == ("lines of Python", True)
    gc.callbacks.append(lambda phase, facts: None)
    thresholds = gc.get_threshold()
    gc.set_threshold(5)
    try:
        assert found == hunt("solver.py:uncounted", "-n", 4, "--rounds", 1)
    finally:
        gc.set_threshold(*thresholds)
        gc.callbacks.pop()


def test_an_error_in_the_solver_is_named(cli, solver):
    ended = cli("hunt", "solver.py:broken", "-n", 5, "--jobs", 1)
    assert ended.status
    assert "raised ZeroDivisionError" in ended.err


def test_an_edited_solver_is_measured_again(hunt, solver, tmp_path):
    arguments = ("solver.py:solve", "-n", 4, "--rounds", 1, "--state", "state.json")
    first = hunt(*arguments)
    (tmp_path / "solver.py").write_text(SOLVER.replace("work += 1", "work += 10"))
    assert hunt(*arguments)["work"] == 10 * first["work"]


def test_a_solver_that_stops_early_is_led_to_a_dead_end(solver):
    found = domatic.find_worst_case(solver, 3, repeating="copies", rounds=1)
    assert found.how in ("estimated", "extrapolated")
    assert found.base == pytest.approx(6 ** (1 / 3), rel=0.05)
    assert solver(found.member(3), 3)["work"] > 6**3


def test_the_worst_family_of_a_tree_can_be_measured_and_shown():
    found = domatic.find_worst_case(TREE, 3, repeating="copies", rounds=1)
    assert (found.base, found.how) == (pytest.approx(3 ** (1 / 3)), "recurrence")
    assert found.sizes(10) == [3, 6, 9]
    built = domatic.generate_graph(found.family, 9, **found.parameters)
    assert built.edges == found.graph.edges == found.member(3).edges
    page = ElementTree.fromstring(f"<div>{found._repr_html_()}</div>")
    assert len(page.findall(".//{*}circle")) == 9
    assert "1.4422496, by a recurrence, which is no proof" in "".join(page.itertext())


def test_the_worst_graph_of_a_tree():
    found = domatic.find_worst_case(TREE, 5, rounds=1)
    assert found.work == domatic.estimate_work(found.graph, TREE).work >= 16
    with pytest.raises(domatic.DomaticError, match="repeating=True"):
        found.member(2)


def test_no_find_is_an_error_in_python():
    with pytest.raises(domatic.DomaticError, match="longer timeout"):
        domatic.find_worst_case("fgps", 9, timeout=0)


@pytest.mark.slow
def test_a_script_needs_no_guard_for_further_processes(solver, tmp_path):
    call = "import domatic\nprint(domatic.find_worst_case(solve, 4, rounds=1, jobs=2).work)"
    (tmp_path / "script.py").write_text(SOLVER + call)
    ended = subprocess.run([sys.executable, "script.py"], capture_output=True, check=True)
    assert json.loads(ended.stdout) == domatic.find_worst_case(solver, 4, rounds=1).work


def test_a_cluster_finds_the_same(hunt, solver):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    arguments = ("solver.py:solve", "--repeating", "--join", "copies", "-n", 2, "--rounds", 1)
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, **loopback
    ) as c:
        assert hunt(*arguments, "--scheduler", c.scheduler_address) == hunt(*arguments)


def test_an_address_that_is_none_is_named(cli):
    pytest.importorskip("distributed")
    ended = cli("hunt", "fgps", "-n", 4, "--scheduler", "nonsense://127.0.0.1:1")
    assert (ended.status, "no Dask scheduler answers at" in ended.err) == (2, True)


def test_a_passed_deadline_is_not_blamed_on_a_tree():
    gauge = Gauge(Quarry(portable(TREE), "work", {}, Space(False, None, False)), deadline=0)
    with pytest.raises(OutOfTime):
        gauge.count_tree(Graph.from_edges(2, [(0, 1)]), 1000)
