"""The one graph type: simple, undirected and immutable, as flat arrays plus the user's labels."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from domatic.errors import InputError

IntArray = NDArray[np.int64]

# Far above what an exact algorithm can use, and low enough that a header cannot exhaust memory.
MAX_VERTICES = 20_000_000
MAX_EDGES = 100_000_000


def check_size(n: int, edges: int = 0) -> None:
    """Refuse a graph past the limits before anything is allocated for it."""
    if n > MAX_VERTICES:
        raise InputError(f"{n:,} vertices is past the limit of {MAX_VERTICES:,}")
    if edges > MAX_EDGES:
        raise InputError(f"{edges:,} edges is past the limit of {MAX_EDGES:,}")


@dataclass(frozen=True, eq=False)
class Graph:
    """Vertices are 0..n-1, and N[v] is `members[offsets[v]:offsets[v + 1]]`, sorted.

    The closed neighbourhood is what is stored, since domination never asks for the open one.
    """

    offsets: IntArray
    members: IntArray
    labels: Sequence[Hashable]

    @classmethod
    def from_edges(
        cls, n: int, edges: ArrayLike, labels: Sequence[Hashable] | None = None
    ) -> Graph:
        """The simple graph with these edges; loops, repeats and directions are dropped."""
        check_size(n)
        ends = np.asarray(edges, dtype=np.int64).reshape(-1, 2)
        if ends.size and not (ends.min() >= 0 and ends.max() < n):
            raise InputError(f"an edge has an end outside 0..{n - 1}")
        u, v = ends.T
        keys = np.concatenate([(-1,), u * n + v, v * n + u, np.arange(0, n * (n + 1), n + 1)])
        keys.sort()
        keys = keys[1:][keys[1:] != keys[:-1]]
        offsets = keys.searchsorted(np.arange(n + 1) * n).astype(np.int64, copy=False)
        members = keys % max(n, 1)
        offsets.flags.writeable = members.flags.writeable = False
        return cls(offsets, members, range(n) if labels is None else labels)

    @classmethod
    def from_networkx(cls, graph: Any) -> Graph:
        """A copy of a networkx graph of any kind, labelled by its nodes."""
        if not (hasattr(graph, "nodes") and callable(getattr(graph, "edges", None))):
            raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
        index = {label: v for v, label in enumerate(graph.nodes)}
        edges = [(index[u], index[v]) for u, v in graph.edges()]
        return cls.from_edges(len(index), edges, tuple(index))

    def to_networkx(self) -> Any:
        """A networkx graph on the vertices 0..n-1, without the labels."""
        import networkx as nx

        network = nx.empty_graph(self.n)
        network.add_edges_from(self.edges().tolist())
        return network

    @property
    def n(self) -> int:
        return len(self.offsets) - 1

    @property
    def edge_count(self) -> int:
        return (len(self.members) - self.n) // 2

    @cached_property
    def degrees(self) -> IntArray:
        return np.diff(self.offsets) - 1

    @property
    def min_degree(self) -> int:
        return int(self.degrees.min()) if self.n else 0

    @property
    def max_degree(self) -> int:
        return int(self.degrees.max(initial=0))

    def edges(self) -> IntArray:
        """One row (u, v) with u < v for each edge, sorted."""
        owners = np.repeat(np.arange(self.n), self.degrees + 1)
        return np.column_stack([owners, self.members])[owners < self.members]

    def neighbourhoods(self) -> list[list[int]]:
        """N[v] for every v, as plain lists."""
        members, offsets = self.members.tolist(), self.offsets.tolist()
        return [members[offsets[v] : offsets[v + 1]] for v in range(self.n)]

    def masks(self) -> IntArray:
        """N[v] for every v as the bits of one word. Needs 1 <= n <= 64."""
        return np.bitwise_or.reduceat(np.int64(1) << self.members, self.offsets[:-1])

    def components(self) -> Iterator[Graph]:
        """The connected components, each labelled by its vertices' numbers in this graph."""
        neighbourhoods = self.neighbourhoods()
        reached = [False] * self.n
        for start in range(self.n):
            if reached[start]:
                continue
            reached[start] = True
            vertices = [start]
            for v in vertices:
                for u in neighbourhoods[v]:
                    if not reached[u]:
                        reached[u] = True
                        vertices.append(u)
            if len(vertices) == self.n:
                yield Graph(self.offsets, self.members, range(self.n))
                return
            index = {v: i for i, v in enumerate(sorted(vertices))}
            edges = [(index[v], index[u]) for v in vertices for u in neighbourhoods[v]]
            yield Graph.from_edges(len(index), edges, tuple(index))

    def digest(self) -> str:
        """A hash of the numbered graph, the same on every platform. Labels do not count."""
        content = np.concatenate([[self.n], self.edges().ravel()]).astype("<i8")
        return hashlib.sha256(content.tobytes()).hexdigest()[:16]
