"""Test every 3-colouring: the 3^n baseline, and the oracle of the tests.

Nothing is pruned and no symmetry is used, so an exhaustive run does exactly 3^n units of work.
The unit of work is one colouring tested.
"""

from typing import NamedTuple

from domatic.algorithms.vertex_sets import colours_of
from domatic.kernels.bits import bit, first_members, lowest
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph, IntArray


class Odometer(NamedTuple):
    closed: IntArray
    everyone: int
    tally: Tally


@inlined
def _all_dominate(closed: IntArray, first: int, second: int) -> bool:
    third = ~(first | second)
    for neighbourhood in closed:
        if not (neighbourhood & first and neighbourhood & second and neighbourhood & third):
            return False
    return True


@inlined
def _next_colouring(first: int, second: int) -> tuple[int, int]:
    """Add one in base 3, where a vertex in `first` is the digit 1 and one in `second` is 2."""
    digit = bit(lowest(~second))
    return first ^ digit, (second & ~(digit - 1)) | (first & digit)


@kernel
def _advance(odometer: Odometer, exhaustive: bool, fuel: int, limit: int) -> Status:
    tally = odometer.tally
    for _ in range(fuel):
        if tally.work >= limit:
            return Status.OUT_OF_WORK
        tally.work += 1
        if _all_dominate(odometer.closed, tally.first, tally.second):
            tally.partitions += 1
            tally.found_first, tally.found_second = tally.first, tally.second
            if not exhaustive:
                return Status.FOUND
        if tally.second == odometer.everyone:
            return Status.EXHAUSTED
        tally.first, tally.second = _next_colouring(tally.first, tally.second)
    return Status.PAUSED


def solve(graph: Graph, request: Request) -> Finding:
    tally = new_tally(work=0, first=0, second=0, partitions=0, found_first=0, found_second=0)
    odometer = Odometer(graph.masks(), first_members(graph.n), tally)
    exhaustive, budget = request.options["exhaustive"], request.budget
    status = budget.run(lambda fuel: _advance(odometer, exhaustive, fuel, budget.work))
    found = colours_of(graph.n, tally.found_first, tally.found_second) if tally.partitions else None
    return Finding.of_search(status, tally.work, found, partitions=tally.partitions)
