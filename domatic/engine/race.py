"""Sharing out the work: the member that is furthest behind its share does the next slice.

All components are in one queue, so an easy "no" never waits behind a hard "yes". Further threads
take from the same queue. With one thread the order depends on ticks alone.
"""

from __future__ import annotations

import heapq
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from domatic.engine.lineup import LATE
from domatic.engine.member import IDLE, Member, Step

# Threads start after this many ticks; a run that is shorter would only wait for them.
_THREADS_AFTER = 1_000_000
# A member that waits for another thread comes back after this many ticks.
_WAIT = 500_000
# A step without work counts as this much, so that no member can keep the turn for ever.
_LEAST = 1000


class Entrant(NamedTuple):
    """A member at work on one component. It is next when its `due` is the lowest."""

    due: float
    number: int  # breaks ties
    name: str
    part: int
    share: float
    late_share: float
    steps: Member


class Race:
    """Runs entrants until each part has its classes, or `report` calls the race off.

    `report` hears of every step, from one thread at a time, and gives whether to go on.
    """

    def __init__(
        self, entrants: Iterable[Entrant], report: Callable[[Entrant, Step], bool]
    ) -> None:
        self._entrants = list(entrants)
        self._queue = sorted(self._entrants)
        self._report = report
        self._turn = threading.Lock()
        self._over = False
        self._ticks = 0
        self.open_parts = {entrant.part for entrant in self._entrants}

    def run(self, threads: int) -> None:
        try:
            while (threads == 1 or self._ticks < _THREADS_AFTER) and self._slice():
                pass
            if threads > 1 and not self._over:
                with ThreadPoolExecutor(threads - 1) as pool:
                    try:
                        others = [pool.submit(self._work) for _ in range(threads - 1)]
                        self._work()
                    finally:
                        self._over = True
                for other in others:
                    other.result()
        finally:
            for entrant in self._entrants:
                entrant.steps.close()

    def _work(self) -> None:
        try:
            while self._slice():
                pass
        finally:
            self._over = True

    def _slice(self) -> bool:
        """Let one entrant work. False when the race is over.

        An open part has a local search for each thread, so the queue is never empty before that.
        """
        with self._turn:
            if self._over or not self._queue:
                return False
            entrant = heapq.heappop(self._queue)
        step = next(entrant.steps, None) if entrant.part in self.open_parts else None
        if step is None:
            entrant.steps.close()
            return True
        with self._turn:
            if self._over or entrant.part not in self.open_parts:
                return True
            self._ticks += step.ticks
            go_on = self._report(entrant, step)
            if go_on and step.colours is not None:
                self.open_parts.remove(entrant.part)
            if not (go_on and self.open_parts):
                self._over = True
            share = entrant.share if entrant.due < LATE else entrant.late_share
            due = entrant.due + (_WAIT if step is IDLE else (step.ticks or _LEAST) / share)
            heapq.heappush(self._queue, Entrant(due, *entrant[1:]))
        return True
