"""Where tries succeed often enough, the algorithm itself makes them and they are counted."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from domatic.algorithms import degree_random, schoening
from domatic.algorithms.partial import new_partial
from domatic.estimates.tries.chance import NARROW_ENOUGH, Chance, Purse
from domatic.kernels.budget import UNLIMITED, Status
from domatic.kernels.jit import new_tally
from domatic.kernels.rng import RandomState
from domatic.model.graph import Graph

# Makes tries for about so many ticks, or up to a success. Gives the tries that have ended in all,
# whether the last succeeded, and the ticks that it took.
Runner = Callable[[int], tuple[int, bool, float]]

_SLICE_TICKS = 5_000_000
_CALL_TICKS = 12_000
_STEP_TICKS, _ASSIGN_TICKS = 14, 18  # for each vertex of a neighbourhood


def walking(graph: Graph, random: RandomState) -> Runner:
    walk, size = schoening.new_walk(graph, random), len(graph.members) / graph.n
    tally = walk.tally

    def run(ticks: int) -> tuple[int, bool, float]:
        steps = tally.steps
        found = schoening.advance(walk, ticks // _STEP_TICKS + 1, UNLIMITED) == Status.FOUND
        if found:
            tally.steps_left = 0
        return int(tally.tries), found, _STEP_TICKS * size * (tally.steps - steps + graph.n / 4)

    return run


def guessing(graph: Graph, random: RandomState) -> Runner:
    partial, size = new_partial(graph), len(graph.members) / graph.n
    candidates, tally = np.empty(graph.n, dtype=np.int64), new_tally(tries=0, assigned=0)

    def run(ticks: int) -> tuple[int, bool, float]:
        tries, assigned = tally.tries, tally.assigned
        fuel = int(ticks / (_ASSIGN_TICKS * size + graph.n / 4)) + 1
        status = degree_random.advance(partial, candidates, random, tally, fuel, UNLIMITED)
        took = _ASSIGN_TICKS * size * (tally.assigned - assigned) + graph.n * (tally.tries - tries)
        return int(tally.tries), status == Status.FOUND, took

    return run


@dataclass
class Trials:
    runner: Runner
    tries: int = 0
    successes: int = 0

    def make(self, purse: Purse) -> None:
        """Go on until the purse is empty or the interval is narrow."""
        while purse.affords() and not self._is_narrow():
            self.tries, found, ticks = self.runner(min(_SLICE_TICKS, purse.ticks_left))
            self.successes += found
            purse.pay(_CALL_TICKS + ticks)

    def _is_narrow(self) -> bool:
        variance = (self.tries - self.successes + 4) / ((self.tries + 1) * (self.successes + 1))
        return 4 * math.sqrt(variance) < math.log(NARROW_ENOUGH)

    def chance(self, doubt: float = 0.05) -> Chance:
        """The share of successes, with the interval of Clopper and Pearson."""
        successes, failures = self.successes, self.tries - self.successes
        low = betaincinv(successes, failures + 1, doubt / 2) if successes else 0
        high = betaincinv(successes + 1, failures, 1 - doubt / 2) if failures else 1
        return Chance(successes / max(self.tries, 1), float(low), float(high), "real tries")
