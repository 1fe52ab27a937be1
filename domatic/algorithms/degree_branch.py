"""Riege and Rothe's deterministic algorithm for maximum degree D (2005): Table 1, row 1.

Put a vertex in D1. Then take a vertex v that one or two classes dominate, and try every
assignment of all its open neighbours after which N[v] holds all three classes. The published
bound is d^(n/D) with d = 3^D - 2^(D+1) + 1. The algorithm is as recalled, and we do not assert
that bound for it: a vertex with one open set can branch more widely, per vertex, than d.

The unit of work is one search node: the start, or one such assignment.
"""

from typing import NamedTuple

import numpy as np

from domatic.algorithms.partial import (
    Partial,
    assign,
    by_component,
    frontier_vertex,
    new_partial,
    open_neighbours,
    reassign,
    undo_to,
    untouched_vertex,
)
from domatic.kernels.bits import popcount
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph, IntArray


class Path(NamedTuple):
    """For each open branching, its vertex and where its open neighbours lie on the trail."""

    vertices: IntArray
    starts: IntArray
    ends: IntArray
    neighbours: IntArray  # scratch
    solution: IntArray
    tally: Tally


def new_path(n: int) -> Path:
    vertices, starts, ends, neighbours, solution = np.empty((5, n), dtype=np.int64)
    tally = new_tally(nodes=0, depth=0, at_node=True, solved=False)
    return Path(vertices, starts, ends, neighbours, solution, tally)


@inlined
def is_child(partial: Partial, v: int) -> bool:
    """Whether the present assignment of the open neighbours of v is one of its branches."""
    return bool(partial.open_sets[v] == 0)


@inlined
def _next_assignment(partial: Partial, v: int, start: int, end: int) -> bool:
    """Count on in base 3 over the trail from `start` to `end`, until N[v] holds every class."""
    place = start
    while place < end:
        u = partial.trail[place]
        colour = (partial.colours[u] + 1) % 3
        reassign(partial, u, colour)
        if colour == 0:
            place += 1
        elif is_child(partial, v):
            return True
        else:
            place = start
    return False


@inlined
def branch(partial: Partial, path: Path) -> None:
    """Open a branching, unless its vertex has fewer open neighbours than open sets.

    The branching starts at the assignment that puts every open neighbour in D1.
    """
    v = frontier_vertex(partial)
    if v < 0:
        v = untouched_vertex(partial, 0)
        assign(partial, v, 0)
    count = open_neighbours(partial, v, path.neighbours)
    if count < popcount(partial.open_sets[v]):
        return
    depth = path.tally.depth
    path.vertices[depth], path.starts[depth] = v, partial.tally.assigned
    for i in range(count):
        assign(partial, path.neighbours[i], 0)
    path.ends[depth] = partial.tally.assigned
    path.tally.depth += 1
    path.tally.at_node = is_child(partial, v)


@inlined
def move_to_next_node(partial: Partial, path: Path) -> None:
    """Take the next assignment of the deepest branching that has one left."""
    tally = path.tally
    while tally.depth and not tally.at_node:
        top = tally.depth - 1
        undo_to(partial, path.ends[top])
        if _next_assignment(partial, path.vertices[top], path.starts[top], path.ends[top]):
            tally.at_node = True
        else:
            tally.depth = top


@kernel
def advance(partial: Partial, path: Path, exhaustive: bool, fuel: int, limit: int) -> Status:
    tally = path.tally
    for _ in range(fuel):
        if tally.nodes >= limit:
            return Status.OUT_OF_WORK
        tally.nodes += 1
        tally.at_node = False
        if partial.tally.open_sets:
            branch(partial, path)
        elif not tally.solved:
            tally.solved = True
            for v in range(len(path.solution)):
                path.solution[v] = partial.colours[v]
            if not exhaustive:
                return Status.FOUND
        move_to_next_node(partial, path)
        if not tally.at_node:
            return Status.EXHAUSTED
    return Status.PAUSED


def solve(graph: Graph, request: Request) -> Finding:
    exhaustive = request.options["exhaustive"]

    def solve_connected(component: Graph, budget: Budget) -> Finding:
        partial, path = new_partial(component), new_path(component.n)
        status = budget.run(lambda fuel: advance(partial, path, exhaustive, fuel, budget.work))
        found = path.solution if path.tally.solved else None
        return Finding.of_search(status, path.tally.nodes, found)

    return by_component(graph, request.budget, solve_connected)
