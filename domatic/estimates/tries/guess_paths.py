"""A population of tries of `degree-random`, each of which keeps to a partition of its own.

At each choice a try picks among the candidates that its partition allows, and its weight is
multiplied by their share, and by 3: a try that assigns j vertices agrees with 3^(n-j) colourings.
Before that, the candidates' classes are redrawn at random where the partition stays one, so that
members with the same parent part ways.

Where partitions abound they are hard to sample evenly, but a try that is doomed soon shows it.
There *blind* tries do better, which pick among the candidates that propagation has not ruled out.
"""

import math
from typing import NamedTuple

import numpy as np

from domatic.algorithms.degree_random import draw, next_choice
from domatic.algorithms.partial import (
    ALL_CLASSES,
    UNASSIGNED,
    Partial,
    assign,
    frontier_vertex,
    new_partial,
)
from domatic.estimates.tries.chance import ByteArray, FloatArray, Purse, log_sum
from domatic.estimates.tries.domains import Domains, fix, new_domains
from domatic.estimates.tries.partitions import Population
from domatic.estimates.tries.populations import split
from domatic.kernels.bits import WORD, bit, lowest, popcount, without_lowest
from domatic.kernels.budget import UNLIMITED
from domatic.kernels.jit import Tally, inlined, kernel, new_tally, routine
from domatic.kernels.rng import RandomState, below
from domatic.model.graph import Graph, IntArray

# A member is stored as one byte a vertex: the classes that it may take, as bits, whether it is
# assigned, and its open sets.
_ASSIGNED, _OPEN_SHIFT = 0b1000, 4

# A try aims at the missing classes, so it gains weight where random classes would fail. Splitting
# counts on this part of that gain, which gave the least noise on random graphs.
_AIM = 0.45
_STAGE = 30  # sets are closed between two splittings
_STAGE_TICKS, _CANDIDATE_TICKS, _VERTEX_TICKS = 50_000, 130, 11


class Guesser(NamedTuple):
    partial: Partial
    domains: Domains  # for a try that keeps to a partition, the class of each vertex there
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
        mark = int(np.int64(row[v]))
        open_sets = mark >> _OPEN_SHIFT
        guesser.domains.classes[v] = mark & ALL_CLASSES
        partial.colours[v] = lowest(mark) if mark & _ASSIGNED else UNASSIGNED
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
        row[v] = guesser.domains.classes[v] | assigned | partial.open_sets[v] << _OPEN_SHIFT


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
def _fits(partial: Partial, target: ByteArray, u: int) -> bool:
    """Whether the target gives all classes to each vertex of N[u]."""
    for v in partial.members[partial.offsets[u] : partial.offsets[u + 1]]:
        missing = partial.open_sets[v]
        for w in partial.members[partial.offsets[v] : partial.offsets[v + 1]]:
            if not missing:
                break
            missing &= ~np.int64(target[w])
        if missing:
            return False
    return True


@inlined
def _redraw(guesser: Guesser, u: int) -> None:
    """Offer u a random class, or a swap with a neighbour. Both keep the partitions uniform."""
    partial, target = guesser.partial, guesser.domains.classes
    start, own = partial.offsets[u], target[u]
    w = partial.members[start + below(guesser.random, partial.offsets[u + 1] - start)]
    if partial.colours[w] == UNASSIGNED and target[w] != own:
        target[u], target[w] = target[w], own
        if not (_fits(partial, target, u) and _fits(partial, target, w)):
            target[u], target[w] = own, target[u]
    own, target[u] = target[u], bit(below(guesser.random, 3))
    if target[u] != own and not _fits(partial, target, u):
        target[u] = own


@inlined
def _start(guesser: Guesser, classes: int, count: int) -> None:
    """Any untouched vertex will do, as the classes of the unassigned vertices can be renamed."""
    partial, target = guesser.partial, guesser.domains.classes
    u = draw(guesser.candidates, count, below(guesser.random, count))
    shift = lowest(classes) - lowest(target[u]) + 3
    for v in range(len(target)):
        if partial.colours[v] == UNASSIGNED:
            target[v] = bit((lowest(target[v]) + shift) % 3)
    assign(partial, u, lowest(classes))


