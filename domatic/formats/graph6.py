"""graph6: the upper triangle of the adjacency matrix, column by column, six bits to a character."""

import numpy as np

from domatic.errors import InputError
from domatic.formats import limits, sixbits
from domatic.formats.faults import Fault, counted
from domatic.formats.listing import Listing
from domatic.graph import Graph, check_size

HEADER = ">>graph6<<"


def length(n: int) -> int:
    """The number of characters for any graph on n vertices."""
    return len(sixbits.size_values(n)) + _matrix_length(n)


def _matrix_length(n: int) -> int:
    return (n * (n - 1) // 2 + 5) // 6


def encode(graph: Graph) -> str:
    """The graph's line, without a header or a line ending."""
    if length(graph.n) > limits.MAX_GRAPH_LINE:
        raise InputError(f"{graph.n:,} vertices is too many for a line of graph6; use sparse6")
    u, v = graph.edges().T
    places, bits = np.divmod(v * (v - 1) // 2 + u, 6)
    values = np.zeros(_matrix_length(graph.n), np.uint8)
    np.bitwise_or.at(values, places, (32 >> bits).astype(np.uint8))
    return sixbits.joined(graph.n, values)


def decode(text: str) -> Graph:
    return parse(text.strip().removeprefix(HEADER)).simplified()[0]


def parse(line: str) -> Listing:
    n, values = sixbits.split(line, "graph6")
    if len(values) != _matrix_length(n):
        state = "cut short" if len(values) < _matrix_length(n) else "too long"
        raise Fault(
            f"the graph6 line is {state}: a graph on {counted(n, 'vertex', 'vertices')} takes "
            f"{counted(length(n), 'character')}, and it has {len(line):,}"
        )
    if n > 1000:  # no smaller graph comes near the limit, and streams of small ones are long
        check_size(n, int(np.bitwise_count(values).sum()))
    (filled,) = values.nonzero()
    places, bits = sixbits.BITS[values[filled]].nonzero()
    positions = filled[places] * 6 + bits
    if len(positions) and positions[-1] >= n * (n - 1) // 2:
        raise Fault("the graph6 line is damaged: the spare bits of its last character are not 0")
    column_ends = np.arange(n).cumsum()
    ends = np.empty((len(positions), 2), np.int64)
    ends[:, 1] = v = column_ends.searchsorted(positions, side="right")
    ends[:, 0] = positions - column_ends[v - 1]
    return Listing(range(n), ends)


def write(graph: Graph) -> str:
    return encode(graph) + "\n"
