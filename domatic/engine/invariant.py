"""Partitions that a symmetry maps to themselves.

Take one automorphism of the table and one permutation of the classes, and ask that the first
moves each class as the second says. Then a class for one sensor fixes those of its whole orbit,
and the search shrinks by the order of the automorphism. Few such pairs admit a partition, so many
are tried, and those that come closest get more time (successive halving, Karnin, Koren and Somekh,
2013). The search is that of `local_search`, over *options*, the orbits of a sensor with a class,
and *needs*, the orbits of a target with a class.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from domatic.engine.arena import Arena
from domatic.engine.incidence import Incidence, signed
from domatic.engine.member import Member, Step
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.kernels.rng import RandomState, below
from domatic.model.graph import IntArray

_BASE_WEIGHT = 64
_WEIGHT_STEP = 6
_NOISE = 24
_MOST_ENTRIES = 1_000_000  # of the table, times the classes
_SLICE = 1_500_000
_STAGES = 6  # each is three times as long as the one before, and takes about a third of the tries
_MIXING = 30


class _State(NamedTuple):
    orbit: IntArray  # of each option: the orbit of sensors that it gives classes to
    chosen: IntArray  # of each such orbit: its option, or -1
    gain: IntArray  # of each option: the weight of the unmet needs that it would meet
    loss: IntArray  # of each orbit: the weight of the needs that it alone meets
    meeting: IntArray  # of each need: the orbits that meet it
    holders: IntArray  # their xor
    weight: IntArray
    place: IntArray  # its index in `unmet`
    unmet: IntArray
    random: RandomState
    tally: Tally


@inlined
def _weigh(table: Incidence, state: _State, need: int, weight: int) -> None:
    """Add to the scores what that much more weight on a need adds."""
    if state.meeting[need] == 1:
        state.loss[state.holders[need]] += weight
    elif state.meeting[need] == 0:
        start, end = table.target_starts[need], table.target_starts[need + 1]
        for option in table.sensors[start:end]:
            state.gain[option] += weight
        state.tally.ticks += 10 + signed(end - start)


@inlined
def _switch(table: Incidence, state: _State, option: int, change: int) -> None:
    """Choose an option (+1) or give it up (-1)."""
    tally = state.tally
    for need in table.targets[table.sensor_starts[option] : table.sensor_starts[option + 1]]:
        _weigh(table, state, signed(need), -state.weight[need])
        if state.meeting[need] == 0:
            tally.unmet -= 1
            last = state.unmet[tally.unmet]
            state.unmet[state.place[need]], state.place[last] = last, state.place[need]
        state.meeting[need] += change
        state.holders[need] ^= state.orbit[option]
        if state.meeting[need] == 0:
            state.unmet[tally.unmet], state.place[need] = need, tally.unmet
            tally.unmet += 1
        _weigh(table, state, signed(need), state.weight[need])
        tally.ticks += 8


@kernel
def _advance(table: Incidence, state: _State, fuel: int) -> None:
    tally = state.tally
    tally.ticks = 0
    while tally.unmet and tally.ticks < fuel:
        if tally.steps % (len(state.weight) // 2 + 1) == 0:
            for need in range(len(state.weight)):
                faded = _BASE_WEIGHT + (max(state.weight[need] - _BASE_WEIGHT, 0) * 3 >> 2)
                _weigh(table, state, need, faded - state.weight[need])
                state.weight[need] = faded
        tally.steps += 1
        need = state.unmet[below(state.random, tally.unmet)]
        dice, best = below(state.random, 2**31), -(2**62)
        for option in table.sensors[table.target_starts[need] : table.target_starts[need + 1]]:
            dice = (dice * 1664525 + 1013904223) & 0xFFFFFFFF
            orbit = state.orbit[option]
            score = state.gain[option] - state.loss[orbit] + (dice * _NOISE >> 32)
            best = max(best, (-(2**29) if orbit == tally.last else score) << 32 | option)
            tally.ticks += 3
        state.weight[need] += _WEIGHT_STEP
        _weigh(table, state, need, _WEIGHT_STEP)
        best &= 0xFFFFFFFF
        tally.last = state.orbit[best]
        if state.chosen[tally.last] >= 0:
            _switch(table, state, state.chosen[tally.last], -1)
        state.chosen[tally.last] = best
        _switch(table, state, best, 1)
        tally.fewest = min(tally.fewest, tally.unmet)


def _cycles(image: IntArray) -> IntArray:
    """For each point of a permutation, the least one on its cycle."""
    least = np.arange(len(image))
    while ((lower := np.minimum(least, least[image])) != least).any():
        least, image = lower, image[image]
    return least


class _Try:
    """The search under one symmetry and one permutation of the classes."""

    def __init__(self, arena: Arena, symmetry: IntArray, renaming: IntArray) -> None:
        n, k = arena.table.n, len(renaming)
        self._arena, self._k = arena, k
        orbit = _cycles(symmetry[:n])
        self._option = _cycles((symmetry[:n, None] * k + renaming).ravel())
        # An option must not come back to a sensor with another class.
        fits = np.bincount(self._option, minlength=n * k) == np.bincount(orbit)[orbit].repeat(k)
        need = _cycles(((symmetry[n:, None] - n) * k + renaming).ravel())
        is_first = (need == np.arange(len(need))).reshape(-1, k)
        sensors, targets = arena.table.pairs()
        entries, colours = np.nonzero(is_first[targets])
        options = self._option[sensors[entries] * k + colours]
        needs = (is_first.cumsum() - 1)[targets[entries] * k + colours]
        m, kept = int(is_first.sum()), fits[options]
        self._table = Incidence.of_pairs(n * k, m, options[kept], needs[kept])
        self.possible = bool(np.diff(self._table.target_starts).all())
        self.ticks = 400_000 + 2 * k * len(sensors) + 60 * (len(entries) + n * k)
        self.state = _State(
            orbit.repeat(k),
            np.full(n, -1, dtype=np.int64),
            np.zeros(n * k, dtype=np.int64),
            np.zeros(n, dtype=np.int64),
            np.zeros(m, dtype=np.int64),
            np.zeros(m, dtype=np.int64),
            np.zeros(m, dtype=np.int64),
            np.arange(m, dtype=np.int64),
            np.arange(m, dtype=np.int64),
            arena.new_random_state(),
            new_tally(ticks=0, steps=0, unmet=m, fewest=m, last=-1),
        )

    def advance(self) -> Step:
        state, k = self.state, self._k
        self._arena.clock.call(_advance, self._table, state, _SLICE)
        if state.tally["unmet"]:
            return Step(int(state.tally["ticks"]))
        holds = self._option == state.chosen[state.orbit]
        return Step(int(state.tally["ticks"]), holds.reshape(-1, k).argmax(axis=1))


def _power(image: IntArray, exponent: int) -> IntArray:
    result = np.arange(len(image))
    for digit in bin(exponent)[2:]:
        result = image[result[result]] if digit == "1" else result[result]
    return result


def _order(image: IntArray) -> int:
    return math.lcm(*set(np.bincount(_cycles(image)).tolist()) - {0})


def _random_symmetry(pool: IntArray, chance: np.random.Generator) -> IntArray:
    """A random power of a random product. The pool is stirred, and generates the same group."""
    for _ in range(_MIXING):
        i, j = chance.choice(len(pool), 2, replace=False)
        pool[i] = pool[i][pool[j]]
    order = _order(pool[i])
    wanted = [part for part in range(2, min(order, pool.shape[1]) + 1) if order % part == 0]
    return _power(pool[i], order // int(chance.choice(wanted or [1])))


def _random_renaming(k: int, order: int, chance: np.random.Generator) -> IntArray:
    """A permutation of the classes whose cycles divide `order`: mostly as long as they can be."""
    renaming: list[int] = []
    longest, greed = order if chance.random() < 0.7 else chance.integers(1, order), chance.random()
    while (left := k - len(renaming)) > 0:
        lengths = [part for part in range(1, min(left, longest) + 1) if order % part == 0]
        length = lengths[-1] if chance.random() < 0.5 + greed else int(chance.choice(lengths))
        first = len(renaming)
        renaming += [first + (i + 1) % length for i in range(length)]
    return np.array(renaming)


def invariant_partitions(arena: Arena, k: int) -> Member:
    """Look for k classes or, since some numbers suit a symmetry better, for more."""
    if arena.table.size * k > _MOST_ENTRIES or not len(arena.symmetries):
        return
    chance = np.random.default_rng(arena.new_random_state())
    pool = np.concatenate([arena.symmetries] * 3)
    scores: defaultdict[int, list[float]] = defaultdict(list)
    while True:
        symmetry = _random_symmetry(pool, chance)
        yield Step(500_000)
        if (order := _order(symmetry)) == 1:
            continue
        classes = min(k + int(chance.geometric(0.7)) - 1, max(arena.upper, k))
        attempt = _Try(arena, symmetry, _random_renaming(classes, order, chance))
        yield Step(attempt.ticks)
        for stage in range(_STAGES if attempt.possible else 0):
            for _ in range(3**stage):
                yield (step := attempt.advance())
                if step.colours is not None:
                    return
            # A large symmetry leaves few needs in all, which is not to give it a head start.
            score = attempt.state.tally["fewest"] / math.sqrt(len(attempt.state.unmet))
            scores[stage].append(score)
            if 4 * sum(other <= score for other in scores[stage]) > len(scores[stage]):
                break
