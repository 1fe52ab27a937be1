"""The search for k disjoint sets, given all minimal dominating sets up to some size.

A class of s sensors takes 1/s of a class from each. So credit each free sensor with 1/s for the
smallest set that could still hold it: the credits must add up to the classes still wanted.
Sets that are not listed count as if all of them existed. Where that is what keeps a branch
alive, the search cannot refute, and ends.
"""

from __future__ import annotations

import copy
from typing import NamedTuple

import numpy as np

from domatic.engine.crew import copied
from domatic.engine.incidence import unpacked
from domatic.engine.member import Clock
from domatic.engine.small_sets import BitTable, Sets, common
from domatic.kernels.bits import bit, lowest, popcount, without_lowest
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.graph import IntArray

_ONE = 2**40  # one class, in credits; each credit is rounded up, which never prunes too much

MOST_WORDS = 2**22  # 32 MB of sets

# The status of a search that a branch with larger sets has stopped.
INCONCLUSIVE = Status.OUT_OF_WORK

_DEAD = -1
_UNKNOWN = -2


class _Stack(NamedTuple):
    sets: IntArray  # reordered in place: those that fit at a depth are the first `fitting` rows
    fitting: IntArray
    free: IntArray  # one row for each depth
    holders: IntArray  # scratch: for each sensor, how many small sets hold it
    smallest: IntArray  # scratch: and the size of the smallest of them
    tally: Tally


@inlined
def _swap(bits: BitTable, sets: IntArray, i: int, j: int) -> None:
    for w in range(len(bits.words)):
        sets[i, w], sets[j, w] = sets[j, w], sets[i, w]


@inlined
def _targets_allow(bits: BitTable, stack: _Stack, depth: int, wanted: int) -> bool:
    fewest = wanted
    for t in range(len(bits.sensors)):
        fewest = min(fewest, common(bits.words, bits.sensors, t, stack.free, depth))
    return fewest == wanted


@inlined
def _choose_set(bits: BitTable, stack: _Stack, depth: int, wanted: int, listed: int) -> int:
    """A smallest set through the sensor that the fewest small sets hold, or why there is none."""
    words, sets = len(bits.words), stack.sets
    small = min(listed, common(bits.words, stack.free, depth, stack.free, depth) // wanted)
    for v in range(len(stack.holders)):
        stack.holders[v], stack.smallest[v] = 0, small + 1
    for i in range(stack.fitting[depth]):
        size = common(bits.words, sets, i, sets, i)
        for w in range(words if size <= small else 0):
            rest = sets[i, w]
            stack.tally.ticks += 2 * popcount(rest)
            while rest:
                v = 64 * w + lowest(rest)
                stack.holders[v] += 1
                stack.smallest[v] = min(stack.smallest[v], size)
                rest = without_lowest(rest)
    credit, rarest = 0, -1
    for v in range(len(stack.holders)):
        if stack.free[depth, v >> 6] & bit(v & 63):
            credit += _ONE // stack.smallest[v] + 1
            if stack.holders[v] and (rarest < 0 or stack.holders[v] < stack.holders[rarest]):
                rarest = v
    if credit < wanted * _ONE:
        return _DEAD
    if rarest >= 0:
        for i in range(stack.fitting[depth]):
            holds = sets[i, rarest >> 6] & bit(rarest & 63)
            if holds and common(bits.words, sets, i, sets, i) == stack.smallest[rarest]:
                return i
    return _UNKNOWN


@inlined
def _take(bits: BitTable, stack: _Stack, depth: int, chosen: int) -> None:
    """Go down with this set. Back at this depth, it will no longer be among those that fit."""
    stack.fitting[depth] -= 1
    last = stack.fitting[depth]
    _swap(bits, stack.sets, chosen, last)
    for w in range(len(bits.words)):
        stack.free[depth + 1, w] = stack.free[depth, w] & ~stack.sets[last, w]
    fitting = 0
    for i in range(last):
        if not common(bits.words, stack.sets, i, stack.sets, last):
            _swap(bits, stack.sets, i, fitting)
            fitting += 1
    stack.fitting[depth + 1] = fitting


@kernel
def _advance(bits: BitTable, stack: _Stack, listed: int, fuel: int) -> int:
    tally, k, words = stack.tally, len(stack.fitting), len(bits.words)
    tally.ticks = 0
    while tally.depth >= tally.floor:
        if tally.ticks >= fuel:
            return Status.PAUSED.value
        depth, chosen = tally.depth, _DEAD
        tally.ticks += 20 + len(bits.sensors) * words
        if _targets_allow(bits, stack, depth, k - depth):
            if depth == k - 1:  # what is free dominates, and is the last class
                return Status.FOUND.value
            chosen = _choose_set(bits, stack, depth, k - depth, listed)
            tally.ticks += 6 * len(stack.holders) + (3 + 2 * words) * stack.fitting[depth]
        if chosen >= 0:
            _take(bits, stack, depth, chosen)
            tally.depth += 1
        elif chosen == _UNKNOWN:
            return INCONCLUSIVE.value
        else:
            tally.depth -= 1
    return Status.EXHAUSTED.value


class SetPacking:
    """A search over `sets`, which are all the minimal dominating sets that fit in its rows."""

    def __init__(self, bits: BitTable, sets: Sets, k: int) -> None:
        n = len(bits.targets)
        self._bits, self._listed = bits, sets.shape[1]
        self._stack = _Stack(
            bits.rows_of(sets),
            np.full(k, len(sets), dtype=np.int64),
            np.tile(np.bitwise_or.reduce(bits.sensors), (k, 1)),
            np.empty(n, dtype=np.int64),
            np.empty(n, dtype=np.int64),
            new_tally(depth=0, ticks=0, floor=0),
        )
        self.status = Status.PAUSED

    def split(self) -> SetPacking | None:
        stack, tally = self._stack, self._stack.tally
        depth, floor = int(tally["depth"]), int(tally["floor"])
        if depth == floor:
            return None
        # The sets that the subtree has taken lie beyond those that fit, and are not needed.
        subtree = copy.copy(self)
        subtree._stack = copied(stack._replace(sets=stack.sets[: stack.fitting[floor + 1]]))
        subtree._stack.tally["floor"] += 1
        tally["depth"] = floor
        return subtree

    def colours(self) -> IntArray:
        """The sets taken as classes, with the free sensors dealt out among the other classes.

        That is a partition after FOUND, and a good start for one after INCONCLUSIVE.
        """
        taken = self._stack.tally["depth"]
        free = unpacked(self._stack.free[: taken + 1], len(self._bits.targets))
        colours: IntArray = free[1:].sum(axis=0, dtype=np.int64)
        rest = np.flatnonzero(free[-1])
        colours[rest] += np.arange(len(rest)) % (len(self._stack.free) - taken)
        return colours

    def advance(self, fuel: int, clock: Clock) -> int:
        """One slice. Gives its ticks."""
        arguments = (self._bits, self._stack, self._listed, fuel)
        self.status = Status(clock.call(_advance, *arguments, words=len(self._bits.words)))
        return int(self._stack.tally["ticks"])
