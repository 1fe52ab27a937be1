"""The tree of `degree-branch` on a connected graph, for the sampler and for memoising.

A node is a row with each vertex's class. A vertex is *doomed* if it is on the frontier and has
fewer open neighbours than open sets. It stays so, and ends the branch when its turn comes.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.algorithms import degree_branch
from domatic.algorithms.partial import (
    ALL_CLASSES,
    UNASSIGNED,
    Partial,
    new_partial,
    reassign,
    restore,
)
from domatic.estimates.guide import Brood, FloatArray
from domatic.estimates.memo import Memo, Recursion
from domatic.estimates.trees.litters import KernelTree, Litter, breeding, new_child
from domatic.kernels.bits import popcount
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.kernels.rng import RandomState, below, new_random_state
from domatic.model.graph import Graph, IntArray

Colours = NDArray[np.int8]

_DRAWS = (9, 2000)  # of a node's assignments, where they are too many to go through
_MOST_MEMO_BYTES = 50_000_000  # for the children of one node
_LOG_3 = math.log(3)

# The traits: a guess at the logarithm of the subtree; up to the vertex at which that peaks, the
# vertices that get assigned and those that need a class, by their open sets; and the like beyond.
_GUESS, _CLAIMS, _NEEDY, _REACH, _LOG_REACH, _UNASSIGNED, _TRAITS = 0, 1, 2, 5, 6, 7, 8


class Growth(NamedTuple):
    """`risks[s, k]` is -log of the chance that k random classes include s given ones."""

    partial: Partial
    path: degree_branch.Path
    risks: FloatArray
    claimed: IntArray  # for each vertex, the number of the last child that looked at it
    random: RandomState
    tally: Tally


def _new_growth(graph: Graph, seed: int) -> Growth:
    k = np.arange(graph.max_degree + 2)
    two, one = (2 / 3) ** k, (1 / 3) ** k
    chances = np.array([k * 0 + 1, 1 - two, 1 - 2 * two + one, 1 - 3 * two + 3 * one])
    return Growth(
        new_partial(graph),
        degree_branch.new_path(graph.n),
        -np.log(chances.clip(1e-3, 1)),
        np.zeros(graph.n, dtype=np.int64),
        new_random_state(seed),
        new_tally(draws=_DRAWS[0], looks=0),
    )


@inlined
def _open_branching(growth: Growth, node: Colours) -> int:
    """The number of vertices that the node's branching assigns, or -1 for a leaf."""
    partial, path = growth.partial, growth.path
    restore(partial, node)
    path.tally.depth, path.tally.at_node = 0, False
    if partial.tally.open_sets:
        degree_branch.branch(partial, path)
    count: int = path.ends[0] - path.starts[0]
    return count if path.tally.depth else -1


@inlined
def _next_child(growth: Growth) -> bool:
    degree_branch.move_to_next_node(growth.partial, growth.path)
    found: bool = growth.path.tally.at_node != 0
    growth.path.tally.at_node = False
    return found


@inlined
def _open_count(partial: Partial, v: int) -> int:
    seen = partial.seen[v, 0] + partial.seen[v, 1] + partial.seen[v, 2]
    count: int = partial.offsets[v + 1] - partial.offsets[v] - seen
    return count


@inlined
def _claim(growth: Growth, v: int) -> int:
    """Mark the open neighbours of v, and give the number that were not yet marked."""
    partial, look, fresh = growth.partial, growth.tally.looks, 0
    for place in range(partial.offsets[v], partial.offsets[v + 1]):
        u = partial.members[place]
        fresh += (growth.claimed[u] != look) & (partial.colours[u] == UNASSIGNED)
        growth.claimed[u] = look
    return fresh


@inlined
def _add_child(growth: Growth, log_share: float, litter: Litter) -> None:
    """The guess goes through the vertices in order, as if each branched and none helped another."""
    partial, row = growth.partial, new_child(litter, log_share)
    traits, n = litter.traits[row], len(partial.colours)
    unassigned = claims = looked = 0
    for v in range(n):
        litter.children[row, v] = partial.colours[v]
        unassigned += partial.colours[v] == UNASSIGNED
    growth.tally.looks += 1
    level = peak = 0.0
    needy = peak_needy = peak_claims = reach = 0
    for v in range(n):
        if not partial.open_sets[v]:
            continue
        open_sets, count = popcount(partial.open_sets[v]), _open_count(partial, v)
        if count < open_sets < 3:
            break
        if count and claims < unassigned:
            fresh = _claim(growth, v)
            claims += fresh
            level += _LOG_3 * fresh
            looked += partial.offsets[v + 1] - partial.offsets[v]
        level -= growth.risks[open_sets, count]
        needy += 1 << 20 * (open_sets - 1)
        reach += 1
        if level > peak:
            peak, peak_claims, peak_needy = level, claims, needy
    traits[_GUESS], traits[_CLAIMS], traits[_UNASSIGNED] = peak, peak_claims, unassigned
    traits[_REACH], traits[_LOG_REACH] = peak - level, math.log1p(reach)
    for i in range(3):
        traits[_NEEDY + i] = peak_needy >> 20 * i & (1 << 20) - 1
    litter.classes[row] = int(peak / 1.5)
    litter.tally.steps += 60 + n + looked + 3 * reach


