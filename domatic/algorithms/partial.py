"""A partial 3-colouring that grows outwards, as in Riege and Rothe's bounded-degree algorithms.

In their words, an *open set* of v is a class that does not dominate v yet, and an *open
neighbour* is an unassigned vertex of N[v]. Both algorithms work on "a vertex with one or two
open sets"; we call those the frontier, and always take its lowest-numbered vertex.

The frontier can run empty in a connected graph while some vertex still has three open sets.
The algorithms as we have them are silent on that. Every vertex then sees all classes or none,
so the classes are interchangeable again, and we go on as at the start: with one vertex in D1.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.kernels.bits import WORD, bit, lowest, popcount
from domatic.kernels.budget import Budget
from domatic.kernels.jit import Tally, inlined, new_tally
from domatic.model.contract import Finding
from domatic.model.graph import Graph, IntArray

UNASSIGNED = -1
ALL_CLASSES = 0b111


class Partial(NamedTuple):
    offsets: IntArray
    members: IntArray
    colours: IntArray
    seen: IntArray  # seen[v, i] counts class i in N[v]
    open_sets: IntArray  # as bits
    frontier: IntArray  # a bit set of several words
    trail: IntArray  # the assigned vertices, oldest first
    tally: Tally


def new_partial(graph: Graph) -> Partial:
    n = graph.n
    return Partial(
        graph.offsets,
        graph.members,
        np.full(n, UNASSIGNED, dtype=np.int64),
        np.zeros((n, 3), dtype=np.int64),
        np.full(n, ALL_CLASSES, dtype=np.int64),
        np.zeros(n // WORD + 1, dtype=np.int64),
        np.empty(n, dtype=np.int64),
        new_tally(assigned=0, open_sets=3 * n),
    )


@inlined
def _count_class(partial: Partial, u: int, colour: int, change: int) -> None:
    """Add u to a class (change = 1) or take it out (-1), as the vertices of N[u] see it."""
    opened = 0
    for place in range(partial.offsets[u], partial.offsets[u + 1]):
        v = partial.members[place]
        partial.seen[v, colour] += change
        before = partial.open_sets[v]
        after = (before & ~bit(colour)) | (bit(colour) if partial.seen[v, colour] == 0 else 0)
        partial.open_sets[v] = after
        opened += popcount(after) - popcount(before)
        word, member = v >> 6, bit(v & (WORD - 1))
        on_frontier = member if 0 < after < ALL_CLASSES else 0
        partial.frontier[word] = (partial.frontier[word] & ~member) | on_frontier
    partial.tally.open_sets += opened


@inlined
def assign(partial: Partial, u: int, colour: int) -> None:
    partial.colours[u] = colour
    partial.trail[partial.tally.assigned] = u
    partial.tally.assigned += 1
    _count_class(partial, u, colour, 1)


@inlined
def reassign(partial: Partial, u: int, colour: int) -> None:
    _count_class(partial, u, partial.colours[u], -1)
    partial.colours[u] = colour
    _count_class(partial, u, colour, 1)


@inlined
def undo_to(partial: Partial, assigned: int) -> None:
    """Unassign the newest vertices until `assigned` are left."""
    while partial.tally.assigned > assigned:
        partial.tally.assigned -= 1
        u = partial.trail[partial.tally.assigned]
        _count_class(partial, u, partial.colours[u], -1)
        partial.colours[u] = UNASSIGNED


@inlined
def restore(partial: Partial, colours: NDArray[np.int8]) -> None:
    """Jump to a stored colouring, which cannot be undone: the trail starts afresh."""
    for u in range(len(colours)):
        if partial.colours[u] != colours[u]:
            if partial.colours[u] != UNASSIGNED:
                _count_class(partial, u, partial.colours[u], -1)
            partial.colours[u] = colours[u]
            if colours[u] != UNASSIGNED:
                _count_class(partial, u, partial.colours[u], 1)
    partial.tally.assigned = 0


@inlined
def frontier_vertex(partial: Partial) -> int:
    """The first vertex with one or two open sets, or -1."""
    for word in range(len(partial.frontier)):
        if partial.frontier[word]:
            return word * WORD + lowest(partial.frontier[word])
    return -1


@inlined
def untouched_vertex(partial: Partial, rank: int) -> int:
    """Among the vertices with three open sets, the one that has `rank` others before it."""
    for v in range(len(partial.colours)):
        if partial.open_sets[v] == ALL_CLASSES:
            if rank == 0:
                return v
            rank -= 1
    return -1


@inlined
def open_neighbours(partial: Partial, v: int, found: IntArray) -> int:
    """Write the open neighbours of v to `found`, and give their number."""
    count = 0
    for place in range(partial.offsets[v], partial.offsets[v + 1]):
        found[count] = partial.members[place]
        count += partial.colours[partial.members[place]] == UNASSIGNED
    return count


def by_component(
    graph: Graph, budget: Budget, solve_connected: Callable[[Graph, Budget], Finding]
) -> Finding:
    """Solve the components in turn, up to the first that gives no partition.

    Vertices that a component's solution leaves unassigned join D1.
    """
    colours = np.empty(graph.n, dtype=np.int64)
    work, stopped = 0, None
    for component in graph.components():
        finding = solve_connected(component, budget.after(work))
        work += finding.work
        if finding.colours is None:
            return replace(finding, work=work)
        colours[np.asarray(component.labels)] = np.maximum(finding.colours, 0)
        stopped = finding.stopped
    return Finding(work, colours, stopped=stopped)
