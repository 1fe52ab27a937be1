"""A population of Schoening's walks, followed backwards from partitions to their starts.

Forwards, a walk must find a needle. Backwards it cannot miss, as any colouring is a start. Each
step goes to an *origin*, a colouring from which the walk could have come, and the weight is
multiplied by the walk's chance of that step over the chance with which it was picked. A walk
that ends early is one that stays at its partition for the remaining steps.
"""

import math
from typing import NamedTuple

import numpy as np

from domatic.algorithms.schoening import (
    OTHER_CLASSES,
    STEPS_PER_VERTEX,
    Walk,
    misses_a_class,
    new_walk,
    one_of,
    other_class,
    recolour,
    recount,
    size_of,
)
from domatic.estimates.tries.chance import FloatArray, Purse, log_sum
from domatic.estimates.tries.partitions import Population, uniform
from domatic.estimates.tries.populations import split
from domatic.estimates.tries.walk_guide import Guide, Odds
from domatic.kernels.jit import inlined, kernel, routine
from domatic.kernels.rng import RandomState
from domatic.model.graph import Graph, IntArray

# Chances are summed as whole numbers, so that taking a term out again leaves no residue.
_ONE = 2**40
_ROWS = 10  # of n words each hold a `Walker`
_FRESH = -1  # in place of the violated constraints, before they are counted
_STAGE = 8  # steps between two splittings
_MOST_BYTES = 2**25  # in a population
_STAGE_TICKS, _VERTEX_TICKS, _MEMBER_TICKS = 70_000, 4, 15


class Walker(NamedTuple):
    """A walk and its origins, which are numbered by the vertex that differs and its class there.

    `pull` is the chance of the step from an origin to here, times the constraints violated there.
    `more` is how many more those are than here.
    """

    walk: Walk
    pull: IntArray
    more: IntArray
    touching: IntArray  # the violated constraints that hold each vertex
    near: IntArray  # the vertices of N[v] that are in one


class Walkers(NamedTuple):
    words: IntArray
    violated: IntArray
    near: IntArray  # how many vertices are
    weights: FloatArray


class Scratch(NamedTuple):
    walk: Walk
    table: FloatArray  # the odds of an origin, by the place of its vertex and by `more`
    sums: FloatArray


@inlined
def _outlook(counts: int) -> int:
    """Bit 2c + w says that a constraint is violated once a member of class c takes choice w."""
    outlook = 0
    for colour in range(3):
        for which in range(OTHER_CLASSES):
            there = misses_a_class(counts - one_of(colour) + one_of(other_class(colour, which)))
            outlook |= there << OTHER_CLASSES * colour + which
    return outlook


@inlined
def _touch(walker: Walker, u: int, change: int) -> None:
    walk = walker.walk
    walker.touching[u] += change
    if walker.touching[u] == (change > 0):
        for v in walk.members[walk.offsets[u] : walk.offsets[u + 1]]:
            walker.near[v] += change


@routine
def _account(walker: Walker, v: int, counts: int, moved: int, colour: int) -> None:
    """Update the origins in N[v], which had these `counts` when `moved` had this `colour`."""
    walk = walker.walk
    before, after = _outlook(counts), _outlook(walk.counts[v])
    change = np.int64(misses_a_class(walk.counts[v])) - np.int64(misses_a_class(counts))
    if not (before | after):
        return
    share = _ONE // (size_of(walk, v) * OTHER_CLASSES)
    for u in walk.members[walk.offsets[v] : walk.offsets[v + 1]]:
        was = before >> OTHER_CLASSES * (colour if u == moved else walk.colours[u])
        now = after >> OTHER_CLASSES * walk.colours[u]
        for which in range(OTHER_CLASSES):
            there = (now >> which & 1) - (was >> which & 1)
            walker.pull[np.uint64(OTHER_CLASSES * u + which)] += share * there
            walker.more[np.uint64(OTHER_CLASSES * u + which)] += there - change
        if change:
            _touch(walker, u, int(change))


@inlined
def _begin(walker: Walker) -> None:
    """Find the origins of a walker that has only its colours."""
    recount(walker.walk)
    ample = 2 * (one_of(0) + one_of(1) + one_of(2))  # such counts have no part in any origin
    for v in range(len(walker.near)):
        _account(walker, v, ample, -1, 0)


@inlined
def _fill_table(table: FloatArray, odds: Odds, violated: int) -> None:
    """The odds of an origin for each unit of its pull. The middle column is for `more` = 0."""
    middle, slopes, up, down = table.shape[1] // 2, odds.slopes, 1.0, 1.0
    for more in range(middle + 1):
        for place, factor in enumerate(odds.places):
            table[place, middle + more] = factor * up / max(violated + more, 1)
            table[place, middle - more] = factor * down / max(violated - more, 1)
        up *= slopes[min(violated + more, len(slopes) - 1)]
        down /= slopes[max(violated - more - 1, 0)]


