"""Pajek: `*Vertices n`, optional lines that name them, then sections of edges or arcs.

networkx's reader needs a line for every vertex, skips `*Arcslist` and merges equal names.
"""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from domatic.formats.faults import Fault, counted, shown
from domatic.formats.graphs.adjacency import from_entries
from domatic.formats.graphs.listing import (
    Listing,
    broken_promise,
    check_declared,
    edge_lines,
    is_zero,
    names_or_numbers,
    vertex,
    whole,
)
from domatic.formats.text import Source, filled_lines
from domatic.model.graph import Graph

_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_REMARKS = ("network", "description", "date", "title", "author", "comment", "source", "time")
# A project file has these after a network. Each has a `*Vertices` line of its own.
_VERTEX_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
_NAME = re.compile(r'\S+\s+(?:"([^"]*)"|([^"\s]\S*))')

Rows = list[tuple[int, str]]


@dataclass
class _Network:
    n: int
    first_mode: int  # of a two-mode network; otherwise 0
    line: int
    names: dict[int, str] = field(default_factory=dict)
    ends: "array[int]" = field(default_factory=lambda: array("q"))
    has_links: bool = False
    directed: bool = False
    weighted: bool = False


def recognises(text: str) -> bool:
    _, line = next(filled_lines(text, "%#"), (1, ""))
    return bool(
        re.match(r"\*\s*(vertices|network|description|date|title|arcs|edges)\b", line, re.I)
    )


def read(source: Source) -> Iterator[Listing]:
    network, in_vertex_data = None, False
    for number, kind, arguments, rows in _sections(source.text):
        if kind in _REMARKS or kind in _VERTEX_DATA:
            in_vertex_data = kind in _VERTEX_DATA
        elif kind == "vertices" and not in_vertex_data:
            if network:
                yield _finished(source, network)
            network = _vertices(arguments, rows, number)
        elif kind in _LINKS:
            if not network or in_vertex_data:
                raise Fault(f"*{kind.title()} comes before *Vertices", number)
            _add_links(network, kind, rows, number)
        elif kind != "vertices":
            raise Fault(f"{shown('*' + kind)} is not a section of a Pajek file", number)
    if not network:
        raise Fault("there is no *Vertices line")
    yield _finished(source, network)


def _sections(text: str) -> Iterator[tuple[int, str, list[str], Rows]]:
    section: tuple[int, str, list[str], Rows] | None = None
    for number, line in filled_lines(text, "%#"):
        if line.startswith("*"):
            if section:
                yield section
            kind, *arguments = line[1:].lower().replace(":", " :").split() or [""]
            section = (number, kind, arguments, [])
        elif section and section[1] != "network":
            section[3].append((number, line))
        else:
            raise Fault(f"expected *Vertices, not {shown(line)}", number)
    if section:
        yield section


def _vertices(arguments: list[str], rows: Rows, top: int) -> _Network:
    sizes = [whole(word, "the number of vertices", top) for word in arguments[:2] or [""]]
    check_declared(sizes[0], 0, top)
    network = _Network(sizes[0], sizes[1] if len(sizes) > 1 else 0, top)
    if network.first_mode > network.n:
        raise Fault("the first mode has more vertices than the network", top)
    for number, line in rows:
        v, name = vertex(line.split()[0], network.n, number), _NAME.match(line)
        if v in network.names:
            raise Fault(f"vertex {v + 1} is declared twice; is *Edges missing?", number)
        if not name and '"' in line:
            raise Fault("a quote is never closed", number)
        network.names[v] = (name[1] or name[2] or "") if name else ""
    return network


def _add_links(network: _Network, kind: str, rows: Rows, top: int) -> None:
    network.has_links = True
    if kind == "matrix":
        _add_matrix(network, rows, top)
        return
    network.directed |= kind.startswith("arcs") and bool(rows)
    for number, line in rows:
        words = line.split()
        if not kind.endswith("list"):
            if words[0].endswith(":"):  # the number of a relation
                del words[0]
            if len(words) < 2:
                raise Fault(f"expected the two ends of an edge, not {shown(line)}", number)
            network.weighted |= len(words) > 2
            del words[2:]
        v, *others = (vertex(word, network.n, number) for word in words)
        for u in others:
            network.ends.extend((v, u))


def _add_matrix(network: _Network, rows: Rows, top: int) -> None:
    """A two-mode matrix has a row for each vertex of one mode and a column for each other."""
    height, width = network.first_mode or network.n, network.n - network.first_mode
    entries = [(number, word) for number, line in rows for word in line.split()]
    if len(entries) != height * width:
        what = counted(height * width, "matrix entry", "matrix entries")
        raise broken_promise(what, height * width, len(entries), top)
    ends = array("q")
    for place, (number, word) in enumerate(entries):
        if not is_zero(word, number):
            ends.extend((place // width, place % width + network.first_mode))
            network.weighted |= word != "1"
    listing = from_entries(range(network.n), ends, weighted=False)
    network.ends.frombytes(np.asarray(listing.ends).tobytes())
    network.directed |= listing.directed and not network.first_mode


def _finished(source: Source, network: _Network) -> Listing:
    if not network.has_links:
        raise Fault("no *Edges or *Arcs follow the vertices; is the file cut short?", network.line)
    numbers = range(1, network.n + 1)
    names = [network.names[v] for v in sorted(network.names)]
    labels = names_or_numbers(source, names, numbers)
    return Listing(labels, network.ends, network.directed, network.weighted)


def write(graph: Graph) -> str:
    vertices = "".join(f'{v} "{v}"\n' for v in range(1, graph.n + 1))
    return f"*Vertices {graph.n}\n{vertices}*Edges\n" + edge_lines(graph.edges() + 1, "%d %d\n")
