"""Whether a base above 1 is really exponential growth.

The lower-order terms of a polynomial bend log cost upwards, just as a small base does.
"""

import math

import numpy as np

from domatic.fitting import curves, misfits
from domatic.fitting.curves import Regression, SizeMeans
from domatic.fitting.estimates import Estimate
from domatic.fitting.likelihood import NoMaximum
from domatic.fitting.rivals import root_exponential_fits_better
from domatic.fitting.samples import Sample

_LEAST_FACTOR = 4  # by which c^n alone must raise the cost over the measured sizes


def is_exponential(sample: Sample, regression: Regression, estimate: Estimate) -> bool:
    log_base = math.log(estimate.base)
    return bool(
        estimate.low > 1
        and log_base * np.ptp(sample.sizes) >= math.log(_LEAST_FACTOR)
        and not _fades(sample, log_base)
        and not _polynomial_fits_better(sample)
        and not root_exponential_fits_better(regression)
    )


def _fades(sample: Sample, log_base: float) -> bool:
    """Whether the larger half of the sizes rules out even half of log c."""
    larger = sample.larger_half()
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
    polynomial = misfits.of_offset_power(SizeMeans(n, y, np.ones_like(y), 0))
    # Twice as close at ten sizes; with few sizes, chance alone gives much larger ratios.
    return bool(polynomial * 2 ** (7 / (len(n) - 3)) < exponential)
