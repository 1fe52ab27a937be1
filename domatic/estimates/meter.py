"""The effort that an estimate has spent, shared out among its stages.

A unit of effort is about a microsecond. Each step has a fixed price, so the same effort does the
same on every machine. The clock matters only where it would run out first.
"""

from __future__ import annotations

import math
import time

from domatic.kernels.budget import Budget

_USUAL_RATE = 1e6  # units a second, believed until the real rate shows
_SETTLING_SECONDS = 0.02


class Meter:
    """What a part spends, its whole spends too. `hurried` says that the clock set some limit."""

    def __init__(self, budget: Budget, whole: Meter | None = None) -> None:
        self.budget = budget
        self._payers: tuple[Meter, ...] = (self, *(whole._payers if whole else ()))
        self.overall: Meter = whole.overall if whole else self
        self.spent, self.hurried = 0, False
        self._started = time.perf_counter()

    def spend(self, effort: float) -> None:
        whole = math.ceil(effort)
        for meter in self._payers:
            meter.spent += whole

    @property
    def left(self) -> int:
        """The effort that fits in both limits, at the speed so far."""
        left, overall = self.budget.work - self.spent, self.overall
        if self.budget.deadline < math.inf:
            now = time.perf_counter()
            elapsed = now - overall._started + _SETTLING_SECONDS
            rate = (overall.spent + _USUAL_RATE * _SETTLING_SECONDS) / elapsed
            if (in_time := rate * (self.budget.deadline - now)) < left:
                overall.hurried, left = True, int(in_time)
        return max(left, 0)

    def part(self, share: float, most: float = math.inf) -> Meter:
        """A meter for this share of what is left."""
        now = time.perf_counter()
        effort = min(share * max(self.budget.work - self.spent, 0), most)
        return Meter(Budget(int(effort), now + share * (self.budget.deadline - now)), self)
