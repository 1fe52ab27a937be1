"""Exact sizes of subtrees, each worked out once, on a stack that no recursion limit bounds."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from typing import Any, Generic, TypeVar

from domatic.errors import InputError
from domatic.estimates.meter import Meter

Value = TypeVar("Value")

# A recursive function that yields a node in place of calling itself, and is sent the node's value.
Recursion = Generator[Any, Value, Value]

_MOST_STATES = 2_000_000  # under a gigabyte, for nodes of a few hundred bytes
_OPEN: Any = object()


class Memo(ABC, Generic[Value]):
    """The value of `root`, found in as many sittings as it takes.

    `largest` is the size of the largest subtree so far. Nodes that cannot be hashed are
    evaluated each time that they come up.
    """

    meter: Meter

    def __init__(self, root: Any) -> None:
        self._known: dict[Any, Value] = {}
        self._path: list[tuple[Any, Recursion[Value]]] = [(_OPEN, self._just(root))]
        self._answer: Any = None
        self.largest, self.hits = 1, 0

    @abstractmethod
    def evaluate(self, node: Any) -> Recursion[Value]:
        """The value of a node, from those of others. It pays `self.meter` for its work."""

    @abstractmethod
    def nodes(self, value: Value) -> int:
        """The size of the subtree that a value describes."""

    @property
    def states(self) -> int:
        return len(self._known)

    @staticmethod
    def _just(root: Any) -> Recursion[Value]:
        return (yield root)

    def advance(self, meter: Meter) -> Value | None:
        """Go on until the value is found or the meter, which `evaluate` pays, runs out."""
        self.meter = meter
        while self._path:
            if not meter.left:
                return None
            self._step(self._path, self._known)
        value: Value = self._answer
        return value

    def _step(self, path: list[tuple[Any, Recursion[Value]]], known: dict[Any, Value]) -> None:
        key, recursion = path[-1]
        try:
            node = recursion.send(self._answer)
        except StopIteration as finished:
            path.pop()
            self._answer = finished.value
            self.largest = max(self.largest, self.nodes(finished.value))
            if key is not _OPEN and len(known) <= _MOST_STATES:
                known[key] = finished.value
            else:
                known.pop(key, None)
            return
        try:
            key, self._answer = node, known.get(node)
        except TypeError:
            key, self._answer = _OPEN, None
        if self._answer is _OPEN:
            raise InputError(f"the search tree has no end: the node {node!r:.80} lies below itself")
        if self._answer is None:
            known[key] = _OPEN
            path.append((key, self.evaluate(node)))
        else:
            self.hits += 1
