"""Edge lists and edge tables: a row for each edge, with the names of its ends as typed.

Rows of one plain shape are read in bulk, and any others one by one, with the same result.
"""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from domatic.errors import InputError
from domatic.formats.faults import Fault, counted, shown
from domatic.formats.graphs import impostors, notations
from domatic.formats.graphs.edge_header import Layout, check_first_edge, find_layout
from domatic.formats.graphs.listing import (
    WHOLE,
    Listing,
    Promise,
    all_match,
    broken_promise,
    check_declared,
    edge_lines,
    is_whole,
    whole_columns,
)
from domatic.formats.graphs.numbering import by_appearance, by_value, in_order, is_plain_whole
from domatic.formats.numbers import NUMBER, is_number
from domatic.formats.table import COMMENT_NOTE, SPACES, Row, Table, counts_rows, is_rule
from domatic.formats.text import Source, after_line, blocks, line_at
from domatic.model.graph import Graph, IntArray

_PLAIN_NAME = r'[^\s,;|"#%({]{1,64}+'
_WEIGHT_DICT = r"\{'[^\n\"]*+(?<=\})"
_SNAP_COUNTS = re.compile(r"^#\s*Nodes:\s*([0-9]{1,99})\s+Edges:\s*([0-9]{1,99})", re.I | re.M)
_SAYS_DIRECTED = re.compile(r"^(# *directed|% *asym)\b", re.I | re.M)
_SAYS_BIPARTITE = re.compile(r"^% *bip\b", re.M)
_OVERRIDE = "--format edgelist takes the first two cells of every row as an edge"


def read(source: Source) -> Iterator[Listing]:
    if (written := notations.read(source.text)) is not None:
        yield written
        return
    table = Table(source.text)
    preamble = table.text[
        : after_line(table.text, table.sample[0].line - 1 if table.sample else 99)
    ]
    counts = _SNAP_COUNTS.search(preamble)
    if counts:
        check_declared(int(counts[1]), int(counts[2]), line_at(preamble, counts.start()))
    if not table.sample:
        raise Fault("there are no edges")
    layout = find_layout(source, table)
    if not source.format_given and not layout.is_named:
        below = (row for row in table.sample if row.line > layout.after and not is_rule(row))
        start = layout.columns[0]
        impostors.refuse_by_shape(
            [Row(r.line, r.cells[start:]) for r in below if any(r.cells[start:])], _OVERRIDE
        )
    listing = _in_bulk(table, layout) or _row_by_row(source, table, layout)
    ends = np.asarray(listing.ends, dtype=np.int64).reshape(-1, 2)
    if not len(ends):
        raise Fault("no edges follow the header; is the file cut short?", layout.after)
    if line := table.doubtful_comment(layout.after):
        if not source.format_given and any(str(name)[0] in "#%" for name in listing.labels):
            cause = "this could be a comment or an edge, since other names start like it"
            raise Fault(f"{cause}; put such names in quotes", line)
        source.note(COMMENT_NOTE, line)
    listing = replace(listing, ends=ends, directed=bool(_SAYS_DIRECTED.search(preamble)))
    if counts:
        promise = Promise(int(counts[2]), line_at(preamble, counts.start()))
        listing = _with_declared_vertices(listing, int(counts[1]), promise)
        listing = _with_loops_counted(source, listing, ends, promise)
    elif not layout.header and layout.columns == (0, 1):
        _check_first_row(source, table, layout, listing, ends)
    if _SAYS_BIPARTITE.search(preamble) and not source.format_given:
        raise Fault("`% bip` says that each column numbers its own vertices; name them apart", 1)
    yield listing


