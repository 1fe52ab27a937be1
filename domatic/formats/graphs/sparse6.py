"""sparse6: a colon, then pairs of a bit b and a vertex x, six bits to a character.

A reader keeps a current vertex v, at first 0. For each pair it adds b to v; then it moves v up to
x if x is larger, and otherwise has the edge {x, v}. Both directions work on whole arrays here.
"""

import numpy as np

from domatic.errors import InputError
from domatic.formats import limits
from domatic.formats.faults import Fault
from domatic.formats.graphs import sixbits
from domatic.formats.graphs.listing import Listing
from domatic.model.graph import Graph, check_size

HEADER = ">>sparse6<<"


def _width(n: int) -> int:
    return max(n - 1, 0).bit_length()


def encode(graph: Graph) -> str:
    """The graph's line, without a header or a line ending, as nauty writes it."""
    n, width, edges = graph.n, _width(graph.n), graph.edges()
    u, v = edges[np.argsort(edges[:, 1], kind="stable")].T
    step = np.diff(v, prepend=0)
    (jumps,) = (step > 1).nonzero()
    pairs = np.insert(u | (step == 1).astype(np.int64) << width, jumps, v[jumps] | 1 << width)
    used = len(pairs) * (width + 1)
    spare = -used % 6
    if (used + spare) // 6 + 9 > limits.MAX_GRAPH_LINE:
        raise InputError(f"{len(edges):,} edges is too many for a line of sparse6")
    bits = np.ones(used + spare, np.uint8)
    for place in range(width + 1):
        bits[place : used : width + 1] = pairs >> (width - place) & 1
    if n == 1 << width and spare > width and len(v) and v[-1] == n - 2:
        bits[used] = 0  # padding of ones alone would read as a loop at the last vertex
    values = np.packbits(bits.reshape(-1, 6), axis=1).ravel() >> np.uint8(2)
    return ":" + sixbits.joined(n, values)


def parse(line: str) -> Listing:
    n, values = sixbits.split(line.removeprefix(":"), "sparse6")
    width = _width(n)
    count = len(values) * 6 // (width + 1)
    check_size(n, count - n)  # at most n pairs only move the current vertex
    bits = sixbits.BITS[values].ravel()
    pairs = bits[: count * (width + 1)].reshape(count, width + 1)
    x = np.zeros(count, np.int64)
    for place in range(1, width + 1):
        x <<= 1
        x |= pairs[:, place]
    # v is the sum of the bits so far plus the largest lead that any x has had over that sum.
    v = pairs[:, 0].cumsum(dtype=np.int64)
    v[1:] += np.maximum.accumulate(np.maximum(x - v, 0))[:-1]
    (found,) = ((x <= v) & (v < n)).nonzero()
    padding = bits[(found[-1] + 1) * (width + 1) if len(found) else 0 :]
    if len(padding) > 6 or not padding[1:].all():
        raise Fault("the sparse6 line is cut short or damaged: it does not end with an edge")
    return Listing(range(n), np.column_stack([x[found], v[found]]))


def write(graph: Graph) -> str:
    return encode(graph) + "\n"
