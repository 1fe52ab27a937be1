"""Which members take on a component, when each starts and what share of the work it gets.

Members that few instances need are imported here, when they first run.
"""

from collections.abc import Iterator
from typing import NamedTuple

from domatic.engine.backtracking import MOST_CLASSES, backtracking
from domatic.engine.incidence import Incidence, Indices
from domatic.engine.local_search import LocalSearch
from domatic.engine.member import Clock, Member
from domatic.engine.small_sets import MOST_VERTICES
from domatic.kernels.rng import new_random_state

# Listing all dominating sets of more sensors than this is hopeless, unless they must be almost
# free of overlap.
_LARGEST_CLASS = 16
_MOST_OVERLAP = 1.2


class Place(NamedTuple):
    """A member starts once one with share 1 would have had `start` ticks."""

    name: str
    start: float
    share: float
    steps: Member


def lineup(
    table: Incidence, k: int, colours: Indices, seed: int, threads: int, clock: Clock
) -> Iterator[Place]:
    """The members for one component. Each thread brings a local search of its own."""
    # With three classes or fewer the instances are colouring problems and their like.
    few = k <= 3
    for thread in range(threads):
        steps = _local_search(table, k, colours, seed + thread, clock)
        yield Place("local_search", 0, 0.4 if few else 1, steps)
    if k <= MOST_CLASSES:
        yield Place(
            "backtracking", 0, threads * (0.8 if few else 0.4), backtracking(table, k, clock)
        )
    class_size = table.n // k
    tight = class_size * table.widest <= _MOST_OVERLAP * table.m
    if max(table.n, table.m) <= MOST_VERTICES and (class_size <= _LARGEST_CLASS or tight):
        yield Place("packing", 5e6 if few else 5e4, threads, _packing(table, k, seed, clock))
    # CaDiCaL holds Python's lock as it works, so more of it would stall the other threads.
    share = min(threads, 2) * (1.5 if few else 0.25)
    yield Place("sat", 1e7 + 100 * table.size * k, share, _clause_learning(table, k, clock))


def _local_search(table: Incidence, k: int, colours: Indices, seed: int, clock: Clock) -> Member:
    yield from LocalSearch(table, k, new_random_state(seed), colours).steps(clock)


def _packing(table: Incidence, k: int, seed: int, clock: Clock) -> Member:
    with clock.paused():
        from domatic.engine.packing import packing
    yield from packing(table, k, new_random_state(-seed), clock)


def _clause_learning(table: Incidence, k: int, clock: Clock) -> Member:
    with clock.paused():
        from domatic.engine.sat import clause_learning
    yield from clause_learning(table, k)
