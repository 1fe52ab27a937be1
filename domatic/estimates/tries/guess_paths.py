"""A population of tries of `degree-random`, each of which keeps to a partition of its own.

At each choice a try picks among the candidates that its partition allows, and its weight is
multiplied by their share, and by 3: a try that assigns j vertices agrees with 3^(n-j) colourings.
Before that, the candidates' classes are redrawn at random where the partition stays one, so that
members with the same parent part ways.

Where partitions abound they are hard to sample evenly, but a try that is doomed soon shows it.
There a population of the algorithm's own blind tries does better, whose survivors are split.
"""

import math
from typing import NamedTuple

import numpy as np

from domatic.algorithms.degree_random import draw, next_choice, step
from domatic.algorithms.partial import (
    ALL_CLASSES,
    UNASSIGNED,
    Partial,
    assign,
    frontier_vertex,
    new_partial,
)
from domatic.estimates.tries.chance import ByteArray, FloatArray, Purse, log_sum
from domatic.estimates.tries.partitions import Population
from domatic.estimates.tries.populations import split
from domatic.kernels.bits import WORD, bit, lowest, popcount, without_lowest
from domatic.kernels.budget import UNLIMITED
from domatic.kernels.jit import Tally, inlined, kernel, new_tally, routine
from domatic.kernels.rng import RandomState, below
from domatic.model.graph import Graph, IntArray

# A member is stored as one byte a vertex: its class, whether it is assigned, and its open sets.
_CLASS, _ASSIGNED, _OPEN_SHIFT = 0b11, 0b100, 3

# A try aims at the missing classes, so it gains weight where random classes would fail. Splitting
# counts on this part of that gain, which gave the least noise on random graphs.
_AIM = 0.45
_STAGE = 30  # sets are closed between two splittings
_STAGE_TICKS, _CANDIDATE_TICKS, _VERTEX_TICKS = 50_000, 130, 11


class Guesser(NamedTuple):
    partial: Partial
    target: IntArray  # the partition, which agrees with the assigned vertices
    candidates: IntArray
    difficulties: FloatArray  # by the numbers of open sets and open neighbours
    random: RandomState
    tally: Tally


class Stage(NamedTuple):
    """For each member after a stage: its try, its log gain in weight, and what is left to do."""

    rows: ByteArray
    gains: FloatArray
    difficulties: FloatArray


