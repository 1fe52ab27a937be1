"""Files with a graph on each line, in graph6 or sparse6 or both. They are read as they arrive."""

import re
from collections.abc import Iterator

from domatic.errors import InputError
from domatic.formats.faults import Fault
from domatic.formats.graphs import graph6, sparse6
from domatic.formats.graphs.listing import Listing
from domatic.formats.text import Source
from domatic.model.graph import Graph

_HEADERS = (graph6.HEADER, sparse6.HEADER)
_LINE = re.compile(r">>\w+6<<.*|[:;&]?[?-~]+")
_RELATIVES = {
    "&": "digraph6 is not supported; nauty's underlyingg turns it into graph6",
    ";": "incremental sparse6 is not supported; nauty's copyg -s turns it into sparse6",
}


def recognises(head: str, by_ending: bool) -> bool:
    """A one-word title can be valid graph6, so the second line counts too if it has arrived."""
    lines = [line.strip() for line in head.split("\n", 50)[:50]]
    lines = [line for line in lines if line and not line.startswith("#")][:2]
    if lines and lines[0].startswith(_HEADERS):
        return True
    if by_ending:  # a damaged line must not pass for an edge list, but digits rule graph6 out
        return not lines or not re.search(r"[0-9,]|\A[c%*<]\s|\Agraph\b", lines[0])
    if not lines or lines[0] == "graph" or not _LINE.fullmatch(lines[0]):
        return False
    if all("|" in line for line in lines) and not _is_graph(lines[0]):
        return False
    return not re.search(r"[\s,0-9]|.;", lines[-1])


def _is_graph(line: str) -> bool:
    return line.startswith((":", "~")) or len(line) == graph6.length(ord(line[0]) - ord("?"))


def read(source: Source) -> Iterator[Listing | Graph]:
    for number, line in source.arriving_lines():
        for header in (*_HEADERS, ">>digraph6<<"):
            line = line.removeprefix(header)
        if not line or line.startswith("#"):
            continue
        if line[0] in _RELATIVES:
            raise Fault(_RELATIVES[line[0]], number)
        try:
            listing = sparse6.parse(line) if line.startswith(":") else graph6.decode(line)
        except InputError as error:
            raise Fault(str(error), number) from None
        yield listing


def write_shorter(graph: Graph) -> str:
    """graph6, or sparse6 where that is shorter."""
    dense_length = graph6.length(graph.n)
    if graph.edge_count * (graph.n - 1).bit_length() < 6 * dense_length:
        line = sparse6.encode(graph)
        if len(line) < dense_length:
            return line + "\n"
    return graph6.write(graph)
