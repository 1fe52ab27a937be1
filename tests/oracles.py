"""Slow and obvious answers, and graphs to ask about."""

from functools import cache
from itertools import combinations

import networkx as nx
from hypothesis import strategies as st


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
