"""Graphs with known domatic numbers, and ways to run one member of `auto` alone."""

import random
from functools import cache
from itertools import combinations

import networkx as nx
import oracles
from pysat.solvers import Glucose4

from domatic.engine.incidence import Incidence
from domatic.model.cover import Variant
from domatic.model.graph import Graph


def shuffled(graph, seed=0):
    """The same graph on 0..n-1 in random order, with its nodes listed in that order."""
    order = list(graph)
    random.Random(seed).shuffle(order)
    number = {label: v for v, label in enumerate(order)}
    result = nx.empty_graph(len(order))
    result.add_edges_from((number[u], number[v]) for u, v in graph.edges)
    return result


def table_of(graph):
    return Incidence.of(Variant().cover(Graph.from_networkx(graph)))


def queen(side):
    squares = [(row, column) for row in range(side) for column in range(side)]
    return nx.Graph(
        ((a, b), (c, d))
        for (a, b), (c, d) in combinations(squares, 2)
        if a == c or b == d or abs(a - c) == abs(b - d)
    )


def with_universal_vertices(graph, count):
    """Each vertex that is next to all others adds one to the domatic number."""
    return nx.full_join(graph, nx.complete_graph(count), rename=("g", "u"))


@cache
def census():
    """Each graph on 2 to 7 vertices without an isolated one, with its domatic number."""
    graphs = [graph for n in range(2, 8) for graph in oracles.atlas(n)]
    return [(graph, oracles.domatic_number(graph)) for graph in graphs if degree_bound(graph) > 1]


def degree_bound(graph):
    return 1 + min(degree for _, degree in graph.degree)


def closed_rows(graph):
    return [[v, *graph[v]] for v in graph]


def splits(rows, k):
    """Whether k disjoint sets meet every row, by another SAT solver on a plainer encoding."""
    index = {v: i for i, v in enumerate({v for row in rows for v in row})}
    with Glucose4() as solver:
        for v in index.values():
            for a, b in combinations(range(1, k + 1), 2):
                solver.add_clause([-(v * k + a), -(v * k + b)])
        for row in rows:
            for colour in range(1, k + 1):
                solver.add_clause([index[v] * k + colour for v in row])
        for place, v in enumerate(min(rows, key=len)):  # name the sets as they first appear here
            for colour in range(place + 2, k + 1):
                solver.add_clause([-(index[v] * k + colour)])
        return solver.solve()


def most_sets(rows):
    return next(k for k in range(min(map(len, rows)) + 1) if not splits(rows, k + 1))


def verdict(steps, rows, k, most_ticks=10**9):
    """What a member makes of k classes: True after checking them, False, or None."""
    for step in steps:
        if step.colours is not None:
            classes = set(range(max(k, step.colours.max() + 1)))
            assert all({int(step.colours[v]) for v in row} == classes for row in rows)
            return True
        if step.upper is not None and step.upper < k:
            return False
        most_ticks -= step.ticks
        if most_ticks < 0:
            break
    return None
