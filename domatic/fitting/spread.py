"""How the instances of a size scatter, and the base of the mean where that scatter grows.

The fit follows the typical instance. If log cost is normal with variance v, the mean cost is
exp(v / 2) times the typical one, so a variance that grows with n gives the mean a higher base.
"""

import math
from typing import NamedTuple

import numpy as np

from domatic.fitting.curves import exp, t_value
from domatic.fitting.estimates import Estimate
from domatic.fitting.samples import Floats, Sample

_LEAST_SIZES, _LEAST_INSTANCES = 4, 3
_LEAST_SHIFT = math.log(1.002)  # a smaller gap between the two bases is not worth a second one
_LEVEL = 0.99


class Scatter(NamedTuple):
    """For each size, its instances' number, mean log cost and sum of squares around that."""

    n: Floats
    instances: Floats
    mean: Floats
    squares: Floats


def scatter(sample: Sample) -> Scatter:
    """A run that was cut off stands at its limit."""
    n, size_of, count = np.unique(sample.n, return_inverse=True, return_counts=True)
    mean = np.bincount(size_of, sample.log_cost) / count
    squares = np.bincount(size_of, (sample.log_cost - mean[size_of]) ** 2)
    return Scatter(n, count.astype(float), mean, squares.astype(float))


def mean_estimate(sample: Sample, typical: Estimate) -> Estimate | None:
    """The base of the mean cost, or None unless the spread clearly grows with n.

    The interval also allows for the shift that the sizes' own means show, which assumes no
    distribution but misses the rare instances that were not drawn.
    """
    whole = sample.where(~np.isin(sample.n, sample.n[sample.censored]))
    if len(whole.sizes) < _LEAST_SIZES:
        return None
    sizes = scatter(whole)
    sizes = Scatter(*(column[sizes.instances >= _LEAST_INSTANCES] for column in sizes))
    if len(sizes.n) < _LEAST_SIZES or sizes.squares.max() < _LEAST_SHIFT:
        return None
    slope, error, freedom = _variance_slope(sizes)
    shift, margin = slope / 2, t_value(freedom) * error / 2
    if shift < _LEAST_SHIFT or slope < t_value(freedom, _LEVEL) * error:
        return None
    log_means = [np.logaddexp.reduce(whole.log_cost[whole.n == n]) for n in sizes.n]
    gaps = log_means - np.log(sizes.instances) - sizes.mean
    seen = float(np.polyfit(sizes.n - sizes.n[0], gaps, 1)[0])
    base, low, high = map(math.log, (typical.base, typical.low, typical.high))
    least = min(base + shift - math.hypot(base - low, margin), low + seen)
    most = max(base + shift + math.hypot(high - base, margin), high + seen)
    return Estimate(exp(base + shift), exp(max(least, low)), exp(most))


def _variance_slope(sizes: Scatter) -> tuple[float, float, float]:
    """The rise of the variance for each unit of n, its standard error and degrees of freedom.

    A variance is known to within a share of itself, so the line is fitted in relative terms.
    """
    freedom = sizes.instances - 1
    variance = sizes.squares / freedom
    x = np.column_stack([np.ones_like(sizes.n), sizes.n - sizes.n.mean()])
    expected = np.full_like(variance, variance.mean())
    for _ in range(4):
        weight = freedom / (2 * expected**2)
        covariance = np.linalg.inv((x.T * weight) @ x)
        line = covariance @ (x.T * weight) @ variance
        expected = np.maximum(x @ line, variance.mean() / 3)
    # Heavy tails make variances scatter more than normal noise would.
    excess = max(float(weight @ (variance - x @ line) ** 2) / (len(variance) - 2), 1)
    return float(line[1]), math.sqrt(covariance[1, 1] * excess), float(freedom.sum())
