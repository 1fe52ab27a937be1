"""Weighted random partitions, whose weights sum on average to the number of partitions.

A population of partial partitions branches on one vertex at a time. As long as it is small
enough it is the whole search tree, and all samples share that trunk. After that it is thinned,
and the chance to stay is the weight times a guess at the number of completions: the colourings
that the domains allow, times each neighbourhood's chance to hold all three classes.
"""

import math
from typing import NamedTuple

import numpy as np

from domatic.algorithms.partial import ALL_CLASSES
from domatic.estimates.tries.chance import (
    NO_PARTITION,
    ByteArray,
    FloatArray,
    Purse,
    Untrusted,
)
from domatic.estimates.tries.domains import Domains, fix, new_domains, widen_to
from domatic.kernels.bits import lowest, popcount, without_lowest
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.kernels.rng import RandomState, below
from domatic.model.graph import Graph, IntArray

# The chance of each class, for a vertex that takes a random one of its domain.
_SHARES = np.array([[(d >> c & 1) / max(d.bit_count(), 1) for c in range(3)] for d in range(8)])
_DIFFER = 1 - _SHARES @ _SHARES.T
_LOG_SIZES = np.log([max(d.bit_count(), 1) for d in range(8)])

_MOST_BYTES = 2**24  # in a population
_FIRST_SHARE = 0.25  # of the purse, for the order that is tried first
_TRUNK_TICKS = 150  # of the purse, for each vertex and each node of the trunk's width
_LAYER_TICKS, _NODE_TICKS, _GUESS_TICKS = 25_000, 200, 60


class Population(NamedTuple):
    """A row for each member, and the logarithm of its weight."""

    rows: ByteArray
    weights: FloatArray


class Brancher(NamedTuple):
    domains: Domains
    ranks: IntArray
    order: IntArray  # by falling rank, and then outwards from one vertex
    stamps: IntArray  # the child for which each neighbourhood was last looked at
    tally: Tally


@kernel
def uniform(random: RandomState) -> float:
    return (below(random, 2**31) + 0.5) / 2**31


@kernel
def _keep(weights: FloatArray, width: int, random: RandomState, kept: IntArray) -> int:
    """Choose at most `width`, write their places and new log weights, and give their number.

    The heavy ones all stay, and the others stay in proportion to their weights, at an equal new
    weight (Fearnhead and Clifford, 2003). So no member is doubled, and each keeps its mean weight.
    """
    top = -math.inf
    for weight in weights:
        top = max(top, weight)
    for place, weight in enumerate(weights):
        weights[place] = max(math.exp(weight - top), 1e-200)
    level, heavy, counted = math.inf, 0, -1
    while counted < heavy < width:
        light = 0.0
        for weight in weights:
            light += weight * (weight <= level)
        level, counted, heavy = light / (width - heavy), heavy, 0
        for weight in weights:
            heavy += weight > level
    count, progress = 0, uniform(random)
    for place, weight in enumerate(weights):
        progress += min(weight / level, 1)
        if progress >= 1:
            progress -= 1
            kept[count], weights[count] = place, top + math.log(max(weight, level))
            count += 1
    return count


def _thinned(population: Population, width: int, random: RandomState) -> Population:
    if len(population.weights) <= width:
        return population
    weights, kept = population.weights.copy(), np.empty(len(population.weights), dtype=np.int64)
    count = _keep(weights, width, random, kept)
    return Population(population.rows[kept[:count]], weights[:count])


@inlined
def _satisfied_share(domains: Domains, classes: ByteArray, v: int) -> float:
    """The chance that N[v] holds all classes, by inclusion and exclusion.

    Two neighbours of degree 2 must differ for the sake of both, which must count only once.
    """
    offsets, counted_twice = domains.offsets, 1.0
    none_0 = none_1 = none_2 = only_0 = only_1 = only_2 = 1.0
    for u in domains.members[offsets[v] : offsets[v + 1]]:
        own = classes[u]
        first, second, third = _SHARES[own, 0], _SHARES[own, 1], _SHARES[own, 2]
        none_0, none_1, none_2 = none_0 * (1 - first), none_1 * (1 - second), none_2 * (1 - third)
        only_0, only_1, only_2 = only_0 * first, only_1 * second, only_2 * third
        if offsets[v + 1] - offsets[v] == offsets[u + 1] - offsets[u] == 3 and u < v:
            counted_twice *= _DIFFER[own, classes[v]]
    return (1 - none_0 - none_1 - none_2 + only_0 + only_1 + only_2) / counted_twice


@inlined
def _gain(brancher: Brancher, parent: ByteArray) -> float:
    """The logarithm of the guess for the present domains over the guess for their parent."""
    domains, gain, ratio = brancher.domains, 0.0, 1.0
    brancher.tally.children += 1
    for change in range(domains.tally.changes):
        u = domains.narrowed[change]
        if domains.before[change] == parent[u]:
            gain += _LOG_SIZES[domains.classes[u]] - _LOG_SIZES[parent[u]]
        for v in domains.members[domains.offsets[u] : domains.offsets[u + 1]]:
            if brancher.stamps[v] != brancher.tally.children:
                brancher.stamps[v] = brancher.tally.children
                share = _satisfied_share(domains, domains.classes, v)
                ratio *= share / _satisfied_share(domains, parent, v)
                domains.tally.ticks += _GUESS_TICKS
                if not 1e-100 < ratio < 1e100:
                    gain, ratio = gain + math.log(ratio), 1.0
    return gain + math.log(ratio)


