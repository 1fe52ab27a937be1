"""Cytoscape's Simple Interaction Format: a vertex, the kind of link, and one or more neighbours."""

from collections.abc import Iterator

from domatic.formats.faults import Fault, shown
from domatic.formats.graphs.listing import Listing
from domatic.formats.graphs.numbering import of_names
from domatic.formats.table import SPACES, Table
from domatic.formats.text import Source

_KINDS = {"pp", "pd", "interacts", "interacts_with", "interacts-with", "interacts with"}


def recognises(table: Table) -> bool:
    """Only by the kinds of link that Cytoscape names."""
    rows = [row.filled for row in table.sample if len(row.filled) > 1]
    return bool(rows) and all(len(cells) > 2 and cells[1] in _KINDS for cells in rows)


def read(source: Source) -> Iterator[Listing]:
    """If there is a tab, names may hold spaces."""
    table = Table(source.text, "\t" if "\t" in source.text else None)

    def pairs() -> Iterator[tuple[str, str]]:
        for row in table.rows():
            name, *rest = filter(None, row.cells)
            if len(rest) == 1:
                found = shown(SPACES.join(row.cells))
                raise Fault(
                    f"expected a vertex, a kind of link and a neighbour, not {found}", row.line
                )
            yield from ((name, other) for other in rest[1:] or [""])

    labels, ends = of_names(pairs())
    if not labels:
        raise Fault("there are no vertices")
    yield Listing(labels, ends)
