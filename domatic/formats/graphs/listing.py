"""What a reader hands back, and the parts that the formats with numbered vertices share."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from domatic.errors import InputError
from domatic.formats.faults import Fault, counted, shown
from domatic.formats.numbers import is_number
from domatic.formats.text import Source, blocks
from domatic.model.graph import Graph, IntArray, check_size

WHOLE = r"(?:0|[1-9][0-9]{0,17}+)"  # as `str` would write it, and small enough for int64

_ROWS_AT_ONCE = 2**16


class Promise(NamedTuple):
    """A header's count of edges."""

    edges: int
    line: int


@dataclass(frozen=True)
class Listing:
    """A graph as its file lists it. `ends` holds pairs of indices into `labels`."""

    labels: Sequence[Hashable]
    ends: ArrayLike
    directed: bool = False
    weighted: bool = False
    promise: Promise | None = None
    also_dropped: tuple[str, ...] = ()

    def simplified(self) -> tuple[Graph, list[str]]:
        """The simple graph, and what was dropped to get it."""
        ends = np.asarray(self.ends, dtype=np.int64).reshape(-1, 2)
        check_size(len(self.labels), len(ends))
        graph = Graph.from_edges(len(self.labels), ends, self.labels)
        looped = ends[ends[:, 0] == ends[:, 1], 0] if len(ends) > graph.edge_count else ends[:0]
        if self.promise:
            _check_promise(self.promise, len(ends), graph.edge_count, len(set(looped.tolist())))
        repeats = len(ends) - len(looped) - graph.edge_count
        dropped = [
            counted(len(looped), "loop") if len(looped) else "",
            counted(repeats, "repeated edge") if repeats else "",
            "directions" if self.directed else "",
            "weights" if self.weighted else "",
        ]
        return graph, [*filter(None, dropped), *self.also_dropped]


def _check_promise(promise: Promise, listed: int, distinct: int, loops: int) -> None:
    """Where each edge is listed twice, some headers count lines and others count edges."""
    if promise.edges not in (listed, distinct, distinct + loops):
        raise broken_promise(counted(promise.edges, "edge"), promise.edges, listed, promise.line)


def broken_promise(what: str, promised: int, found: int, line: int) -> Fault:
    advice = "is it cut short?" if found < promised else "correct one or the other"
    return Fault(f"the header declares {what}, but the file has {found:,}; {advice}", line)


def is_whole(token: str) -> bool:
    return token.isascii() and token.isdigit() and len(token) <= 100


def whole(token: str, what: str, line: int) -> int:
    if not is_whole(token):
        raise Fault(f"expected {what}, not {shown(token)}", line)
    return int(token)


def vertex(token: str, n: int, line: int) -> int:
    """The index of a vertex that the file numbers from 1 to n."""
    number = whole(token, "a vertex number", line)
    if not 1 <= number <= n:
        raise Fault(f"vertex {number} is outside the declared range 1..{n}", line)
    return number - 1


def check_declared(n: int, edges: int, line: int) -> None:
    try:
        check_size(n, edges)
    except InputError as error:
        raise Fault(str(error), line) from None


def is_zero(token: str, line: int) -> bool:
    """Whether an entry of a matrix is zero. Going by its digits keeps 1e-999 an edge."""
    if not is_number(token):
        raise Fault(f"expected a number, not {shown(token)}", line)
    return not re.match(r"[-+0.,]*+[1-9]", token)


def all_match(text: str, start: int, line_pattern: str) -> bool:
    """Whether every line from `start` on is blank or fits the pattern."""
    misfit = re.compile(rf"\n(?!(?:{line_pattern})?[ \t]*+$)", re.M)
    return not any(misfit.search("\n" + block) for block in blocks(text, start))


def whole_columns(
    text: str, start: int, columns: tuple[int, int], separator: str | None = None
) -> IntArray:
    """Two columns of whole numbers, at numpy's speed. `all_match` has vouched for the lines."""
    parts = [np.empty((0, 2), np.int64)]
    for block in blocks(text, start):
        if lines := list(filter(str.strip, block.split("\n"))):
            parts.append(np.loadtxt(lines, np.int64, None, separator, usecols=columns, ndmin=2))
    return np.concatenate(parts)


def names_or_numbers(
    source: Source, names: Sequence[str], numbers: Sequence[Hashable]
) -> Sequence[Hashable]:
    """Optional names serve as labels only if they tell all the vertices apart."""
    distinct = set(names) - {""}
    if distinct and len(distinct) == len(numbers):
        return names
    if distinct:
        source.note("some names are missing or repeated, so the vertices go by their numbers")
    return numbers


def edge_lines(edges: IntArray, template: str) -> str:
    """A line for each edge, with `%d` in the template for each of its ends."""
    parts = (edges[start : start + _ROWS_AT_ONCE] for start in range(0, len(edges), _ROWS_AT_ONCE))
    return "".join(template * len(part) % tuple(part.ravel().tolist()) for part in parts)
