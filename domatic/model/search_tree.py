"""A user's branching algorithm, given by the tree that it searches."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any


@dataclass(frozen=True)
class SearchTree:
    """`root(graph)` gives the first node, and `children(graph, node)` those that it branches into.

    The graph is a networkx graph on the vertices 0..n-1, and the work is the number of nodes.
    Equal nodes must have equal subtrees: if they can be hashed, each is counted only once.
    `size(graph, node)` may say roughly how much is left to do, such as the number of undecided
    vertices. It sharpens estimates and cannot bias them. `bound` is a proved base to compare with.
    """

    root: Callable[[Any], Any]
    children: Callable[[Any, Any], Iterable[Any]]
    _: KW_ONLY
    size: Callable[[Any, Any], Hashable] | None = None
    bound: float | None = None
    name: str | None = None
