"""Focused local search with constraint weights. It finds nearly all partitions and proves nothing.

A *gap* is a class that no sensor of some target has. A step picks a gap at random and gives that
class to one of the target's sensors: the one that closes the most weight of gaps and opens the
least, after a little noise. The gap's weight then grows, which drives the search out of any
place where it keeps returning, and now and then all weights fade.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.engine.incidence import Incidence, Indices, signed
from domatic.engine.member import Clock, Member, Step, slices
from domatic.kernels.jit import Tally, inlined, kernel, new_tally, routine
from domatic.kernels.rng import RandomState, below
from domatic.model.graph import IntArray

# Tuned on regular, queen and cube graphs. Halving or doubling any one costs under a third.
_BASE_WEIGHT = 64
_WEIGHT_STEP = 6
_TEMPERATURE = 0.15

_FIRST_CHOICES = 4  # their cells are one line of the processor's cache

# At first a step picks among the newest gaps, whose cells are still in the processor's cache.
_RECENT_GAPS = 16

# Gumbel noise: the largest noisy score is a draw from the softmax at that temperature.
_NOISE = np.round(
    -np.log(-np.log((np.arange(256) + 0.5) / 256)) * _TEMPERATURE * _BASE_WEIGHT
).astype(np.int8)

# One for each target and class. `holders` is the xor of the `count` sensors that have the class,
# so it names the sensor when there is one. `place` is a gap's index in the list of gaps.
_CELL = np.dtype(
    [("count", np.int32), ("holders", np.uint32), ("weight", np.int32), ("place", np.uint32)],
    align=True,
)
_GAP = np.dtype([("target", np.uint32), ("colour", np.uint32)], align=True)


class _State(NamedTuple):
    colours: Indices
    cells: Any
    gaps: Any
    gain: NDArray[np.int32]  # the weight of the gaps that sensor v would close in class c
    loss: NDArray[np.int32]  # the weight of the gaps that v would open by leaving its class
    random: RandomState
    tally: Tally


@inlined
def _offer(table: Incidence, gain: NDArray[np.int32], t: int, colour: int, weight: int) -> None:
    for i in range(table.target_starts[t], table.target_starts[t + 1]):
        gain[table.sensors[i], colour] += weight


@routine
def _fade(table: Incidence, state: _State) -> None:
    """Let every weight fade towards the base, and derive gaps, gains and losses afresh."""
    n, k = state.gain.shape
    for v in range(n):
        state.loss[v] = 0
        for colour in range(k):
            state.gain[v, colour] = 0
    gaps = 0
    for t in range(len(state.cells)):
        for colour in range(k):
            cell = state.cells[t, colour]
            cell.weight = _BASE_WEIGHT + (max(cell.weight - _BASE_WEIGHT, 0) * 3 >> 2)
            if cell.count == 1:
                state.loss[cell.holders] += cell.weight
            elif cell.count == 0:
                cell.place, state.gaps[gaps].target, state.gaps[gaps].colour = gaps, t, colour
                gaps += 1
                _offer(table, state.gain, t, colour, cell.weight)
    state.tally.gaps = gaps
    state.tally.fades += 1
    state.tally.fade_in = len(state.cells) * k // 2 + 1


@inlined
def _begin(table: Incidence, state: _State) -> None:
    """Count the classes at each target. A sensor without one takes the best of a few."""
    n, k = state.gain.shape
    for v in range(n):
        start, end = table.sensor_starts[v], table.sensor_starts[v + 1]
        if state.colours[v] >= k:
            colour, best = below(state.random, k), 0
            for turn in range(min(k, _FIRST_CHOICES)):
                colour, lacking = colour + 1 if colour + 1 < k else 0, 0
                for i in range(start, end):
                    lacking += state.cells[table.targets[i], colour].count == 0
                best = max(best, lacking << 34 | turn << 32 | colour)
            state.colours[v] = best & 0xFFFFFFFF
        for i in range(start, end):
            cell = state.cells[table.targets[i], state.colours[v]]
            cell.count += 1
            cell.holders ^= v


@inlined
def _best_sensor(table: Incidence, state: _State, t: int, colour: int) -> int:
    """The sensor to move, which is never the one moved last."""
    dice, last = below(state.random, 2**31), state.tally.last
    best = -(2**62)
    for i in range(table.target_starts[t], table.target_starts[t + 1]):
        v = table.sensors[i]
        dice = (dice * 1664525 + 1013904223) & 0xFFFFFFFF
        score = state.gain[v, colour] - state.loss[v] + _NOISE[dice >> 24]
        # The sensor rides in the low half, so that the maximum needs no branch.
        best = max(best, ((-(2**29) if v == last else score) << 32) | v)
    return best & 0xFFFFFFFF


@inlined
def _move(table: Incidence, state: _State, v: int, new: int) -> int:
    """Move v to another class. Gives the number of gaps opened or closed."""
    old, gaps, loss, changes = state.colours[v], state.tally.gaps, 0, 0
    for i in range(table.sensor_starts[v], table.sensor_starts[v + 1]):
        t = table.targets[i]
        cell = state.cells[t, old]
        cell.count -= 1
        cell.holders ^= v
        if cell.count == 0:
            cell.place, state.gaps[gaps].target, state.gaps[gaps].colour = gaps, t, old
            gaps += 1
            changes += 1
            _offer(table, state.gain, t, old, cell.weight)
        elif cell.count == 1:
            state.loss[cell.holders] += cell.weight
        cell = state.cells[t, new]
        if cell.count == 0:
            gaps -= 1
            changes += 1
            hole, moved = state.gaps[cell.place], state.gaps[gaps]
            hole.target, hole.colour = moved.target, moved.colour
            state.cells[moved.target, moved.colour].place = cell.place
            loss += cell.weight
            _offer(table, state.gain, t, new, -cell.weight)
        elif cell.count == 1:
            state.loss[cell.holders] -= cell.weight
        cell.count += 1
        cell.holders ^= v
    state.colours[v], state.loss[v] = new, loss
    state.tally.gaps, state.tally.last = gaps, v
    return changes


@kernel
def _advance(table: Incidence, state: _State, fuel: int) -> int:
    """Step until no gap or no fuel is left. Gives the ticks."""
    tally, ticks = state.tally, 0
    if tally.gaps < 0:
        _begin(table, state)
        ticks = 4 * signed(table.target_starts[-1] - table.target_starts[0])
    while tally.gaps < 0 or (tally.gaps and ticks < fuel):
        if tally.fade_in == 0:
            _fade(table, state)
            ticks += 2 * (state.cells.size + state.gain.size)
            continue
        tally.fade_in -= 1
        choices = tally.gaps if tally.fades > 1 else min(tally.gaps, _RECENT_GAPS)
        gap = state.gaps[tally.gaps - 1 - below(state.random, choices)]
        t, colour = gap.target, gap.colour
        v = _best_sensor(table, state, t, colour)
        state.cells[t, colour].weight += _WEIGHT_STEP
        _offer(table, state.gain, t, colour, _WEIGHT_STEP)
        changes = _move(table, state, v, colour)
        sensors = signed(table.target_starts[t + 1] - table.target_starts[t])
        targets = signed(table.sensor_starts[v + 1] - table.sensor_starts[v])
        ticks += 30 + (3 + changes) * sensors + 10 * targets
    return ticks


class LocalSearch:
    """A search for k >= 2 classes, where every target has at least k sensors."""

    def __init__(
        self, table: Incidence, k: int, random: RandomState, start: Indices | None = None
    ) -> None:
        n, m = table.n, table.m
        self._table = table
        self._state = _State(
            np.full(n, k, dtype=np.uint32) if start is None else start.copy(),
            np.zeros((m, k), dtype=_CELL),
            np.empty(m * k, dtype=_GAP),
            np.empty((n, k), dtype=np.int32),
            np.empty(n, dtype=np.int32),
            random,
            new_tally(gaps=-1, fades=0, fade_in=0, last=-1),
        )

    @property
    def colours(self) -> Indices:
        return self._state.colours

    def unserved(self) -> IntArray:
        """The targets that lack a class now, some of them more than once."""
        targets: IntArray = self._state.gaps["target"][: self._state.tally["gaps"]]
        return targets

    def steps(self, clock: Clock) -> Member:
        for fuel in slices():
            ticks = clock.call(_advance, self._table, self._state, fuel)
            if not self._state.tally["gaps"]:
                yield Step(ticks, self.colours.astype(np.int64))
                return
            yield Step(ticks)