@inlined
def _next_vertex(brancher: Brancher, classes: ByteArray) -> int:
    """The first open vertex, or one of its rank that has only two classes left; else -1."""
    first = -1
    for u in brancher.order:
        if first >= 0 and brancher.ranks[u] < brancher.ranks[first]:
            break
        if popcount(classes[u]) == 2:
            return int(u)
        if first < 0 and classes[u] == ALL_CLASSES:
            first = u
    return first


@inlined
def _copy(source: ByteArray, target: ByteArray) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@kernel
def _branch(brancher: Brancher, parents: Population, children: Population, first: bool) -> int:
    """Write the children, and give their number; or -1 if all parents are partitions.

    The `first` vertex takes only one class, which stands for all three.
    """
    domains, count, branched = brancher.domains, 0, False
    for place, parent in enumerate(parents.rows):
        u = _next_vertex(brancher, parent)
        branched |= u >= 0
        _copy(parent, domains.classes)
        classes = 1 if first or u < 0 else int(np.int64(parent[u]))
        while classes:
            if u < 0 or fix(domains, u, lowest(classes)):
                _copy(domains.classes, children.rows[count])
                children.weights[count] = parents.weights[place] + _gain(brancher, parent)
                count += 1
            widen_to(domains, 0)
            classes = without_lowest(classes)
    return count if branched else -1


def _outwards(graph: Graph) -> IntArray:
    """The vertices in the order of a breadth-first search from one of the highest degree."""
    neighbourhoods = graph.neighbourhoods()
    reached: dict[int, None] = {}
    for start in np.argsort(-graph.degrees, kind="stable").tolist():
        wave = [start]
        for v in wave:
            if v not in reached:
                reached[v] = None
                wave += neighbourhoods[v]
    return np.array(list(reached))


def _root(graph: Graph) -> Population:
    """No vertex in a class yet. The weight is the guess, times 3 for the first vertex."""
    sizes = graph.degrees + 1.0
    guess = graph.n * math.log(3) + np.log1p(3 * (1 / 3) ** sizes - 3 * (2 / 3) ** sizes).sum()
    guess += math.log(3 / 2) * (graph.degrees[graph.edges()] == 2).all(axis=1).sum()
    rows = np.full((1, graph.n), ALL_CLASSES, dtype=np.uint8)
    return Population(rows, np.array([guess + math.log(3)]))


class Partitions:
    """The sampler for a graph whose degrees are all 2 or more. Making it spends from `purse`.

    Branching wherever two classes are left ends soon on a graph with few partitions. Otherwise the
    vertices of high degree go first, which leaves the free choices for last.
    """

    def __init__(self, graph: Graph, purse: Purse) -> None:
        self.most_width = max(_MOST_BYTES // graph.n, 2)
        outwards, root, stamps = _outwards(graph), _root(graph), np.zeros(graph.n, dtype=np.int64)
        domains, tally = new_domains(graph), new_tally(children=0)
        for ranks, share in ((0 * graph.degrees, _FIRST_SHARE), (graph.degrees, 1)):
            order = outwards[np.argsort(-ranks[outwards], kind="stable")]
            self._brancher = Brancher(domains, ranks, order, stamps, tally)
            self._trunk, whole = self._grown(root, purse.part(share))
            if whole:
                break

    def _grown(self, trunk: Population, purse: Purse) -> tuple[Population, bool]:
        """The search tree's last level that the purse allows, and whether it is the last of all."""
        width = min(purse.ticks_to_plan / (_TRUNK_TICKS * trunk.rows.size), self.most_width)
        children = self._children(trunk, purse, first=True)
        while children is not None:
            trunk = children
            if not len(trunk.weights):
                raise Untrusted(NO_PARTITION)
            if len(trunk.weights) > width or not purse.affords():
                return trunk, False
            children = self._children(trunk, purse)
        return trunk, True

    def _children(
        self, parents: Population, purse: Purse, first: bool = False
    ) -> Population | None:
        width, n = parents.rows.shape
        children = Population(np.empty((3 * width, n), dtype=np.uint8), np.empty(3 * width))
        tally = self._brancher.domains.tally
        tally.ticks = 0
        count = _branch(self._brancher, parents, children, first)
        purse.pay(_LAYER_TICKS + tally.ticks + width * (_NODE_TICKS + n))
        return None if count < 0 else Population(children.rows[:count], children.weights[:count])

    def sample(self, width: int, random: RandomState, purse: Purse) -> Population | None:
        """Up to `width` colourings, perhaps none; or None if the purse runs out."""
        purse.pay(_GUESS_TICKS * len(self._trunk.weights))
        population = _thinned(self._trunk, width, random)
        while purse.affords():
            if (children := self._children(population, purse)) is None:
                classes = population.rows >> np.uint8(1)  # from their bits
                return Population(classes, population.weights)
            population = _thinned(children, width, random)
        return None
