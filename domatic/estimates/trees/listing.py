"""The trees of `fgps` and `lawler`, for the sampler and for memoising.

A sampled node is a row of four sets: the three of a `Cover`, and the vertices whose membership in
`lawler`'s subset X is still undecided. So one tree holds all of `lawler`'s 2^n listings.
"""

import math
from typing import NamedTuple

import numpy as np

from domatic.algorithms import fgps
from domatic.algorithms.fgps import Cover, Rule
from domatic.algorithms.vertex_sets import all_of
from domatic.estimates.guide import FloatArray
from domatic.estimates.trees.litters import (
    KernelTree,
    Litter,
    breeding,
    new_child,
    one_in,
    spread_out,
)
from domatic.estimates.trees.products import FINISHED, SPOTS, Branching, stepping
from domatic.kernels.bits import WORD
from domatic.kernels.jit import inlined
from domatic.kernels.wide import (
    WIDEST,
    Bits,
    BitsArray,
    lowest,
    members,
    new_sets,
    nothing,
    only,
    popcount,
)
from domatic.model.graph import Graph

TAKEN = 2  # the column of a node that holds the taken sets

# The traits: how many sets have each size, how many elements each frequency, and for the minimal
# sets, how many taken ones have each number of threats.
_SIZES, _FREQUENCIES, _LOG_SIZES, _LOG_FREQUENCIES, _LOG_SETS, _LOG_ELEMENTS = 0, 5, 10, 11, 12, 13
_THREATS, _TRAITS = 14, 19


class Listing(NamedTuple):
    """With `minimal` only the minimal dominating sets count, in a tree pruned to those."""

    search: fgps.Search
    minimal: bool
    logarithms: FloatArray


@inlined
def _visit(search: fgps.Search, cover: Cover) -> fgps.Visit:
    search.tally.waiting = 0
    fgps.push(search, cover)
    return fgps.visit(search)


@inlined
def _without_spoilers(closed: BitsArray, cover: Cover) -> Cover:
    """Discard each set that would leave a taken one no element of its own."""
    twice, available = fgps.covered_twice(closed, cover.taken), cover.available
    for x in members(cover.taken):
        spoilers = available
        for u in members(closed[x] & ~twice):
            spoilers &= closed[u]
        available &= ~spoilers
    return Cover(cover.uncovered, available, cover.taken)


@inlined
def _note_threats(closed: BitsArray, cover: Cover, sets: Bits, traits: FloatArray) -> None:
    """A taken set stays needed while one of its own elements is in no further taken set."""
    twice, threats = fgps.covered_twice(closed, cover.taken), 0
    for x in members(cover.taken):
        fewest, own = len(closed), closed[x] & ~twice
        for u in members(own):
            fewest = min(fewest, popcount(closed[u] & sets))
        if fewest:
            threats += one_in(fewest if popcount(own) == 1 else 0)
    spread_out(threats, traits, _THREATS)


@inlined
def has_short_clause(closed: BitsArray, taken: Bits) -> bool:
    """Whether some N[v] has at most one vertex outside D, which ends D's formula at its root."""
    for neighbourhood in closed:  # noqa: SIM110 (numba has no generator expressions)
        if popcount(neighbourhood & ~taken) < 2:
            return True
    return False


@inlined
def _add_child(listing: Listing, cover: Cover, undecided: Bits, litter: Litter) -> None:
    closed, logarithms, row = listing.search.closed, listing.logarithms, new_child(litter, 0.0)
    child, traits, sets = litter.children[row], litter.traits[row], nothing(undecided)
    child[0], child[1], child[2], child[3] = (
        cover.uncovered,
        cover.available,
        cover.taken,
        undecided,
    )
    sizes = frequencies = 0
    log_sizes = log_frequencies = 0.0
    for u in members(cover.uncovered):
        holders = closed[u] & cover.available
        sets |= holders
        frequencies += one_in(max(popcount(holders), 1) - 1)
        log_frequencies += logarithms[popcount(holders)]
    for x in members(sets):
        size = popcount(closed[x] & cover.uncovered)
        sizes += one_in(size - 1)
        log_sizes += logarithms[size]
    spread_out(sizes, traits, _SIZES)
    spread_out(frequencies, traits, _FREQUENCIES)
    traits[_LOG_SIZES], traits[_LOG_FREQUENCIES] = log_sizes, log_frequencies
    traits[_LOG_SETS] = logarithms[popcount(sets) + 1]
    traits[_LOG_ELEMENTS] = logarithms[popcount(cover.uncovered) + 1]
    measure = popcount(sets) + popcount(cover.uncovered)
    litter.classes[row] = measure // 3
    litter.tally.steps += 30 + measure
    if listing.minimal:
        _note_threats(closed, cover, sets, traits)
        litter.classes[row] = measure // 6 * 2 + has_short_clause(closed, cover.taken)
        litter.tally.steps += len(closed)


