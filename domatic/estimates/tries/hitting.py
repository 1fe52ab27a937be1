"""Schoening's walk on small components, exactly: the chain on all their colourings.

A step moves in one component and is there a step of that component's own walk. So the components
walk independently, and a try succeeds if the steps that they need sum to at most 3n. Colourings
that differ only in the names of the classes are one state.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import islice, takewhile

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar
from scipy.sparse import csr_array

from domatic.algorithms.schoening import (
    OTHER_CLASSES,
    STEPS_PER_VERTEX,
    Walk,
    move,
    new_walk,
    recount,
    size_of,
)
from domatic.errors import InputError
from domatic.estimates.tries.chance import NO_PARTITION, Chance, FloatArray, Purse, Untrusted
from domatic.kernels.jit import inlined, kernel
from domatic.kernels.rng import new_random_state
from domatic.model.graph import Graph

MOST_VERTICES = 13  # 265,721 states with 26 moves each take 80 MB

_RATE_TOLERANCE = 1e-10
_CALL_TICKS = 15_000

Indices = NDArray[np.int32]


@inlined
def _code(walk: Walk) -> int:
    """The colouring as a number in base 3, with the classes named in the order they appear."""
    first, second, code = walk.colours[0], -1, 0
    for colour in walk.colours:
        if second < 0 and colour != first:
            second = colour
        code = 3 * code + (colour != first) * (1 + (colour != second))
    return code


@kernel
def _fill_moves(
    walk: Walk, codes: Indices, state_of: Indices, targets: Indices, chances: FloatArray
) -> None:
    """For each state, and each vertex and other class: where that move leads, and its chance."""
    n = len(walk.colours)
    for state, code in enumerate(codes):
        for v in range(n - 1, -1, -1):
            code, walk.colours[v] = code // 3, code % 3
        recount(walk)
        for constraint in walk.violated[: walk.tally.violated]:
            size = size_of(walk, constraint)
            for member in range(size):
                for which in range(OTHER_CLASSES):
                    u, colour = move(walk, constraint, member, which)
                    column = OTHER_CLASSES * u + which
                    if not chances[state, column]:
                        before, walk.colours[u] = walk.colours[u], colour
                        targets[state, column] = state_of[_code(walk)]
                        walk.colours[u] = before
                    chances[state, column] += 1 / (walk.tally.violated * size * OTHER_CLASSES)


def _state_count(n: int) -> int:
    return int(3 ** (n - 1) + 1) // 2


def hitting_times(graph: Graph) -> Iterator[float]:
    """The chance that the walk first meets a partition after 0, 1, 2, ... steps.

    It yields nothing for a graph that has no partition.
    """
    blocks = [np.arange(3**digits, 2 * 3**digits) for digits in range(graph.n - 1)]
    codes = np.concatenate([[0], *blocks]).astype(np.int32)  # those whose first nonzero digit is 1
    state_of = np.zeros(3 ** (graph.n - 1), dtype=np.int32)
    state_of[codes] = np.arange(len(codes))
    shape = len(codes), OTHER_CLASSES * graph.n
    targets, chances = np.zeros(shape, dtype=np.int32), np.zeros(shape)
    _fill_moves(new_walk(graph, new_random_state(0)), codes, state_of, targets, chances)
    arriving = np.where(chances.any(axis=1), 0.0, 1.0)  # from each state, in exactly t steps
    if not arriving.any():
        return
    rows = np.arange(0, chances.size + 1, shape[1], dtype=np.int32)
    step = csr_array((chances.ravel(), targets.ravel(), rows), shape=(len(codes), len(codes)))
    step.eliminate_zeros()
    while True:
        # A state stands for six colourings, but the one with a single class for three.
        yield float(6 * arriving.sum() - 3 * arriving[0]) / 3**graph.n
        arriving = step @ arriving


def _convolved(first: FloatArray, second: FloatArray) -> FloatArray:
    """Directly, since a Fourier transform would lose the small terms, which are all that count."""
    return np.convolve(first, second)[: len(first)]


def exact_chance(kinds: Sequence[tuple[Graph, int]], purse: Purse) -> Chance | None:
    """The chance on so many copies of each component, unless one is too large for the purse."""
    if any(component.n > MOST_VERTICES for component, _ in kinds):
        return None
    length = STEPS_PER_VERTEX * sum(component.n * copies for component, copies in kinds) + 1
    if not purse.affords(sum(_ticks(component.n, copies, length) for component, copies in kinds)):
        return None
    total = np.eye(1, length)[0]
    for component, copies in kinds:
        steps = islice(hitting_times(component), length)
        times = np.array(list(takewhile(lambda _: purse.affords(0), steps)))
        purse.pay(_ticks(component.n, copies, length))
        for digit in reversed(f"{copies:b}"):
            if not purse.affords(0):
                return None
            if not len(times):
                raise Untrusted(NO_PARTITION)
            if digit == "1":
                total = _convolved(total, times)
            times = _convolved(times, times)
    return Chance.exactly(min(float(total.sum()), 1), "the chain on all colourings")


def _ticks(n: int, copies: int, length: int) -> int:
    moves = _state_count(n) * OTHER_CLASSES * n
    return moves * (2 * n + length) + _CALL_TICKS * length + copies.bit_length() * length**2 // 2


def _decay(times: FloatArray, allowed: int) -> float:
    """Cramer's rate: a sum of t such times is at most t * allowed with chance exp(-t * rate)."""
    excess = np.arange(len(times)) - allowed

    def log_moment(tilt: float) -> float:
        return math.log(times @ np.exp(-tilt * excess))

    # A partition is a start with chance 3^-n or more, so no tilt above log(3) / 3 can be best.
    best = minimize_scalar(log_moment, bounds=(0, 1), method="bounded", options={"xatol": 1e-9})
    return max(0.0, -float(best.fun), -log_moment(0))


def copies_base(part: Graph) -> float | None:
    """The base of the expected tries on disjoint copies of a graph, by Cramer's theorem.

    It is None if the graph has no partition, and 1 if a copy needs at most its 3n steps on average.
    """
    if not 0 < part.n <= MOST_VERTICES:
        raise InputError(f"the part must have 1 to {MOST_VERTICES} vertices, not {part.n}")
    allowed, steps = STEPS_PER_VERTEX * part.n, hitting_times(part)
    times = list(islice(steps, allowed + 1))
    while times:
        # The walks that have not arrived yet do so at the next step at best, and never at worst.
        least = _decay(np.array([*times, max(1 - math.fsum(times), 0)]), allowed)
        if _decay(np.array(times), allowed) - least < _RATE_TOLERANCE:
            return math.exp(least / part.n)
        times += islice(steps, len(times) // 2)
    return None
