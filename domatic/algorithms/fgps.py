"""List the minimal dominating sets in time 1.7697^n and polynomial space.

Fomin, Grandoni, Pyatkin and Stepanov (ISAAC 2005) list the minimal set covers of the universe V
by the sets N[v]. Each search node applies the first of eight rules that fits. The branches of a
rule are disjoint, so no cover comes twice; a leaf is a cover, and is kept if it is minimal.

The order and the conditions of the rules follow the paper as recalled. The branchings of rules
4 and 7 are our own, and satisfy the paper's recurrences under its weights.

The unit of work is one search node, leaves included.
"""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from domatic.errors import InputError
from domatic.kernels.bits import (
    WORD,
    bit,
    first_members,
    lowest,
    members_of,
    popcount,
    without_lowest,
)
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph, IntArray

_BATCH = 4096  # sets handed to Python at a time


class Rule(IntEnum):
    """The rules in the order in which they are tried, then the two kinds of leaf."""

    ONLY_SET = 0
    ONLY_SINGLETONS = 1
    SIZE_FIVE = 2
    SIZE_FOUR = 3
    TWO_SETS = 4
    SIZE_THREE = 5
    NESTED_PAIR = 6
    EDGES = 7
    COVERED = 8
    DEAD = 9


class Cover(NamedTuple):
    """A search node. Vertex v names both an element and the set N[v] of uncovered elements.

    As the graph is undirected, the sets that hold element u are `closed[u] & available`.
    """

    uncovered: int
    available: int
    taken: int


class Search(NamedTuple):
    """The graph, and the stack of nodes still to visit, one array for each field of `Cover`."""

    closed: IntArray
    uncovered: IntArray
    available: IntArray
    taken: IntArray
    tally: Tally


class Survey(NamedTuple):
    """What one pass over the available sets tells the rules."""

    nonempty: int
    largest: int
    largest_size: int
    in_one: int  # the elements in at least one set; likewise the next two
    in_two: int
    in_three: int
    in_non_singleton: int


def new_search(graph: Graph) -> Search:
    """A search that stands at its root."""
    n = graph.n
    # Each of at most n levels leaves fewer than n siblings waiting.
    uncovered, available, taken = np.empty((3, n * n + 1), dtype=np.int64)
    uncovered[0] = available[0] = first_members(n)
    taken[0] = 0
    return Search(graph.masks(), uncovered, available, taken, new_tally(waiting=1, nodes=0, sets=0))


@inlined
def push(search: Search, cover: Cover) -> None:
    top = search.tally.waiting
    search.uncovered[top], search.available[top], search.taken[top] = cover
    search.tally.waiting = top + 1


@inlined
def node_at(search: Search, place: int) -> Cover:
    return Cover(search.uncovered[place], search.available[place], search.taken[place])


@inlined
def _take(closed: IntArray, cover: Cover, x: int) -> Cover:
    return Cover(cover.uncovered & ~closed[x], cover.available & ~bit(x), cover.taken | bit(x))


@inlined
def _discard(cover: Cover, sets: int) -> Cover:
    return Cover(cover.uncovered, cover.available & ~sets, cover.taken)


@inlined
def _survey(closed: IntArray, cover: Cover) -> Survey:
    nonempty = largest = largest_size = in_one = in_two = in_three = in_non_singleton = 0
    rest = cover.available
    while rest:
        x = lowest(rest)
        rest = without_lowest(rest)
        elements = closed[x] & cover.uncovered
        size = popcount(elements)
        nonempty |= bit(x) if size else 0
        in_non_singleton |= elements if size > 1 else 0
        in_three |= in_two & elements
        in_two |= in_one & elements
        in_one |= elements
        if size > largest_size:
            largest, largest_size = x, size
    return Survey(nonempty, largest, largest_size, in_one, in_two, in_three, in_non_singleton)


@inlined
def _pair_around_another_set(closed: IntArray, cover: Cover) -> int:
    """A set of size 2 that contains or equals another set, or -1."""
    rest = cover.available
    while rest:
        x = lowest(rest)
        rest = without_lowest(rest)
        pair = closed[x] & cover.uncovered
        if popcount(pair) != 2:
            continue
        meeting = closed[lowest(pair)] | closed[lowest(without_lowest(pair))]
        others = meeting & cover.available & ~bit(x)
        while others:
            if not closed[lowest(others)] & cover.uncovered & ~pair:
                return x
            others = without_lowest(others)
    return -1


@inlined
def _rarest_element(closed: IntArray, cover: Cover) -> int:
    rarest, least = -1, WORD + 1
    rest = cover.uncovered
    while rest:
        u = lowest(rest)
        rest = without_lowest(rest)
        frequency = popcount(closed[u] & cover.available)
        if frequency < least:
            rarest, least = u, frequency
    return rarest


