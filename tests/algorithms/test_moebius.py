import networkx as nx
import oracles
import pytest
from hypothesis import given

import domatic
from domatic.algorithms import moebius
from domatic.solving.registry import find_algorithm


def run(graph, algorithm="moebius", **options):
    return domatic.solve(graph, 3, algorithm=algorithm, options=options)


@given(graph=oracles.graphs(min_vertices=3))
def test_it_counts_what_brute_force_counts_and_its_work_is_the_family(graph):
    def dominates(members):
        return nx.is_dominating_set(graph, members)

    graph = nx.compose(graph, nx.cycle_graph(list(graph)))  # no degree decides the answer
    vertices = list(graph)
    subsets = ({v for i, v in enumerate(vertices) if x >> i & 1} for x in range(1 << len(graph)))
    solution = run(graph)
    assert solution.work == sum(dominates(x) and dominates(set(graph) - x) for x in subsets)
    assert solution.counters == run(graph, "brute-force", exhaustive=True).counters


@pytest.mark.parametrize(
    ("degree", "base"),
    list(enumerate([1.9343, 1.9744, 1.9894, 1.9955, 1.9980, 1.9991], start=3)),
)
def test_cliques_attain_the_bound(degree, base):
    cliques = nx.disjoint_union_all([nx.complete_graph(degree + 1)] * 2)
    bound = find_algorithm("moebius").published_base(degree)
    assert round(bound, 4) == base
    assert run(cliques).work == round(bound ** len(cliques))


def test_it_agrees_with_inclusion_exclusion_beyond_brute_force():
    graph = nx.random_regular_graph(6, 17, seed=1)
    ours, theirs = (run(graph, name).counters for name in ("moebius", "inclusion-exclusion"))
    assert ours["partitions"] == theirs["partitions"] > 0


def test_a_table_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(moebius, "available_bytes", lambda: 10**6)
    with pytest.raises(domatic.DomaticError, match="needs more memory"):
        run(nx.complete_graph(33))


def test_small_components_are_counted_exactly():
    cliques = nx.disjoint_union_all([nx.complete_graph(9)] * 30 + [nx.petersen_graph()])
    found = domatic.estimate_work(cliques, "moebius")
    assert (found.exact, found.work) == (True, 510**30 * run(nx.petersen_graph()).work)


def test_the_intervals_hold_the_work_of_a_run():
    held = []
    for graph in (nx.random_regular_graph(3, 22, seed=0), nx.cycle_graph(26)):
        work = run(graph).work
        found = (domatic.estimate_work(graph, "moebius", effort=25_000, seed=s) for s in range(20))
        held += [not one.exact and one.low <= work <= one.high < 1.2 * one.low for one in found]
    assert sum(held) >= 36


def test_an_estimate_reaches_a_long_cycle():
    """Runs of one or two vertices around a cycle are counted by a Lucas number, give or take 2."""
    found = domatic.estimate_work(nx.cycle_graph(200), "moebius", effort=300_000)
    assert found.low <= ((1 + 5**0.5) / 2) ** 200 <= found.high < 1.5 * found.low
