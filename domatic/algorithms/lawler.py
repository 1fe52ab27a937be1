"""The domatic number in time 2.8805^n and space 2^n, by dynamic programming in Lawler's style.

After Fomin, Grandoni, Pyatkin and Stepanov (ISAAC 2005), as recalled. DN(X) is the most disjoint
dominating sets of the whole graph inside X: 0 if X does not dominate, and otherwise 1 more than
the largest DN(X - D) over the minimal dominating sets D inside X, which `fgps` lists.

The unit of work is one search node of those listings. Every X has at least its root.
"""

import numpy as np
from numpy.typing import NDArray

from domatic.algorithms import fgps
from domatic.kernels.bits import members_of
from domatic.kernels.budget import UNLIMITED, Budget, Status
from domatic.kernels.jit import Tally, kernel, new_tally
from domatic.kernels.memory import require_memory
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph


@kernel
def advance(
    listing: fgps.Search, table: NDArray[np.uint8], tally: Tally, fuel: int, limit: int
) -> Status:
    """Fill the table up to `tally.last`. In the order of their numbers, X - D comes before X."""
    for _ in range(fuel):
        if not listing.tally.waiting and tally.subset == tally.last:
            return Status.EXHAUSTED
        if listing.tally.nodes >= limit:
            return Status.OUT_OF_WORK
        if not listing.tally.waiting:
            tally.subset += 1
            table[tally.subset] = 0
            fgps.push(listing, fgps.Cover(len(table) - 1, tally.subset, 0))
        visited = fgps.visit(listing)
        dominating = visited.node.taken
        if visited.minimal and table[tally.subset & ~dominating] >= table[tally.subset]:
            table[tally.subset] = table[tally.subset & ~dominating] + 1
            tally.best = dominating
    return Status.PAUSED


def solve(graph: Graph, request: Request) -> Finding:
    require_memory("lawler", graph.n, 1 << graph.n)
    table = np.empty(1 << graph.n, dtype=np.uint8)
    listing, budget = fgps.new_search(graph), request.budget
    listing.tally.waiting = 0

    def fill(first: int, last: int, within: Budget) -> tuple[Status, int]:
        tally = new_tally(subset=first - 1, last=last, best=0)
        status = within.run(lambda fuel: advance(listing, table, tally, fuel, within.work))
        return status, int(tally.best)

    rest = len(table) - 1
    status, dominating = fill(0, rest, budget)
    work, counters = int(listing.tally.nodes), {"sets": int(listing.tally.sets)}
    if status is not Status.EXHAUSTED:
        return Finding(work, stopped=status.stop, counters=counters)
    # The table holds only numbers, so each further class is found by computing one entry again.
    number = int(table[rest])
    colours = np.zeros(graph.n, dtype=np.int64)
    for colour in range(1, number):
        colours[members_of(dominating)] = colour
        rest &= ~dominating
        _, dominating = fill(rest, rest, Budget(UNLIMITED))
    return Finding(work, colours, number, counters=counters)
