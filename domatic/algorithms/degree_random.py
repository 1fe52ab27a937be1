"""Riege and Rothe's randomized algorithm for maximum degree D (2005): Table 1, row 2.

One try puts a random vertex in D1. It then takes a vertex with one or two open sets and gives
each of them a random open neighbour, until all classes dominate or the neighbours run out.
The paper makes c * r^(n/2) tries, with r = (3^D - 2^(D+1) + 1) / 3^(D-2), for an error of e^-c.

The algorithm is as recalled. Against one fixed partition a step can succeed less often than
1/r, so we make the paper's number of tries but state no error probability.

The unit of work is one try. The estimates of the expected tries make their choices with
`next_choice` and `draw` too.
"""

import math

import numpy as np

from domatic.algorithms.partial import (
    ALL_CLASSES,
    Partial,
    assign,
    by_component,
    frontier_vertex,
    new_partial,
    open_neighbours,
    undo_to,
)
from domatic.algorithms.table1 import guessing_base
from domatic.algorithms.tries import stop_of, tries_for
from domatic.kernels.bits import lowest, popcount, without_lowest
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.kernels.rng import RandomState, below, new_random_state
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph, IntArray

_FIRST_CLASS = 0b001


@inlined
def next_choice(partial: Partial, candidates: IntArray) -> tuple[int, int]:
    """The classes that get a vertex next, and the number of `candidates`, which it writes."""
    v = frontier_vertex(partial)
    if v >= 0:
        return partial.open_sets[v], open_neighbours(partial, v, candidates)
    count = 0
    for u in range(len(partial.colours)):
        candidates[count] = u
        count += partial.open_sets[u] == ALL_CLASSES
    return _FIRST_CLASS, count


@inlined
def draw(candidates: IntArray, count: int, chosen: int) -> int:
    """Take one of `count` candidates out, and close the gap."""
    u: int = candidates[chosen]
    candidates[chosen] = candidates[count - 1]
    return u


@inlined
def _try_once(partial: Partial, candidates: IntArray, random: RandomState) -> bool:
    undo_to(partial, 0)
    while partial.tally.open_sets:
        classes, count = next_choice(partial, candidates)
        if count < popcount(classes):
            return False
        while classes:
            assign(partial, draw(candidates, count, below(random, count)), lowest(classes))
            classes, count = without_lowest(classes), count - 1
    return True


@kernel
def advance(
    partial: Partial, candidates: IntArray, random: RandomState, tally: Tally, fuel: int, limit: int
) -> Status:
    while fuel > 0:
        if tally.tries >= limit:
            return Status.OUT_OF_WORK
        tally.tries += 1
        found = _try_once(partial, candidates, random)
        tally.assigned += partial.tally.assigned
        if found:
            return Status.FOUND
        fuel -= partial.tally.assigned
    return Status.PAUSED


def solve(graph: Graph, request: Request) -> Finding:
    random = new_random_state(request.seed)

    def solve_connected(component: Graph, budget: Budget) -> Finding:
        base = guessing_base(component.max_degree)
        planned = tries_for(request.options["effort"], component.n * math.log(base))
        limit = min(planned, budget.work)
        partial, tally = new_partial(component), new_tally(tries=0, assigned=0)
        candidates = np.empty(component.n, dtype=np.int64)
        status = budget.run(lambda fuel: advance(partial, candidates, random, tally, fuel, limit))
        colours = partial.colours if status is Status.FOUND else None
        return Finding(int(tally.tries), colours, stopped=stop_of(status, tally.tries, planned))

    return by_component(graph, request.budget, solve_connected)
