"""Adjacency matrices, with or without the names of the vertices above and beside them."""

import re
from array import array
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain

import numpy as np

from domatic.errors import InputError
from domatic.formats import limits
from domatic.formats.faults import Fault, counted, shown
from domatic.formats.graphs.listing import Listing, is_zero
from domatic.formats.numbers import is_number
from domatic.formats.table import SPACES, Row, Table
from domatic.formats.text import Source
from domatic.model.graph import Graph

_BITS = re.compile(r"[01]+")
_ZERO_OR_ONE = re.compile(r"[01](?:[.,]0*)?(?:[eE][-+]?0+)?")
_MOST_TITLES = 10
_MOST_EDGE_CELLS = 4  # two ends, a weight and a time


def from_entries(labels: Sequence[Hashable], entries: "array[int]", weighted: bool) -> Listing:
    """The graph of a matrix, from the row and column of each entry that is not zero."""
    ends = np.asarray(entries, dtype=np.int64).reshape(-1, 2)
    rows, columns = ends.T
    mirrored = np.isin(columns * len(labels) + rows, rows * len(labels) + columns)
    directed = not mirrored.all() and bool((rows < columns).any() and (rows > columns).any())
    return Listing(labels, ends[(rows <= columns) | ~mirrored], directed, weighted)


