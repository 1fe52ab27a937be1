"""Branching numbers, and the measure-and-conquer analysis of `fgps`.

A node's measure is |U| plus, for each set X, the weight e(min(|X|, 4)). If every rule satisfies
sum(alpha^-drop) <= 1 over its branches, a node of measure k has at most alpha^k leaves below it.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, minimize

from domatic.errors import CheckError

Vector = NDArray[np.float64]

PAPER_WEIGHTS = (2.9645, 3.5218, 3.9279, 4.1401)  # as recalled

# Rules 1 and 7 have one recurrence for each frequency. Their sums peak at 3 and 4, and then fall.
_MOST_FREQUENT = 12


class Measure(NamedTuple):
    alpha: float
    weights: tuple[float, ...]  # e1 to e4

    @property
    def listing_base(self) -> float:
        """A graph has n elements and n sets, so a measure of at most (1 + e4) n."""
        return float(self.alpha ** (1 + self.weights[-1]))

    @property
    def lawler_base(self) -> float:
        """The sum of alpha^(n + e4 |X|) over all subsets X is this to the n."""
        return self.alpha + self.listing_base


def branching_number(drops: Sequence[float]) -> float:
    """The root x > 1 of sum(x^-drop) = 1, for two or more branches."""
    ceiling = len(drops) ** (1 / min(drops)) + 1
    return float(brentq(lambda x: sum(x**-drop for drop in drops) - 1, 1, ceiling, xtol=1e-14))


def _drops(
    element: float, weights: Sequence[float], savings: Sequence[float]
) -> Iterator[tuple[int, list[float]]]:
    """Each rule with what the measure loses at least in its branches. Rule 0 does not branch.

    An element weighs `element`. A set of size at most i that shrinks saves at least d_i.
    """
    e = (0.0, *weights)
    d2, d3, d4 = savings
    for r in range(2, _MOST_FREQUENT + 1):
        yield 1, [element + r * e[1]] * r
    yield 2, [e[4], e[4] + 5 * element]
    yield 3, [e[4], e[4] + 4 * element + 4 * d4]
    for p in (2, 3):
        for q in range(1, p + 1):
            larger = e[p] + p * element + e[q] - e[q - 1] + (p - 1) * d3
            yield 4, [larger, e[p] + e[q] + q * element]
    yield 5, [e[3], e[3] + 3 * element + 6 * d3]
    yield 6, [e[2], e[2] + e[1] + 2 * element + 3 * d2]
    for r in range(3, _MOST_FREQUENT + 1):
        yield 7, [i * e[2] + 2 * element + (2 * r - 1 - i) * d2 for i in range(1, r + 1)]


def recurrences(weights: Sequence[float]) -> list[tuple[int, list[float]]]:
    """The branching vectors of all rules under these weights."""
    savings = np.minimum.accumulate(np.diff([0, *weights]))[1:]
    return list(_drops(1, weights, savings.tolist()))


def measure_for(weights: Sequence[float]) -> Measure:
    """These weights, with the least alpha that satisfies every recurrence."""
    alpha = max(branching_number(drops) for _, drops in recurrences(weights))
    return Measure(alpha, tuple(weights))


def best_measure(base: Callable[[Measure], float]) -> Measure:
    """The weights that minimise `base`.

    The unknowns are log(alpha) and its products with the weights and savings. In those every
    drop is linear and the problem convex, so the optimum found from any start is the optimum.
    """

    def slack(x: Vector) -> Vector:
        sums = [np.exp(np.negative(drops)).sum() for _, drops in _drops(x[0], [*x[1:5]], [*x[5:]])]
        steps = np.diff([0, *x[1:5]])
        savings = [steps[j] - x[5 + i] for i in range(3) for j in range(i + 2)]
        return np.array([*(-np.log(sums)), *savings])

    found = minimize(
        lambda x: base(Measure(np.exp(x[0]), tuple(x[1:5] / x[0]))),
        x0=[0.5, 0.5, 0.6, 0.7, 0.8, 0.1, 0.1, 0.1],
        method="SLSQP",
        bounds=[(1e-3, 2)] * 8,
        constraints={"type": "ineq", "fun": slack},
        options={"ftol": 1e-11, "maxiter": 500},
    )
    if not found.success:
        raise CheckError(f"scipy found no weights for the measure: {found.message}")
    # alpha is worked out again, so that the bound does not rest on the optimiser's tolerance.
    return measure_for((found.x[1:5] / found.x[0]).tolist())
