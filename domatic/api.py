"""The public functions. Each takes a networkx graph, leaves it unchanged and answers in its labels.

Loops, repeated edges, directions and weights are ignored.
"""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from domatic.errors import InputError
from domatic.model.cover import Variant
from domatic.model.graph import Graph
from domatic.model.parameters import Values
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Solution, Task
from domatic.verify.partitions import partition_fault


def solve(
    graph: Any,
    k: int | None = None,
    *,
    algorithm: str = "auto",
    timeout: float | None = None,
    work_limit: int | None = None,
    seed: int = 0,
    threads: int = 1,
    options: Values | None = None,
    total: bool = False,
    radius: int = 1,
    targets: Iterable[Hashable] | None = None,
) -> Solution:
    """Decide whether the graph splits into k dominating sets, or without k find the most.

    A run that reaches `timeout` seconds or `work_limit` gives the bounds proved so far.
    With `total` a vertex does not dominate itself, and with `radius` it dominates all within
    that many hops. With `targets` only those need dominating, and only the others are split.

    >>> import networkx as nx
    >>> solve(nx.cycle_graph(6), 3).answer
    'yes'
    """
    variant = Variant(total, radius, None if targets is None else tuple(targets))
    limits = (timeout, work_limit, seed, threads)
    task = Task(find_algorithm(algorithm), k, *limits, options or {}, variant)
    return task.solve(Graph.from_networkx(graph))


def domatic_number(graph: Any, *, algorithm: str = "auto", seed: int = 0, threads: int = 1) -> int:
    """The most disjoint dominating sets that the graph splits into; 0 if it has no vertices.

    >>> import networkx as nx
    >>> domatic_number(nx.petersen_graph())
    2
    """
    if not find_algorithm(algorithm).any_k:
        raise InputError(f"{algorithm} does not compute the domatic number; auto does")
    return solve(graph, algorithm=algorithm, seed=seed, threads=threads).lower


def minimal_dominating_sets(
    graph: Any, *, algorithm: str = "auto", threads: int = 1
) -> Iterator[frozenset[Hashable]]:
    """Each dominating set that holds no smaller one, once, as a stream.

    >>> import networkx as nx
    >>> sorted(map(sorted, minimal_dominating_sets(nx.path_graph(3))))
    [[0, 2], [1]]
    """
    task = Task(find_algorithm(algorithm), threads=threads)
    return map(frozenset, task.sets(Graph.from_networkx(graph)))


def is_domatic_partition(graph: Any, partition: Iterable[Iterable[Hashable]]) -> bool:
    """Whether every vertex is in exactly one class and every class dominates the graph.

    >>> import networkx as nx
    >>> is_domatic_partition(nx.path_graph(3), [[1], [0, 2]])
    True
    """
    return partition_fault(graph.nodes, graph.edges(), partition) is None
