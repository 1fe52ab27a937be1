"""Limits on a run, and the loop that keeps them.

Neither Ctrl-C nor a clock can reach into a kernel. So a kernel keeps its state outside itself
and returns after a given amount of fuel, and the loop here calls it again until it is done.
Where the slices fall changes nothing that the kernel computes or counts.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

Stop = Literal["time-limit", "work-limit", "interrupt"]

UNLIMITED = 2**62

# Long enough to hide the call, short enough that limits and Ctrl-C feel immediate.
_SLICE_SECONDS = 0.02
_FIRST_FUEL = 256


class Status(IntEnum):
    """Why a kernel, or the loop around it, returned."""

    PAUSED = 0
    FOUND = 1
    EXHAUSTED = 2
    OUT_OF_WORK = 3
    OUT_OF_TIME = 4

    @property
    def stop(self) -> Stop | None:
        """The limit that cut the run off, if one did."""
        if self is Status.OUT_OF_WORK:
            return "work-limit"
        return "time-limit" if self is Status.OUT_OF_TIME else None


@dataclass(frozen=True)
class Budget:
    """The work that a run may do, and the `time.perf_counter` reading at which it must stop."""

    work: int = UNLIMITED
    deadline: float = math.inf

    @classmethod
    def starting_now(cls, work: int | None, seconds: float | None) -> Budget:
        deadline = math.inf if seconds is None else time.perf_counter() + seconds
        return cls(UNLIMITED if work is None else min(work, UNLIMITED), deadline)

    @property
    def expired(self) -> bool:
        return time.perf_counter() >= self.deadline

    def after(self, work: int) -> Budget:
        """What is left once `work` is spent."""
        return Budget(self.work - work, self.deadline)

    def slices(self, advance: Callable[[int], int], fuel: int = _FIRST_FUEL) -> Iterator[Status]:
        """Call `advance(fuel)` again and again, giving its status each time.

        The last status is the first that is not PAUSED.
        """
        while not self.expired:
            started = time.perf_counter()
            status = Status(advance(fuel))
            elapsed = time.perf_counter() - started
            yield status
            if status is not Status.PAUSED:
                return
            if elapsed < _SLICE_SECONDS / 4:
                fuel = min(fuel * 4, 2**24)
            elif elapsed > _SLICE_SECONDS * 2:
                fuel = max(fuel // 2, 1)
        yield Status.OUT_OF_TIME

    def run(self, advance: Callable[[int], int], fuel: int = _FIRST_FUEL) -> Status:
        """The status with which `advance` ends."""
        return next(status for status in self.slices(advance, fuel) if status is not Status.PAUSED)
