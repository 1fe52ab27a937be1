"""Packing: k classes need enough small dominating sets, and those can be listed.

Size by size, list the minimal dominating sets. While there is none, each size lowers the bound
n / size. From n / k on, search for k disjoint ones, and ask the linear program when that search
is slow. Once the search meets a branch that needs larger sets, local search tries to supply them,
which it does far more easily than finding the rare small ones. Only then is the next size listed.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from domatic.engine.incidence import Incidence
from domatic.engine.local_search import LocalSearch
from domatic.engine.member import Clock, Member, Step, slices
from domatic.engine.set_packing import SetPacking
from domatic.engine.small_sets import BitTable, SmallSets
from domatic.kernels.bits import WORD
from domatic.kernels.budget import Status
from domatic.kernels.rng import RandomState
from domatic.model.contract import Packing
from domatic.model.graph import IntArray

# The linear program waits until the search has cost as much as a few rounds of it.
_PROGRAM_AFTER = 5_000_000
_SUPPLYING = 12  # slices of local search: about a million ticks
_PROGRAM_ENTRIES = 2**25  # sets times sensors, each a byte for a moment


def packing(table: Incidence, k: int, random: RandomState, clock: Clock) -> Member:
    """Decide k classes, or give up. Each sensor must see a target."""
    n, bits, fuel = table.n, BitTable.of(table), slices()
    least = -(-table.m // table.widest)
    yield Step(20 * table.size, upper=n // least, packing=Packing(least))
    earlier: Iterator[Step] = iter(())
    for size in range(least, min(n, WORD) + 1):
        listing = SmallSets(bits, size)
        while not (listing.complete or listing.too_many):
            yield Step(listing.advance(next(fuel), clock))
            if step := next(earlier, None):  # it can no longer refute, but it may still find
                yield step
        if listing.too_many:
            break
        if not len(listing.sets):
            yield Step(0, upper=n // (size + 1), packing=Packing(size + 1))
        elif size >= n // k:
            search = SetPacking(bits, listing.sets, size, k)
            earlier = _searching(search, k, fuel, clock)
            program, spent = _program(listing.sets, size, n, clock), 0
            for step in earlier:
                yield step
                if search.inconclusive:
                    start = search.colours().astype(np.uint32)
                    yield from islice(LocalSearch(table, k, random, start).steps(clock), _SUPPLYING)
                    break
                spent += step.ticks
                if spent > _PROGRAM_AFTER:
                    yield from program
    yield from earlier


def _searching(search: SetPacking, k: int, fuel: Iterator[int], clock: Clock) -> Member:
    while search.status is Status.PAUSED:
        ticks = search.advance(next(fuel), clock)
        yield _outcome(search, k, ticks)


def _outcome(search: SetPacking, k: int, ticks: int) -> Step:
    if search.status is Status.FOUND:
        return Step(ticks, search.colours())
    refuted = search.status is Status.EXHAUSTED and not search.inconclusive
    return Step(ticks, upper=k - 1 if refuted else None)


def _program(sets: IntArray, size: int, n: int, clock: Clock) -> Member:
    if len(sets) * n <= _PROGRAM_ENTRIES:
        with clock.paused():
            from domatic.engine.fractional import fractional_bounds
        yield from fractional_bounds(sets, size, n)
