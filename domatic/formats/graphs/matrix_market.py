"""Matrix Market: each entry of a square matrix that is not zero is an edge.

scipy's reader refuses a banner with one percent sign and sizes its arrays by the header.
"""

import re
from array import array
from collections.abc import Iterator

from domatic.formats.faults import Fault, counted, shown
from domatic.formats.graphs.adjacency import from_entries
from domatic.formats.graphs.listing import (
    Listing,
    broken_promise,
    check_declared,
    edge_lines,
    is_zero,
    vertex,
    whole,
)
from domatic.formats.text import Source, filled_lines
from domatic.model.graph import Graph

_VALUES = {"pattern": 0, "integer": 1, "real": 1, "double": 1, "complex": 2}
_BANNER = re.compile(
    rf"%+\s*MatrixMarket\s+matrix\s+(coordinate|array)\s+({'|'.join(_VALUES)})"
    r"\s+(general|symmetric|skew-symmetric|hermitian)",
    re.I,
)

Lines = Iterator[tuple[int, str]]
Entries = Iterator[tuple[int, int, list[str], int]]  # row, column, values, line


def recognises(text: str) -> bool:
    return bool(re.match(r"\s*+%++\s*+MatrixMarket", text, re.I))


def read(source: Source) -> Iterator[Listing]:
    top, line = next(filled_lines(source.text), (1, ""))
    banner = _BANNER.match(line)
    if not banner:
        expected = "%%MatrixMarket matrix coordinate pattern symmetric"
        raise Fault(f"expected a banner such as `{expected}`, not {shown(line)}", top)
    layout, field, symmetry = map(str.lower, banner.groups())
    lines = filled_lines(source.text, "%")
    top, line = next(lines, (top, ""))
    sizes = [whole(word, "the matrix's size", top) for word in line.split()]
    if len(sizes) != (3 if layout == "coordinate" else 2):
        raise Fault(f"expected the size of the matrix, not {shown(line)}", top)
    n = sizes[0]
    if sizes[1] != n:
        raise Fault(f"an adjacency matrix is square, and this one is {n} by {sizes[1]}", top)
    if layout == "coordinate":
        promised, entries = sizes[2], _coordinates(lines, n, _VALUES[field])
    else:
        below = {"general": None, "skew-symmetric": 1}.get(symmetry, 0)
        promised = n * n if below is None else (n - below) * (n - below + 1) // 2
        entries = _columns(lines, n, below, max(_VALUES[field], 1))
    check_declared(n, promised, top)
    ends, found, weighted = array("q"), 0, False
    for row, column, values, number in entries:
        found += 1
        zeros = [is_zero(value, number) for value in values]
        if not (zeros and all(zeros)):
            ends.extend((row, column))
            weighted |= values not in ([], ["1"])
    if found != promised:
        raise broken_promise(counted(promised, "entry", "entries"), promised, found, top)
    if layout == "coordinate" and found > len(ends) // 2:
        source.note(f"{counted(found - len(ends) // 2, 'entry', 'entries')} of 0 gave no edge")
    if symmetry == "general":
        yield from_entries(range(1, n + 1), ends, weighted)
    else:
        yield Listing(range(1, n + 1), ends, weighted=weighted)


def _coordinates(lines: Lines, n: int, values: int) -> Entries:
    for number, line in lines:
        words = line.split()
        if len(words) < 2 + values or len(words) > 2 + max(values, 1):
            raise Fault(f"expected {2 + values} numbers, not {shown(line)}", number)
        yield vertex(words[0], n, number), vertex(words[1], n, number), words[2:], number


def _columns(lines: Lines, n: int, below: int | None, values: int) -> Entries:
    """Dense entries run down the columns: all of each, or from `below` under the diagonal."""
    places = ((i, j) for j in range(n) for i in range(0 if below is None else j + below, n))
    for number, line in lines:
        if len(line.split()) != values:
            raise Fault(f"expected one entry, not {shown(line)}", number)
        yield *next(places, (0, 0)), line.split(), number


def write(graph: Graph) -> str:
    entries = edge_lines(graph.edges()[:, ::-1] + 1, "%d %d\n")
    banner = "%%MatrixMarket matrix coordinate pattern symmetric"
    return f"{banner}\n{graph.n} {graph.n} {graph.edge_count}\n{entries}"
