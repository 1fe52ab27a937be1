"""Riege and Rothe's randomized algorithm for maximum degree D (2005): Table 1, row 2.

One try puts a random vertex in D1. It then takes a vertex with one or two open sets and gives
each of them a random open neighbour, until all classes dominate or the neighbours run out.
The paper makes c * r^(n/2) tries, with r = (3^D - 2^(D+1) + 1) / 3^(D-2), for an error of e^-c.

The algorithm is as recalled. Against one fixed partition a step can succeed less often than
1/r, so we make the paper's number of tries but state no error probability.

The unit of work is one try.
"""

import math

import numpy as np

from domatic.algorithms.partial import (
    Partial,
    assign,
    by_component,
    frontier_vertex,
    new_partial,
    open_neighbours,
    undo_to,
    untouched_vertex,
)
from domatic.algorithms.table1 import guessing_base
from domatic.algorithms.tries import stop_of, tries_for
from domatic.kernels.bits import lowest, popcount, without_lowest
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.kernels.rng import RandomState, below, new_random_state
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph, IntArray


@inlined
def _try_once(partial: Partial, neighbours: IntArray, random: RandomState) -> bool:
    undo_to(partial, 0)
    while partial.tally.open_sets:
        v = frontier_vertex(partial)
        if v < 0:
            untouched = partial.tally.open_sets // 3
            assign(partial, untouched_vertex(partial, below(random, untouched)), 0)
            continue
        open_sets = partial.open_sets[v]
        count = open_neighbours(partial, v, neighbours)
        if count < popcount(open_sets):
            return False
        while open_sets:
            chosen = below(random, count)
            assign(partial, neighbours[chosen], lowest(open_sets))
            count -= 1
            neighbours[chosen] = neighbours[count]
            open_sets = without_lowest(open_sets)
    return True


@kernel
def _advance(
    partial: Partial, neighbours: IntArray, random: RandomState, tally: Tally, fuel: int, limit: int
) -> Status:
    while fuel > 0:
        if tally.tries >= limit:
            return Status.OUT_OF_WORK
        tally.tries += 1
        if _try_once(partial, neighbours, random):
            return Status.FOUND
        fuel -= partial.tally.assigned
    return Status.PAUSED


def solve(graph: Graph, request: Request) -> Finding:
    random = new_random_state(request.seed)

    def solve_connected(component: Graph, budget: Budget) -> Finding:
        base = guessing_base(component.max_degree)
        planned = tries_for(request.options["effort"], component.n * math.log(base))
        limit = min(planned, budget.work)
        partial, tally = new_partial(component), new_tally(tries=0)
        neighbours = np.empty(component.n, dtype=np.int64)
        status = budget.run(lambda fuel: _advance(partial, neighbours, random, tally, fuel, limit))
        colours = partial.colours if status is Status.FOUND else None
        return Finding(int(tally.tries), colours, stopped=stop_of(status, tally.tries, planned))

    return by_component(graph, request.budget, solve_connected)