def _in_bulk(table: Table, layout: Layout) -> Listing | None:
    """The listing, if every row is two bare names and the same count of numbers."""
    first = next((row for row in table.sample if row.line > layout.after), None)
    if not first or layout.columns != (0, 1) or len(first.cells) < 2 or is_rule(first):
        return None
    width, text, start = len(first.cells), table.text, after_line(table.text, layout.after)
    if width > 8 or (layout.header and len(layout.header.filled) != width):
        return None
    separator = None if table.separator == SPACES else table.separator
    gap = re.escape(separator) if separator else r"[ \t]++"
    number = NUMBER.replace(".,", ".") if separator == "," else NUMBER
    tail = f"{gap}{number}" * (width - 2)
    weighted = width > 2
    if not separator and width == 2 and "{" in text:  # as networkx writes by default
        tail, width, weighted = rf"{gap}(?:\{{\}}|{_WEIGHT_DICT})", 0, text.find("{'", start) >= 0
    if all_match(text, start, f"{WHOLE}{gap}{WHOLE}{tail}"):
        labels, ends = by_value(whole_columns(text, start, (0, 1), separator))
        return Listing(labels, ends, weighted=weighted)
    if layout.header and text.count(layout.header.cells[0], start):  # perhaps the header again
        return None
    if not all_match(text, start, f"{_PLAIN_NAME}{gap}{_PLAIN_NAME}{tail}"):
        return None
    parts = []
    for block in blocks(text, start):
        cells = block if width else re.sub(r"\{.*", "", block)
        words = cells.replace(table.separator, " ").encode().split()
        for later in range(width, 2, -1):
            del words[2::later]
        parts.append(np.array(words, np.bytes_))
    if max(part.itemsize for part in parts) * sum(map(len, parts)) > 4 * len(text):
        return None  # a few long names would set the width of all
    found = by_appearance(np.concatenate(parts))
    return Listing(*found, weighted=weighted) if found else None


def _row_by_row(source: Source, table: Table, layout: Layout) -> Listing:
    index: dict[str, int] = defaultdict(count().__next__)
    ends = array("q")
    first, second = layout.columns
    header = layout.header.filled if layout.header else None
    places = {*layout.columns, *[0] * layout.row_names}
    widths: dict[int, Row] = {}
    worded: Row | None = None  # the first row with more than numbers after its ends
    weighted = False
    for row in table.rows(layout.after):
        cells = row.filled
        if header in (cells, ["", *cells]) or is_rule(
            row
        ):  # files were joined, or the table is drawn
            continue
        if len(cells) <= max(first, second) or not (cells[first] and cells[second]):
            raise Fault(
                f"expected the two ends of an edge, not {shown(table.separator.join(cells))}. "
                "A vertex without edges can be written as a loop",
                row.line,
            )
        if header and len(cells) > len(header) and table.separator != SPACES:
            raise Fault(f"the row has {len(cells)} cells, and the header {len(header)}", row.line)
        if "\n" in cells[first] or "\n" in cells[second]:
            raise Fault("a name runs over the end of the line; is a quote never closed?", row.line)
        ends.extend((index[cells[first]], index[cells[second]]))
        widths.setdefault(len(cells), row)
        if len(cells) > 2:
            others = [cell for i, cell in enumerate(cells) if cell and i not in places]
            weighted = weighted or any(map(is_number, others))
            worded = worded or (None if all(map(is_number, others)) else row)
    if not source.format_given:
        _check_shape(table, layout, index, widths, worded)
    labels, listed = in_order(list(index), np.asarray(ends, dtype=np.int64))
    columns = ("other columns",) if worded else ()
    return Listing(labels, listed, weighted=weighted or table.has_attributes, also_dropped=columns)


def _check_shape(
    table: Table,
    layout: Layout,
    names: dict[str, int],
    widths: dict[int, Row],
    worded: Row | None,
) -> None:
    """Refuse rows whose further cells might be neighbours, or the rest of a name."""
    width = len(layout.header.filled) if layout.header else 0
    in_a_column = worded and len(worded.cells) == width and worded in widths.values()
    if worded and table.separator == SPACES and not in_a_column:
        raise Fault(
            "more than two words: put names with spaces in quotes, or for a vertex and its "
            f"neighbours pass --format adjlist. {_OVERRIDE}",
            worded.line,
        )
    if layout.header or layout.row_names:
        return
    numbered = all(map(is_whole, names))
    for row in [*(widths.values() if len(widths) > 1 else ()), *filter(None, [worded])]:
        further = row.filled[2:]
        if further and all(cell in names or (numbered and is_whole(cell)) for cell in further):
            cause = f"{shown(further[0])} could be a weight or one more neighbour"
            raise Fault(f"{cause}; pass --format edgelist or --format adjlist", row.line)


