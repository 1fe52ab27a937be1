"""Reading and writing graphs, in many formats."""

from domatic.formats.graphs.reading import read_graph, read_graphs
from domatic.formats.graphs.writing import graph_text

__all__ = ["graph_text", "read_graph", "read_graphs"]
