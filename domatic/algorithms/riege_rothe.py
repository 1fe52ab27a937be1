"""Riege and Rothe's gap branching (2005), the first algorithm below 3^n: 2.9416^n.

A node holds three partial classes, the unassigned vertices, and for each class the vertices that
are barred from it. Forced and critical vertices are dealt with first. Otherwise the vertex and
class with the largest *gap*, the number of vertices that the class would newly dominate, are
tried together and then kept apart. The algorithm is as recalled, and its bound is quoted.

The unit of work is one search node, leaves included.
"""

from typing import NamedTuple

import numpy as np

from domatic.algorithms.three_sets import colours_of
from domatic.kernels.bits import bit, first_members, lowest, popcount, without_lowest
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph, IntArray


class Search(NamedTuple):
    """The nodes still to visit. Row `place` of each stack has one vertex set for each class."""

    closed: IntArray
    everyone: int
    members: IntArray  # Di
    undominated: IntArray  # V - N[Di]
    allowed: IntArray  # R - Ai
    tally: Tally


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
    search.members[place, i] |= bit(v)
    search.undominated[place, i] &= ~search.closed[v]
    for other in range(3):
        search.allowed[place, other] &= ~bit(v)


@inlined
def _classes_with(sets: IntArray, place: int, v: int) -> int:
    """The classes, as bits, whose set in this row holds v."""
    classes = 0
    for i in range(3):
        classes |= bit(i) if sets[place, i] & bit(v) else 0
    return classes


@inlined
def _urgent_vertex(search: Search, place: int, unassigned: int) -> tuple[int, int]:
    """The vertex that the scan of step 3 assigns, and the classes to try; -1 if it finds none.

    No class to try means that the node fails.
    """
    for v in range(len(search.closed)):
        open_sets = _classes_with(search.undominated, place, v)
        open_neighbours = search.closed[v] & unassigned
        balance = popcount(open_neighbours) - popcount(open_sets)
        if balance < 0:
            return v, 0
        allowed = _classes_with(search.allowed, place, v)
        if popcount(allowed) == 1:
            return v, allowed
        if balance == 0 and open_sets:
            u = lowest(open_neighbours)
            return u, open_sets & _classes_with(search.allowed, place, u)
    return -1, 0


@inlined
def _largest_gap(search: Search, place: int, unassigned: int) -> tuple[int, int]:
    """The vertex of largest maxgap, then largest sumgap, and a class that has that gap."""
    chosen = chosen_class = chosen_max = chosen_sum = -1
    while unassigned:
        v = lowest(unassigned)
        unassigned = without_lowest(unassigned)
        widest, maxgap, sumgap = -1, -1, 0
        for i in range(3):
            if search.allowed[place, i] & bit(v):
                gap = popcount(search.closed[v] & search.undominated[place, i])
                sumgap += gap
                if gap > maxgap:
                    widest, maxgap = i, gap
        if maxgap > chosen_max or (maxgap == chosen_max and sumgap > chosen_sum):
            chosen, chosen_class, chosen_max, chosen_sum = v, widest, maxgap, sumgap
    return chosen, chosen_class


@inlined
def _expand(search: Search, place: int) -> None:
    """Replace the top node by its children, the first to be visited on top."""
    assigned = search.members[place, 0] | search.members[place, 1] | search.members[place, 2]
    unassigned = search.everyone & ~assigned
    v, classes = _urgent_vertex(search, place, unassigned)
    if v < 0:
        v, i = _largest_gap(search, place, unassigned)
        _assign(search, _duplicate_top(search), v, i)
        search.allowed[place, i] &= ~bit(v)
    elif not classes:
        search.tally.waiting = place
    else:
        for _ in range(popcount(classes) - 1):
            _duplicate_top(search)
        while classes:
            _assign(search, place + popcount(classes) - 1, v, lowest(classes))
            classes = without_lowest(classes)


@kernel
def _advance(search: Search, exhaustive: bool, fuel: int, limit: int) -> Status:
    tally, undominated = search.tally, search.undominated
    for _ in range(fuel):
        if not tally.waiting:
            return Status.EXHAUSTED
        if tally.nodes >= limit:
            return Status.OUT_OF_WORK
        tally.nodes += 1
        place = tally.waiting - 1
        if undominated[place, 0] | undominated[place, 1] | undominated[place, 2]:
            _expand(search, place)
            continue
        tally.second, tally.third = search.members[place, 1], search.members[place, 2]
        tally.waiting = place
        if not exhaustive:
            return Status.FOUND
    return Status.PAUSED


def solve(graph: Graph, request: Request) -> Finding:
    everyone = first_members(graph.n)
    # Each assigned vertex leaves at most two siblings waiting.
    members, undominated, allowed = np.zeros((3, 2 * graph.n + 2, 3), dtype=np.int64)
    undominated[0] = allowed[0] = everyone
    tally = new_tally(waiting=1, nodes=0, second=0, third=0)
    search = Search(graph.masks(), everyone, members, undominated, allowed, tally)
    exhaustive, budget = request.options["exhaustive"], request.budget
    status = budget.run(lambda fuel: _advance(search, exhaustive, fuel, budget.work))
    found = colours_of(graph.n, tally.second, tally.third) if tally.second else None
    return Finding.of_search(status, tally.nodes, found)