def _check_first_row(
    source: Source, table: Table, layout: Layout, listing: Listing, ends: IntArray
) -> None:
    """Without a header that we know, the first row may still be one, or give the counts."""
    first, *below = (row for row in table.sample if row.line > layout.after)
    if not below:
        return
    a, b = first.cells[:2]
    like_counts = len(first.filled) == 2 and is_whole(a) and is_whole(b)
    if like_counts and int(b) == len(ends) - 1 and not source.format_given:
        names = [str(listing.labels[v]) for v in np.unique(ends[1:]).tolist()]
        if all(map(is_whole, names)):
            numbers = list(map(int, names))
            if max(numbers) <= int(a) - (min(numbers) == 0) and int(a) > 2:
                raise Fault(
                    f"this could be an edge, or say {a} vertices and {counted(int(b), 'edge')}. "
                    "For an edge pass --format edgelist; for counts write "
                    f"`# Nodes: {a} Edges: {b}`",
                    first.line,
                )
    if all(np.count_nonzero(ends == v) == 1 for v in ends[0]):
        check_first_edge(source, table, first, below[0])
    elif table.separator != SPACES and a == "0" and counts_rows(first.filled):
        lone = np.count_nonzero(ends == ends[0, 0]) == 1
        if lone and not source.format_given:
            doubt = "but 0 occurs nowhere else, so this may be the header that pandas writes"
            source.note(f"took 0 and 1 for an edge, {doubt}; if so, put # before it", first.line)


def _with_loops_counted(
    source: Source, listing: Listing, ends: IntArray, promise: Promise
) -> Listing:
    """Some of SNAP's files count a loop as half an edge."""
    looped = ends[:, 0] == ends[:, 1]
    loops = len(np.unique(ends[looped, 0]))
    if loops < 2 or promise.edges == len(ends):
        return listing
    edges = Graph.from_edges(int(ends.max()) + 1, ends).edge_count
    if not edges < promise.edges < edges + loops:
        return listing
    found = f"{counted(edges, 'edge')} and {counted(loops, 'loop')}"
    source.note(f"the header declares {promise.edges:,} edges, and there are {found}", promise.line)
    return replace(listing, promise=None)


def _with_declared_vertices(listing: Listing, n: int, promise: Promise) -> Listing:
    """SNAP's comment counts the vertices. Numbering from 0 or from 1 shows which are missing."""
    names = list(map(str, listing.labels))
    if len(names) < n and all(map(is_plain_whole, names)):
        lowest = min(int(names[0]), 1)
        if int(names[-1]) < lowest + n:
            ends = (np.array(list(map(int, names))) - lowest)[np.asarray(listing.ends)]
            every = [str(v) for v in range(lowest, lowest + n)]
            return replace(listing, labels=every, ends=ends, promise=promise)
    if len(names) != n:
        raise broken_promise(counted(n, "vertex", "vertices"), n, len(names), promise.line)
    return replace(listing, promise=promise)


def write(graph: Graph, separator: str = " ", header: str = "") -> str:
    if not graph.n:
        raise InputError("a list of edges cannot hold the graph without vertices; use graph6")
    if not graph.min_degree:
        raise InputError(
            f"vertex {int(graph.degrees.argmin())} is isolated, and a list of edges would lose "
            "it; use graph6, sparse6 or dimacs"
        )
    return header + edge_lines(graph.edges(), f"%d{separator}%d\n")


def write_csv(graph: Graph) -> str:
    return write(graph, ",", "source,target\n")


def write_tsv(graph: Graph) -> str:
    return write(graph, "\t", "source\ttarget\n")
