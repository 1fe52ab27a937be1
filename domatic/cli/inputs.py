"""How commands take graph files."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from domatic.model.graph import Graph

GraphFile = Annotated[
    str, typer.Argument(metavar="FILE", help="A file of one or more graphs, or - for a pipe.")
]
InputFormat = Annotated[
    str | None,
    typer.Option(
        "--format",
        help="The file's format, if not the one recognised: graph6, sparse6, "
        "dimacs, pace, edgelist, csv, tsv, matrix, adjlist, metis, mtx, gml, graphml, pajek, "
        "tgf or sif.",
    ),
]
DropIsolated = Annotated[
    bool, typer.Option("--drop-isolated", help="Leave out the vertices that have no edge.")
]


def read_input(file: str, file_format: str | None, drop_isolated: bool) -> Iterator[Graph]:
    """The graphs of a file, one by one. What a reader has to say goes to standard error."""
    from domatic.formats.graphs import read_graphs

    return read_graphs(file, file_format, drop_isolated=drop_isolated)
