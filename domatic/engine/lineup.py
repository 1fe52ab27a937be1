"""Which members take on a component, when each starts and what share of the work it gets.

Members that few instances need are imported here, when they first run.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from pkgutil import resolve_name
from typing import Any, NamedTuple

from domatic.engine.arena import Arena
from domatic.engine.backtracking import MOST_CLASSES, backtracking
from domatic.engine.crew import Crew
from domatic.engine.incidence import Indices
from domatic.engine.local_search import LocalSearch
from domatic.engine.member import Member, Step
from domatic.engine.small_sets import MOST_VERTICES

# Listing all dominating sets of more sensors than this is hopeless, unless they must be almost
# free of overlap.
_LARGEST_CLASS = 16
_MOST_OVERLAP = 1.2
_LARGEST_SAMPLED = 9
# With more classes than this, backtracking and clause learning decide early or not at all.
_MOST_FOR_LONG = 7
_LEAP_SLICES = (20, 28, 36)  # 6, 23 and 56 million ticks
# The members for hard instances start after this many ticks.
LATE = 2e7


class Place(NamedTuple):
    """A member starts once one with share 1 would have had `start` ticks.

    From `LATE` on, its share is `late_share`.
    """

    name: str
    start: float
    share: float
    late_share: float
    steps: Member


def lineup(arena: Arena, k: int, colours: Indices) -> Iterator[Place]:
    """The members for one component. Each further thread helps each complete search."""
    table, threads = arena.table, arena.threads
    # With three classes or fewer the instances are colouring problems and their like.
    few, many = k <= 3, k > _MOST_FOR_LONG
    class_size, small = table.n // k, max(table.n, table.m) <= MOST_VERTICES
    tight = class_size * table.widest <= _MOST_OVERLAP * table.m
    packed = small and (class_size <= _LARGEST_CLASS or tight)
    sampled = small and not few and class_size <= _LARGEST_SAMPLED
    for thread in range(threads):
        share = (0.4 if few else 1) / (2 if thread else 1)
        # Where sets can be listed, the members that work with them soon do better.
        late_share = share / 3 if packed else share
        yield Place("local_search", 0, share, late_share, _local_search(arena, k, colours))
    if k <= MOST_CLASSES:
        crew, share = Crew(), 0.8 if few else 0.4
        late_share = 0.05 if many else 0.5 if packed else 1
        first = Place("backtracking", 0, share, late_share, backtracking(arena, k, crew))
        yield from _with_helpers(first, crew.helper, threads)
    if packed:
        steps = _imported("packing:packing", arena, k)
        first = Place("packing", 5e6 if few else 5e4, 1, 1.5, steps)
        yield from _with_helpers(first, lambda: _imported("packing:helper", arena), threads)
    # CaDiCaL holds Python's lock as it works, so more of it would stall the other threads.
    share = 1.5 * min(threads, 2) if few else 0.25
    steps = _imported("sat:clause_learning", arena, k)
    yield Place("sat", 1e7 + 100 * table.size * k, share, 0.05 if many else share, steps)
    if few:
        return
    for larger in (0, 1) if sampled else ():
        steps = _imported("set_walk:set_walk", arena, k, larger)
        yield Place("local_search", LATE, 0, 0.4 if larger else 1, steps)
    yield Place("local_search", LATE, 0, 0.6, _imported("invariant:invariant_partitions", arena, k))
    yield Place("local_search", LATE, 0, 1, _imported("sweep:sweeps", arena, k))
    yield Place("backtracking", LATE, 0, 0.2, _leaps(arena, k))


def _with_helpers(first: Place, helper: Callable[[], Member], threads: int) -> Iterator[Place]:
    yield first
    for _ in range(1, threads):
        yield first._replace(steps=helper())


def _local_search(arena: Arena, k: int, colours: Indices) -> Member:
    yield from LocalSearch(arena.table, k, arena.new_random_state(), colours).steps(arena.clock)


def _imported(name: str, arena: Arena, *arguments: Any) -> Member:
    with arena.clock.paused():
        member: Callable[..., Member] = resolve_name(f"domatic.engine.{name}")
    yield from member(arena, *arguments)


def _leaps(arena: Arena, k: int) -> Member:
    """Backtrack briefly for each larger number. Tighter questions propagate better."""
    for length in _LEAP_SLICES:
        for more in range(k + 1, min(arena.upper, MOST_CLASSES, k + 4) + 1):
            yield Step(10 * arena.table.size)
            yield from islice(backtracking(arena, more, Crew()), length)