@inlined
def _load(guesser: Guesser, row: ByteArray) -> None:
    """Take up a stored try. It is never undone, so `seen` need only tell none from some."""
    partial, open_total = guesser.partial, 0
    for word in range(len(partial.frontier)):
        partial.frontier[word] = 0
    for v in range(len(row)):
        mark = np.int64(row[v])
        open_sets = mark >> _OPEN_SHIFT
        guesser.target[v] = mark & _CLASS
        partial.colours[v] = mark & _CLASS if mark & _ASSIGNED else UNASSIGNED
        partial.open_sets[v] = open_sets
        for colour in range(3):
            partial.seen[v, colour] = ~open_sets >> colour & 1
        partial.frontier[v // WORD] |= bit(v % WORD) * (0 < open_sets < ALL_CLASSES)
        open_total += popcount(open_sets)
    partial.tally.assigned, partial.tally.open_sets = 0, open_total


@inlined
def _store(guesser: Guesser, row: ByteArray) -> None:
    partial = guesser.partial
    for v in range(len(row)):
        assigned = _ASSIGNED * (partial.colours[v] != UNASSIGNED)
        row[v] = guesser.target[v] | assigned | partial.open_sets[v] << _OPEN_SHIFT


@inlined
def _difficulty(guesser: Guesser) -> float:
    """Minus the log chance that random classes complete each neighbourhood, summed."""
    partial, total = guesser.partial, 0.0
    for v, open_sets in enumerate(partial.open_sets):
        if open_sets:
            count = 0
            for u in partial.members[partial.offsets[v] : partial.offsets[v + 1]]:
                count += partial.colours[u] == UNASSIGNED
            total += guesser.difficulties[popcount(open_sets), count]
    return total


@routine
def _fits(partial: Partial, target: IntArray, u: int) -> bool:
    """Whether the target gives all classes to each vertex of N[u]."""
    for v in partial.members[partial.offsets[u] : partial.offsets[u + 1]]:
        missing = partial.open_sets[v]
        for w in partial.members[partial.offsets[v] : partial.offsets[v + 1]]:
            if not missing:
                break
            missing &= ~bit(target[w])
        if missing:
            return False
    return True


@inlined
def _redraw(guesser: Guesser, u: int) -> None:
    """Offer u a random class, or a swap with a neighbour. Both keep the partitions uniform."""
    partial, target = guesser.partial, guesser.target
    start, own = partial.offsets[u], target[u]
    w = partial.members[start + below(guesser.random, partial.offsets[u + 1] - start)]
    if partial.colours[w] == UNASSIGNED and target[w] != own:
        target[u], target[w] = target[w], own
        if not (_fits(partial, target, u) and _fits(partial, target, w)):
            target[u], target[w] = own, target[u]
    own, target[u] = target[u], below(guesser.random, 3)
    if target[u] != own and not _fits(partial, target, u):
        target[u] = own


@inlined
def _start(guesser: Guesser, classes: int, count: int) -> None:
    """Any untouched vertex will do, as the classes of the unassigned vertices can be renamed."""
    partial, target = guesser.partial, guesser.target
    u = draw(guesser.candidates, count, below(guesser.random, count))
    shift = lowest(classes) - target[u] + 3
    for v in range(len(target)):
        if partial.colours[v] == UNASSIGNED:
            target[v] = (target[v] + shift) % 3
    assign(partial, u, lowest(classes))


@inlined
def _guess(guesser: Guesser, count: int, colour: int) -> float:
    """Give the class to a candidate that has it in the target. Gives the factor on the weight."""
    right = 0
    for u in guesser.candidates[:count]:
        right += guesser.target[u] == colour
    rank, chosen = below(guesser.random, right), -1
    while rank >= 0:
        chosen += 1
        rank -= guesser.target[guesser.candidates[chosen]] == colour
    assign(guesser.partial, draw(guesser.candidates, count, chosen), colour)
    return 3 * right / count


@inlined
def _aimed_step(guesser: Guesser, classes: int, count: int) -> float:
    """A step that keeps to the target. Gives the factor on the weight."""
    if frontier_vertex(guesser.partial) < 0:
        _start(guesser, classes, count)
        return 1.0
    for u in guesser.candidates[:count]:
        _redraw(guesser, u)
    guesser.tally.ticks += _CANDIDATE_TICKS * count
    gain = 1.0
    while classes:
        gain *= _guess(guesser, count, lowest(classes))
        classes, count = without_lowest(classes), count - 1
    return gain


@kernel
def _advance(
    guesser: Guesser, old: ByteArray, parents: IntArray, new: Stage, goal: int, blind: bool
) -> None:
    """Take a copy of each parent on until at most `goal` sets are open."""
    partial, candidates = guesser.partial, guesser.candidates
    for place, parent in enumerate(parents):
        _load(guesser, old[parent])
        gain = 1.0
        while gain and partial.tally.open_sets > goal:
            if blind:
                gain *= step(partial, candidates, guesser.random)
                guesser.tally.ticks += _CANDIDATE_TICKS
            else:
                gain *= _aimed_step(guesser, *next_choice(partial, candidates))
        _store(guesser, new.rows[place])
        new.gains[place] = math.log(gain) if gain else -math.inf
        new.difficulties[place] = _difficulty(guesser)


class Guesses:
    """Follows tries on one graph to their end."""

    most_width = UNLIMITED

    def __init__(self, graph: Graph, random: RandomState) -> None:
        target, candidates = np.empty((2, graph.n), dtype=np.int64)
        counts = np.arange(graph.max_degree + 2)
        one, two = (2 / 3) ** counts, (1 / 3) ** counts  # the chances to miss so many classes
        missed = np.array([0 * one, one, 2 * one - two, 3 * one - 3 * two])
        difficulties = -np.log(np.maximum(1 - missed, 1e-9))
        partial, tally = new_partial(graph), new_tally(ticks=0)
        self._guesser = Guesser(partial, target, candidates, difficulties, random, tally)

    def follow(self, partitions: Population, width: int, purse: Purse) -> float | None:
        """From partitions, each of which is one of 3^n colourings."""
        weights = partitions.weights - partitions.rows.shape[1] * math.log(3)
        return self._run(Population(partitions.rows, weights), width, purse, blind=False)

    def follow_blindly(self, width: int, purse: Purse) -> float | None:
        """From nothing, as the algorithm does."""
        start = np.zeros((1, len(self._guesser.target)), dtype=np.uint8)
        return self._run(Population(start, np.zeros(1)), width, purse, blind=True)

    def _run(self, start: Population, width: int, purse: Purse, blind: bool) -> float | None:
        n, tally = start.rows.shape[1], self._guesser.tally
        rows, weights = start.rows | ALL_CLASSES << _OPEN_SHIFT, start.weights
        guesses, counted = np.zeros(len(weights)), _AIM - 1 if blind else _AIM
        for goal in reversed(range(0, 3 * n, _STAGE)):
            if not purse.affords():
                return None
            parents, weight = split(weights, width, self._guesser.random)
            stage = Stage(np.empty((width, n), dtype=np.uint8), np.empty(width), np.empty(width))
            tally.ticks = _STAGE_TICKS + _VERTEX_TICKS * n * width
            _advance(self._guesser, rows, parents, stage, goal, blind)
            purse.pay(tally.ticks)
            if stage.gains.max() == -math.inf:
                return -math.inf
            rows, before, guesses = stage.rows, guesses[parents], counted * stage.difficulties
            weights = stage.gains + (weight + guesses - before)
        return log_sum(weights)
