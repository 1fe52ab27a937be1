"""Populations of tries that start from random partitions, and the interval from several.

A try that succeeds ends at a partition, so the chance of success is a sum over the partitions.
Knowing its partition, a member of a population cannot fail: it only gains or loses weight.
Between stages the heavy members split and the light ones are dropped, which leaves the total
weight an unbiased estimate of the chance. Independent populations give the interval.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import stdtrit

from domatic.estimates.tries.chance import (
    LEAST_CHANCE,
    NARROW_ENOUGH,
    TOO_LITTLE,
    TOO_MANY,
    Chance,
    FloatArray,
    Purse,
    Untrusted,
    log_sum,
)
from domatic.estimates.tries.partitions import Partitions, Population, uniform
from domatic.kernels.rng import RandomState
from domatic.model.graph import IntArray

_PLANNED, _FEWEST = 10, 5  # populations
_PILOTS = 3
_LEAST_WIDTH, _MOST_WIDTH = 16, 2**12
_MOST_SPREAD = 1.5  # the standard deviation of the populations' logarithms

_NONE_FOUND = "no partition was found, and there may be none: `domatic solve -k 3` decides that"


class Follower(Protocol):
    """Takes a population from its partitions through a whole try."""

    most_width: int

    def follow(self, partitions: Population, width: int, purse: Purse) -> float | None: ...


class Populations(Protocol):
    """A source of independent populations."""

    method: str

    def run(self, purse: Purse) -> float | None:
        """The logarithm of an unbiased estimate of the chance; None if the purse runs out."""

    def refit(self, ticks: float) -> None:
        """Make later populations cost about this much, judged by the last."""


def _refitted(width: int, cost: int, allowed: float, most: int) -> int:
    return max(min(int(width * allowed / max(cost, 1)), most, _MOST_WIDTH), _LEAST_WIDTH)


@dataclass
class FromPartitions:
    """Populations that start from random partitions. Those take up to a share of the effort."""

    method: str
    partitions: Partitions
    follower: Follower
    random: RandomState
    sampling_share: float
    sample_width: int = _LEAST_WIDTH
    width: int = _LEAST_WIDTH
    costs: tuple[int, int] = (0, 0)

    def run(self, purse: Purse) -> float | None:
        sampling = purse.part(1)
        if (sample := self.partitions.sample(self.sample_width, self.random, sampling)) is None:
            return None
        if not len(sample.weights):
            return -math.inf
        following = purse.part(1)
        log = self.follower.follow(sample, self.width, following)
        self.costs = sampling.ticks, following.ticks
        return log

    def pilot(self, purse: Purse) -> float:
        """A first estimate, from as wide a sample as it takes to find a partition."""
        log = self.run(purse)
        while log == -math.inf:
            self.sample_width = min(2 * self.sample_width, self.partitions.most_width)
            if (log := self.run(purse)) is None and self.costs == (0, 0):
                raise Untrusted(_NONE_FOUND)
        if log is None:
            raise Untrusted(TOO_LITTLE)
        return log

    def refit(self, ticks: float) -> None:
        (sampling, following), before = self.costs, self.sample_width
        allowed = self.sampling_share * ticks
        self.sample_width = _refitted(before, sampling, allowed, self.partitions.most_width)
        allowed = ticks - sampling * self.sample_width / before
        self.width = _refitted(self.width, following, allowed, self.follower.most_width)


@dataclass
class FromNothing:
    """Populations that make their own start, and may die out."""

    method: str
    follow: Callable[[int, Purse], float | None]
    width: int = 4 * _LEAST_WIDTH
    cost: int = 0

    def run(self, purse: Purse) -> float | None:
        spending = purse.part(1)
        log, self.cost = self.follow(self.width, spending), spending.ticks
        return log

    def refit(self, ticks: float) -> None:
        self.width = _refitted(self.width, self.cost, ticks, _MOST_WIDTH)


def better_of(usual: FromPartitions, rival: Populations, purse: Purse) -> Populations:
    """Of two unbiased estimates the noisier has the lower logarithms. The rival must win each time.

    The pilots that decide are not used again.
    """
    for _ in range(_PILOTS):
        to_beat, log = usual.pilot(purse), rival.run(purse)
        if log is None or log <= to_beat:
            return usual
    return rival


def split(weights: FloatArray, width: int, random: RandomState) -> tuple[IntArray, float]:
    """The parents of `width` members, by systematic sampling, and the equal log weight of each."""
    top = weights.max()
    sums = np.exp(weights - top).cumsum()
    marks = (np.arange(width) + uniform(random)) * (sums[-1] / width)
    return sums[:-1].searchsorted(marks, side="right"), top + math.log(sums[-1] / width)


def pooled(logs: Sequence[float], method: str) -> Chance:
    """The mean of independent estimates, which are given by their logarithms, with its interval.

    A few of a skewed kind look closer together than they are. So the variance is at least that
    of a log-normal law with their spread, and past a certain spread there is no interval.
    """
    alive = [log for log in logs if log > -math.inf]
    if len(alive) < max(_FEWEST, len(logs) / 2):
        raise Untrusted(TOO_LITTLE)
    mean, spread = log_sum(alive) - math.log(len(logs)), float(np.std(alive, ddof=1))
    if mean < math.log(LEAST_CHANCE):
        raise Untrusted(TOO_MANY)
    if spread > _MOST_SPREAD:
        raise Untrusted("independent samples disagree too much to be trusted; more effort may help")
    variance = max(float(np.exp(np.subtract(logs, mean)).var(ddof=1)), math.expm1(spread**2), 1e-12)
    margin = stdtrit(len(logs) - 1, 0.975) * math.sqrt(variance / len(logs))
    low, value, high = (math.exp(min(mean + side * margin, 0)) for side in (-1, 0, 1))
    return Chance(value, low, high, method)


def by_populations(populations: Populations, purse: Purse) -> Chance:
    """Spend the purse on populations whose pilot has just been run."""
    logs: list[float] = []
    while len(logs) < _PLANNED or not _is_narrow(logs):
        if len(logs) < _PLANNED / 2 and logs[-1:] != [-math.inf]:
            populations.refit(purse.ticks_to_plan / (_PLANNED + 0.5 - len(logs)))
        if (log := populations.run(purse)) is None:
            break
        logs.append(log)
    return pooled(logs, populations.method)


def _is_narrow(logs: Sequence[float]) -> bool:
    return min(logs) > -math.inf and 5 * np.std(logs) < math.log(NARROW_ENOUGH) * len(logs) ** 0.5
