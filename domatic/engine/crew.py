"""One depth-first search on several threads.

A thread that takes the last waiting piece of a search splits it first: it keeps the subtree that
the search is in, and leaves the rest for the next thread. With one thread nothing is split.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from typing import Any, Generic, Protocol, Self, TypeVar

from domatic.engine.member import IDLE, Clock, Member, Step, slices
from domatic.kernels.budget import Status
from domatic.kernels.jit import new_tally

# A search is split once it has cost this much, since each split costs about 50,000 ticks.
_SPLIT_AFTER = 3_000_000
_SPLIT_TICKS = 50_000


class Piece(Protocol):
    """A search, or a part of one. Any status but PAUSED and EXHAUSTED ends all its parts."""

    status: Status

    def advance(self, fuel: int, clock: Clock) -> int:
        """One slice. Gives its ticks."""

    def split(self) -> Self | None:
        """Hand over the shallowest subtree that is under way, and go on after it."""


State = TypeVar("State", bound=tuple[Any, ...])
Search = TypeVar("Search", bound=Piece)


class Job(Generic[Search]):
    """The pieces of one search. `ender` is the piece that ended it early, if one did."""

    def __init__(self, whole: Search, threads: int, clock: Clock) -> None:
        self.whole, self.ticks = whole, 0
        self.over = False
        self.ender: Search | None = None
        self._shared, self._clock = threads > 1, clock
        self._waiting, self._unfinished = [whole], 1
        self._lock = threading.Lock()

    def work(self, fuel: int) -> Step:
        """One slice, on whichever pieces are waiting. A job may be asked again after its end."""
        if self.over:
            return Step(0)
        if not self._shared:
            return self._work_alone(fuel)
        ticks = 0
        while ticks < fuel and (piece := self._take()):
            if not self._waiting and self.ticks > _SPLIT_AFTER:
                ticks += piece.advance(1, self._clock)
                if piece.status is Status.PAUSED and (subtree := piece.split()):
                    self._leave(piece, new=1)
                    piece, ticks = subtree, ticks + _SPLIT_TICKS
            if piece.status is Status.PAUSED:
                ticks += piece.advance(max(fuel - ticks, 1), self._clock)
            self._leave(piece)
        self.ticks += ticks
        return Step(ticks) if ticks or self.over else IDLE

    def _work_alone(self, fuel: int) -> Step:
        whole, ticks = self.whole, 0
        while ticks < fuel and whole.status is Status.PAUSED:
            ticks += whole.advance(fuel - ticks, self._clock)
        if whole.status is not Status.PAUSED:
            self._leave(whole)
        self.ticks += ticks
        return Step(ticks)

    def _take(self) -> Search | None:
        with self._lock:
            return self._waiting.pop() if self._waiting and self.ender is None else None

    def _leave(self, piece: Search, new: int = 0) -> None:
        with self._lock:
            self._unfinished += new
            if piece.status is Status.PAUSED:
                self._waiting.append(piece)
            elif piece.status is Status.EXHAUSTED:
                self._unfinished -= 1
            elif self.ender is None:
                self.ender = piece
            self.over = self.ender is not None or not self._unfinished


class Crew:
    """A member's further threads. They help with the job that it worked on last."""

    def __init__(self) -> None:
        self._job: Job[Any] | None = None
        self._fuel = slices()

    def work(self, job: Job[Any]) -> Step:
        self._job = job
        return job.work(next(self._fuel))

    def finish(self, job: Job[Any]) -> Member:
        while not job.over:
            yield self.work(job)

    def helper(self) -> Member:
        for fuel in slices():
            job = self._job
            yield IDLE if job is None or job.over else job.work(fuel)


def copied(state: State) -> State:
    """A copy of a kernel's state, which is a named tuple of arrays with a tally at its end."""
    *arrays, tally = state
    own = new_tally(**dict(zip(tally.dtype.names, tally.item(), strict=True)))
    kind: Callable[..., State] = type(state)
    return kind(*(array.copy() for array in arrays), own)


def in_order(output: list[Any]) -> Iterator[Any]:
    """What the pieces of a search put out, where each list holds those of its subtrees in place."""
    stack = [iter(output)]
    while stack:
        item = next(stack[-1], None)
        if item is None:
            stack.pop()
        elif isinstance(item, list):
            stack.append(iter(item))
        else:
            yield item