@inlined
def _odds_of(walker: Walker, table: FloatArray, u: int, which: int) -> float:
    """Unsigned indices spare numba the test for negative ones, in the loop that takes the time."""
    vertex, origin = np.uint64(u), np.uint64(OTHER_CLASSES * u + which)
    place = np.uint64((walker.touching[vertex] == 0) + (walker.near[vertex] == 0))
    column = np.uint64(table.shape[1] // 2 + walker.more[origin])
    odds: float = walker.pull[origin] * table[place, column]
    return odds


@inlined
def _first_above(sums: FloatArray, mark: float) -> int:
    first, last = 0, len(sums) - 1
    while first < last:
        middle = (first + last) // 2
        first, last = (middle + 1, last) if sums[middle] <= mark else (first, middle)
    return first


@inlined
def _step_back(walker: Walker, scratch: Scratch, odds: Odds) -> float:
    """Move to an origin, or stay at a partition. Gives the factor on the weight."""
    walk, table, moving = walker.walk, scratch.table, 0.0
    _fill_table(table, odds, walk.tally.violated)
    for u in range(len(scratch.sums)):
        moving += _odds_of(walker, table, u, 0) + _odds_of(walker, table, u, 1)
        scratch.sums[u] = moving
    total = moving + (0 if walk.tally.violated else _ONE * odds.stay)
    mark = uniform(walk.random) * total
    if mark >= moving:
        return total / (_ONE * odds.stay)
    u = _first_above(scratch.sums, mark)
    first, second = _odds_of(walker, table, u, 0), _odds_of(walker, table, u, 1)
    which = int(uniform(walk.random) * (first + second) >= first)
    pull = walker.pull[OTHER_CLASSES * u + which] / _ONE
    colour = walk.colours[u]
    recolour(walk, u, other_class(colour, which))
    for v in walk.members[walk.offsets[u] : walk.offsets[u + 1]]:
        _account(walker, v, walk.counts[v] - one_of(walk.colours[u]) + one_of(colour), u, colour)
    factor: float = pull / walk.tally.violated * total / (second if which else first)
    return factor


@kernel
def _advance(
    scratch: Scratch, odds: Odds, steps: int, old: Walkers, parents: IntArray, new: Walkers
) -> None:
    """Take a copy of each parent back by some steps. Its weight is the factor that it gains."""
    walk, n = scratch.walk, len(scratch.sums)
    for place, parent in enumerate(parents):
        source, words = old.words[parent], new.words[place]
        for index in range(len(words)):
            words[index] = source[index]
        own = words[:n], words[n : 2 * n], words[2 * n : 3 * n], words[3 * n : 4 * n]
        origins = words[4 * n : 6 * n], words[6 * n : 8 * n], words[8 * n : 9 * n], words[9 * n :]
        walker = Walker(Walk(walk.offsets, walk.members, *own, walk.random, walk.tally), *origins)
        walk.tally.violated, gain, near = old.violated[parent], 1.0, 0
        if walk.tally.violated == _FRESH:
            _begin(walker)
        for _ in range(steps):
            gain *= _step_back(walker, scratch, odds)
        for v in range(len(walker.near)):
            near += walker.near[v] > 0
        new.violated[place], new.near[place] = walker.walk.tally.violated, near
        new.weights[place] = math.log(max(gain, 1e-300))


class Walks:
    """Follows walks on one graph from partitions to their starts."""

    def __init__(self, graph: Graph, random: RandomState) -> None:
        table = np.empty((3, 2 * graph.max_degree + 3))
        self._scratch = Scratch(new_walk(graph, random), table, np.empty(graph.n))
        self._guide, self._n = Guide(graph), graph.n
        sizes = graph.degrees + 1.0
        changed = (sizes**2).mean() * (sizes**2).sum() / sizes.sum() / sizes.mean()
        self._step_ticks = _VERTEX_TICKS * graph.n + _MEMBER_TICKS * changed
        self.most_width = _MOST_BYTES // (8 * _ROWS * graph.n)

    def _walkers(self, width: int) -> Walkers:
        violated, near = np.zeros((2, width), dtype=np.int64)
        words = np.zeros((width, _ROWS * self._n), dtype=np.int64)
        return Walkers(words, violated, near, np.empty(width))

    def follow(self, partitions: Population, width: int, purse: Purse) -> float | None:
        walkers, spare, guide = self._walkers(width), self._walkers(width), self._guide
        parents, weight = split(partitions.weights, width, self._scratch.walk.random)
        walkers.words[:, : self._n], walkers.violated[:] = partitions.rows[parents], _FRESH
        weights, guesses = np.full(width, weight), np.zeros(width)
        for time in range(STEPS_PER_VERTEX * self._n, 0, -_STAGE):
            steps = min(_STAGE, time)
            ticks = _STAGE_TICKS + width * (steps + 1) * self._step_ticks
            if not purse.affords(ticks):
                return None
            purse.pay(ticks)
            parents, weight = split(weights, width, self._scratch.walk.random)
            _advance(self._scratch, guide.odds(time - steps / 2), steps, walkers, parents, spare)
            walkers, spare, before = spare, walkers, guesses[parents]
            guesses = guide.guess(time - steps, walkers.violated, walkers.near)
            weights = walkers.weights + (weight + guesses - before)
        return log_sum(weights) - self._n * math.log(3)
