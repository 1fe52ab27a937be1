"""Checks of the model, each of which gives a warning."""

import numpy as np

from domatic.fitting import curves
from domatic.fitting.curves import Regression, exp, regress
from domatic.fitting.digits import format_span
from domatic.fitting.likelihood import NoMaximum
from domatic.fitting.samples import Sample

_WARN_BELOW = 0.01  # the level of the tests for a pattern in the residuals
_VISIBLE_STRAY = 0.02  # in log cost; a smaller pattern is not worth a warning
_LEAST_FOR_BOOTSTRAP_WARNING = 30  # instances; with fewer, a bootstrap is too narrow by itself
_BENT: curves.Model = (*curves.EXPONENTIAL, np.square)


def model_doubts(
    sample: Sample, regression: Regression, resampled: tuple[float, float] | None
) -> list[str]:
    doubts = []
    value, low, high = regression.by_instance.last_term()
    if (
        resampled
        and len(sample) >= _LEAST_FOR_BOOTSTRAP_WARNING
        and max(abs(resampled[0] - low), abs(resampled[1] - high)) > max((high - value) / 2, 1e-3)
    ):
        span = format_span(*map(exp, resampled))
        doubts.append(f"the bootstrap disagrees with the likelihood: it gives {span}")
    if regression.largest_stray > _VISIBLE_STRAY and (
        regression.stray_probability < _WARN_BELOW or _bends(sample)
    ):
        doubts.append("the residuals have a pattern in n, so the model is only approximate")
    if sample.censored.mean() > 1 / 3:
        doubts.append(f"{sample.censored.mean():.0%} of the instances were cut off")
    return doubts


def _bends(sample: Sample) -> bool:
    """Whether a further term in n^2 is needed."""
    if len(sample.sizes) <= len(_BENT) + 1:
        return False
    try:
        bent = regress(sample, _BENT).curve
    except NoMaximum:
        return False
    return bent.needs_last_term(1 - _WARN_BELOW)
