"""Adjacency lists: each row is a vertex and then its neighbours, as networkx's `write_adjlist`.

In its multiline form, a vertex and a count are followed by that many lines, a neighbour on each.
"""

import re
from array import array
from collections.abc import Iterator
from itertools import islice

from domatic.formats.faults import Fault, counted
from domatic.formats.graphs.adjacency import from_entries
from domatic.formats.graphs.listing import Listing, is_whole, whole
from domatic.formats.graphs.numbering import of_names
from domatic.formats.table import Row, Table
from domatic.formats.text import Source


def _split(row: Row) -> tuple[str, list[str]]:
    """A colon or an arrow may follow the vertex, and brackets may enclose its neighbours."""
    first, *others = filter(None, row.cells)
    if joined := re.fullmatch(r"([^:]+?)(?: ?: | -> )(.+)", first):  # as in `a: b, c`
        first, others = joined[1] + ":", [joined[2].strip(), *others]
    others = others[others[:1] in ([":"], ["->"], ["--"], ["→"], ["=>"]) :]
    if others and others[0][0] in "[{" and others[-1].rstrip(",")[-1:] in ("]", "}"):
        others = [other.strip("[]{},") for other in others]
    others = list(filter(None, (other.rstrip(",;") for other in others)))
    return first.removesuffix(":") or first, others


def recognises(table: Table) -> bool:
    """Only where the rows bear each other out, since weighted edges can look the same."""
    lists = dict(map(_split, table.sample))
    if table.has_attributes:
        return False
    if lists and all(re.match(r"\S+? ?:(?: |$)", " ".join(row.cells)) for row in table.sample):
        return len(lists) == len(table.sample) or all(len(one) < 2 for one in lists.values())
    if len(lists) < len(table.sample):
        return False
    if all(len(others) < 2 for others in lists.values()) or not _mutual(lists, partly=True):
        return False
    return _mutual(dict(map(_split, table.rows())), partly=False)


def _mutual(lists: dict[str, list[str]], partly: bool) -> bool:
    sets = {name: set(others) for name, others in lists.items()}
    return all(
        name in sets[other] if other in sets else partly
        for name, others in sets.items()
        for other in others
    )


def is_multiline(table: Table) -> bool:
    """Whether the counts fit, and each neighbour has a dict of attributes or stands alone."""
    owed, neighbours = 0, []
    for row in table.sample:
        if owed:
            owed -= 1
            neighbours.append(row)
        elif len(row.filled) == 2 and is_whole(row.cells[1]):
            owed = int(row.cells[1])
        else:
            return False
    if not neighbours or any(len(row.filled) > 1 for row in neighbours):
        return False
    # `0 1`, `1` is also the plain adjacency list of one edge, where a neighbour has its own row.
    listed = {row.cells[0] for row in table.sample if row not in neighbours}
    return "{" in table.text or (not owed and all(row.cells[0] in listed for row in neighbours))


def _multiline_pairs(table: Table) -> Iterator[tuple[str, str]]:
    rows = table.rows()
    for row in rows:
        if len(row.filled) != 2:
            raise Fault("expected a vertex and the number of its neighbours", row.line)
        name, count = row.cells[0], whole(row.cells[1], "the number of neighbours", row.line)
        neighbours = list(islice(rows, min(count, len(table.text))))
        if len(neighbours) < count or any(len(other.filled) > 1 for other in neighbours):
            cause = f"{counted(count, 'line')} with a neighbour should follow"
            raise Fault(f"{cause}; is the file cut short?", row.line)
        yield name, ""
        yield from ((name, other.cells[0]) for other in neighbours)


def read(source: Source) -> Iterator[Listing]:
    table = Table(source.text)
    if is_multiline(table):
        yield Listing(*of_names(_multiline_pairs(table)), weighted=table.has_attributes)
        return
    index: dict[str, int] = {}
    ends = array("q")
    for row in table.rows():
        name, others = _split(row)
        v = index.setdefault(name, len(index))
        for other in others:
            ends.extend((v, index.setdefault(other, len(index))))
    if not index:
        raise Fault("there are no vertices")
    yield Listing(list(index), from_entries(list(index), ends, weighted=False).ends)
