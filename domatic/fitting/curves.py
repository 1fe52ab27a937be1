"""A growth model fitted to log cost, with an uncertainty that we are willing to publish.

One interval takes the instances as independent. Another takes the sizes as the units, from how
far whole sizes stray from the curve, and so holds when a size has an effect of its own (its
parity, say) or its runs are near-copies. At any hint of such straying the wider one is kept.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from domatic.fitting.likelihood import NoMaximum, Problem, maximise, pulls
from domatic.fitting.samples import Floats, Sample

Model = tuple[Callable[[Floats], Floats], ...]

CONSTANT: Model = (np.ones_like,)
STRAIGHT: Model = (np.ones_like, np.positive)
POLYNOMIAL: Model = (np.ones_like, np.log)
ROOT_EXPONENTIAL: Model = (np.ones_like, np.log, np.sqrt)
EXPONENTIAL: Model = (np.ones_like, np.log, np.positive)

# Residuals of log cost below this are rounding, and the data lie exactly on the curve.
_EXACT = 1e-9
# With fewer instances a size, a spread that changes with n cannot be told from a poor curve.
_INSTANCES_FOR_CHANGING_SPREAD = 3
# A lax level on purpose: a needless widening costs little, and a missed one overstates.
_HINT_OF_STRAYING = 0.25
_CLEAR_STRAYING = 0.01
_GROWING_SPREAD = math.log(1.5) / 2  # half as much again at the largest size as at the smallest


def terms(model: Model, n: ArrayLike) -> Floats:
    sizes = np.atleast_1d(np.asarray(n, dtype=float))
    return np.column_stack([term(sizes) for term in model])


def exp(value: float) -> float:
    """A finite, positive exponential, which JSON can hold."""
    return math.exp(min(max(value, -700), 700))


def t_value(freedom: float, level: float = 0.95) -> float:
    return float(special.stdtrit(freedom, (1 + level) / 2))


@dataclass(frozen=True)
class Curve:
    """Median log cost as `terms(model, n) @ coefficients`; `freedom` goes with `covariance`."""

    model: Model
    coefficients: Floats
    covariance: Floats
    freedom: float

    def at(self, n: ArrayLike) -> Floats:
        return terms(self.model, n) @ self.coefficients

    def margin_at(self, n: ArrayLike) -> Floats:
        """Half the width of the 95% interval of the curve."""
        x = terms(self.model, n)
        variance = np.maximum(np.einsum("ij,jk,ik->i", x, self.covariance, x), 0)
        return np.asarray(t_value(self.freedom) * np.sqrt(variance))

    def last_term(self, level: float = 0.95) -> tuple[float, float, float]:
        """The last coefficient, which is log c in the exponential model, and its interval."""
        value = float(self.coefficients[-1])
        margin = t_value(self.freedom, level) * float(np.sqrt(max(self.covariance[-1, -1], 0)))
        return value, value - margin, value + margin

    def needs_last_term(self, level: float) -> bool:
        _, low, high = self.last_term(level)
        return low > 0 or high < 0

    def minus(self, other: Curve) -> Curve:
        """The log ratio of two independent curves, with Welch's degrees of freedom."""
        own, others = self.covariance[-1, -1], other.covariance[-1, -1]
        freedom = (own + others) ** 2 / (own**2 / self.freedom + others**2 / other.freedom)
        difference = self.coefficients - other.coefficients
        return Curve(self.model, difference, self.covariance + other.covariance, float(freedom))


class SizeMeans(NamedTuple):
    """Each size's own log cost with its standard error, allowing for runs that were cut off.

    `least_noise` is 1 if scatter within sizes backs those errors, and 0 if only the curve does.
    """

    n: Floats
    log_cost: Floats
    error: Floats
    least_noise: float


@dataclass(frozen=True)
class Regression:
    """A curve, and what the checks on it need.

    `by_instance` is the same curve with the interval that takes instances as independent.
    `stray_probability` is the chance that sizes stray this far from a right curve. A change of
    `beta` in the scaled `problem` changes the coefficients by `unscale` times as much.
    """

    curve: Curve
    by_instance: Curve
    stray_probability: float
    largest_stray: float
    means: SizeMeans
    problem: Problem | None
    beta: Floats
    gamma: Floats
    unscale: Floats


