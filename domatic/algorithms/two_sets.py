"""Ore's theorem: a graph without isolated vertices splits into two dominating sets."""

import numpy as np

from domatic.graph import Graph, IntArray


def two_sets(graph: Graph) -> IntArray:
    """A maximal independent set as class 0 and the rest as class 1, or else one class."""
    colours = [0] * graph.n
    if graph.min_degree > 0:
        for v, neighbourhood in enumerate(graph.neighbourhoods()):
            colours[v] = int(any(u < v and colours[u] == 0 for u in neighbourhood))
    return np.array(colours, dtype=np.int64)
