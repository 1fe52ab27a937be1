"""The chance that a try succeeds, what finding it may cost, and the estimate made of it."""

import math
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.kernels.budget import UNLIMITED, Budget, Stop
from domatic.model.graph import Graph

FloatArray = NDArray[np.float64]
ByteArray = NDArray[np.uint8]

TICKS_PER_EFFORT = 1000  # kernels count ticks of about a nanosecond
NARROW_ENOUGH = 1.02  # high over low, at which an estimate ends before its effort is spent
LEAST_CHANCE = 1e-290  # below this, floats may have lost terms of a sum

NO_PARTITION = "the graph has no three disjoint dominating sets, so no try succeeds"
TOO_LITTLE = "the effort or the time was too little for an estimate that can be trusted"
TOO_MANY = f"the expected tries are above {1 / LEAST_CHANCE:.0e}, past the range of this estimate"

_EFFORT_PER_SECOND = 1_000_000


class Untrusted(Exception):
    """No number can be given. The message says why."""


class Chance(NamedTuple):
    """A probability with its 95% interval."""

    value: float
    low: float
    high: float
    method: str

    @classmethod
    def exactly(cls, value: float, method: str) -> "Chance":
        return cls(value, value, value, method)

    @property
    def exact(self) -> bool:
        return self.low == self.high


@dataclass
class Purse:
    """The effort and the time that are left. What it spends is also spent by its `owner`."""

    budget: Budget
    owner: "Purse | None" = None
    ticks: int = 0
    stopped: Stop | None = None  # set once a clock has decided anything

    @property
    def spent(self) -> int:
        return -(-self.ticks // TICKS_PER_EFFORT)

    @property
    def ticks_left(self) -> int:
        return min(self.budget.work * TICKS_PER_EFFORT, UNLIMITED) - self.ticks

    @property
    def ticks_to_plan(self) -> float:
        """What is left, judged by the clock only where the effort has no limit."""
        if self.budget.work < UNLIMITED:
            return self.ticks_left
        return min(self._seconds_left() * _EFFORT_PER_SECOND * TICKS_PER_EFFORT, UNLIMITED)

    def _seconds_left(self) -> float:
        return max(self.budget.deadline - time.perf_counter(), 0)

    def _run_late(self) -> None:
        self.stopped = "time-limit"
        if self.owner:
            self.owner._run_late()

    def pay(self, ticks: float) -> None:
        self.ticks += int(ticks)
        if self.owner:
            self.owner.pay(ticks)

    def affords(self, ticks: float = 1) -> bool:
        if ticks > self.ticks_left:
            return False
        if expired := self.budget.expired:
            self._run_late()
        return not expired

    def part(self, share: float) -> "Purse":
        """A purse with this share of what is left."""
        work = self.budget.work
        if work < UNLIMITED:
            work = int(share * (work - self.spent))
        return Purse(Budget(work, time.perf_counter() + share * self._seconds_left()), self)


def kinds_of(graph: Graph) -> list[tuple[Graph, int]]:
    """The components that differ as numbered graphs, smallest first, and the copies of each."""
    kinds, copies = {}, Counter[str]()
    for component in graph.components():
        kinds[digest := component.digest()] = component
        copies[digest] += 1
    return sorted(((kinds[digest], copies[digest]) for digest in kinds), key=lambda kind: kind[0].n)


def log_sum(logs: Sequence[float] | FloatArray) -> float:
    """The logarithm of the sum of numbers that are given by their logarithms."""
    top = float(np.max(logs, initial=-math.inf))
    return top + math.log(np.exp(np.subtract(logs, top)).sum()) if top > -math.inf else top