def regress(sample: Sample, model: Model) -> Regression:
    """Needs more sizes than the model has terms. Raises NoMaximum for degenerate data.

    A spread that grows with n can pass off a poor curve as noise, and so discount the very sizes
    that matter most. Where sizes clearly stray, the spread is therefore not allowed to grow.
    """
    # A straight line is to be the plain one, which weighs all sizes alike.
    if model is STRAIGHT or sample.values_per_size < _INSTANCES_FOR_CHANGING_SPREAD:
        return _regress(sample, model, terms(CONSTANT, sample.n))
    place = 2 * (sample.n - sample.n.min()) / np.ptp(sample.n) - 1
    free = _regress(sample, model, terms(STRAIGHT, place))
    if free.problem is None or free.gamma[-1] < _GROWING_SPREAD:
        return free
    even = _regress(sample, model, terms(CONSTANT, sample.n), free.stray_probability)
    # The second test is the stricter, as it takes a spread that truly grows for some straying.
    strays = min(free.stray_probability, 10 * even.stray_probability) < _CLEAR_STRAYING
    return even if strays else free


def _regress(sample: Sample, model: Model, spread_terms: Floats, chance: float = 1) -> Regression:
    count, seen = len(model), ~sample.censored
    x = terms(model, sample.n)
    _, triangle = np.linalg.qr(x[seen] / np.sqrt(seen.sum()))
    if np.linalg.cond(triangle / np.linalg.norm(triangle, axis=0)) > 1e10:
        raise NoMaximum
    whiten = np.linalg.inv(triangle)
    start = whiten @ ((x @ whiten)[seen].T @ sample.log_cost[seen]) / seen.sum()
    residuals = sample.log_cost - x @ start
    scale = float(np.sqrt(np.mean(np.where(seen, residuals, np.maximum(residuals, 0)) ** 2)))
    freedom = int(seen.sum()) - count
    sizes, size_of = np.unique(sample.n, return_inverse=True)
    if scale < _EXACT:
        exact = Curve(model, start, _EXACT**2 * whiten @ whiten.T, max(freedom, 1))
        means = SizeMeans(
            sample.sizes, exact.at(sample.sizes), np.full(len(sample.sizes), _EXACT), 1
        )
        return Regression(exact, exact, 1.0, 0.0, means, None, start, start, whiten)

    problem = Problem(x @ whiten, spread_terms, residuals / scale, sample.censored)
    beta, gamma, covariance = maximise(problem)
    unscale = scale * whiten
    coefficients, covariance = start + unscale @ beta, unscale @ covariance @ unscale.T
    by_instance = Curve(model, coefficients, covariance * (1 + count / freedom), freedom)

    _, spread, first, second = pulls(problem, beta, gamma)
    score = np.bincount(size_of, first / spread)
    information = np.maximum(np.bincount(size_of, second / spread**2), 1e-12)
    stray, size_freedom = float(np.sum(score**2 / information)), len(sample.sizes) - count
    by_size = Curve(model, coefficients, covariance * stray / size_freedom, size_freedom)
    within = freedom - size_freedom
    chance = min(chance, _stray_probability(stray, size_freedom, int(seen.sum()), within))
    strays, finished = scale * score / information, np.bincount(size_of, seen) > 0
    columns = sizes, by_instance.at(sizes) + strays, scale / np.sqrt(information)
    n, own, error = (column[finished] for column in columns)
    wider = max(by_instance, by_size, key=lambda curve: curve.last_term()[2])
    return Regression(
        wider if chance < _HINT_OF_STRAYING or seen.sum() < 2 * len(sample.sizes) else by_instance,
        by_instance,
        chance,
        float(np.abs(strays[finished]).max()),
        SizeMeans(n, own, error, float(sample.values_per_size > 1.5)),
        problem,
        beta,
        gamma,
        unscale,
    )


def _stray_probability(stray: float, size_freedom: int, instances: int, within: int) -> float:
    """The lack-of-fit F test. Squared standard residuals sum to about `instances`."""
    if not within:
        return 1.0
    return float(special.betaincc(size_freedom / 2, within / 2, min(stray / instances, 1)))
