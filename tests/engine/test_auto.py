"""The portfolio as a whole, through the Python interface."""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import oracles
import pytest
from engine_support import closed_rows, most_sets, queen, shuffled, with_universal_vertices
from hypothesis import given
from hypothesis import strategies as st

import domatic
from domatic.engine import AUTO, auto, packing, race
from domatic.errors import CheckError, InputError
from domatic.model.contract import Algorithm, Finding
from domatic.model.graph import Graph
from domatic.solving.task import Interrupted, Task
from domatic.verify.results import check_result, result_fault

SUITE = Path(__file__).parents[2] / "benchmarks" / "peers" / "suite"
# Nobody knows whether it has 9 sets, so it outlasts any limit.
ENDLESS = nx.convert_node_labels_to_integers(nx.hypercube_graph(10))


def checked(graph, *question, **settings):
    """The solution, once the plain-Python checker has passed it as JSON."""
    solution = domatic.solve(graph, *question, **settings)
    assert result_fault(graph.nodes, graph.edges, json.loads(json.dumps(vars(solution)))) is None
    assert sum(solution.counters.values()) == solution.work
    return solution


def exact(graph, **settings):
    solution = checked(graph, **settings)
    assert (solution.upper, solution.stopped) == (solution.lower, None)
    assert len(solution.partition) == solution.lower
    return solution.lower


@pytest.mark.parametrize(
    ("graph", "number"),
    [
        *zip(map(queen, range(2, 11)), [4, 5, 8, 8, 10, 11, 12, 15, 17], strict=True),
        *zip(map(nx.hypercube_graph, range(1, 9)), [2, 2, 4, 4, 4, 5, 8, 8], strict=True),
        (nx.complete_graph(130), 130),
        (nx.ring_of_cliques(3, 300), 300),
        (nx.complete_bipartite_graph(70, 75), 70),
        (nx.cycle_graph(3000), 3),
        (nx.cycle_graph(3001), 2),
        (with_universal_vertices(nx.petersen_graph(), 64), 66),
    ],
    ids=str,
)
def test_published_values_on_shuffled_vertices(graph, number):
    assert exact(shuffled(graph)) == number


def test_twins_and_a_low_floor_close_a_blown_up_graph_soon():
    """Each vertex of a small graph is a clique, so the packing search meets each set many times."""
    graph = nx.lexicographic_product(nx.cycle_graph(7), nx.complete_graph(5))
    assert exact(shuffled(graph), work_limit=10**8) == 35 // 3


@pytest.mark.slow
def test_the_search_leaps_over_a_number_that_is_hard_to_find():
    assert checked(ENDLESS, work_limit=10**9).lower == 8


def test_the_suite():
    for line in (SUITE / "index.tsv").read_text().splitlines()[1:]:
        name, _, k, answer = line.split("\t")
        assert domatic.solve(nx.read_sparse6(SUITE / name), int(k)).answer == answer, name


@pytest.mark.slow
def test_every_graph_on_eight_vertices():
    """Each is a graph on seven with one more vertex, and domination does not see the repeats."""
    numbers = {}
    for smaller in oracles.atlas(7):
        for chosen in range(128):
            graph = smaller.copy()
            graph.add_node(7)
            graph.add_edges_from((7, v) for v in range(7) if chosen >> v & 1)
            if graph.degree(7) == min(degree for _, degree in graph.degree):
                key = tuple(sorted((graph.degree(v), t) for v, t in nx.triangles(graph).items()))
                alike = numbers.setdefault(key, [])
                if not any(nx.is_isomorphic(graph, other) for other, _ in alike):
                    alike.append((graph, exact(graph)))
    found = Counter(number for alike in numbers.values() for _, number in alike)
    assert found == dict(enumerate(oracles.CENSUS[8][0], 1))


@given(parts=st.lists(oracles.graphs(min_vertices=4), min_size=1, max_size=4), k=st.integers(1, 5))
def test_the_weakest_component_decides(parts, k):
    graph = shuffled(nx.disjoint_union_all(parts))
    number = min(map(oracles.domatic_number, parts))
    assert exact(graph) == number
    assert checked(graph, k).answer == ("yes" if k <= number else "no")


@pytest.mark.parametrize("threads", [1, 3])
def test_the_race_on_components(monkeypatch, threads):
    """Without the short search to speak of, so that every part is the portfolio's."""
    monkeypatch.setattr(auto, "_SHORT_SEARCH", 0)
    monkeypatch.setattr(race, "_THREADS_AFTER", 0)
    answers = set()
    for seed in range(25):
        parts = [nx.random_regular_graph(4, n, seed) for n in (12, 20, 28)]
        number = min(most_sets(closed_rows(part)) for part in parts)
        assert exact(shuffled(nx.disjoint_union_all(parts)), threads=threads) == number
        answers.add(number)
    assert answers == {3, 4}


def test_an_easy_no_does_not_wait_for_a_hard_component():
    graph = nx.disjoint_union(ENDLESS, queen(5))
    solution = checked(graph, 9, work_limit=10**8)
    assert solution.answer == "no"
    assert solution.reason == "each dominating set needs at least 3 of some 25 vertices"
    assert check_result(graph.nodes, graph.edges, dict(vars(solution))) == (None, False)


def test_the_linear_program_gives_a_certificate_that_checks(monkeypatch):
    monkeypatch.setattr(packing, "_SEARCH_ALONE", -(10**9))
    graph = shuffled(nx.gnp_random_graph(40, 0.5, seed=1))
    solution = checked(graph)
    assert len({weight for _, weight in solution.certificate["weights"]}) > 1
    assert check_result(graph.nodes, graph.edges, dict(vars(solution))) == (None, False)


