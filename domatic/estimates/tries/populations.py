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
_CLEAR_WIN = 1.0  # in log weight
_LEAST_WIDTH, _MOST_WIDTH = 16, 2**12
_MOST_SPREAD = 2.0  # the standard deviation of the populations' logarithms
# Of those, added to the upper end for rare heavy walks. On copies of small graphs the intervals
# held 82% of exact chances without it, and 99% with it.
_TAIL = 1.5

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
    width: int = _LEAST_WIDTH
    cost: int = 0

    def run(self, purse: Purse) -> float | None:
        spending = purse.part(1)
        log, self.cost = self.follow(self.width, spending), spending.ticks
        return log

    def refit(self, ticks: float) -> None:
        self.width = _refitted(self.width, self.cost, ticks, _MOST_WIDTH)


def better_of(usual: FromPartitions, rival: FromNothing, purse: Purse) -> Populations:
    """Of two unbiased estimates the noisier has the lower logarithms, so pilots can decide.

    The rival needs two clear wins in three, at equal cost. The pilots are not used again.
    """
    wins = losses = 0
    rival.run(purse)  # for its cost
    while max(wins, losses) < 2:
        to_beat = usual.pilot(purse) + _CLEAR_WIN
        rival.refit(sum(usual.costs))
        if (log := rival.run(purse)) is None or (log == -math.inf and not wins):
            return usual
        wins, losses = wins + (log > to_beat), losses + (log <= to_beat)
    return rival if wins > losses else usual


def split(weights: FloatArray, width: int, random: RandomState) -> tuple[IntArray, float]:
    """The parents of `width` members, by systematic sampling, and the equal log weight of each."""
    top = weights.max()
    sums = np.exp(weights - top).cumsum()
    marks = (np.arange(width) + uniform(random)) * (sums[-1] / width)
    return sums[:-1].searchsorted(marks, side="right"), top + math.log(sums[-1] / width)


def pooled(logs: Sequence[float], method: str) -> Chance:
    """The mean of independent estimates, which are given by their logarithms, with its interval.

    A few draws from a skewed law look too close together, and mostly lie below their mean. So the
    interval also takes in Cox's for a log-normal law, and past a certain spread there is none.
    """
    alive = np.array([log for log in logs if log > -math.inf])
    if len(alive) < max(_FEWEST, len(logs) / 2):
        raise Untrusted(TOO_LITTLE)
    mean, variance = log_sum(alive) - math.log(len(logs)), float(alive.var(ddof=1))
    if mean < math.log(LEAST_CHANCE):
        raise Untrusted(TOO_MANY)
    if variance > _MOST_SPREAD**2:
        raise Untrusted("independent samples disagree too much to be trusted; more effort may help")
    plain_error = np.exp(np.subtract(logs, mean)).std(ddof=1) / math.sqrt(len(logs))
    cox_error = math.sqrt(variance / len(alive) + variance**2 / (2 * len(alive) - 2))
    cox_mean = alive.mean() + variance / 2 + math.log(len(alive) / len(logs))
    margin = stdtrit(len(alive) - 1, 0.975) * max(plain_error, cox_error, 1e-9)
    ends = mean - margin, mean, max(mean, cox_mean) + margin + _TAIL * math.sqrt(variance)
    low, value, high = (math.exp(min(end, 0)) for end in ends)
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
