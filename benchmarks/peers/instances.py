"""The instances of the comparison: the suite's files, and fresh draws from the same families."""

import csv
import random
import re
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from domatic.model.graph import Graph

SUITE = Path(__file__).parent / "suite"

# What a file's name does not say: the chance of an edge, by the number of vertices.
_DENSITY = {26: 0.6, 30: 0.5, 60: 0.5, 100: 0.3}


class Instance(NamedTuple):
    name: str
    source: str  # "suite" or "fresh"
    graph: Graph
    k: int
    answer: str | None  # where it is known beforehand


def shuffled(graph: nx.Graph, seed: int) -> Graph:
    """The graph with its vertices in random order, so that no solver profits from a pattern."""
    order = list(graph)
    random.Random(seed).shuffle(order)
    number = {label: v for v, label in enumerate(order)}
    return Graph.from_edges(len(order), [(number[u], number[v]) for u, v in graph.edges()])


def queen(side: int) -> nx.Graph:
    graph = nx.empty_graph([(row, column) for row in range(side) for column in range(side)])
    for (a, b), (c, d) in combinations(list(graph), 2):
        if a == c or b == d or abs(a - c) == abs(b - d):
            graph.add_edge((a, b), (c, d))
    return graph


def halved_cube(dimension: int) -> nx.Graph:
    words = [word for word in range(2**dimension) if word.bit_count() % 2 == 0]
    return nx.Graph((u, v) for u, v in combinations(words, 2) if (u ^ v).bit_count() == 2)


def _colouring(core: int, seed: int) -> nx.Graph:
    """A random graph with each edge subdivided and a triangle on each vertex."""
    graph = nx.Graph()
    for u, v in nx.gnm_random_graph(core, round(2.3 * core), seed).edges():
        nx.add_path(graph, [u, (u, v), v])
    for v in range(core):
        nx.add_cycle(graph, [v, (v, "a"), (v, "b")])
    return graph


def _degrees_2_and_3(n: int, seed: int) -> nx.Graph:
    degrees, chance = [2] * (n * 3 // 5) + [3] * (n * 2 // 5), random.Random(seed)
    while True:
        graph = nx.Graph(nx.configuration_model(degrees, seed=chance))
        if graph.size() == sum(degrees) // 2 and not nx.number_of_selfloops(graph):
            return graph


_FAMILIES = {
    "regular": lambda seed, degree, n, k: nx.random_regular_graph(degree, n, seed),
    "gnp": lambda seed, n, k: nx.gnp_random_graph(n, _DENSITY[n], seed),
    "colouring": lambda seed, core, k: _colouring(core, seed),
    "degree": lambda seed, degrees, n, k: _degrees_2_and_3(n, seed),
    "geometric": lambda seed, n: nx.random_geometric_graph(n, 0.07, seed=seed),
}


def _files() -> Iterator[tuple[str, nx.Graph, int, str]]:
    with (SUITE / "index.tsv").open() as index:
        for row in csv.DictReader(index, delimiter="\t"):
            path = SUITE / row["file"]
            yield path.stem, nx.read_sparse6(path), int(row["k"]), row["answer"]


def suite() -> Iterator[Instance]:
    for name, graph, k, answer in _files():
        yield Instance(name, "suite", Graph.from_edges(len(graph), list(graph.edges)), k, answer)


def fresh(seed: int) -> Iterator[Instance]:
    """For each file, a new draw with its size and k; for a graph with a name, a new order."""
    for name, graph, k, answer in _files():
        family = re.match("[a-z]+", name)[0]
        if family not in _FAMILIES:
            yield Instance(name, "fresh", shuffled(graph, seed), k, answer)
            continue
        drawn = shuffled(_FAMILIES[family](seed, *map(int, re.findall(r"\d+", name))), seed)
        wanted = drawn.min_degree + 1 if family == "geometric" else k
        yield Instance(name, "fresh", drawn, wanted, None)
