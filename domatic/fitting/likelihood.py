"""Censored normal regression: y = X beta + exp(G gamma) * noise, by maximum likelihood.

A censored y contributes the probability of exceeding it. All derivatives are analytic.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from domatic.fitting.samples import Flags, Floats


class Problem(NamedTuple):
    """Scaled so that zero is a good start for every parameter."""

    mean_terms: Floats
    spread_terms: Floats
    y: Floats
    censored: Flags

    @property
    def prior_precision(self) -> Floats:
        """A standard normal prior on the spread's slope keeps it from vanishing at one end."""
        return np.arange(self.spread_terms.shape[1], dtype=float)


class Pulls(NamedTuple):
    """For each observation: z, its spread, and minus the first two z-derivatives of its term."""

    z: Floats
    spread: Floats
    first: Floats
    second: Floats


class NoMaximum(ArithmeticError):
    """The data leave the likelihood without a proper maximum."""


def pulls(problem: Problem, beta: Floats, gamma: Floats) -> Pulls:
    """`beta` and `gamma` may have a leading axis, to treat many resamples at once."""
    spread = np.exp(np.clip(gamma @ problem.spread_terms.T, -30, 30))
    z = (problem.y - beta @ problem.mean_terms.T) / spread
    first, second = z.copy(), np.ones_like(z)
    cut = z[..., problem.censored]
    hazard = math.sqrt(2 / math.pi) / special.erfcx(np.maximum(cut, -35) / math.sqrt(2))
    first[..., problem.censored] = hazard
    second[..., problem.censored] = np.clip(hazard * (hazard - cut), 0, 1)
    return Pulls(z, spread, first, second)


def _loss(parameters: Floats, problem: Problem) -> tuple[float, Floats]:
    beta, gamma = np.split(parameters, [problem.mean_terms.shape[1]])
    z, spread, first, _ = pulls(problem, beta, gamma)
    seen, prior = ~problem.censored, problem.prior_precision * gamma
    loss = np.sum(np.log(spread[seen]) + z[seen] ** 2 / 2) - special.log_ndtr(-z[~seen]).sum()
    by_mean = -(first / spread) @ problem.mean_terms
    by_spread = (seen - first * z) @ problem.spread_terms + prior
    return float(loss + prior @ gamma / 2), np.concatenate([by_mean, by_spread])


def _information(parameters: Floats, problem: Problem) -> Floats:
    x, g = problem.mean_terms, problem.spread_terms
    z, spread, first, second = pulls(problem, *np.split(parameters, [x.shape[1]]))
    mixed = (x.T * ((second * z + first) / spread)) @ g
    of_spread = (g.T * ((second * z + first) * z)) @ g + np.diag(problem.prior_precision)
    return np.block([[(x.T * (second / spread**2)) @ x, mixed], [mixed.T, of_spread]])


def maximise(problem: Problem) -> tuple[Floats, Floats, Floats]:
    """beta, gamma and the covariance of beta."""
    terms = problem.mean_terms.shape[1]
    start = np.zeros(terms + problem.spread_terms.shape[1])
    found = optimize.minimize(
        _loss, start, args=(problem,), jac=True, hess=_information, method="trust-exact"
    )
    information = _information(found.x, problem)
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] <= 0:
        raise NoMaximum
    covariance = np.asarray(np.linalg.inv(information), dtype=float)
    if found.jac @ covariance @ found.jac > 1e-4:  # over 1% of a standard error from the top
        raise NoMaximum
    return found.x[:terms], found.x[terms:], covariance[:terms, :terms]


def reweighted(problem: Problem, beta: Floats, gamma: Floats, weights: Floats) -> Floats:
    """The beta that maximises the likelihood under each row of weights, all rows at once.

    Starting from the unweighted maximum, Fisher scoring needs a few steps and no line search.
    """
    x, g = problem.mean_terms, problem.spread_terms
    betas, gammas = np.tile(beta, (len(weights), 1)), np.tile(gamma, (len(weights), 1))
    spread_information = _gram(g, 2 * weights) + np.diag(problem.prior_precision)
    for _ in range(40):
        z, spread, first, second = pulls(problem, betas, gammas)
        step = _solve(_gram(x, weights * second / spread**2), (weights * first / spread) @ x)
        by_spread = (weights * (first * z - ~problem.censored)) @ g
        spread_step = _solve(spread_information, by_spread - problem.prior_precision * gammas)
        betas += step
        gammas = np.clip(gammas + np.clip(spread_step, -0.5, 0.5), gamma - 3, gamma + 3)
        if max(np.abs(step).max(), np.abs(spread_step).max()) < 1e-3:
            break
    return betas


def _gram(terms: Floats, weights: Floats) -> Floats:
    count = terms.shape[1]
    products = (terms[:, :, None] * terms[:, None, :]).reshape(len(terms), -1)
    return (weights @ products).reshape(-1, count, count)


def _solve(matrices: Floats, vectors: Floats) -> Floats:
    steadied = matrices + 1e-9 * np.eye(matrices.shape[-1])
    return np.asarray(np.linalg.solve(steadied, vectors[..., None])[..., 0], dtype=float)
