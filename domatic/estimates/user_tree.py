"""A user's `SearchTree`, counted, memoised or sampled like our own."""

import math
from collections.abc import Hashable, Iterator, Sized
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domatic.errors import InputError
from domatic.estimates.agreement import refusal
from domatic.estimates.guide import CLASSES, Brood
from domatic.estimates.memo import Memo, Recursion
from domatic.estimates.meter import Meter
from domatic.estimates.result import Inquiry, WorkEstimate
from domatic.estimates.sampling import Sampler
from domatic.estimates.strategy import Run, concluded, memoised, size_of
from domatic.model.graph import Graph
from domatic.model.search_tree import SearchTree

_NODE_PRICE = 8  # a few set operations in Python, and our own bookkeeping
_TRAITS = 6
_LARGEST_TRAIT = 10_000  # a larger whole number is taken for a bit set


class _Endless(Exception):
    """One node has more children than the effort left can pay for."""


def _children(tree: SearchTree, network: Any, node: Any) -> Iterator[Any]:
    children = tree.children(network, node)
    try:
        return iter(() if children is None else children)
    except TypeError:
        raise InputError(
            f"children must yield the nodes or return a list of them, not {children!r:.80}"
        ) from None


def _amount(thing: Any) -> float:
    if isinstance(thing, int):
        return thing if abs(thing) <= _LARGEST_TRAIT else thing.bit_count()
    if isinstance(thing, Sized):
        return len(thing) if getattr(thing, "ndim", 1) else 0
    if isinstance(thing, Real) and math.isfinite(number := float(thing)):
        return min(max(number, -1e9), 1e9)
    return 0


def _traits(thing: Any) -> tuple[float, ...]:
    """The numbers and the lengths that a size or a node is made of."""
    parts = (thing,)
    if isinstance(thing, tuple | list) and len(thing) <= _TRAITS:
        parts = tuple(thing)
    elif not isinstance(thing, Sized) and hasattr(thing, "__dict__"):
        parts = tuple(vars(thing).values())[:_TRAITS]
    return (*map(_amount, parts), *(0,) * (_TRAITS - len(parts)))


def _boxed(nodes: list[Any]) -> NDArray[Any]:
    return np.fromiter(nodes, dtype=object, count=len(nodes))


class _Sizes(Memo[int]):
    def __init__(self, tree: SearchTree, network: Any, root: Any) -> None:
        super().__init__(root)
        self._tree, self._network = tree, network

    def evaluate(self, node: Any) -> Recursion[int]:
        nodes = 1
        for child in _children(self._tree, self._network, node):
            self.meter.spend(_NODE_PRICE)
            nodes += yield child
        return nodes

    def nodes(self, value: int) -> int:
        return value


class _Sampled:
    """Without `size`, the lengths of a node's parts stand in for it."""

    def __init__(self, tree: SearchTree, network: Any, root: Any, meter: Meter) -> None:
        self._tree, self._network, self._meter = tree, network, meter
        self._classes: dict[Hashable, int] = {}
        self.root, self.depth = _boxed([root]), len(network)

    def _class_of(self, size: Any) -> int:
        try:
            return self._classes.setdefault(size, len(self._classes) % CLASSES)
        except TypeError:
            raise InputError(
                f"size must return a number, or a tuple of numbers, not {size!r:.80}"
            ) from None

    def expand(self, nodes: NDArray[Any], room: int) -> Brood:
        children, parents, most = [], [], 2 * self._meter.left // _NODE_PRICE + 1000
        for parent, node in enumerate(nodes):
            for child in _children(self._tree, self._network, node):
                children.append(child)
                parents.append(parent)
                if len(children) > most:
                    raise _Endless
        if size := self._tree.size:
            sizes = [size(self._network, child) for child in children]
            numeric = not sizes or isinstance(sizes[0], Real | tuple)
            traits = list(map(_traits, sizes if numeric else children))
        else:
            sizes = traits = list(map(_traits, children))  # type: ignore[assignment]
        return Brood(
            worth=np.ones(len(nodes)),
            children=_boxed(children),
            parents=np.array(parents, dtype=np.int64),
            log_shares=np.zeros(len(children)),
            traits=np.array(traits, dtype=np.float64).reshape(-1, _TRAITS),
            classes=np.array(list(map(self._class_of, sizes)), dtype=np.int64),
            effort=_NODE_PRICE * max(len(children), len(nodes)),
        )


def count_tree(tree: SearchTree, graph: Graph, meter: Meter) -> int | None:
    """The exact size, if memoising finds it within the meter."""
    network = graph.to_networkx()
    return _Sizes(tree, network, tree.root(network)).advance(meter)


def estimate_tree(tree: SearchTree, graph: Graph, inquiry: Inquiry) -> WorkEstimate:
    network, meter = graph.to_networkx(), Meter(inquiry.budget)
    root = tree.root(network)
    memo = _Sizes(tree, network, root)
    sampler = Sampler(_Sampled(tree, network, root, meter), inquiry.seed)
    try:
        found = size_of(meter, sampler, memo, Run(lambda part: memoised(memo, part), _NODE_PRICE))
    except _Endless:
        found = refusal("the nodes of one depth have more children than the effort can pay for")
    return concluded(found, meter)