@inlined
def _choose_rule(closed: IntArray, cover: Cover, survey: Survey) -> tuple[Rule, int]:
    """The first rule that applies, in the order the 1.7697^n analysis needs.

    With it comes the element or the set that it applies to.
    """
    uncovered = cover.uncovered
    if uncovered & ~survey.in_one:
        return Rule.DEAD, -1
    if uncovered & ~survey.in_two:
        return Rule.ONLY_SET, lowest(uncovered & ~survey.in_two)
    if uncovered & ~survey.in_non_singleton:
        return Rule.ONLY_SINGLETONS, lowest(uncovered & ~survey.in_non_singleton)
    if survey.largest_size >= 5:
        return Rule.SIZE_FIVE, survey.largest
    if survey.largest_size == 4:
        return Rule.SIZE_FOUR, survey.largest
    if uncovered & ~survey.in_three:
        return Rule.TWO_SETS, lowest(uncovered & ~survey.in_three)
    if survey.largest_size == 3:
        return Rule.SIZE_THREE, survey.largest
    pair = _pair_around_another_set(closed, cover)
    if pair >= 0:
        return Rule.NESTED_PAIR, pair
    return Rule.EDGES, _rarest_element(closed, cover)


@inlined
def branch_on_set(search: Search, cover: Cover, x: int) -> None:
    """Discard X; take X. Branches are pushed last to first, here and below."""
    push(search, _take(search.closed, cover, x))
    push(search, _discard(cover, bit(x)))


@inlined
def _branch_on_two_sets(search: Search, cover: Cover, u: int) -> None:
    """Take the larger set X of the two that hold u; discard X and take the other."""
    closed = search.closed
    holders = closed[u] & cover.available
    x, y = lowest(holders), lowest(without_lowest(holders))
    if popcount(closed[x] & cover.uncovered) < popcount(closed[y] & cover.uncovered):
        x, y = y, x
    push(search, _take(closed, _discard(cover, bit(x)), y))
    push(search, _take(closed, cover, x))


@inlined
def _branch_on_element(search: Search, cover: Cover, u: int) -> None:
    """For each set Xi that holds u, discard X1..X(i-1) and take Xi.

    This is rule 7. It is rule 0 too, and rule 1, where taking one singleton empties the others.
    """
    earlier = search.closed[u] & cover.available
    while earlier:
        x = lowest(earlier)
        earlier = without_lowest(earlier)
        push(search, _take(search.closed, _discard(cover, earlier), x))


@inlined
def expand(search: Search, node: Cover) -> Rule:
    """Push the children of a node, and say which rule made them."""
    if not node.uncovered:
        return Rule.COVERED
    survey = _survey(search.closed, node)
    cover = Cover(node.uncovered, survey.nonempty, node.taken)
    rule, subject = _choose_rule(search.closed, cover, survey)
    if rule in (Rule.ONLY_SET, Rule.ONLY_SINGLETONS, Rule.EDGES):
        _branch_on_element(search, cover, subject)
    elif rule == Rule.TWO_SETS:
        _branch_on_two_sets(search, cover, subject)
    elif rule != Rule.DEAD:
        branch_on_set(search, cover, subject)
    return rule


@inlined
def _is_minimal(closed: IntArray, taken: int) -> bool:
    """Whether each taken set has an element of its own, in the original instance."""
    once = twice = 0
    rest = taken
    while rest:
        twice |= once & closed[lowest(rest)]
        once |= closed[lowest(rest)]
        rest = without_lowest(rest)
    rest = taken
    while rest and closed[lowest(rest)] & ~twice:
        rest = without_lowest(rest)
    return not rest


@inlined
def visit(search: Search) -> int:
    """Visit the next node. Gives the minimal dominating set found there, or the empty set."""
    tally = search.tally
    tally.waiting -= 1
    tally.nodes += 1
    node = node_at(search, tally.waiting)
    if expand(search, node) == Rule.COVERED and _is_minimal(search.closed, node.taken):
        tally.sets += 1
        return node.taken
    return 0


@kernel
def _advance(search: Search, batch: IntArray, fuel: int, limit: int) -> Status:
    """Visit nodes, pausing early when `batch` is full. An empty batch means "only count"."""
    filled = 0
    for _ in range(fuel):
        if not search.tally.waiting:
            return Status.EXHAUSTED
        if search.tally.nodes >= limit:
            return Status.OUT_OF_WORK
        found = visit(search)
        if found and len(batch):
            batch[filled] = found
            filled += 1
            if filled == len(batch):
                break
    return Status.PAUSED


class MinimalDominatingSets:
    """The minimal dominating sets of a graph with at least one vertex, as a stream."""

    def __init__(self, graph: Graph, request: Request) -> None:
        if graph.n > WORD:
            raise InputError(f"listing takes at most {WORD} vertices, not {graph.n:,}")
        self._search = new_search(graph)
        self._budget = request.budget

    def _slices(self, batch: IntArray) -> Iterator[Status]:
        limit = self._budget.work
        return self._budget.slices(lambda fuel: _advance(self._search, batch, fuel, limit))

    def __iter__(self) -> Iterator[list[int]]:
        batch = np.empty(_BATCH, dtype=np.int64)
        tally, given = self._search.tally, 0
        for _ in self._slices(batch):
            yield from map(members_of, batch[: tally.sets - given].tolist())
            given = tally.sets

    def count(self) -> Finding:
        *_, status = self._slices(np.empty(0, dtype=np.int64))
        tally = self._search.tally
        return Finding(int(tally.nodes), stopped=status.stop, counters={"sets": int(tally.sets)})