@inlined
def _decide_a_vertex(listing: Listing, cover: Cover, undecided: Bits, litter: Litter) -> float:
    """Keep a vertex in X or not. A subset that does not dominate costs one node, its root."""
    vertex = only(lowest(undecided), undecided)
    rest, smaller = (
        undecided & ~vertex,
        Cover(cover.uncovered, cover.available & ~vertex, cover.taken),
    )
    _add_child(listing, cover, rest, litter)
    if _visit(listing.search, smaller).rule == Rule.DEAD:
        return math.ldexp(1.0, popcount(rest))
    _add_child(listing, smaller, rest, litter)
    return 0.0


@inlined
def _add_hopeful_children(listing: Listing, litter: Litter) -> None:
    """Those waiting nodes that may still give a minimal set, after the moves that this forces."""
    search, closed = listing.search, listing.search.closed
    while search.tally.waiting:
        place = search.tally.waiting - 1
        cover = _without_spoilers(closed, fgps.node_at(search, place))
        litter.tally.steps += 20 + popcount(cover.available) // 2 + 3 * popcount(cover.taken)
        search.tally.waiting = place
        if not fgps.is_minimal(closed, cover.taken):
            continue
        fgps.push(search, cover)
        if fgps.visit(search).rule not in (Rule.ONLY_SET, Rule.DEAD):
            search.tally.waiting = place
            _add_child(listing, cover, nothing(cover.taken), litter)


@inlined
def _bear(listing: Listing, node: BitsArray, litter: Litter) -> float:
    """Go down to the next node that branches or is a leaf."""
    search, cover, undecided = listing.search, Cover(node[0], node[1], node[2]), node[3]
    if undecided:
        return _decide_a_vertex(listing, cover, undecided, litter)
    nodes = 0
    while True:
        nodes += 1
        litter.tally.steps += 10 + popcount(cover.available) // 2
        visited = _visit(search, cover)
        cover = fgps.node_at(search, 0)
        if search.tally.waiting != 1 or not cover.uncovered:
            break
    if listing.minimal:
        _add_hopeful_children(listing, litter)
        return 1.0 * visited.minimal
    for place in range(search.tally.waiting):
        _add_child(listing, fgps.node_at(search, place), undecided, litter)
    return float(nodes)


_breed = breeding(_bear)


def sampled_tree(graph: Graph, *, minimal: bool = False, subsets: bool = False) -> KernelTree:
    n, root = graph.n, new_sets((1, 4), graph.n)
    root[0, [0, 1, 3] if subsets else [0, 1]] = all_of(n)
    logarithms = np.log(np.arange(n + 2).clip(1))
    return KernelTree(
        _breed,
        Listing(fgps.new_search(graph), minimal, logarithms),
        root,
        traits=_TRAITS if minimal else _THREATS,
        most_children=graph.max_degree + 2,
        depth=3 * n // 2 if subsets else 2 * n // 3,
        price=0.006 if n <= WORD else 0.0075,
    )


@inlined
def _turn(closed: BitsArray, visited: fgps.Visit) -> int:
    """The order of `_choose_rule`: by rule, then by what the rule compares, then by vertex."""
    node, rule, subject = visited.node, visited.rule, visited.subject
    if rule == Rule.COVERED:
        return FINISHED
    if rule == Rule.DEAD:
        return 0
    if rule in (Rule.ONLY_SET, Rule.ONLY_SINGLETONS):
        return (1 + (rule == Rule.ONLY_SINGLETONS)) * SPOTS + subject
    compared = 0
    if rule == Rule.SIZE_FIVE:
        compared = WIDEST - popcount(closed[subject] & node.uncovered)
    elif rule == Rule.EDGES:
        compared = popcount(closed[subject] & node.available)
    rank: int = 2 * WIDEST * rule.value + compared
    return rank * SPOTS + subject


@inlined
def _branch(search: fgps.Search, row: BitsArray, children: BitsArray) -> tuple[int, int]:
    visited = _visit(search, Cover(row[0], row[1], nothing(row[0])))
    for place in range(search.tally.waiting):
        children[place, 0], children[place, 1] = search.uncovered[place], search.available[place]
    return _turn(search.closed, visited), search.tally.waiting


def _every_subset(n: int) -> BitsArray:
    return np.column_stack([all_of(n).repeat(1 << n), np.arange(1 << n)])


FGPS = Branching(stepping(_branch), fgps.new_search, lambda n: all_of(n).repeat(2).reshape(1, 2))
LAWLER = FGPS._replace(roots=_every_subset)
