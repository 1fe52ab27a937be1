"""The tree of `riege-rothe`, for the sampler and for memoising.

A node is a row of six sets: for each class the vertices that it does not dominate, and then for
each class the unassigned vertices that may join it.
"""

from typing import NamedTuple

import numpy as np

from domatic.algorithms import riege_rothe
from domatic.algorithms.riege_rothe import URGENT, Choice, Search, in_any
from domatic.algorithms.vertex_sets import all_of
from domatic.estimates.guide import FloatArray
from domatic.estimates.trees.litters import KernelTree, Litter, breeding, new_child
from domatic.estimates.trees.products import FINISHED, SPOTS, Branching, stepping
from domatic.kernels.bits import WORD
from domatic.kernels.jit import inlined
from domatic.kernels.wide import WIDEST, BitsArray, members, only, popcount
from domatic.model.graph import Graph

# The traits: how many needs (a vertex and a class that it lacks) each number of vertices can meet,
# how many offers (a vertex and a class that it may join) have each gap, and how many vertices have
# each number of open sets with each balance.
_MOST = 4
_NEEDS, _OFFERS, _BALANCES, _LOG_NEEDS, _LOG_GAPS, _STALLED, _TRAITS = 0, 5, 10, 19, 20, 21, 22


class Gaps(NamedTuple):
    search: Search
    logarithms: FloatArray


@inlined
def _root(search: Search, row: BitsArray) -> Choice:
    """Expand a row as the only node."""
    for i in range(3):
        search.undominated[0, i], search.allowed[0, i] = row[i], row[3 + i]
    search.tally.waiting = 1
    return riege_rothe.expand(search, 0)


@inlined
def _store(search: Search, place: int, row: BitsArray) -> None:
    for i in range(3):
        row[i], row[3 + i] = search.undominated[place, i], search.allowed[place, i]


@inlined
def _describe(gaps: Gaps, row: BitsArray, traits: FloatArray) -> int:
    """Fill in the traits, and give the number of needs."""
    closed, logarithms, needs = gaps.search.closed, gaps.logarithms, 0
    unassigned = row[3] | row[4] | row[5]
    for i in range(3):
        needs += popcount(row[i])
        for v in members(row[i]):
            able = popcount(closed[v] & row[3 + i])
            traits[_NEEDS + min(able, _MOST)] += 1
            traits[_LOG_NEEDS] += logarithms[able]
        for v in members(row[3 + i]):
            gap = popcount(closed[v] & row[i])
            traits[_OFFERS + min(gap, _MOST)] += 1
            traits[_LOG_GAPS] += logarithms[gap]
    for v in members(row[0] | row[1] | row[2]):
        vertex = only(v, unassigned)
        open_sets = bool(row[0] & vertex) + bool(row[1] & vertex) + bool(row[2] & vertex)
        balance = popcount(closed[v] & unassigned) - open_sets
        if 0 <= balance < 3:
            traits[_BALANCES + 3 * (open_sets - 1) + balance] += 1
    traits[_STALLED] = traits[_NEEDS] > 0
    return needs


@inlined
def _bear(gaps: Gaps, node: BitsArray, litter: Litter) -> float:
    """Follow each child through its forced moves, so that the guide sees only live ones."""
    search, first = gaps.search, litter.tally.born
    _root(search, node)
    count, nodes = search.tally.waiting, 1
    for place in range(count):
        _store(search, place, litter.children[first + place])
    for place in range(count):
        row = litter.children[first + place]
        while True:
            _root(search, row)
            litter.tally.steps += 10 + 2 * popcount(in_any(search.allowed, 0))
            if search.tally.waiting != 1:
                break
            nodes += 1
            _store(search, 0, row)
        if not search.tally.waiting:
            nodes += 1
            continue
        kept = new_child(litter, 0.0)
        for i in range(6):
            litter.children[kept, i] = row[i]
        needs = _describe(gaps, row, litter.traits[kept])
        litter.classes[kept] = needs // 3
        litter.tally.steps += 30 + 3 * needs
    return float(nodes)


_breed = breeding(_bear)


def _start(n: int) -> BitsArray:
    return all_of(n).repeat(6).reshape(1, 6)


def sampled_tree(graph: Graph) -> KernelTree:
    n = graph.n
    return KernelTree(
        _breed,
        Gaps(riege_rothe.new_search(graph), np.log(np.arange(n + 1).clip(1))),
        _start(n),
        traits=_TRAITS,
        most_children=3,
        depth=3 * n // 2,
        price=0.004 if n <= WORD else 0.005,
    )


@inlined
def _branch(search: Search, row: BitsArray, children: BitsArray) -> tuple[int, int]:
    """A component whose gaps are all 0 has finished: it waits until the whole node ends."""
    choice = _root(search, row)
    if not choice.maxgap:
        return FINISHED, 0
    for place in range(search.tally.waiting):
        _store(search, place, children[place])
    by_gaps = (WIDEST + 2 - choice.maxgap) * 4 * WIDEST - choice.sumgap
    return (0 if choice.maxgap == URGENT else by_gaps) * SPOTS + choice.vertex, search.tally.waiting


RIEGE_ROTHE = Branching(stepping(_branch), riege_rothe.new_search, _start)
