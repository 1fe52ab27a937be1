"""From a file to its simple graphs, with a word on whatever was left out."""

import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from domatic.errors import InputError
from domatic.formats.faults import Fault, counted, in_words, shown
from domatic.formats.graphs.catalogue import Format, find_format, recognise
from domatic.formats.graphs.listing import Listing
from domatic.formats.lookalikes import note_lookalikes
from domatic.formats.text import Source, check_line_lengths, open_source
from domatic.model.graph import Graph


def read_graphs(
    file: str, file_format: str | None = None, *, drop_isolated: bool = False
) -> Iterator[Graph]:
    """The graphs of a file, one by one. `-` is standard input. Notes go to standard error."""
    chosen = None if file_format is None else find_format(file_format)
    with open_source(file) as source:
        yield from source_graphs(source, chosen, drop_isolated)


def read_graph(path: str | os.PathLike[str], *, format: str | None = None) -> Any:
    """The one graph of a file, as a networkx graph in the file's own labels.

    It reads what `domatic solve` reads, and `format` is that command's `--format`. Loops, repeated
    edges, directions and weights are dropped, with a note on standard error. The names in an edge
    list stay text, so that `007` is not `7`.
    """
    import networkx as nx

    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    chosen = None if format is None else find_format(format)
    with open_source(os.fspath(path)) as source:
        found = source_graphs(source, chosen, drop_isolated=False)
        graph = next(found)
        if next(found, None) is not None:
            raise Fault("it holds several graphs, and read_graph takes a file of one")
    labels = graph.labels
    network = nx.empty_graph(labels)
    network.add_edges_from((labels[u], labels[v]) for u, v in graph.edges().tolist())
    return network


def source_graphs(source: Source, chosen: Format | None, drop_isolated: bool) -> Iterator[Graph]:
    source.format_given = chosen is not None
    entry = chosen or recognise(source)
    if not entry.has_long_lines:
        check_line_lengths(source.text)
    number = 0
    for number, listing in enumerate(_listings(source, entry), start=1):
        graph, dropped = listing.simplified() if isinstance(listing, Listing) else (listing, [])
        where = f"graph {number}: " if number > 1 else ""
        if dropped:
            source.note(f"{where}dropped {in_words(dropped)}", topic="dropped")
        if isinstance(graph.labels, list):
            note_lookalikes(source, graph.labels, "vertices")
        if drop_isolated:
            graph = _without_isolated(source, graph, where)
        elif not entry.is_stream and graph.n > 1 and not graph.min_degree:
            source.note(
                f"{where}{_isolated(graph)}, so the domatic number is 1; "
                "--drop-isolated leaves such vertices out",
                topic="isolated",
            )
        yield graph
    if not number:
        raise Fault("it holds no graphs")


def _listings(source: Source, entry: Format) -> Iterator[Listing | Graph]:
    try:
        yield from entry.read(source)
    except Fault as fault:
        if source.format_given or entry.name not in ("matrix", "metis"):  # these have no signature
            raise
        raise Fault(f"{fault} (read as {entry.name}; --format names another)", fault.line) from None


def _isolated(graph: Graph) -> str:
    label = graph.labels[int(graph.degrees.argmin())]
    name = shown(label) if isinstance(label, str) else label
    others = np.count_nonzero(graph.degrees == 0) - 1
    return f"vertex {name} " + (f"and {others:,} more are isolated" if others else "is isolated")


def _without_isolated(source: Source, graph: Graph, where: str) -> Graph:
    kept = np.flatnonzero(graph.degrees)
    if len(kept) == graph.n:
        return graph
    left_out = counted(graph.n - len(kept), "isolated vertex", "isolated vertices")
    source.note(f"{where}left out {left_out}", topic="isolated")
    labels = [graph.labels[v] for v in kept.tolist()]
    return Graph.from_edges(len(kept), np.searchsorted(kept, graph.edges()), labels)
