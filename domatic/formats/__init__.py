"""Reading and writing graph files."""

from collections.abc import Iterator
from pathlib import Path

import networkx as nx

from domatic.errors import unknown_name
from domatic.formats import graph6
from domatic.formats.text import read_text
from domatic.graph import Graph


def read_graphs(
    file: str, file_format: str | None = None, *, drop_isolated: bool = False
) -> Iterator[Graph]:
    """The graphs of a file, one by one. `-` is standard input."""
    rows = [line.split() for line in read_text(Path(file)).split("\n") if line.strip()]
    header = next((row for row in rows if row[0] == "p"), None)
    if header:
        edges = [(int(row[1]) - 1, int(row[2]) - 1) for row in rows if row[0] == "e"]
        yield Graph.from_edges(int(header[2]), edges, range(1, int(header[2]) + 1))
    elif rows and len(rows[0]) > 1:
        yield Graph.from_networkx(nx.Graph([row[:2] for row in rows if row[0][0] != "#"]))
    else:
        for line, *_ in rows:
            if line.startswith((":", ">>sparse6<<")):
                yield Graph.from_networkx(nx.from_sparse6_bytes(line.encode()))
            else:
                yield graph6.decode(line)


def graph_text(graph: Graph, format_name: str) -> str:
    """The content of a file that holds the graph, final line ending included."""
    if format_name == "graph6":
        return graph6.encode(graph) + "\n"
    if format_name == "sparse6":
        copy = nx.empty_graph(graph.n)
        copy.add_edges_from(graph.edges().tolist())
        return str(nx.to_sparse6_bytes(copy, header=False).decode())
    if format_name == "dimacs":
        edges = "".join(f"e {u + 1} {v + 1}\n" for u, v in graph.edges().tolist())
        return f"p edge {graph.n} {graph.edge_count}\n{edges}"
    raise unknown_name("format", format_name, ("graph6", "sparse6", "dimacs"))
