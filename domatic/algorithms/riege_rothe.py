"""Riege and Rothe's gap branching (2005), the first algorithm below 3^n: 2.9416^n.

A node holds three partial classes, the unassigned vertices, and for each class the vertices that
are barred from it. Forced and critical vertices are dealt with first. Otherwise the vertex and
class with the largest *gap*, the number of vertices that the class would newly dominate, are
tried together and then kept apart. The algorithm is as recalled, and its bound is quoted.

A node whose largest gap is 0 fails. A search that stops at its first partition never reaches one,
and an exhaustive search that branched there would do work that the bound does not cover.

The unit of work is one search node, leaves included.
"""

from typing import NamedTuple

from domatic.algorithms.vertex_sets import all_of, closed_sets, colours_of
from domatic.kernels.bits import bit
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.kernels.wide import (
    Bits,
    BitsArray,
    lowest,
    members,
    new_sets,
    only,
    popcount,
    without_lowest,
)
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph

URGENT = -1  # in place of a gap, where step 3 acted


class Search(NamedTuple):
    """The nodes still to visit. Row `place` of each stack has one vertex set for each class.

    No vertex is ever barred from all classes, so the allowed ones are together all of R.
    """

    closed: BitsArray
    members: BitsArray  # Di
    undominated: BitsArray  # V - N[Di]
    allowed: BitsArray  # R - Ai
    found: BitsArray  # the classes of the latest partition
    tally: Tally


class Choice(NamedTuple):
    """The vertex at which a node's scan ended, and its gaps. A `maxgap` of 0 means no vertex."""

    vertex: int
    maxgap: int
    sumgap: int


def new_search(graph: Graph) -> Search:
    """A search that stands at its root."""
    n, closed = graph.n, closed_sets(graph)
    # Each assigned vertex leaves at most two siblings waiting.
    classes, undominated, allowed = new_sets((3, 2 * n + 4, 3), n)
    undominated[0] = allowed[0] = all_of(n)
    tally = new_tally(waiting=1, nodes=0)
    return Search(closed, classes, undominated, allowed, new_sets(3, n), tally)


@inlined
def _duplicate_top(search: Search) -> int:
    top: int = search.tally.waiting
    for i in range(3):
        search.members[top, i] = search.members[top - 1, i]
        search.undominated[top, i] = search.undominated[top - 1, i]
        search.allowed[top, i] = search.allowed[top - 1, i]
    search.tally.waiting = top + 1
    return top


@inlined
def _assign(search: Search, place: int, v: int, i: int) -> None:
    vertex = only(v, search.closed[v])
    search.members[place, i] |= vertex
    search.undominated[place, i] &= ~search.closed[v]
    for other in range(3):
        search.allowed[place, other] &= ~vertex


@inlined
def _classes_with(sets: BitsArray, place: int, v: int) -> int:
    """The classes, as bits, whose set in this row holds v."""
    classes = 0
    for i in range(3):
        classes |= bit(i) if sets[place, i] & only(v, sets[place, i]) else 0
    return classes


@inlined
def in_any(sets: BitsArray, place: int) -> Bits:
    union: Bits = sets[place, 0] | sets[place, 1] | sets[place, 2]
    return union


@inlined
def _urgent_vertex(search: Search, place: int, unassigned: Bits) -> tuple[int, int, int]:
    """Where the scan of step 3 ends, or -1; the vertex that it assigns; and the classes to try.

    No class to try means that the node fails.
    """
    first, second, third = (
        search.allowed[place, 0],
        search.allowed[place, 1],
        search.allowed[place, 2],
    )
    forced = unassigned & ~(first & second | first & third | second & third)
    first_forced = lowest(forced) if forced else len(search.closed)
    for v in members(in_any(search.undominated, place) | forced):
        open_neighbours = search.closed[v] & unassigned
        if popcount(open_neighbours) > 3 and v != first_forced:
            continue
        open_sets = _classes_with(search.undominated, place, v)
        balance = popcount(open_neighbours) - popcount(open_sets)
        if balance < 0:
            return v, v, 0
        if v == first_forced:
            return v, v, _classes_with(search.allowed, place, v)
        if balance == 0 and open_sets:
            u = lowest(open_neighbours)
            return v, u, open_sets & _classes_with(search.allowed, place, u)
    return -1, -1, 0


@inlined
def _largest_gap(search: Search, place: int, unassigned: Bits) -> tuple[Choice, int]:
    """The vertex of largest maxgap, then largest sumgap, and a class that has that gap."""
    chosen, chosen_class = Choice(-1, 0, 0), -1
    for v in members(unassigned):
        widest, maxgap, sumgap = -1, -1, 0
        for i in range(3):
            if search.allowed[place, i] & only(v, unassigned):
                gap = popcount(search.closed[v] & search.undominated[place, i])
                sumgap += gap
                if gap > maxgap:
                    widest, maxgap = i, gap
        if maxgap > chosen.maxgap or (maxgap == chosen.maxgap and sumgap > chosen.sumgap):
            chosen, chosen_class = Choice(v, maxgap, sumgap), widest
    return chosen, chosen_class


@inlined
def expand_if_urgent(search: Search, place: int) -> int:
    """Step 3: replace the top node by its children, and say where the scan ended; or give -1."""
    scanned, v, classes = _urgent_vertex(search, place, in_any(search.allowed, place))
    if scanned >= 0 and not classes:
        search.tally.waiting = place
    for _ in range(popcount(classes) - 1):
        _duplicate_top(search)
    while classes:
        _assign(search, place + popcount(classes) - 1, v, lowest(classes))
        classes = without_lowest(classes)
    return scanned


@inlined
def expand(search: Search, place: int) -> Choice:
    """Replace the top node by its children, the first to be visited on top.

    Where all three classes dominate, every gap is 0, and so there are no children.
    """
    scanned = expand_if_urgent(search, place)
    if scanned >= 0:
        return Choice(scanned, URGENT, 0)
    unassigned = in_any(search.allowed, place)
    choice, i = _largest_gap(search, place, unassigned)
    if choice.maxgap:
        _assign(search, _duplicate_top(search), choice.vertex, i)
        search.allowed[place, i] &= ~only(choice.vertex, unassigned)
    else:
        search.tally.waiting = place
    return choice


@kernel
def advance(search: Search, exhaustive: bool, fuel: int, limit: int) -> Status:
    tally = search.tally
    for _ in range(fuel):
        if not tally.waiting:
            return Status.EXHAUSTED
        if tally.nodes >= limit:
            return Status.OUT_OF_WORK
        tally.nodes += 1
        place = tally.waiting - 1
        if in_any(search.undominated, place):
            expand(search, place)
            continue
        for i in range(3):
            search.found[i] = search.members[place, i]
        tally.waiting = place
        if not exhaustive:
            return Status.FOUND
    return Status.PAUSED


def solve(graph: Graph, request: Request) -> Finding:
    search, exhaustive, budget = new_search(graph), request.options["exhaustive"], request.budget
    status = budget.run(lambda fuel: advance(search, exhaustive, fuel, budget.work))
    _, second, third = search.found
    found = colours_of(graph.n, second, third) if second else None
    return Finding.of_search(status, search.tally.nodes, found)
