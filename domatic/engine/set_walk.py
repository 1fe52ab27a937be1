"""Local search over whole dominating sets, for dense graphs, where small ones are rare.

Moving single sensors seldom hits on such a set. So sample a pool of them with a beam search, and
walk through its packings: take a set through a free sensor and drop the one or two that it meets.
A sensor gains weight while it is free, so those that few sets hold get covered first. Once the
sets taken and the free sensors could make k classes, the search over single sensors finishes.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.engine.arena import Arena
from domatic.engine.incidence import Incidence, signed
from domatic.engine.local_search import LocalSearch
from domatic.engine.member import Member, Step, slices
from domatic.engine.small_sets import Sets, SmallSets
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.kernels.rng import RandomState, below
from domatic.model.graph import IntArray

_MOST_SETS = 2**20
_FIRST_WIDTH = 2
_WINDOW = 4000  # a step looks at this many of a sensor's sets
_PLACE = 1000  # the worth of saving one sensor, against weights that grow by 1
_FADE = 50  # weights halve after this many steps for each sensor
_TABU = 5
_FINISHING = 18  # slices of local search at first: about four million ticks
_FREE = -1


class _State(NamedTuple):
    sets: Sets
    starts: IntArray  # the sets that hold v are `holding[starts[v]:starts[v + 1]]`
    holding: Sets
    owner: IntArray  # of each sensor: the first sensor of the set that has it; the filler is free
    taken: Sets  # for the first sensor of each set taken: that set
    worth: IntArray  # and what it is worth
    safe_until: IntArray  # and the step from which it may be dropped
    weight: NDArray[np.int64]
    random: RandomState
    tally: Tally


@kernel
def _index(state: _State, start: int, end: int) -> None:
    """Copy sets to the lists of their sensors, which fill from the back."""
    for members in state.sets[start:end]:
        for v in members:
            if v < len(state.taken):
                state.starts[v] -= 1
                for i in range(len(members)):
                    state.holding[state.starts[v], i] = members[i]


@inlined
def _saving(state: _State, members: Sets) -> int:
    """The sensors that a set saves against one that is too large for the pool."""
    saved = 1
    for v in members:
        saved += v == len(state.taken)
    return saved


@inlined
def _worth(state: _State, members: Sets) -> int:
    worth = _PLACE * _saving(state, members)
    for v in members:
        worth += state.weight[v]
    return worth


@inlined
def _best_through(state: _State, v: int) -> int:
    """The place in `holding` of the best set to take, if there is one that loses nothing much."""
    start, count = state.starts[v], state.starts[v + 1] - state.starts[v]
    if count > _WINDOW:
        start, count = start + below(state.random, count - _WINDOW + 1), _WINDOW
    best, best_score = -1, -_PLACE // 2
    for i in range(start, start + count):
        low, high, met = len(state.owner), _FREE, 0
        for u in state.holding[i]:
            high = max(high, state.owner[u])
            low = min(low, state.owner[u] & 0xFFFF)
        for u in state.holding[i]:
            met += (state.owner[u] > low) & (state.owner[u] < high)
        if met:
            continue
        score = _worth(state, state.holding[i])
        if high != _FREE:
            score -= state.worth[high] + (state.worth[low] if low != high else 0)
            if max(state.safe_until[high], state.safe_until[low]) > state.tally.steps:
                continue
        if score > best_score:
            best, best_score = i, score
    state.tally.ticks += 50 + 2 * count * state.holding.shape[1]
    return best


@inlined
def _assign(state: _State, members: Sets, owner: int) -> None:
    for v in members:
        state.owner[v] = owner
    state.owner[len(state.taken)] = _FREE
    state.tally.saved += _saving(state, members) * (-1 if owner == _FREE else 1)


@inlined
def _take(state: _State, members: Sets) -> None:
    first = signed(members[0])
    for v in members:
        if state.owner[v] != _FREE:
            _assign(state, state.taken[state.owner[v]], _FREE)
    _assign(state, members, first)
    for i in range(len(members)):
        state.taken[first, i] = members[i]
    state.worth[first] = _worth(state, members)
    state.safe_until[first] = state.tally.steps + below(state.random, _TABU)


@kernel
def _advance(state: _State, enough: int, fuel: int) -> None:
    """Walk until the fuel is spent, or a move leaves `enough` sensors saved."""
    n, tally = len(state.taken), state.tally
    tally.ticks = 0
    while tally.ticks < fuel:
        v = below(state.random, n)
        tally.ticks += 8
        if state.owner[v] != _FREE or state.starts[v] == state.starts[v + 1]:
            continue
        tally.steps += 1
        state.weight[v] += 1
        if tally.steps % (_FADE * n) == 0:
            for u in range(n):
                state.weight[u] >>= 1
            for u in range(n):
                state.worth[u] = _worth(state, state.taken[u])
        place = _best_through(state, v)
        if place < 0:
            continue
        _take(state, state.holding[place])
        if tally.saved >= enough:
            return


class _Walk:
    """A pool of sets of at most one size, which a wider and wider beam refills, and a packing."""

    def __init__(self, arena: Arena, size: int) -> None:
        self._arena, self._size, n = arena, size, arena.table.n
        self._width, self._fuel, self._margin = _FIRST_WIDTH, slices(), 0
        self._sampling = arena.job(SmallSets(arena.bits, size, _MOST_SETS, width=self._width))
        self._walked, self._filled = 0, False
        none = np.empty((0, size), dtype=np.uint16)
        self._state = _State(
            none,
            np.zeros(n + 1, dtype=np.int64),
            none,
            np.full(n + 1, _FREE, dtype=np.int64),
            np.full((n, size), n, dtype=np.uint16),
            np.zeros(n, dtype=np.int64),
            np.zeros(n, dtype=np.int64),
            np.zeros(n + 1, dtype=np.int64),
            arena.new_random_state(),
            new_tally(ticks=0, steps=0, saved=0),
        )

    def steps(self, k: int) -> Member:
        """Sample and walk for about as long each. Ends if there are no such sets."""
        self._margin = 0
        while len(self._state.sets) or not self._filled:
            if len(self._state.sets) and (self._filled or self._walked < self._sampling.ticks):
                yield from self._walk(k)
                continue
            yield self._sampling.work(next(self._fuel))
            if self._sampling.over:
                yield from self._refill()

    def _refill(self) -> Member:
        arena, sets, n = self._arena, self._sampling.whole.sets(), self._arena.table.n
        ends = np.bincount(sets.ravel(), minlength=n + 1)[:n].cumsum()
        holding = np.empty((ends[-1], self._size), dtype=np.uint16)
        state = self._state._replace(sets=sets, starts=np.append(ends, ends[-1]), holding=holding)
        for start in range(0, len(sets), 2**15):
            arena.clock.call(_index, state, start, start + 2**15)
            yield Step(20 * sets[start : start + 2**15].size)
        self._state, self._walked = state, 0
        self._filled = 3 * len(sets) > _MOST_SETS or not self._sampling.whole.narrowed
        self._width += (self._width + 1) // 2
        self._sampling = arena.job(SmallSets(arena.bits, self._size, _MOST_SETS, width=self._width))

    def _walk(self, k: int) -> Member:
        """One slice. Each time that local search fails to finish, it is left more to spare."""
        arena, state = self._arena, self._state
        enough = k * (self._size + 1) - arena.table.n
        arena.clock.call(_advance, state, enough + self._margin // 2, next(self._fuel))
        self._walked += int(state.tally["ticks"])
        yield Step(int(state.tally["ticks"]) + 10_000)
        if state.tally["saved"] >= enough + self._margin // 2:
            self._margin += 1
            yield from self._finish(k)
        elif self._margin and state.random[0] % 8 == 0:
            self._margin -= 1

    def _finish(self, k: int) -> Member:
        """Keep the sets taken as classes, and try to split the free sensors into the others."""
        table, is_free = self._arena.table, self._state.owner[:-1] == _FREE
        firsts, colours = np.unique(self._state.owner[:-1], return_inverse=True)
        taken = len(firsts) - int(is_free.any())
        if taken >= k:
            yield Step(0, colours % taken)
            return
        sensors, targets = table.pairs()
        kept = is_free[sensors]
        numbers = (is_free.cumsum() - 1)[sensors[kept]]
        rest = Incidence.of_pairs(int(is_free.sum()), table.m, numbers, targets[kept])
        yield Step(10 * table.size + 40 * rest.size)
        if np.diff(rest.target_starts).min() < k - taken:
            return
        search = LocalSearch(rest, k - taken, self._state.random)
        for step in islice(search.steps(self._arena.clock), _FINISHING + self._margin):
            if step.colours is not None:
                colours -= 1
                colours[is_free] = taken + step.colours
            yield Step(step.ticks, None if step.colours is None else colours)


def _walks(arena: Arena) -> dict[int, _Walk]:
    return {}


def set_walk(arena: Arena, k: int, larger: int) -> Member:
    """Look for k classes with sets of at most n // k + `larger` sensors."""
    walks, size = arena.kept(_walks), arena.table.n // k + larger
    if size not in walks:
        walks[size] = _Walk(arena, size)
    yield from walks[size].steps(k)
