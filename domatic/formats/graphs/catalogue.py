"""Every format, declared once, and the rules that tell them apart."""

import re
from collections.abc import Callable, Iterator
from pathlib import PurePath
from typing import NamedTuple

from domatic.errors import unknown_name
from domatic.formats.faults import Fault
from domatic.formats.graphs import (
    adjacency,
    dimacs,
    edge_list,
    gml,
    graph6,
    graphml,
    impostors,
    matrix_market,
    metis,
    neighbour_lists,
    notations,
    pajek,
    sif,
    sparse6,
    streams,
    tgf,
)
from domatic.formats.graphs.listing import Listing
from domatic.formats.table import Table
from domatic.formats.text import Source, check_line_lengths
from domatic.model.graph import Graph


class Format(NamedTuple):
    name: str
    endings: tuple[str, ...]
    read: Callable[[Source], Iterator[Listing | Graph]]
    write: Callable[[Graph], str] | None

    @property
    def is_stream(self) -> bool:
        return self.read is streams.read

    @property
    def has_long_lines(self) -> bool:
        return self.is_stream or self.name in ("gml", "graphml")


FORMATS = {
    entry.name: entry
    for entry in (
        Format("graph6", (".g6", ".graph6"), streams.read, graph6.write),
        Format("sparse6", (".s6", ".sparse6"), streams.read, sparse6.write),
        Format("dimacs", (".col", ".dimacs", ".clq"), dimacs.read, dimacs.write),
        Format("pace", (".gr",), dimacs.read, dimacs.write_pace),
        Format("edgelist", (".edges", ".edgelist", ".el", ".txt"), edge_list.read, edge_list.write),
        Format("csv", (".csv",), edge_list.read, edge_list.write_csv),
        Format("tsv", (".tsv",), edge_list.read, edge_list.write_tsv),
        Format("matrix", (".matrix",), adjacency.read, adjacency.write),
        Format("adjlist", (".adjlist",), neighbour_lists.read, None),
        Format("metis", (".graph", ".metis"), metis.read, metis.write),
        Format("mtx", (".mtx",), matrix_market.read, matrix_market.write),
        Format("gml", (".gml",), gml.read, gml.write),
        Format("graphml", (".graphml",), graphml.read, graphml.write),
        Format("pajek", (".net", ".paj", ".pajek"), pajek.read, pajek.write),
        Format("tgf", (".tgf",), tgf.read, None),
        Format("sif", (".sif",), sif.read, None),
    )
}
_BY_ENDING = {ending: entry for entry in FORMATS.values() for ending in entry.endings}
_SIGNATURES = {
    "graphml": graphml.recognises,
    "gml": gml.recognises,
    "mtx": matrix_market.recognises,
    "pajek": pajek.recognises,
    "dimacs": dimacs.recognises,
}


def find_format(name: str) -> Format:
    """By its name, or by one of its endings."""
    key = name.lower().replace("-", "").replace("matrixmarket", "mtx")
    entry = FORMATS.get(key) or _BY_ENDING.get("." + key.lstrip("."))
    if not entry:
        raise unknown_name("format", name, FORMATS)
    return entry


def ending_of(file: str) -> str:
    return PurePath(file.lower().removesuffix(".gz")).suffix


def format_by_ending(file: str) -> Format | None:
    return _BY_ENDING.get(ending_of(file))


def recognise(source: Source) -> Format:
    """A signature decides; then an ending that names a format without one; then the rows' shape."""
    hinted = format_by_ending(source.name)
    hint = hinted.name if hinted else None
    if not source.head:
        raise Fault("it is empty")
    if streams.recognises(source.head, by_ending=bool(hinted and hinted.is_stream)):
        return FORMATS["graph6"]
    text = source.text
    for name, recognises in _SIGNATURES.items():
        if recognises(text):
            return FORMATS[name]
    impostors.refuse_by_name(text, ending_of(source.name))
    if hinted and hint in ("metis", "matrix", "adjlist", "tgf", "sif"):
        return hinted
    check_line_lengths(text)
    if notations.recognises(text):
        return FORMATS["edgelist"]
    if re.match(r"\s*+\[[^\n,]++,", text):
        raise Fault("this looks like JSON, which is not supported; convert it to GraphML")
    if tgf.recognises(text):
        return FORMATS["tgf"]
    if metis.recognises(text):
        return FORMATS["metis"]
    table = Table(text)
    if neighbour_lists.is_multiline(table):
        return FORMATS["adjlist"]
    if sif.recognises(table):
        return FORMATS["sif"]
    if adjacency.recognises(table):
        return FORMATS["matrix"]
    if hinted and hinted.read is not edge_list.read:
        pairs = [len(row.cells) == 2 and row.cells[1].isalnum() for row in table.sample]
        if not (pairs and all(pairs)):
            return hinted
        source.note(f"read as an edge list, though its ending suggests {hint}")
    return FORMATS["adjlist" if neighbour_lists.recognises(table) else "edgelist"]
