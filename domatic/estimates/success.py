"""The exact probability that one try of `degree-random` succeeds on a connected graph.

Every run of random choices is followed, and dropped as soon as some vertex has fewer open
neighbours than open sets, since such a try must fail. A hunt can then compare graphs without
noise. This file shares no code with the algorithm; a test holds the two together.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.kernels.bits import bit, first_members, lowest, popcount, without_lowest
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.graph import Graph, IntArray


class State(NamedTuple):
    """The unassigned vertices, and those that each class does not dominate yet."""

    free: int
    first: int
    second: int
    third: int


class Tries(NamedTuple):
    closed: IntArray
    states: IntArray  # a stack with one `State` a row
    chances: NDArray[np.float64]
    success: NDArray[np.float64]  # one number
    tally: Tally


@inlined
def _given(closed: IntArray, state: State, u: int, colour: int) -> State:
    return State(
        state.free & ~bit(u),
        state.first & ~(closed[u] if colour == 0 else 0),
        state.second & ~(closed[u] if colour == 1 else 0),
        state.third & ~(closed[u] if colour == 2 else 0),
    )


@inlined
def _open_sets(state: State, v: int) -> int:
    return (state.first >> v & 1) | (state.second >> v & 1) << 1 | (state.third >> v & 1) << 2


@inlined
def _push(tries: Tries, state: State, chance: float) -> None:
    """Keep a state unless it is lost."""
    tries.tally.nodes += 1
    rest = state.first | state.second | state.third
    while rest:
        v = lowest(rest)
        if popcount(tries.closed[v] & state.free) < popcount(_open_sets(state, v)):
            return
        rest = without_lowest(rest)
    row = tries.states[tries.tally.waiting]
    row[0], row[1], row[2], row[3] = state
    tries.chances[tries.tally.waiting] = chance
    tries.tally.waiting += 1


@inlined
def _step(tries: Tries, state: State, chance: float) -> None:
    untouched = state.first & state.second & state.third
    frontier = (state.first | state.second | state.third) & ~untouched
    open_sets = _open_sets(state, lowest(frontier)) if frontier else 1
    choices = tries.closed[lowest(frontier)] & state.free if frontier else untouched
    second_set, count = without_lowest(open_sets), popcount(choices)
    chance /= count * (count - 1) if second_set else count
    rest = choices
    while rest:
        after = _given(tries.closed, state, lowest(rest), lowest(open_sets))
        partners = choices & ~bit(lowest(rest)) if second_set else 0
        if not second_set:
            _push(tries, after, chance)
        while partners:
            _push(tries, _given(tries.closed, after, lowest(partners), lowest(second_set)), chance)
            partners = without_lowest(partners)
        rest = without_lowest(rest)


@kernel
def _advance(tries: Tries, enough: float, fuel: int) -> Status:
    tally = tries.tally
    for _ in range(fuel):
        if not tally.waiting or tries.success[0] > enough:
            return Status.EXHAUSTED
        tally.waiting -= 1
        row = tries.states[tally.waiting]
        state = State(row[0], row[1], row[2], row[3])
        if state.first | state.second | state.third:
            _step(tries, state, tries.chances[tally.waiting])
        else:
            tries.success[0] += tries.chances[tally.waiting]
    return Status.PAUSED


def success_probability(graph: Graph, enough: float, budget: Budget) -> tuple[float | None, int]:
    """The probability, or any part of it above `enough`, or None at the deadline; and the cost."""
    room = graph.n * max(graph.n, (graph.max_degree + 1) ** 2) + 1
    states, chances = np.empty((room, 4), dtype=np.int64), np.empty(room)
    states[0], chances[0] = first_members(graph.n), 1
    tries = Tries(graph.masks(), states, chances, np.zeros(1), new_tally(waiting=1, nodes=0))
    status = budget.run(lambda fuel: _advance(tries, enough, fuel))
    return None if status.stop else float(tries.success[0]), int(tries.tally.nodes)
