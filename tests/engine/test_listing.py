"""`auto`'s two listers. The contract tests hold the census for the one that small graphs get."""

import math
import tracemalloc
from collections import Counter
from itertools import islice

import networkx as nx
import numpy as np
import oracles
import pytest
from engine_support import queen, shuffled, with_universal_vertices
from hypothesis import given
from networkx.algorithms.threshold import threshold_graph

import domatic
from domatic.engine import AUTO, endings, listing, wide_state
from domatic.engine.narrow_lister import NarrowLister
from domatic.kernels.budget import Budget
from domatic.model.contract import Request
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


def test_one_vertex_past_the_bit_sets_is_no_cliff():
    graph = threshold_graph("d" + "id" * 127 + "d")
    wide = count(shuffled(nx.disjoint_union(graph, nx.empty_graph(1))))
    assert wide.count == 129
    assert wide.work <= 3 * wide.count


@pytest.mark.parametrize(
    ("graph", "sets"),
    [
        (nx.star_graph(20_000), 2),
        (nx.complete_bipartite_graph(2, 10_000), 20_002),
        (with_universal_vertices(nx.empty_graph(5000), 5), 6),
        (nx.corona_product(nx.path_graph(3), nx.empty_graph(3000)), 8),
        (threshold_graph("d" + "id" * 200), 201),
    ],
    ids=["star", "two hubs", "book", "three stars", "threshold"],
)
def test_hubs_cost_steps_in_proportion_to_the_graph(graph, sets):
    ours = Graph.from_networkx(shuffled(graph))
    visits = listing.MinimalDominatingSets(ours, Request(None, Budget(), 0, {}))
    ticks = sum(visits.visit())
    assert visits.so_far().counters["sets"] == sets
    assert ticks < 1000 * len(ours.members)  # a quadratic search takes many times as much


@pytest.mark.parametrize("matrix_bits", [0, 2**24], ids=["lists", "matrix"])
@pytest.mark.parametrize("seed", range(4))
def test_the_listers_agree_around_hubs(monkeypatch, matrix_bits, seed):
    graph = nx.disjoint_union(nx.barabasi_albert_graph(24, 2, seed), nx.empty_graph(220))
    graph.add_edges_from((leaf % 3, leaf) for leaf in range(24, 244))
    graph = nx.subgraph(graph, range(244 if seed else 60))
    expected = Counter(domatic.minimal_dominating_sets(graph))
    monkeypatch.setattr(listing, "MOST_VERTICES", 0)
    monkeypatch.setattr(listing, "_FIRST_NODES", 3)
    monkeypatch.setattr(wide_state, "_SMALL_MATRIX", matrix_bits)
    assert Counter(domatic.minimal_dominating_sets(graph, threads=3)) == expected


@pytest.mark.parametrize("kept_blocks", [12, 2**13])
@pytest.mark.parametrize(
    "graph",
    [
        nx.random_regular_graph(3, 30, seed=1),
        nx.random_labeled_tree(28, seed=2),
        nx.gnm_random_graph(26, 60, 3),
    ],
    ids=str,
)
def test_cached_endings_give_the_same_sets(monkeypatch, graph, kept_blocks):
    monkeypatch.setattr(endings, "_KEPT_BLOCKS", kept_blocks)
    cached, work = Counter(domatic.minimal_dominating_sets(graph)), count(graph).work
    assert count(graph, threads=3).work == work
    monkeypatch.setattr(endings, "_MOST_SENSORS", 0)
    assert Counter(domatic.minimal_dominating_sets(graph)) == cached
    assert count(graph).work != work  # so the cache was in use


def test_a_search_can_start_from_chosen_vertices():
    graph = nx.cycle_graph(12)
    lister = NarrowLister(Graph.from_networkx(graph))
    lister.start_from([0, 1], range(4, 10))  # 3 and 10 would each take a last private target
    lister.advance(10**6, True, np.zeros(1, dtype=np.int64))
    expected = [sorted(one) for one in oracles.minimal_dominating_sets(graph) if {0, 1} <= set(one)]
    assert sorted(lister.found()) == sorted(expected) != []
