"""Adjacency lists: each row is a vertex and then its neighbours, as networkx's `write_adjlist`."""

from array import array
from collections.abc import Iterator

from domatic.formats.faults import Fault
from domatic.formats.graphs.adjacency import from_entries
from domatic.formats.graphs.listing import Listing
from domatic.formats.table import Row, Table
from domatic.formats.text import Source


def _split(row: Row) -> tuple[str, list[str]]:
    """A colon may follow the vertex."""
    first, *others = filter(None, row.cells)
    return first.removesuffix(":") or first, others[others[:1] == [":"] :]


def recognises(table: Table) -> bool:
    """Only where the rows bear each other out, since weighted edges can look the same."""
    lists = dict(map(_split, table.sample))
    if len(lists) < len(table.sample) or table.has_attributes:
        return False
    if lists and all(row.cells[0].endswith(":") or row.cells[1:2] == [":"] for row in table.sample):
        return True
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


def read(source: Source) -> Iterator[Listing]:
    index: dict[str, int] = {}
    ends = array("q")
    table = Table(source.text)
    for row in table.rows():
        name, others = _split(row)
        if table.separator != " " and " " in name and ":" in name:  # as in `a: b, c`
            name, _, first = map(str.strip, name.partition(":"))
            others = [first, *others]
        v = index.setdefault(name, len(index))
        for other in others:
            ends.extend((v, index.setdefault(other, len(index))))
    if not index:
        raise Fault("there are no vertices")
    yield Listing(list(index), from_entries(list(index), ends, weighted=False).ends)
