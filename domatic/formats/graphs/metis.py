"""METIS: `n m [format [weights]]`, then line v lists the neighbours of vertex v, if it has any."""

import re
from array import array
from collections.abc import Iterator
from itertools import islice

import numpy as np

from domatic.errors import InputError
from domatic.formats.faults import Fault, counted, shown
from domatic.formats.graphs.listing import Listing, broken_promise, check_declared, vertex, whole
from domatic.formats.text import Source, all_lines, filled_lines
from domatic.model.graph import Graph

_COMMENTS = "%#"
_TITLE = "% METIS graph\n"  # without it, a graph that has no edges reads as an edge list
_HEADER = re.compile(r"([0-9]{1,99})\s+([0-9]{1,99})(?:\s+([01]{1,3})(?:\s+([0-9]{1,9}))?)?")


def recognises(text: str) -> bool:
    """Nothing marks the format, but hardly any other file passes all of its checks."""
    if text.startswith(_TITLE.strip()):
        return True
    lines = [line for _, line in islice(filled_lines(text, _COMMENTS), 100)]
    header = _HEADER.fullmatch(lines[0]) if lines else None
    if not header or not int(header[2]):
        return False
    widths = {len(line.split()) for line in lines}
    if widths == {2} and header[1] != header[2]:
        return False
    if len(widths) == 1 and text.count("\n") > 2 * int(header[1]) + 100:
        return False
    try:
        _parse(text)
    except InputError:
        return False
    return True


def read(source: Source) -> Iterator[Listing]:
    yield _parse(source.text)


def _parse(text: str) -> Listing:
    top, line = next(filled_lines(text, _COMMENTS), (1, ""))
    header = _HEADER.fullmatch(line)
    if not header:
        raise Fault(f"expected the METIS header `VERTICES EDGES [FORMAT]`, not {shown(line)}", top)
    n, edges = int(header[1]), int(header[2])
    check_declared(n, edges, top)
    sizes, vertex_weights, edge_weights = map(int, (header[3] or "").zfill(3))
    skipped = sizes + vertex_weights * max(int(header[4] or 1), 1)
    arcs, line_of = array("q"), array("q")
    for v, (number, words) in enumerate(_rows(text, top, n)):
        if v >= n:
            raise Fault(f"a row too many: the header declares {_vertices(n)}", number)
        if len(words) < skipped or (len(words) - skipped) % (1 + edge_weights):
            raise Fault("the row lacks a weight that the header's format declares", number)
        for word in words[:skipped]:
            whole(word, "a weight", number)
        for word in words[skipped :: 1 + edge_weights]:
            arcs.extend((v, vertex(word, n, number)))
        line_of.append(number)
    ends = np.asarray(arcs, dtype=np.int64).reshape(-1, 2)
    tails, heads = ends.T
    one_way = ends[~np.isin(heads * n + tails, tails * n + heads)]
    listed = ends[tails <= heads]
    complete = edges in (len(listed), np.count_nonzero(tails < heads))
    # Editors strip the blank rows of isolated vertices from the end; the edges must then add up.
    if len(line_of) < n and (len(one_way) or not complete or skipped):
        raise broken_promise(_vertices(n), n, len(line_of), top)
    if len(one_way):
        v, u = one_way[0].tolist()
        raise Fault(f"vertex {v + 1} lists {u + 1}, but {u + 1} does not list {v + 1}", line_of[v])
    if not complete:
        raise broken_promise(counted(edges, "edge"), edges, len(listed), top)
    return Listing(range(1, n + 1), listed, weighted=bool(skipped or edge_weights))


def _vertices(n: int) -> str:
    return counted(n, "vertex", "vertices")


def _rows(text: str, top: int, n: int) -> Iterator[tuple[int, list[str]]]:
    """A blank line is an isolated vertex, unless all n vertices have a line without it."""
    filled = sum(1 for _ in islice(filled_lines(text, _COMMENTS), 1, n + 2))
    if filled >= n:
        for number, line in islice(filled_lines(text, _COMMENTS), 1, None):
            yield number, line.split()
        return
    for number, line in islice(enumerate(all_lines(text.rstrip()), 1), top, None):
        if not line.lstrip().startswith(tuple(_COMMENTS)):
            yield number, line.split()


def write(graph: Graph) -> str:
    rows = (
        " ".join([str(u + 1) for u in members if u != v]) + "\n"
        for v, members in enumerate(graph.neighbourhoods())
    )
    return f"{_TITLE}{graph.n} {graph.edge_count}\n" + "".join(rows)
