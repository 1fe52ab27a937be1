"""Simulated annealing of a small part for `fgps`, wholly in compiled code.

Listing the sets of ten vertices takes a few microseconds, and a climb in Python spends 30 times
that on each change. So a climb that starts afresh starts from here.
"""

import math
from random import Random

from domatic.algorithms import fgps
from domatic.hunt.leaves import count_covers
from domatic.hunt.shapes import Shape, graph_of
from domatic.kernels.bits import bit, popcount
from domatic.kernels.budget import UNLIMITED, Budget, Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.kernels.rng import RandomState, below, new_random_state
from domatic.model.graph import IntArray

MOST_VERTICES = 20  # one change then takes a millisecond

_MOVES_PER_PAIR = 300
_HOT, _COLD = 0.025, 0.006  # in the logarithm of the score. Twice or half as much does as well.
_DRAWS = 1 << 30


@inlined
def _toggle(closed: IntArray, u: int, v: int) -> None:
    if u != v:
        closed[u] ^= bit(v)
        closed[v] ^= bit(u)


@inlined
def _move(closed: IntArray, random: RandomState) -> None:
    """Swap two vertices' numbers, or toggle one pair, two that share an end, or a square."""
    n, kind = len(closed), below(random, 6)
    u, v, w, x = below(random, n), below(random, n), below(random, n), below(random, n)
    if kind == 0:
        differing = (closed[u] ^ closed[v]) & ~bit(u) & ~bit(v)
        for other in range(n):
            if differing & bit(other):
                _toggle(closed, u, other)
                _toggle(closed, v, other)
        return
    _toggle(closed, u, v)
    if kind <= 2:
        _toggle(closed, u, w)
    if kind == 1:
        _toggle(closed, v, x)
        _toggle(closed, w, x)


@inlined
def _copy(source: IntArray, target: IntArray) -> None:
    for v in range(len(source)):
        target[v] = source[v]


@inlined
def _score(search: fgps.Search, tally: Tally) -> int:
    for neighbourhood in search.closed:
        if popcount(neighbourhood) > tally.max_degree + 1:
            return 0
    tally.subset, tally.covers, search.tally.sets = tally.last - 1, 0, 0
    count_covers(search, tally, UNLIMITED)
    score: int = search.tally.sets if tally.only_sets else tally.covers
    return score


@kernel
def _advance(
    search: fgps.Search,
    current: IntArray,
    best: IntArray,
    random: RandomState,
    tally: Tally,
    fuel: int,
) -> Status:
    """It cools as its moves or its nodes run out, whichever is sooner."""
    for _ in range(fuel):
        progress = max(tally.done / tally.moves, search.tally.nodes / tally.nodes)
        if progress >= 1:
            return Status.EXHAUSTED
        tally.done += 1
        _copy(current, search.closed)
        _move(search.closed, random)
        score, temperature = _score(search, tally), _HOT * math.pow(_COLD / _HOT, progress)
        if score > tally.current * math.pow(below(random, _DRAWS) / _DRAWS, temperature):
            tally.current = score
            _copy(search.closed, current)
        if score > tally.best:
            tally.best = score
            _copy(search.closed, best)
    return Status.PAUSED


def annealed(
    start: Shape, max_degree: int | None, only_sets: bool, budget: Budget, chance: Random
) -> tuple[Shape, int] | None:
    """The part with the most leaves or sets that one run meets, and the nodes that it took.

    It gives None when the time is up.
    """
    n, everyone = len(start), (1 << len(start)) - 1
    search = fgps.new_search(graph_of(tuple(everyone ^ 1 << v for v in range(n))))  # most room
    search.tally.waiting = 0
    current, random = graph_of(start).masks(), new_random_state(chance.getrandbits(62))
    best = current.copy()
    tally = new_tally(
        **dict.fromkeys(("subset", "covers", "done", "current", "best"), 0),
        last=everyone,
        only_sets=only_sets,
        max_degree=n if max_degree is None else max_degree,
        moves=min(_MOVES_PER_PAIR * n * n, 4**n),
        nodes=budget.work,
    )
    status = budget.run(lambda fuel: _advance(search, current, best, random, tally, fuel), 16)
    if status is not Status.EXHAUSTED:
        return None
    return tuple(int(closed) ^ 1 << v for v, closed in enumerate(best)), int(search.tally.nodes)
