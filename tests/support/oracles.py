"""Slow and obvious answers, and graphs to ask about."""

from functools import cache
from itertools import combinations, product

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from domatic.model.graph import Graph


@st.composite
def graphs(draw, min_vertices=0, max_vertices=8):
    n = draw(st.integers(min_vertices, max_vertices))
    density = draw(st.sampled_from([0.25, 0.5, 0.7, 0.9]))
    return nx.gnp_random_graph(n, density, seed=draw(st.integers(0, 10**6)))


def minimal_dominating_sets(graph):
    dominating = {
        frozenset(members)
        for size in range(len(graph) + 1)
        for members in combinations(graph, size)
        if nx.is_dominating_set(graph, members)
    }
    return {found for found in dominating if not any(found - {v} in dominating for v in found)}


def domatic_number(graph):
    sets = [found for found in minimal_dominating_sets(graph) if found]

    @cache
    def most_inside(free):
        return max((1 + most_inside(free - found) for found in sets if found <= free), default=0)

    return most_inside(frozenset(graph))


def atlas(n):
    """Every graph on n <= 7 vertices."""
    return [graph for graph in _whole_atlas() if len(graph) == n]


_whole_atlas = cache(nx.graph_atlas_g)

# For each n: the graphs with domatic number 1, 2, ..., and their minimal dominating sets in all.
CENSUS = {
    5: ([11, 16, 5, 1, 1], 147),
    6: ([34, 66, 49, 5, 1, 1], 1006),
    7: ([156, 415, 417, 49, 5, 1, 1], 9665),
    8: ([1044, 4172, 5515, 1559, 49, 5, 1, 1], 166123),
}


@cache
def graphs_on_8():
    """Every graph on 8 vertices: each on 7 with a vertex added in every way, one of each kind.

    Kinds are told apart by an invariant. As it finds the known 12,346, it merges no two of them.
    """
    added = (np.arange(128)[:, None] >> np.arange(7)) & 1
    kinds = {}
    for smaller in atlas(7):
        matrices = np.zeros((128, 8, 8), dtype=np.uint64)
        matrices[:, :7, :7] = nx.to_numpy_array(smaller)
        matrices[:, 7, :7] = matrices[:, :7, 7] = added
        squares = matrices @ matrices
        pairs = _scrambled(matrices + 2 * squares + 32 * (squares @ matrices))
        for _ in range(2):
            pairs = _scrambled(pairs @ pairs + pairs)
        kinds.update(zip(pairs.sum(axis=(1, 2)).tolist(), matrices, strict=True))
    assert len(kinds) == 12346
    return [Graph.from_edges(8, np.argwhere(matrix)) for matrix in kinds.values()]


def _scrambled(words):
    words = (words + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    return (words ^ (words >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)


def ordered_partitions(graph, k):
    """How many of the k^n colourings make every class dominate."""
    closed = [[v, *graph[v]] for v in graph]
    return sum(
        all(len({colours[u] for u in around}) == k for around in closed)
        for colours in product(range(k), repeat=len(graph))
    )


def gap_branching_nodes(graph):
    """The size of the whole tree of Riege and Rothe's general algorithm, written with sets."""
    closed = {v: {v, *graph[v]} for v in graph}

    def nodes(classes, barred):
        free = set(graph).difference(*classes)
        open_sets = {v: [i for i in range(3) if not closed[v] & classes[i]] for v in graph}
        if not any(open_sets.values()):
            return 1

        def after(v, i):
            return nodes([some | {v} if j == i else some for j, some in enumerate(classes)], barred)

        allowed = {v: [i for i in range(3) if (v, i) not in barred] for v in free}
        for v in graph:
            balance = len(closed[v] & free) - len(open_sets[v])
            if balance < 0:
                return 1
            if v in free and len(allowed[v]) == 1:
                return 1 + after(v, allowed[v][0])
            if balance == 0 and open_sets[v]:
                u = min(closed[v] & free)
                return 1 + sum(after(u, i) for i in open_sets[v] if i in allowed[u])
        gaps = {v: {i: sum(i in open_sets[u] for u in closed[v]) for i in allowed[v]} for v in free}
        v = max(sorted(free), key=lambda v: (max(gaps[v].values()), sum(gaps[v].values())))
        i = max(gaps[v], key=gaps[v].get)
        if not gaps[v][i]:
            return 1
        return 1 + after(v, i) + nodes(classes, barred | {(v, i)})

    return nodes([set(), set(), set()], set())
