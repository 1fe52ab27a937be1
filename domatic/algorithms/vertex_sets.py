"""Between a graph or a colouring and the bit sets of a kernel."""

import numpy as np

from domatic.errors import InputError
from domatic.kernels.bits import WORD, members_of
from domatic.kernels.wide import WIDEST, BitsArray, sets_from
from domatic.model.graph import Graph, IntArray


def closed_sets(graph: Graph) -> BitsArray:
    """N[v] for every v, in sets that are wide enough."""
    if graph.n <= WORD:
        return graph.masks()
    if graph.n > WIDEST:
        raise InputError(f"this search takes at most {WIDEST} vertices, not {graph.n:,}")
    return sets_from((sum(1 << u for u in row) for row in graph.neighbourhoods()), graph.n)


def all_of(n: int) -> BitsArray:
    """An array of the one set {0, ..., n - 1}."""
    return sets_from([(1 << n) - 1], n)


def colours_of(n: int, first: int, second: int) -> IntArray:
    """Class 0 for the vertices in `first`, 1 for the others in `second`, 2 for the rest."""
    colours = np.full(n, 2, dtype=np.int64)
    colours[members_of(int(second))] = 1
    colours[members_of(int(first))] = 0
    return colours
