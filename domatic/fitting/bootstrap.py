"""A second opinion on the interval of the base, from resampling the instances."""

import numpy as np

from domatic.fitting.curves import Regression
from domatic.fitting.likelihood import reweighted
from domatic.fitting.samples import Floats, Sample

RESAMPLES = 400
_SEED = 2695
_LEAST_INSTANCES = 10
_CELLS_AT_ONCE = 100_000  # resamples times instances: small enough for the processor's cache


def bootstrap_interval(sample: Sample, regression: Regression) -> tuple[float, float] | None:
    """The central 95% of log c over resamples, or None where they determine no curve."""
    value = float(regression.curve.coefficients[-1])
    if len(sample) < _LEAST_INSTANCES:
        return None
    if regression.problem is None:
        return value, value
    random = np.random.default_rng(_SEED)
    at_once = max(_CELLS_AT_ONCE // len(sample), 1)
    shifts: list[float] = []
    for done in range(0, RESAMPLES, at_once):
        weights = _weights(sample, min(at_once, RESAMPLES - done), random)
        if len(weights):
            try:
                betas = reweighted(regression.problem, regression.beta, regression.gamma, weights)
            except np.linalg.LinAlgError:
                return None
            shifts.extend((betas - regression.beta) @ regression.unscale[-1])
    if len(shifts) < RESAMPLES / 2 or not np.isfinite(shifts).all():
        return None
    low, high = np.quantile(shifts, [0.025, 0.975])
    return value + float(low), value + float(high)


def _weights(sample: Sample, resamples: int, random: np.random.Generator) -> Floats:
    """How much each instance counts in each resample that still determines a curve.

    Each size is resampled by itself, unless most sizes have a single instance. Drawing m - 1 of
    m instances, scaled up, gives the right variance for small m (Rao and Wu's rescaling).
    """
    size_of = np.unique(sample.n, return_inverse=True)[1]
    groups = [np.flatnonzero(size_of == size) for size in range(size_of.max() + 1)]
    replicated = np.median([len(group) for group in groups]) > 1
    weights = np.ones((resamples, len(sample)))
    for group in groups if replicated else [np.arange(len(sample))]:
        if (m := len(group)) > 1:
            draws = random.integers(m, size=(resamples, m - 1)) + m * np.arange(resamples)[:, None]
            counts = np.bincount(draws.ravel(), minlength=resamples * m).reshape(resamples, m)
            weights[:, group] = counts * m / (m - 1)
    finished = weights * ~sample.censored
    sizes_left = sum(finished[:, group].any(axis=1) for group in groups)
    return np.asarray(weights[np.asarray(sizes_left) > 3])
