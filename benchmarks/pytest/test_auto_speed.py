"""`auto` on one instance for each of its members, and its lister."""

from pathlib import Path

import networkx as nx
import pytest

from domatic.engine import AUTO
from domatic.model.graph import Graph
from domatic.solving.task import Task

SUITE = Path(__file__).parent.parent / "peers" / "suite"


@pytest.mark.parametrize(
    ("name", "k", "answer"),
    [
        ("gnp-n30-k8", 8, "yes"),  # all overhead
        ("regular6-n120-k5", 5, "yes"),  # local search
        ("colouring220-k3", 3, "no"),  # backtracking
        ("regular5-n50-k5", 5, "no"),  # packing
    ],
)
def test_solve(benchmark, name, k, answer):
    task, graph = Task(AUTO, k), Graph.from_networkx(nx.read_sparse6(SUITE / f"{name}.s6"))
    assert task.solve(graph).answer == answer  # which also loads the kernels
    benchmark(task.solve, graph)


def test_count(benchmark):
    task, graph = Task(AUTO), Graph.from_networkx(nx.grid_2d_graph(6, 6))
    assert task.count(graph).count == 349178
    benchmark(task.count, graph)
