"""graph6: the upper triangle of the adjacency matrix, column by column, six bits to a character."""

from functools import cache

import numpy as np

from domatic.errors import InputError
from domatic.formats import limits
from domatic.formats.faults import Fault, counted
from domatic.formats.graphs import sixbits
from domatic.model.graph import Graph, IntArray, check_size

HEADER = ">>graph6<<"
_SMALL = 64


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
    line = text.strip().removeprefix(HEADER)
    n, values = sixbits.split(line, "graph6")
    if len(values) != _matrix_length(n):
        state = "cut short" if len(values) < _matrix_length(n) else "too long"
        raise Fault(
            f"the graph6 line is {state}: a graph on {counted(n, 'vertex', 'vertices')} takes "
            f"{counted(length(n), 'character')}, and it has {len(line):,}"
        )
    spare = 6 * len(values) - n * (n - 1) // 2
    if spare and int(values[-1]) % (1 << spare):
        raise Fault("the graph6 line is damaged: the spare bits of its last character are not 0")
    return _small(n, values) if 2 <= n <= _SMALL else _large(n, values)


def _large(n: int, values: sixbits.Bytes) -> Graph:
    check_size(n, int(np.bitwise_count(values).sum()))
    (filled,) = values.nonzero()
    places, bits = sixbits.BITS[values[filled]].nonzero()
    positions = filled[places] * 6 + bits
    column_ends = np.arange(n).cumsum()
    v = column_ends.searchsorted(positions, side="right")
    return Graph.from_edges(n, np.column_stack([positions - column_ends[v - 1], v]))


def _small(n: int, values: sixbits.Bytes) -> Graph:
    """Streams hold millions of small graphs, and this takes a quarter of the time on each."""
    places, masks, row_starts = _matrix_cells(n)
    cells = values[places] & masks
    cells[:: n + 1] = 1
    (found,) = cells.nonzero()
    offsets, members = found.searchsorted(row_starts), found % n
    offsets.flags.writeable = members.flags.writeable = False
    return Graph(offsets, members, range(n))


@cache
def _matrix_cells(n: int) -> tuple[IntArray, sixbits.Bytes, IntArray]:
    """The character and the bit that hold each cell of the matrix, and where each row starts."""
    u, v = np.sort(np.indices((n, n)).reshape(2, -1), axis=0)
    places, bits = np.divmod((v * (v - 1) // 2 + u) * (u != v), 6)
    return places, (32 >> bits).astype(np.uint8), np.arange(n + 1) * n


def write(graph: Graph) -> str:
    return encode(graph) + "\n"
