"""DIMACS and its descendant, PACE: `p KIND n m`, then `e u v` or a bare `u v` for each edge."""

import re
from array import array
from collections.abc import Iterator
from itertools import islice

from domatic.formats.faults import Fault, shown
from domatic.formats.graphs.listing import (
    WHOLE,
    Listing,
    Promise,
    all_match,
    check_declared,
    edge_lines,
    vertex,
    whole,
    whole_columns,
)
from domatic.formats.text import Source, after_line, filled_lines
from domatic.model.graph import Graph

_COMMENTS = "cC#%"
_OTHER_PROBLEMS = {
    "cnf": "a formula",
    "wcnf": "a formula",
    "sat": "a formula",
    "hs": "a set system",
}
# Vertex weights, fixed colours, and the coordinates and parameters of geometric graphs.
_OTHER_LINES = ("n", "f", "v", "d", "x")

_HEADER = re.compile(r"p\s+[a-z][\w-]*\s+[-+]?\d+\s+[-+]?\d|p\s+(edges?|col)\s+\d", re.I)
_EDGE = re.compile(r"e\s+\d+\s+\d+", re.I)


def recognises(text: str) -> bool:
    """By the header, which may stand below a title, or by edge lines that lack one."""
    lines = [line for _, line in islice(filled_lines(text, _COMMENTS), 10)]
    return any(map(_HEADER.match, lines)) or (bool(lines) and all(map(_EDGE.fullmatch, lines)))


def read(source: Source) -> Iterator[Listing]:
    text = source.text
    lines = filled_lines(text, _COMMENTS)
    n, promise = _header(source, lines)
    start = after_line(text, promise.line)
    for letter, columns in ((r"e[ \t]++", (1, 2)), ("", (0, 1))):
        if all_match(text, start, rf"{letter}{WHOLE}[ \t]++{WHOLE}"):
            ends = whole_columns(text, start, columns)
            if ends.min(initial=1) >= 1 and ends.max(initial=0) <= n:
                yield Listing(range(1, n + 1), ends - 1, promise=promise)
                return
    yield _line_by_line(lines, n, promise)


def _header(source: Source, lines: Iterator[tuple[int, str]]) -> tuple[int, Promise]:
    for number, line in lines:
        words = line.lower().split()
        if words[0] == "p":
            if len(words) < 4:
                raise Fault(f"expected `p edge VERTICES EDGES`, not {shown(line)}", number)
            if words[1] in _OTHER_PROBLEMS:
                raise Fault(f"`p {words[1]}` is {_OTHER_PROBLEMS[words[1]]}, not a graph", number)
            n = whole(words[2], "the number of vertices", number)
            edges = whole(words[3], "the number of edges", number)
            check_declared(n, edges, number)
            return n, Promise(edges, number)
        if words[0] in ("e", "a") or words[0].isdigit():
            raise Fault("an edge comes before the header `p edge VERTICES EDGES`", number)
        source.note(f"took {shown(line)} for a title", number, topic="title")
    raise Fault("there is no header `p edge VERTICES EDGES`")


def _line_by_line(lines: Iterator[tuple[int, str]], n: int, promise: Promise) -> Listing:
    ends = array("q")
    directed = weighted = False
    for number, line in lines:
        words = line.lower().partition("#")[0].split()
        if words[0] in _OTHER_LINES:
            weighted |= words[0] == "n"
            continue
        if words[0] == "p":
            raise Fault("a second header; a DIMACS file holds one graph", number)
        if words[0] in ("e", "a"):
            directed |= words.pop(0) == "a"
        if len(words) not in (2, 3):
            raise Fault(f"expected the two ends of an edge, not {shown(line)}", number)
        weighted |= len(words) == 3
        ends.extend((vertex(words[0], n, number), vertex(words[1], n, number)))
    return Listing(range(1, n + 1), ends, directed, weighted, promise)


def write(graph: Graph) -> str:
    return f"p edge {graph.n} {graph.edge_count}\n" + edge_lines(graph.edges() + 1, "e %d %d\n")


def write_pace(graph: Graph) -> str:
    return f"p ds {graph.n} {graph.edge_count}\n" + edge_lines(graph.edges() + 1, "%d %d\n")
