"""Every algorithm in the catalogue goes through the same contract."""

from collections import Counter
from itertools import islice

import networkx as nx
import oracles
import pytest
from hypothesis import given

import domatic
from domatic.model.graph import Graph
from domatic.solving.registry import BUILT_IN, find_algorithm
from domatic.solving.task import Task


def each(algorithms):
    return pytest.mark.parametrize("algorithm", algorithms, ids=lambda algorithm: algorithm.name)


SOLVERS = [algorithm for algorithm in BUILT_IN if algorithm.solver]
LISTERS = [algorithm for algorithm in BUILT_IN if algorithm.lister]
PUBLISHED_SOLVERS = [algorithm for algorithm in SOLVERS if algorithm.bound]


def expected_answer(algorithm, graph, reaches_three):
    if reaches_three:
        return "yes"
    degree_decides = min((degree for _, degree in graph.degree), default=0) < 2
    return "unknown" if algorithm.randomized and not degree_decides else "no"


@each(SOLVERS)
@pytest.mark.parametrize("n", [5, 6, 7])
def test_solver_matches_the_census(algorithm, n):
    by_number, _ = oracles.CENSUS[n]
    k = None if algorithm.any_k else 3
    found = [domatic.solve(graph, k, algorithm=algorithm.name) for graph in oracles.atlas(n)]
    if algorithm.any_k:
        assert all(solution.lower == solution.upper for solution in found)
        assert Counter(solution.lower for solution in found) == dict(enumerate(by_number, 1))
    else:
        assert sum(solution.answer == "yes" for solution in found) == sum(by_number[2:])
        assert algorithm.randomized or all(solution.answer != "unknown" for solution in found)


@pytest.mark.slow
def test_exact_algorithms_agree_on_every_graph_with_8_vertices():
    by_number, sets = oracles.CENSUS[8]
    graphs = oracles.graphs_on_8()
    tasks = [Task(algorithm) for algorithm in SOLVERS if not algorithm.randomized]
    tasks.append(Task(find_algorithm("nae-sat"), options={"sat": "hirsch"}))
    numbers = [Task(find_algorithm("lawler")).solve(graph).lower for graph in graphs]
    assert Counter(numbers) == dict(enumerate(by_number, 1))
    for task in tasks:
        for graph, number in zip(graphs, numbers, strict=True):
            solution = task.solve(graph)
            if task.algorithm.any_k or number < 3:
                assert solution.lower == solution.upper == number, task
            else:
                assert solution.lower == 3, task
    for algorithm in LISTERS:
        assert sum(Task(algorithm).count(graph).count for graph in graphs) == sets


@each(SOLVERS)
@given(graph=oracles.graphs())
def test_solver_agrees_with_the_oracle(algorithm, graph):
    number = oracles.domatic_number(graph)
    solution = domatic.solve(graph, 3, algorithm=algorithm.name)
    assert solution.answer == expected_answer(algorithm, graph, number >= 3)
    assert solution.lower <= number <= solution.upper
    if number >= 3:
        assert len(solution.partition) == 3
        assert domatic.is_domatic_partition(graph, solution.partition)
    else:
        assert solution.partition is None


@each(SOLVERS)
@given(graph=oracles.graphs())
def test_without_k_the_partition_shows_the_lower_bound(algorithm, graph):
    solution = domatic.solve(graph, algorithm=algorithm.name)
    assert solution.answer is None
    assert len(solution.partition) == solution.lower <= oracles.domatic_number(graph)
    assert oracles.domatic_number(graph) <= solution.upper
    assert domatic.is_domatic_partition(graph, solution.partition)


@each(SOLVERS)
@pytest.mark.parametrize(
    ("parts", "reaches_three"),
    [
        ([], False),
        ([nx.empty_graph(1)], False),
        ([nx.complete_graph(4), nx.empty_graph(1)], False),
        ([nx.cycle_graph(3), nx.cycle_graph(6)], True),
        ([nx.cycle_graph(3), nx.cycle_graph(4)], False),
        ([nx.cycle_graph(4), nx.cycle_graph(3)], False),
        ([nx.petersen_graph()], False),
    ],
)
def test_empty_isolated_and_disconnected(algorithm, parts, reaches_three):
    graph = nx.disjoint_union_all(parts) if parts else nx.Graph()
    solution = domatic.solve(graph, 3, algorithm=algorithm.name)
    assert solution.answer == expected_answer(algorithm, graph, reaches_three)


@each(PUBLISHED_SOLVERS)
def test_work_is_repeatable_and_its_limit_exact(algorithm):
    def run(**limits):
        return domatic.solve(nx.petersen_graph(), 3, algorithm=algorithm.name, seed=5, **limits)

    whole = run()
    assert whole.stopped is None
    assert set(whole.counters) == set(algorithm.counters)
    exactly = run(work_limit=whole.work)
    assert (exactly.work, exactly.answer, exactly.stopped) == (whole.work, whole.answer, None)
    cut = run(work_limit=whole.work // 2)
    assert (cut.work, cut.answer, cut.stopped) == (whole.work // 2, "unknown", "work-limit")


@each(PUBLISHED_SOLVERS)
def test_a_time_out_is_unknown(algorithm):
    solution = domatic.solve(nx.petersen_graph(), 3, algorithm=algorithm.name, timeout=0)
    assert (solution.answer, solution.stopped) == ("unknown", "time-limit")


@each([algorithm for algorithm in BUILT_IN if algorithm.max_vertices])
def test_a_graph_too_large_is_refused_with_the_limit(algorithm):
    task, graph = Task(algorithm), Graph.from_edges(algorithm.max_vertices + 1, [])
    with pytest.raises(domatic.DomaticError, match=f"at most {algorithm.max_vertices:,} vertices"):
        task.solve(graph) if algorithm.solver else task.count(graph)


@each([algorithm for algorithm in SOLVERS if (algorithm.max_vertices or 64) >= 64])
def test_the_last_bit_of_a_word(algorithm):
    assert domatic.solve(nx.complete_graph(64), 3, algorithm=algorithm.name).answer == "yes"


@each([a for a in SOLVERS if any(option.name == "exhaustive" for option in a.parameters)])
@given(graph=oracles.graphs(min_vertices=1))
def test_exhaustive_mode_changes_only_the_work(algorithm, graph):
    first = domatic.solve(graph, 3, algorithm=algorithm.name)
    every = domatic.solve(graph, 3, algorithm=algorithm.name, options={"exhaustive": True})
    assert every.answer == first.answer
    assert every.work >= max(first.work, 1)


@each(LISTERS)
@pytest.mark.parametrize("n", [5, 6, 7])
def test_lister_matches_the_census(algorithm, n):
    counts = [Task(algorithm).count(Graph.from_networkx(graph)) for graph in oracles.atlas(n)]
    assert sum(counted.count for counted in counts) == oracles.CENSUS[n][1]


@each(LISTERS)
@given(graph=oracles.graphs(max_vertices=9))
def test_lister_gives_each_set_once(algorithm, graph):
    listed = list(domatic.minimal_dominating_sets(graph, algorithm=algorithm.name))
    assert len(listed) == len(set(listed))
    assert set(listed) == oracles.minimal_dominating_sets(graph)


@each(LISTERS)
def test_lister_streams(algorithm):
    grid = nx.grid_2d_graph(8, 8)  # billions of sets
    first = list(islice(domatic.minimal_dominating_sets(grid, algorithm=algorithm.name), 5000))
    assert len(set(first)) == 5000
    assert all(nx.is_dominating_set(grid, members) for members in first[::100])