@inlined
def _bear(growth: Growth, node: Colours, litter: Litter) -> float:
    partial, path, draws = growth.partial, growth.path, growth.tally.draws
    count = _open_branching(growth, node)
    litter.tally.steps += 100 + 4 * len(node)
    if count * _LOG_3 <= math.log(3 * draws + 0.5):
        while _next_child(growth):
            _add_child(growth, 0.0, litter)
            litter.tally.steps += 100
        return 1.0
    for _ in range(draws):
        for place in range(path.starts[0], path.ends[0]):
            u = partial.trail[place]
            reassign(partial, u, below(growth.random, 3))
            litter.tally.steps += 8 * (partial.offsets[u + 1] - partial.offsets[u])
        if degree_branch.is_child(partial, path.vertices[0]):
            _add_child(growth, count * _LOG_3 - math.log(draws), litter)
    return 1.0


_breed = breeding(_bear)


class SampledTree(KernelTree):
    def __init__(self, graph: Graph, seed: int) -> None:
        root = np.full((1, graph.n), UNASSIGNED, dtype=np.int8)
        super().__init__(
            _breed,
            _new_growth(graph, seed),
            root,
            traits=_TRAITS,
            most_children=0,
            depth=graph.n // 2,
            price=0.0024,
        )

    def expand(self, nodes: Colours, room: int) -> Brood:
        draws = min(max(3 * room // max(len(nodes), 1), _DRAWS[0]), _DRAWS[1])
        self.state.tally.draws, self.most_children = draws, 3 * draws
        return super().expand(nodes, room)


@inlined
def _write_key(growth: Growth, key: Colours) -> None:
    """What decides the subtree: the open sets before the first doomed vertex, their open
    neighbours, and whether there is a doomed vertex. The classes are renamed in a fixed order.
    """
    partial, n = growth.partial, len(key) - 1
    growth.tally.looks += 1
    end, first, second, third = n, 0, 0, 0
    for v in range(n):
        open_sets = partial.open_sets[v]
        if open_sets:
            if open_sets != ALL_CLASSES and _open_count(partial, v) < popcount(open_sets):
                end = v
                break
            _claim(growth, v)
            first = (3 * first + (open_sets & 1)) & 0xFFFFFFFFFFFF
            second = (3 * second + (open_sets >> 1 & 1)) & 0xFFFFFFFFFFFF
            third = (3 * third + (open_sets >> 2)) & 0xFFFFFFFFFFFF
    first_name = (second < first) + (third < first)
    second_name = (first <= second) + (third < second)
    third_name = 3 - first_name - second_name
    for v in range(n):
        sets = partial.open_sets[v] if v < end else 0
        renamed = (
            (sets & 1) << first_name | (sets >> 1 & 1) << second_name | sets >> 2 << third_name
        )
        is_open = growth.claimed[v] == growth.tally.looks and partial.colours[v] == UNASSIGNED
        key[v] = renamed + 8 * is_open
    key[n] = end < n


@kernel
def _list_children(growth: Growth, node: Colours, children: Colours, keys: Colours) -> int:
    count = 0
    _open_branching(growth, node)
    while _next_child(growth):
        for v in range(len(node)):
            children[count, v] = growth.partial.colours[v]
        _write_key(growth, keys[count])
        count += 1
    return count


class Subtrees(Memo[int]):
    """A node is its key. `solved` says whether a partition has been met."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(b"")
        n, most = graph.n, 3**graph.max_degree
        self._growth, self.solved = _new_growth(graph, 0), False
        self._children = np.empty((most, n), dtype=np.int8)
        self._keys = np.empty((most, n + 1), dtype=np.int8)
        self._example = np.full(n, UNASSIGNED, dtype=np.int8)
        _list_children(self._growth, np.zeros(n, dtype=np.int8), self._children, self._keys)

    @staticmethod
    def fits(graph: Graph) -> bool:
        return 2 * graph.n * math.pow(3, min(graph.max_degree, 20)) <= _MOST_MEMO_BYTES

    def nodes(self, value: int) -> int:
        return value

    def evaluate(self, node: bytes) -> Recursion[int]:
        n = len(self._example)
        self.solved |= node == bytes(n + 1)
        count = _list_children(self._growth, self._example, self._children, self._keys)
        self.meter.spend(15 + (count + 1) * (0.4 + 0.006 * n))
        keys = self._keys[:count].view(f"V{n + 1}").ravel().tolist()
        rows = {key: row for row, key in enumerate(keys)}
        examples, nodes = self._children[list(rows.values())], 1
        for (key, copies), example in zip(Counter(keys).items(), examples, strict=True):
            self.meter.spend(1)
            self._example = example
            nodes += copies * (yield key)
        return nodes
