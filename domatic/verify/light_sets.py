"""Every minimal dominating set that weighs at most a given amount, by exhaustive search.

Some sensor of each open target must be taken. So pick an open target, take each of its allowed
sensors in turn, and forbid that sensor in the turns that follow. The only other steps are to
forbid a sensor that no light set can hold, and to give up where too many sensors are needed.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from domatic.kernels.jit import inlined, kernel
from domatic.verify.fields import Numbers, TooLong
from domatic.verify.machine import (
    Rows,
    bit_rows,
    interruptibly,
    lowest,
    ones,
    remove,
    shared,
    spell_out,
    subtract,
    transposed,
    zeros,
)

_WHOLE = 2**30


class _Search(NamedTuple):
    sensors: Numbers  # of each target
    targets: Numbers  # of each sensor
    weights: Numbers  # all positive
    # One entry for each depth:
    open: Numbers  # the targets that no sensor taken so far sees
    allowed: Numbers
    turns: Numbers  # the sensors that are yet to be taken here
    taken: Numbers
    room: Numbers  # the weight that may be added
    # Scratch:
    members: Numbers
    gain: Numbers
    with_gain: Numbers
    best: Numbers
    reach: Numbers


@inlined
def _forbid_weak(s: _Search, depth: int, lightest: int) -> None:
    """Forbid v if it and the best others that the room has space for see too few open targets."""
    left, room = shared(s.open[depth], s.open[depth]), s.room[depth]
    candidates = s.members[: spell_out(s.allowed[depth], s.members)]
    s.with_gain[: left + 1] = 0
    for v in candidates:
        s.gain[v] = shared(s.targets[v], s.open[depth])
        s.with_gain[s.gain[v]] += 1
    count = 0  # best[j] becomes the sum of the j largest gains
    for gain in range(left, 0, -1):
        for _ in range(min(s.with_gain[gain], room // lightest - count)):
            s.best[count + 1] = s.best[count] + gain
            count += 1
    for v in candidates:
        others = min((room - s.weights[v]) // lightest, count)
        if others < 0 or s.gain[v] == 0 or s.gain[v] + s.best[others] < left:
            remove(s.allowed[depth], v)


@inlined
def _sensors_needed(s: _Search, depth: int) -> int:
    """At least this many. A sensor is worth 1 / its gain to each open target that it sees."""
    top = needed = 0
    for v in s.members[: spell_out(s.allowed[depth], s.members)]:
        top = max(top, s.gain[v])
        for w in range(s.open.shape[1]):
            s.reach[s.gain[v], w] |= s.targets[v, w]
    for w in range(s.open.shape[1]):
        unpaid = s.open[depth, w]
        for gain in range(top, 0, -1):
            needed += ones(unpaid & s.reach[gain, w]) * (_WHOLE // gain)
            unpaid &= ~s.reach[gain, w]
            s.reach[gain, w] = 0
    return -(-needed // _WHOLE)


@inlined
def _plan_turns(s: _Search, depth: int, lightest: int) -> None:
    turns, allowed = s.turns[depth], s.allowed[depth]
    if s.room[depth] < 2 * lightest:  # one more sensor at most, so it must see every open target
        for w in range(len(turns)):
            turns[w] = allowed[w]
        for t in s.members[: spell_out(s.open[depth], s.members)]:
            for w in range(len(turns)):
                turns[w] &= s.sensors[t, w]
            if not shared(turns, turns):
                break
        return
    _forbid_weak(s, depth, lightest)
    most = s.room[depth] // lightest
    if most > 3 and _sensors_needed(s, depth) > most:  # with fewer, the test seldom pays
        turns[:] = 0
        return
    fewest, target = len(s.weights) + 1, 0
    for t in s.members[: spell_out(s.open[depth], s.members)]:
        choices = shared(s.sensors[t], allowed)
        if choices < fewest:
            fewest, target = choices, t
    for w in range(len(turns)):
        turns[w] = allowed[w] & s.sensors[target, w]


@inlined
def _next_turn(s: _Search, depth: int, lightest: int) -> int:
    """Any order is right. Far from the leaves, it pays to take the largest gain first."""
    turns, best, best_gain = s.turns[depth], 0, -1
    if s.room[depth] < 3 * lightest:
        while not turns[best]:
            best += 1
        return 64 * best + lowest(turns[best])
    for v in s.members[: spell_out(turns, s.members)]:
        gain = shared(s.targets[v], s.open[depth])
        if gain > best_gain:
            best, best_gain = v, gain
    return best


@inlined
def _is_minimal(s: _Search, taken: Numbers) -> bool:
    """Whether each sensor sees a target that was open at first and that no other one sees."""
    for v in taken:
        alone = 0
        for w in range(s.open.shape[1]):
            word = s.targets[v, w] & s.open[0, w]
            for u in taken:
                word &= -1 if u == v else ~s.targets[u, w]
            alone |= word
        if not alone:
            return False
    return True


@kernel
def _search(s: _Search, lightest: int, found: Numbers, steps: int) -> tuple[int, int]:
    """Gives the number of sets and the steps left. Ends early if those or `found` run out."""
    count = depth = 0
    planned = False
    while depth >= 0 and count < len(found) and steps > 0:
        if not planned:
            _plan_turns(s, depth, lightest)
            planned = True
        if not shared(s.turns[depth], s.turns[depth]):
            depth -= 1
            continue
        v = s.taken[depth] = _next_turn(s, depth, lightest)
        remove(s.turns[depth], v)
        remove(s.allowed[depth], v)
        steps -= 1
        if s.weights[v] > s.room[depth]:
            continue
        subtract(s.open[depth + 1], s.open[depth], s.targets[v])
        if shared(s.open[depth + 1], s.open[depth + 1]):
            for w in range(s.allowed.shape[1]):
                s.allowed[depth + 1, w] = s.allowed[depth, w]
            s.room[depth + 1] = s.room[depth] - s.weights[v]
            depth, planned = depth + 1, False
        elif _is_minimal(s, s.taken[: depth + 1]):
            for u in s.taken[: depth + 1]:
                found[count, u >> 6] |= 1 << (u & 63)
            count += 1
    return count, steps


class LightSets:
    """Searches in one table, which between them may take `steps` steps."""

    def __init__(self, rows: Rows, weights: Sequence[int], steps: int) -> None:
        self._n, self._m, self.steps = len(weights), len(rows), steps
        if sum(weights) >= 2**60:
            raise TooLong
        self.sensors = bit_rows(rows, self._n)
        self._targets = bit_rows(transposed(rows, self._n), self._m)
        self._weights = np.array(weights, dtype=np.int64)

    def find(self, room: int, allowed: Iterable[int], targets: Iterable[int], most: int) -> Numbers:
        """Up to `most` minimal sets of allowed sensors that see the targets and weigh <= `room`.

        There must be a target, and `room` must not be negative.
        """
        n, m, words = self._n, self._m, self.sensors.shape[1]
        room, lightest = min(room, int(self._weights.sum())), int(self._weights.min())
        depths = min(room // lightest, n) + 2
        stack = [zeros(depths, self._targets.shape[1]), zeros(depths, words), zeros(depths, words)]
        stack += [zeros(depths), zeros(depths)]
        scratch = [*(zeros(n + m + 1) for _ in range(4)), zeros(m + 1, self._targets.shape[1])]
        s = _Search(self.sensors, self._targets, self._weights, *stack, *scratch)
        s.open[0], s.allowed[0], s.room[0] = bit_rows([targets], m), bit_rows([allowed], n), room
        found = zeros(most, words)
        count, self.steps = interruptibly(_search, s, lightest, found, self.steps)
        if self.steps <= 0:
            raise TooLong
        return found[:count]
