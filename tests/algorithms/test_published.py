"""What each published algorithm promises beyond the shared contract."""

import math
import tracemalloc

import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st

import domatic
from domatic.algorithms import inclusion_exclusion
from domatic.kernels import memory
from domatic.model.families import find_family
from domatic.model.graph import Graph
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

# OEIS A253412, A253413, A290382, A286883 and A290406, by the number of vertices; and 15^t.
PUBLISHED_COUNTS = {
    "path": {10: 25, 20: 738, 30: 21529, 40: 628417},
    "cycle": {10: 27, 20: 851, 30: 24870, 40: 725859},
    "grid": {4: 6, 9: 16, 16: 306, 25: 6958, 36: 349178, 49: 40307167},
    "queen": {4: 4, 9: 21, 16: 194, 25: 2579, 36: 48028, 49: 1023698, 64: 28281838},
    "hypercube": {2: 2, 4: 6, 8: 12, 16: 130, 32: 46432},
    "octahedra": {6 * t: 15**t for t in range(1, 6)},
}


def count_sets(graph):
    return Task(find_algorithm("fgps")).count(graph).count


@pytest.mark.parametrize(
    ("family", "n", "count"),
    [
        pytest.param(family, n, count, marks=[pytest.mark.slow] if n >= 49 else [])
        for family, counts in PUBLISHED_COUNTS.items()
        for n, count in counts.items()
    ],
)
def test_fgps_matches_the_published_counts(family, n, count):
    assert count_sets(generate(find_family(family), n, 0, {})) == count


def test_fgps_on_petersen_and_the_richest_small_graphs():
    assert count_sets(Graph.from_networkx(nx.petersen_graph())) == 27
    for n, most in {5: 9, 6: 15, 7: 22}.items():
        assert max(count_sets(Graph.from_networkx(graph)) for graph in oracles.atlas(n)) == most


@pytest.mark.slow
def test_fgps_on_the_richest_graph_with_8_vertices():
    assert max(map(count_sets, oracles.graphs_on_8())) == 36


@given(graph=oracles.graphs(min_vertices=1, max_vertices=7))
def test_gap_branching_visits_the_nodes_of_its_definition(graph):
    solution = domatic.solve(graph, 3, algorithm="riege-rothe", options={"exhaustive": True})
    assert solution.work == oracles.gap_branching_nodes(graph)


def test_gap_branching_fails_a_node_whose_gaps_are_all_0():
    graph = nx.disjoint_union(nx.complete_graph(12), nx.complete_graph(4))
    solution = domatic.solve(graph, 3, algorithm="riege-rothe", options={"exhaustive": True})
    assert (solution.answer, solution.work) == ("yes", 29_399)  # 17,629,871 if they branch


@pytest.mark.parametrize("algorithm", ["lawler", "inclusion-exclusion"])
@pytest.mark.parametrize(
    ("family", "n", "number"),
    [("queen", 9, 5), ("queen", 16, 8), ("hypercube", 16, 4), ("grid", 4, 2), ("cycle", 15, 3)],
)
def test_published_domatic_numbers(algorithm, family, n, number):
    solution = Task(find_algorithm(algorithm)).solve(generate(find_family(family), n, 0, {}))
    assert solution.lower == solution.upper == number


@pytest.mark.parametrize("algorithm", ["lawler", "inclusion-exclusion"])
@given(graph=oracles.graphs(min_vertices=1), k=st.integers(1, 6))
def test_any_k(algorithm, graph, k):
    expected = "yes" if oracles.domatic_number(graph) >= k else "no"
    assert domatic.solve(graph, k, algorithm=algorithm).answer == expected


def partitions(graph, k):
    return domatic.solve(graph, k, algorithm="inclusion-exclusion").counters


@given(graph=oracles.graphs(min_vertices=1, max_vertices=6), k=st.integers(1, 4))
def test_the_number_of_partitions(graph, k):
    counters = partitions(graph, k)
    assert counters["partitions"] == oracles.ordered_partitions(graph, k)
    assert counters["unordered_partitions"] * math.factorial(k) == counters["partitions"]


@pytest.mark.parametrize("seed", range(3))
def test_tables_of_several_chunks_agree_with_brute_force(seed):
    graph = nx.gnp_random_graph(14, 0.5, seed=seed)
    every = domatic.solve(graph, 3, algorithm="brute-force", options={"exhaustive": True})
    assert partitions(graph, 3)["partitions"] == every.counters["partitions"] > 0


def test_counts_past_a_machine_word_are_exact():
    n, k = 20, 13
    surjections = sum((-1) ** i * math.comb(k, i) * (k - i) ** n for i in range(k + 1))
    assert partitions(nx.complete_graph(n), k)["partitions"] == surjections > 2**64


def test_a_count_that_the_first_prime_divides_is_not_taken_for_zero(monkeypatch):
    monkeypatch.setattr(inclusion_exclusion, "_primes_for", lambda largest: [3, 2, 5, 7, 11, 13])
    solution = domatic.solve(nx.cycle_graph(9), algorithm="inclusion-exclusion")
    assert (solution.lower, solution.counters["partitions"]) == (3, 6)


@given(graph=oracles.graphs(min_vertices=1, max_vertices=12))
def test_inclusion_exclusion_has_one_term_a_subset(graph):
    solution = domatic.solve(graph, algorithm="inclusion-exclusion")
    assert solution.work == 2 ** len(graph)
    assert solution.counters["recovery_terms"] < solution.work


@pytest.mark.parametrize("algorithm", ["lawler", "inclusion-exclusion"])
def test_a_table_that_will_not_fit_is_refused(algorithm, monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 10**9)
    with pytest.raises(domatic.DomaticError, match=r"needs [\d,.]+ GB .* 1.00 GB are available"):
        domatic.solve(nx.cycle_graph(33), algorithm=algorithm)


@pytest.mark.parametrize("k", [None, 3])
@pytest.mark.parametrize("graph", [nx.cycle_graph(18), nx.wheel_graph(18), nx.complete_graph(18)])
def test_the_stated_need_covers_the_memory_used(graph, k):
    task, ours = Task(find_algorithm("inclusion-exclusion"), k), Graph.from_networkx(graph)
    task.warm_up()
    tracemalloc.start()
    task.solve(ours)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert 2**18 < peak < inclusion_exclusion.bytes_needed(ours, k) + 500_000


def test_schoening_states_the_error_of_the_tries_that_it_made():
    solution = domatic.solve(nx.cycle_graph(7), 3, algorithm="schoening", options={"error": 0.01})
    assert solution.work == math.ceil(9 / 7 * math.log(100) * 2**7)
    assert 0.0099 < solution.error_probability <= 0.01
