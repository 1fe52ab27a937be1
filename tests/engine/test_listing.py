"""`auto`'s two listers. The contract tests hold the census for the one that small graphs get."""

import math
import tracemalloc
from collections import Counter
from itertools import islice

import networkx as nx
import oracles
import pytest
from engine_support import queen, shuffled, with_universal_vertices
from hypothesis import given

import domatic
from domatic.engine import AUTO, listing
from domatic.model.graph import Graph
from domatic.solving.task import Task

each_thread_count = pytest.mark.parametrize("threads", [1, 2, 5])


@pytest.fixture(params=["bit sets", "counters"])
def either_lister(request, monkeypatch):
    """Each lister on every graph, with a first round so short that threads share tiny searches."""
    monkeypatch.setattr(listing, "_FIRST_NODES", 3)
    if request.param == "counters":
        monkeypatch.setattr(listing, "MOST_VERTICES", 0)


def count(graph, **settings):
    return Task(AUTO, **settings).count(Graph.from_networkx(graph))


@pytest.mark.usefixtures("either_lister")
@each_thread_count
@given(graph=oracles.graphs(max_vertices=9))
def test_each_set_comes_once(threads, graph):
    found = Counter(domatic.minimal_dominating_sets(graph, threads=threads))
    assert found == Counter(oracles.minimal_dominating_sets(graph))


@pytest.mark.usefixtures("either_lister")
def test_the_census():
    assert sum(count(graph).count for graph in oracles.atlas(7)) == oracles.CENSUS[7][1]


@pytest.mark.usefixtures("either_lister")
@each_thread_count
@pytest.mark.parametrize(
    ("graph", "published"),
    [
        (nx.path_graph(40), 628417),
        (nx.cycle_graph(30), 24870),
        (nx.grid_2d_graph(6, 6), 349178),
        (queen(6), 48028),
        (nx.hypercube_graph(5), 46432),
    ],
    ids=str,
)
def test_published_counts(threads, graph, published):
    assert count(shuffled(graph), threads=threads).count == published


@pytest.mark.usefixtures("either_lister")
@each_thread_count
def test_a_stream_longer_than_its_buffer(threads):
    found = list(domatic.minimal_dominating_sets(queen(6), threads=threads))
    assert len(set(found)) == len(found) == 48028


@pytest.mark.parametrize(
    "n", [63, 64, 65, 128, 129, pytest.param(256, marks=pytest.mark.slow), 257]
)
def test_across_word_boundaries(n):
    graph = shuffled(with_universal_vertices(nx.cycle_graph(20), n - 20))
    found = list(domatic.minimal_dominating_sets(graph, threads=2))
    assert len(set(found)) == len(found) == 851 + n - 20
    assert all(nx.is_dominating_set(graph, members) for members in found[::7])
    sizes = [n // 3, n // 3, n - 2 * (n // 3)]
    cliques = nx.disjoint_union_all(map(nx.complete_graph, sizes))
    assert count(shuffled(cliques)).count == math.prod(sizes)


def test_a_large_graph_streams_in_constant_memory():
    graph = nx.random_regular_graph(3, 2000, seed=1)
    sets = domatic.minimal_dominating_sets(graph)
    assert nx.is_dominating_set(graph, next(sets))
    tracemalloc.start()
    try:
        assert len({hash(members) for members in islice(sets, 1000)}) == 1000
        assert tracemalloc.get_traced_memory()[1] < 10**7  # the sets take 30 times as much
    finally:
        tracemalloc.stop()


@pytest.mark.usefixtures("either_lister")
@each_thread_count
def test_limits_stop_a_count(threads):
    grid = nx.grid_2d_graph(8, 8)
    first, second = (count(grid, work_limit=50_001, threads=threads) for _ in range(2))
    assert (first.work, first.stopped, first.count) == (50_001, "work-limit", second.count)
    assert count(grid, timeout=0.01, threads=threads).stopped == "time-limit"
