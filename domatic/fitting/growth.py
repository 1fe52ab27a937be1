"""Whether a base above 1 is really exponential growth.

The lower-order terms of a polynomial bend log cost upwards, just as a small base does.
"""

import math

import numpy as np
from scipy import optimize

from domatic.fitting import curves
from domatic.fitting.estimates import Estimate
from domatic.fitting.likelihood import NoMaximum
from domatic.fitting.samples import Floats, Sample

_LEAST_FACTOR = 4  # by which c^n alone must raise the cost over the measured sizes
_MOST_DEGREE = 6  # of a polynomial that we would believe in


def is_exponential(sample: Sample, estimate: Estimate) -> bool:
    log_base = math.log(estimate.base)
    return bool(
        estimate.low > 1
        and log_base * np.ptp(sample.sizes) >= math.log(_LEAST_FACTOR)
        and not _fades(sample, log_base)
        and not _polynomial_fits_better(sample)
    )


def _fades(sample: Sample, log_base: float) -> bool:
    """Whether the larger half of the sizes rules out even half of log c."""
    larger = sample.where(sample.n >= np.median(sample.sizes))
    if len(larger.sizes) <= len(curves.EXPONENTIAL):
        return False
    try:
        high = curves.regress(larger, curves.EXPONENTIAL).curve.last_term(0.99)[2]
    except NoMaximum:
        return False
    return high < log_base / 2


def _polynomial_fits_better(sample: Sample) -> bool:
    """Whether A + B n^p, with as many parameters, misses the sizes' medians by far less."""
    medians = sample.quantile_by_size(0.5)
    n, y = medians.n[~medians.censored], medians.log_cost[~medians.censored]
    if len(n) <= len(curves.EXPONENTIAL):
        return False
    x = curves.terms(curves.EXPONENTIAL, n)
    exponential = np.sum((x @ np.linalg.lstsq(x, y)[0] - y) ** 2)

    def misses(p: Floats) -> Floats:
        return np.asarray(np.logaddexp(p[0], p[1] + p[2] * np.log(n / n[-1])) - y)

    limits = ([-np.inf, -np.inf, 0], [np.inf, np.inf, _MOST_DEGREE])
    polynomial = 2 * optimize.least_squares(misses, [y[0], y[-1], 3], bounds=limits).cost
    # Twice as close at ten sizes; with few sizes, chance alone gives much larger ratios.
    return bool(polynomial * 2 ** (7 / (len(n) - 3)) < exponential)
