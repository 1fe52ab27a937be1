"""How far terms that the model lacks could move the base.

Real costs have lower-order terms, and at small sizes the fit takes them for part of c. More runs
do not help: they narrow the interval around the biased value. Larger sizes do.
"""

from dataclasses import replace

import numpy as np

from domatic.fitting import curves, misfits
from domatic.fitting.curves import Curve, Model, Regression, regress, t_value
from domatic.fitting.likelihood import NoMaximum
from domatic.fitting.samples import Floats, Sample

# The d of a term d / n in log cost that is allowed for unseen: that of (n + 5)^2 against n^2, and
# about that of lawler on 4-regular graphs.
_UNSEEN = 10
_MASKED = 30  # the same, where the larger sizes move the base but noise could be the cause
_WITH_RECIPROCAL: Model = (*curves.EXPONENTIAL, np.reciprocal)
_HINT, _CLEAR = 0.8, 0.99
_NOISELESS = 0.05  # in log cost
_LEAST_SIZES = len(curves.EXPONENTIAL) + 1


def allowing_for_drift(sample: Sample, regression: Regression) -> Curve:
    """Widen the interval of noiseless counts to three times the move that their larger sizes make.

    Their residuals are lower-order terms, not noise, and understate how far c may yet move.
    Steady timings have residuals as small, so a move that their scatter explains counts for less.
    """
    curve, sizes = regression.curve, sample.sizes
    noiseless = sample.values_per_size == 1 and regression.largest_stray < _NOISELESS
    if not noiseless or len(sizes) <= _LEAST_SIZES:
        return curve
    larger = sample.where(sample.n >= sizes[min(len(sizes) // 2, len(sizes) - _LEAST_SIZES)])
    value, _, high = curve.last_term()
    try:
        move = abs(regress(larger, curves.EXPONENTIAL).curve.coefficients[-1] - value)
    except NoMaximum:
        return curve
    clear = 3 * (move - _chance_move(regression, len(larger.sizes)))
    margin = min(3 * move, max(clear, _MASKED * _move_of_reciprocal(sizes)))
    return replace(curve, covariance=curve.covariance * max(margin / (high - value), 1) ** 2)


def _chance_move(regression: Regression, kept: int) -> float:
    """Two standard errors of the move, by the scatter that no smooth further term takes up."""
    n, log_cost, *_ = regression.means
    x = curves.terms(_WITH_RECIPROCAL, n)
    x = x / np.linalg.norm(x, axis=0)
    scatter = np.linalg.norm(x @ np.linalg.lstsq(x, log_cost)[0] - log_cost)
    weights = _weights_of_base(curves.EXPONENTIAL, n)
    weights[-kept:] -= _weights_of_base(curves.EXPONENTIAL, n[-kept:])
    return float(2 * scatter * np.linalg.norm(weights) / (len(n) - len(_WITH_RECIPROCAL)) ** 0.5)


def other_readings(sample: Sample, regression: Regression) -> list[float]:
    """Values of log c that go with a lower-order term, and that the interval must hold."""
    return [*_with_reciprocal(sample, regression), *_with_second_exponential(regression)]


def _with_reciprocal(sample: Sample, regression: Regression) -> tuple[float, float]:
    """The ends for each term d / n that the data allow: a modest one, unless they demand more."""
    sizes, (value, _, high) = sample.sizes, regression.curve.last_term()
    weights = _weights_of_base(curves.EXPONENTIAL, sizes)
    move = _move_of_reciprocal(sizes)
    reach = _UNSEEN * move
    if len(sizes) == len(_WITH_RECIPROCAL):  # the curve passes through every size
        wider_weights = _weights_of_base(_WITH_RECIPROCAL, sizes)
        own = float(wider_weights @ regression.means.log_cost)
        margin = (high - value) * float(np.linalg.norm(wider_weights) / np.linalg.norm(weights))
    else:
        try:
            wider = regress(sample, _WITH_RECIPROCAL).curve
        except NoMaximum:
            return value - reach, value + reach
        own, margin = wider.coefficients[2], t_value(wider.freedom) * wider.covariance[2, 2] ** 0.5
        if wider.needs_last_term(_HINT):
            reach = max(reach, float(sizes[0]) * move)  # a factor of e at the smallest size
        if wider.needs_last_term(_CLEAR):
            # The terms after it move c further the same way, by less each.
            reach, margin = np.inf, max(margin, abs(own - value) / 2)
    return max(value - reach, own - margin), min(value + reach, own + margin)


def _move_of_reciprocal(sizes: Floats) -> float:
    """Of log c, for each unit of d."""
    return abs(float(_weights_of_base(curves.EXPONENTIAL, sizes) @ (1 / sizes)))


def _weights_of_base(model: Model, sizes: Floats) -> Floats:
    """log c as a weighted sum of the sizes' log costs, by least squares."""
    x = curves.terms(model, sizes)
    lengths = np.linalg.norm(x, axis=0)
    return np.asarray(np.linalg.pinv(x / lengths)[2] / lengths[2])


def _with_second_exponential(regression: Regression) -> list[float]:
    """The ends for A c^n + B d^n, if that fits clearly better than any power of n does."""
    means = regression.means
    if len(means.n) <= len(_WITH_RECIPROCAL) + 1:
        return []
    own = misfits.of_model(means, curves.EXPONENTIAL)
    if not misfits.clearly_worse(own, 0, regression, _CLEAR):
        return []
    misfit, log_base = misfits.of_two_exponentials(means, least_fading=0.5)
    better = misfit < misfits.of_model(means, _WITH_RECIPROCAL)
    if not (better and misfits.clearly_worse(own, misfit, regression, _CLEAR)):
        return []
    value, _, high = regression.by_instance.last_term()
    return [log_base - (high - value), log_base + (high - value)]