@pytest.mark.parametrize(
    ("graph", "k", "reason"),
    [
        (nx.empty_graph(["a"]), 2, "vertex 'a' is isolated"),
        (nx.path_graph("abc"), 3, "vertex 'a' is a leaf"),
        (nx.cycle_graph("abc"), 4, "vertex 'a' has degree 2"),
        (nx.cycle_graph(7), 3, "each dominating set needs at least 3 of the 7 vertices"),
        (nx.petersen_graph(), 3, "a complete search found no 3 sets"),
    ],
)
def test_a_no_says_why(graph, k, reason):
    solution = checked(graph, k)
    assert (solution.answer, solution.reason) == ("no", reason)


def within(graph, v, radius):
    return set(nx.single_source_shortest_path_length(graph, v, radius))


@given(graph=oracles.graphs(min_vertices=1), total=st.booleans(), radius=st.integers(1, 3))
def test_total_and_distance_domination(graph, total, radius):
    rows = [within(graph, v, radius) - ({v} if total else set()) for v in graph]
    assert exact(graph, total=total, radius=radius) == most_sets(rows)


@given(graph=oracles.graphs(min_vertices=4, max_vertices=11), radius=st.integers(1, 2))
def test_sensors_and_targets(graph, radius):
    targets = set(list(graph)[::3])
    rows = [within(graph, t, radius) - targets for t in targets]
    number = most_sets(rows)
    assert exact(graph, targets=targets, radius=radius) == number
    assert checked(graph, number + 1, targets=targets, radius=radius).answer == "no"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"radius": 0}, "radius must be at least 1"),
        ({"targets": []}, "no targets"),
        ({"targets": [9]}, "target 9 is not a vertex"),
        ({"total": True, "algorithm": "brute-force"}, "plain problem only"),
        ({"k": 0}, "k must be at least 1"),
        ({"threads": 0}, "threads must be at least 1"),
    ],
)
def test_bad_questions_are_named(settings, words):
    with pytest.raises(InputError, match=words):
        domatic.solve(nx.cycle_graph(4), **settings)


def test_any_networkx_graph_is_left_unchanged_and_answered_in_its_labels():
    graph = nx.MultiDiGraph([("007", (1, 2)), ((1, 2), 7), (7, "007"), (7, 7), (7, "007")])
    before = graph.copy()
    assert sorted(map(str, domatic.solve(graph).partition)) == ["['007']", "[(1, 2)]", "[7]"]
    assert set(domatic.minimal_dominating_sets(graph)) == {frozenset([v]) for v in graph}
    assert nx.utils.graphs_equal(graph, before)


def essence(solution):
    return {**vars(solution), "seconds": 0}


@pytest.mark.parametrize("k", [None, 11, 12])
def test_a_run_under_a_work_limit_is_a_prefix_of_the_whole_run(k):
    graph = shuffled(queen(7))
    whole = checked(graph, k, seed=3)
    assert essence(checked(graph, k, seed=3, work_limit=whole.work, timeout=600)) == essence(whole)
    cut = checked(graph, k, seed=3, work_limit=whole.work - 1)
    assert (cut.work, cut.stopped) == (whole.work - 1, "work-limit")
    assert cut.lower <= 11 < cut.upper or cut.lower < 11 <= cut.upper
    assert essence(checked(graph, k, seed=3, work_limit=whole.work - 1)) == essence(cut)


def test_the_seed_changes_the_search():
    assert len({domatic.solve(queen(6), 10, seed=seed).work for seed in range(4)}) > 1


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("timeout", [0, 0.2])
def test_a_time_out_gives_the_bounds_so_far(timeout, threads):
    solution = checked(ENDLESS, timeout=timeout, threads=threads)
    assert solution.stopped == "time-limit"
    assert 2 <= len(solution.partition) == solution.lower < solution.upper


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_carries_the_bounds_so_far(threads):
    seen = []

    def watcher(lower, upper):
        seen.append((lower, upper))
        if len(seen) == 150:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as raised:
        Task(AUTO, threads=threads).solve(Graph.from_networkx(ENDLESS), watcher)
    solution = raised.value.solution
    assert solution.stopped == "interrupt"
    assert len(solution.partition) == solution.lower == seen[-1][0] > 2
    assert seen == sorted(seen, key=lambda bounds: (bounds[0], -bounds[1]))


@pytest.mark.parametrize(
    ("finding", "words"),
    [
        (Finding(1, np.array([0, 1, 2, 2, 1, 0])), "does not dominate"),
        (Finding(1, np.array([0, 1, 2])), "each vertex one class"),
        (Finding(1, np.array([0, 1, 2, 0, 1, -1])), "each vertex one class"),
        (Finding(1, np.array([0, 1, 2, 0, 1, 2]), upper=2), "at most 2 sets where there are 3"),
    ],
)
def test_a_wrong_finding_is_never_returned(finding, words):
    liar = Algorithm("liar", "", "steps", solver=lambda graph, request: finding)
    with pytest.raises(CheckError, match=words):
        Task(liar, 3).solve(Graph.from_networkx(nx.cycle_graph(6)))


def test_a_second_process_on_a_warm_cache_does_the_same_work():
    """Loading from the cache is a path of its own, and so is each order of loading."""
    question = "domatic.solve(nx.hypercube_graph(6))"
    expected = domatic.solve(nx.hypercube_graph(6))
    script = f"import domatic, networkx as nx; print({question}.work)"
    hashed = {**os.environ, "PYTHONHASHSEED": "7"}
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, env=hashed)
    assert (ended.stderr, int(ended.stdout)) == (b"", expected.work)