@inlined
def _guess(guesser: Guesser, count: int, colour: int) -> float:
    """Give the class to a candidate that may take it. Gives the share of such candidates."""
    domains, candidates, allowed = guesser.domains, guesser.candidates, 0
    for u in candidates[:count]:
        allowed += domains.classes[u] >> colour & 1
    if not allowed:
        return 0.0
    rank, chosen = below(guesser.random, allowed), -1
    while rank >= 0:
        chosen += 1
        rank -= domains.classes[candidates[chosen]] >> colour & 1
    u = draw(candidates, count, chosen)
    assign(guesser.partial, u, colour)
    domains.tally.changes = 0  # nothing is ever undone
    return allowed / count * fix(domains, u, colour)


@inlined
def _step(guesser: Guesser, blind: bool) -> float:
    """One step of a try. Gives the factor on the weight."""
    classes, count = next_choice(guesser.partial, guesser.candidates)
    if not blind:
        if frontier_vertex(guesser.partial) < 0:
            _start(guesser, classes, count)
            return 1.0
        for u in guesser.candidates[:count]:
            _redraw(guesser, u)
    guesser.tally.ticks += _CANDIDATE_TICKS * (1 if blind else count)
    gain = 1.0
    while classes and gain:
        gain *= _guess(guesser, count, lowest(classes)) * (1 if blind else 3)
        classes, count = without_lowest(classes), count - 1
    return gain


@kernel
def _advance(
    guesser: Guesser, old: ByteArray, parents: IntArray, new: Stage, goal: int, blind: bool
) -> None:
    """Take a copy of each parent on until at most `goal` sets are open."""
    for place, parent in enumerate(parents):
        _load(guesser, old[parent])
        gain = 1.0
        while gain and guesser.partial.tally.open_sets > goal:
            gain *= _step(guesser, blind)
        _store(guesser, new.rows[place])
        new.gains[place] = math.log(gain) if gain else -math.inf
        new.difficulties[place] = _difficulty(guesser)


class Guesses:
    """Follows tries on one graph to their end."""

    most_width = UNLIMITED

    def __init__(self, graph: Graph, random: RandomState) -> None:
        domains, candidates = new_domains(graph), np.empty(graph.n, dtype=np.int64)
        counts = np.arange(graph.max_degree + 2)
        one, two = (2 / 3) ** counts, (1 / 3) ** counts  # the chances to miss so many classes
        missed = np.array([0 * one, one, 2 * one - two, 3 * one - 3 * two])
        difficulties = -np.log(np.maximum(1 - missed, 1e-9))
        partial, tally = new_partial(graph), new_tally(ticks=0)
        self._guesser = Guesser(partial, domains, candidates, difficulties, random, tally)

    def follow(self, partitions: Population, width: int, purse: Purse) -> float | None:
        """From partitions, each of which is one of 3^n colourings."""
        weights = partitions.weights - partitions.rows.shape[1] * math.log(3)
        bits = np.left_shift(1, partitions.rows, dtype=np.uint8)
        return self._run(Population(bits, weights), width, purse, blind=False)

    def follow_blindly(self, width: int, purse: Purse) -> float | None:
        """From nothing, as the algorithm does."""
        start = np.full((1, len(self._guesser.candidates)), ALL_CLASSES, dtype=np.uint8)
        return self._run(Population(start, np.zeros(1)), width, purse, blind=True)

    def _run(self, start: Population, width: int, purse: Purse, blind: bool) -> float | None:
        n, tally, narrowing = start.rows.shape[1], self._guesser.tally, self._guesser.domains.tally
        rows: ByteArray = np.bitwise_or(start.rows, ALL_CLASSES << _OPEN_SHIFT, dtype=np.uint8)
        weights = start.weights
        guesses, counted = np.zeros(len(weights)), _AIM - 1 if blind else _AIM
        for goal in reversed(range(0, 3 * n, _STAGE)):
            if not purse.affords():
                return None
            parents, weight = split(weights, width, self._guesser.random)
            stage = Stage(np.empty((width, n), dtype=np.uint8), np.empty(width), np.empty(width))
            tally.ticks = _STAGE_TICKS + _VERTEX_TICKS * n * width
            narrowing.ticks = 0
            _advance(self._guesser, rows, parents, stage, goal, blind)
            purse.pay(tally.ticks + narrowing.ticks)
            if stage.gains.max() == -math.inf:
                return -math.inf
            rows, before, guesses = stage.rows, guesses[parents], counted * stage.difficulties
            weights = stage.gains + (weight + guesses - before)
        return log_sum(weights)
