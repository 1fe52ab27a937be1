"""Reading and writing graph files. results/scripts/reading.py has the large run."""

import networkx as nx
import numpy as np
import pytest

from domatic.formats.graphs import graph6, graph_text, read_graphs
from domatic.model.graph import Graph


@pytest.fixture(scope="module")
def graph():
    n = 20_000
    chords = np.random.default_rng(0).integers(n, size=(4 * n, 2))
    cycle = np.column_stack([np.arange(n), np.roll(np.arange(n), 1)])
    return Graph.from_edges(n, np.concatenate([cycle, chords]))


@pytest.mark.benchmark(group="reading 100,000 edges")
@pytest.mark.parametrize("name", ["edgelist", "sparse6", "dimacs"])
def test_read(benchmark, graph, name, tmp_path):
    path = tmp_path / "graph"
    path.write_text(graph_text(graph, name))
    assert benchmark(lambda: next(read_graphs(str(path)))).digest() == graph.digest()


@pytest.mark.benchmark(group="reading 100,000 edges")
def test_read_with_networkx(benchmark, graph, tmp_path):
    path = tmp_path / "graph"
    path.write_text(graph_text(graph, "edgelist"))
    assert benchmark(nx.read_edgelist, path).number_of_edges() == graph.edge_count


def test_decode_a_small_graph(benchmark):
    assert benchmark(graph6.decode, "IheA@GUAo").edge_count == 15
