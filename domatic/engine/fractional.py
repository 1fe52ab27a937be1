"""The fractional domatic number as an upper bound, confirmed in whole numbers.

Weigh the sensors so that every dominating set weighs at least 1: then there are no more disjoint
ones than the total weight. A linear program finds the lightest such weights. It needs a row only
for the small sets, since a floor under every weight takes care of the large ones. Floating point
only proposes the weights; the bound is worked out from their rounded values in integers.

The rows come from a complete list or, under a lower floor, from a search for the sets that are
too light (column generation). There twins, sensors that see the same targets, share one weight.

The program has up to millions of rows, needs few digits, and must be able to pause at any time.
So it is solved by proximal steps, each by Hildreth's method (1957) on the rows that matter:
raise the weights of a set that is too light, and take that back while it is too heavy.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.engine.arena import Arena
from domatic.engine.crew import Crew
from domatic.engine.member import Clock, Member, Step
from domatic.engine.small_sets import Sets, SmallSets
from domatic.kernels.bits import WORD
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.contract import Packing
from domatic.model.graph import IntArray

Floats = NDArray[np.float64]

_SCALE = 10**6
_STRIDE = 0.2  # of a proximal step, as a part of the floor
_SWEEPS = 4  # over the active rows, in a step
_STEPS = 8  # at least, between two passes over all rows
_MOST_ROUNDS = 200
_NEW_ROWS = 20  # for each sensor, from one search
_SEARCH_TICKS = 20_000_000  # a search that has found some ends here
_SLICE_ROWS = 2**17
_TOLERANCE = 2e-3  # a program that comes this close to a whole number is taken to reach it


class _State(NamedTuple):
    sets: Sets
    weights: Floats  # the last is that of the filler, and stays 0
    centre: Floats  # the weights after the last proximal step
    lifted: Floats  # by how much the floor holds each weight up
    raised: Floats  # by how much each set holds the weights of its sensors up
    active: IntArray  # the sets that do
    tally: Tally


@inlined
def _correct(state: _State, i: int) -> None:
    weight, size, filler = 0.0, 0, len(state.weights) - 1
    for v in state.sets[i]:
        weight += state.weights[v]
        size += v != filler
    change = max((1 - weight) / size, -state.raised[i])
    if change:
        state.raised[i] += change
        for v in state.sets[i]:
            state.weights[v] += change
        state.weights[filler] = 0


@kernel
def _price(state: _State, whole: IntArray, start: int, end: int) -> int:
    """Activate the sets that are too light. Gives the least of their weights under `whole`."""
    least = 2**62
    for i in range(start, end):
        weight = 0
        for v in state.sets[i]:
            weight += whole[v]
        least = min(least, weight)
        if weight < _SCALE and not state.raised[i]:
            _correct(state, i)
            state.active[state.tally.active] = i
            state.tally.active += state.raised[i] > 0
    return least


@kernel
def _relax(state: _State, floor: float, steps: int) -> None:
    for _ in range(steps):
        for _ in range(_SWEEPS):
            for i in state.active[: state.tally.active]:
                _correct(state, i)
            for v in range(len(state.lifted)):
                change = max(floor - state.weights[v], -state.lifted[v])
                state.lifted[v] += change
                state.weights[v] += change
        for v in range(len(state.centre)):
            reached = state.weights[v]
            state.weights[v] += reached - state.centre[v]
            state.centre[v] = reached
    kept = 0
    for i in state.active[: state.tally.active]:
        state.active[kept] = i
        kept += state.raised[i] > 0
    state.tally.active = kept


class _Program:
    """The program for some sets, with a floor that makes any longer set weigh enough.

    `copies` says for each sensor how many it stands for.
    """

    def __init__(self, sets: Sets, copies: IntArray, clock: Clock) -> None:
        n, self._copies, self._clock = len(copies), copies, clock
        self._floor = 1 / (sets.shape[1] + 1)
        self._stride = _STRIDE * self._floor
        self._state = _State(
            sets,
            np.append(self._floor - self._stride * copies, 0),
            np.full(n, self._floor),
            np.zeros(n),
            np.zeros(len(sets)),
            np.empty(len(sets) + 1, dtype=np.int64),
            new_tally(active=0),
        )

    def add(self, sets: Sets) -> None:
        state = self._state
        self._state = state._replace(
            sets=np.concatenate([state.sets, sets]),
            raised=np.append(state.raised, np.zeros(len(sets))),
            active=np.append(state.active, np.zeros(len(sets), dtype=np.int64)),
        )

    def round(self) -> Generator[Step, None, tuple[int, IntArray]]:
        """Improve the weights. Gives whole ones, after the least that any of the sets has."""
        state, (count, listed) = self._state, self._state.sets.shape
        rows = _SWEEPS * (int(state.tally["active"]) + len(state.centre))
        steps = min(_STEPS, 1 + _SLICE_ROWS // rows)
        for _ in range(max(_STEPS, count // rows) // steps):
            self._clock.call(_relax, state, self._floor, steps)
            yield Step(5000 + 4 * listed * rows * steps)
        rounded = np.ceil(np.maximum(state.centre, self._floor) * _SCALE)
        whole, least = np.append(rounded, 0).astype(np.int64), 2**62
        for start in range(0, count, _SLICE_ROWS):
            end = min(start + _SLICE_ROWS, count)
            least = min(least, self._clock.call(_price, state, whole, start, end))
            yield Step(50_000 + 2 * listed * (end - start))
        return least, whole[:-1]

    def reaches(self, bound: int) -> bool:
        """Whether a fractional packing shows that no weights can go below the bound."""
        state, n = self._state, len(self._copies)
        active = state.active[: state.tally["active"]]
        sets, amounts = state.sets[active], state.raised[active] / self._stride
        loads = np.bincount(sets.ravel(), np.repeat(amounts, sets.shape[1]), n + 1)
        excess = np.append(np.maximum(loads[:n] / np.maximum(self._copies, 1), 1), 1)
        gains = (1 - self._floor * (sets != n).sum(axis=1)) * amounts / excess[sets].max(axis=1)
        return bool(self._floor * self._copies.sum() + gains.sum() + _TOLERANCE >= bound)


def listed_bounds(arena: Arena, sets: Sets) -> Member:
    """Bounds from `sets`, which are all the minimal dominating sets that fit in its rows."""
    best = arena.upper
    program = _Program(sets, np.ones(arena.table.n, dtype=np.int64), arena.clock)
    for _ in range(_MOST_ROUNDS):
        least, weights = yield from program.round()
        least = min(least, int(np.sort(weights)[: sets.shape[1] + 1].sum()))  # for those not listed
        if (upper := int(weights.sum()) // least) < best:
            best = upper
            yield Step(0, upper=upper, packing=Packing(least, weights))
        if program.reaches(min(best, arena.upper)):
            return


def generated_bounds(arena: Arena, size: int, crew: Crew) -> Member:
    """Bounds under lower and lower floors, the first of which admits sets of `size` sensors."""
    bits, n, best = arena.bits, arena.table.n, arena.upper
    _, firsts, twins = np.unique(bits.targets, axis=0, return_index=True, return_inverse=True)
    leader = firsts[twins.ravel()]
    copies = np.bincount(leader, minlength=n)
    start = (copies > 0, np.ones(arena.table.m, dtype=np.bool_))
    pool = np.empty((0, size), dtype=np.uint16)
    while True:
        program = _Program(pool, copies, arena.clock)
        for _ in range(_MOST_ROUNDS):
            known, weights = yield from program.round()
            weights, best = weights[leader], min(best, arena.upper)
            if program.reaches(best):
                break
            # Look only for the sets that stand in the way of the next better bound.
            wanted = Packing(int(weights.sum()) // best + 1, weights)
            if wanted.least > min(known, _SCALE):
                continue
            job = arena.job(SmallSets(bits, size, _NEW_ROWS * n, start, lighter=wanted))
            while not (job.over or (job.whole.count and job.ticks > _SEARCH_TICKS)):
                yield crew.work(job)
            if job.whole.count:
                pool = np.concatenate([pool, found := job.whole.sets()])
                program.add(found)
            else:
                best -= 1
                yield Step(0, upper=int(weights.sum()) // wanted.least, packing=wanted)
        if size >= min(n, WORD - 1):
            return
        size = min(2 * size, n, WORD - 1)
        pool = np.pad(pool, ((0, 0), (0, size - pool.shape[1])), constant_values=n)
