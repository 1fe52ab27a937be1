"""Reading and writing files: graphs in many formats, cost tables and results."""

from domatic.formats.reading import read_graphs
from domatic.formats.writing import graph_text

__all__ = ["graph_text", "read_graphs"]