class _Layout:
    """Titles stand on top and a cut at the end, so a row between gives the width."""

    def __init__(self, table: Table) -> None:
        rows = table.sample
        self.compact = len(rows[-1].filled) == 1 and all(
            _BITS.fullmatch(row.cells[0]) for row in rows[len(rows) // 2 :]
        )
        self.width = len(self.cells(rows[(len(rows) - 1) * 2 // 3]))
        top = 0
        while top < min(_MOST_TITLES, len(rows) - 1) and self._is_title(rows[top]):
            top += 1
        self.titles, rows = rows[:top], rows[top:]
        first, below = self.cells(rows[0]), [self.cells(row) for row in rows[1:]]
        corner = len(first) == self.width
        firsts = [cells[0] for cells in below]
        # Names beside the rows show by repeating those above, or by not being numbers.
        self.named_twice = bool(below) and (
            len(first) in (self.width, self.width - 1)
            and len(set(firsts)) == len(firsts)
            and set(firsts) <= set(first[corner:])
            and not (corner and is_number(first[0]))
        )
        self.named_rows = self.named_twice or not any(map(is_number, firsts or first[:1]))
        self.names: list[str] | None = None
        if self.named_twice or not all(map(is_number, first[self.named_rows :])):
            self.names = first[self.named_rows and corner :]
        elif self.width > 2 and first in (_counting(0, self.width), _counting(1, self.width)):
            self.names = first if len(below) >= min(self.width, len(table.sample) - top) else None
        self.top = rows[0].line
        self.after = self.top - (self.names is None)
        entries = below if self.names is not None else [first, *below]
        self.entries = [cells[self.named_rows :] for cells in entries]

    def _is_title(self, row: Row) -> bool:
        cells = self.cells(row)
        if len(cells) == 1 and self.width > 1:
            return self.width > 2 or cells[0].isdigit()
        return not self.width - 1 <= len(cells) <= self.width and not is_number(cells[0])

    def cells(self, row: Row) -> list[str]:
        if self.compact and len(row.filled) == 1 and _BITS.fullmatch(row.cells[0]):
            return list(row.cells[0])
        return row.filled


def _counting(first: int, length: int) -> list[str]:
    return [str(number) for number in range(first, first + length)]


def recognises(table: Table) -> bool:
    """Also a matrix that is cut short, and anything else too like one to pass for edges."""
    if not table.sample:
        return False
    layout = _Layout(table)
    rows = layout.entries
    size = layout.width - layout.named_rows
    if not rows or sum(len(row) == size for row in rows) < len(rows) - 1:
        return False
    numbers = sum(1 for cell in chain(*rows) if is_number(cell) or not cell)
    if layout.named_twice and size > 1 and 4 * numbers >= 3 * size * len(rows):
        return True
    if layout.names and not layout.names[0]:  # the heading of a data frame's row numbers
        return False
    if not size or not all(map(is_number, chain(*rows))):
        return False
    binary = all(map(_ZERO_OR_ONE.fullmatch, chain(*rows)))
    if size <= 2:
        return binary and len(rows) == size and (size == 2 or layout.width == 1)
    if (binary and len(rows) > 1) or (size > _MOST_EDGE_CELLS and layout.names is None):
        return True
    return 2 <= len(rows) <= size and (_is_hollow(rows) or _is_symmetric(rows))


def _is_hollow(rows: list[list[str]]) -> bool:
    return all(is_zero(row[i], 0) for i, row in enumerate(rows) if i < len(row))


def _is_symmetric(rows: list[list[str]]) -> bool:
    return rows == [list(column) for column in zip(*rows, strict=False)]


def read(source: Source) -> Iterator[Listing]:
    table = Table(source.text)
    if not table.sample:
        raise Fault("there is no matrix")
    layout = _Layout(table)
    n = layout.width - layout.named_rows
    for title in layout.titles:
        if len(title.filled) == 1 and title.cells[0].isdigit() and title.cells[0] != str(n):
            raise Fault(f"this gives {shown(title.cells[0])} vertices, the rows {n}", title.line)
    if layout.names is not None and len(layout.names) != n:
        raise Fault(f"{len(layout.names)} names stand above {n} columns", layout.top)
    entries, row_names, weighted = array("q"), [], False
    for v, row in enumerate(table.rows(layout.after)):
        cells = layout.cells(row)
        if len(cells) != layout.width:
            found = counted(len(cells), "cell")
            raise Fault(f"this row of the matrix has {found}, not {layout.width}", row.line)
        if v == n:
            raise Fault(f"a matrix with {counted(n, 'column')} cannot have this row", row.line)
        row_names.append(cells[0])
        for u, cell in enumerate(cells[layout.named_rows :]):
            if cell != "0" and not is_zero(cell, row.line):
                entries.extend((v, u))
                weighted = weighted or not _ZERO_OR_ONE.fullmatch(cell)
    if len(row_names) < n:
        size = f"{counted(n, 'column')} but {counted(len(row_names), 'row')}"
        raise Fault(f"the matrix has {size}; is it cut short?", layout.top)
    names = row_names if layout.named_rows else layout.names
    if names is not None and ("" in names or len(set(names)) < n):
        raise Fault("the names of the matrix's vertices are not all different", layout.top)
    if layout.named_rows and layout.names is not None:
        rows = _rows_of_columns(row_names, layout.names, layout.top)
        entries[1::2] = array("q", [rows[u] for u in entries[1::2]])
    like_edges = names is None and weighted and n <= _MOST_EDGE_CELLS and not source.format_given
    if like_edges and not (_is_hollow(layout.entries) and _is_symmetric(layout.entries)):
        raise Fault("this could be a matrix or a list of weighted edges")
    yield from_entries(range(n) if names is None else names, entries, weighted)


def _rows_of_columns(row_names: list[str], column_names: list[str], line: int) -> list[int]:
    """The columns may be in another order than the rows, and their names in another case."""
    place = {name.casefold(): v for v, name in enumerate(row_names)}
    place |= {name: v for v, name in enumerate(row_names)}
    rows = [place.get(name, place.get(name.casefold(), -1)) for name in column_names]
    if -1 in rows:
        raise Fault(f"column {shown(column_names[rows.index(-1)])} has no row of that name", line)
    if len(set(rows)) < len(rows):
        raise Fault("two columns have the same name", line)
    return rows


def write(graph: Graph) -> str:
    n = graph.n
    if not n or 2 * n * n > limits.MAX_BYTES:
        raise InputError(f"a matrix cannot hold a graph with {n:,} vertices; use sparse6")
    cells = np.full((n, 2 * n), ord(SPACES), np.uint8)
    cells[:, ::2], cells[:, -1] = ord("0"), ord("\n")
    u, v = graph.edges().T
    cells[u, 2 * v] = cells[v, 2 * u] = ord("1")
    return cells.tobytes().decode()
