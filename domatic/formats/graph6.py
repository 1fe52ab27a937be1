"""graph6: the upper triangle of the adjacency matrix, six bits to a character."""

import networkx as nx

from domatic.errors import InputError
from domatic.graph import Graph


def encode(graph: Graph) -> str:
    copy = nx.empty_graph(graph.n)
    copy.add_edges_from(graph.edges().tolist())
    return str(nx.to_graph6_bytes(copy, header=False).decode().strip())


def decode(text: str) -> Graph:
    try:
        return Graph.from_networkx(nx.from_graph6_bytes(text.strip().encode()))
    except (nx.NetworkXError, ValueError, IndexError) as error:
        raise InputError(f"not graph6: {error}") from None
