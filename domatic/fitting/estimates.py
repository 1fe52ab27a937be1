"""From a curve to the base that we publish, given what the power of n can be.

Over a short range of sizes, b log n and n log c are nearly the same curve. A slight bend in the
data then buys a wild power with a wild base, and a narrow interval around both.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from domatic.fitting import curves
from domatic.fitting.curves import Curve, Regression, exp, regress, t_value
from domatic.fitting.likelihood import NoMaximum
from domatic.fitting.lower_terms import other_readings
from domatic.fitting.samples import Sample

Powers = tuple[float, float]

# A power clearly outside these is more likely a bend that the model lacks than a true factor.
USUAL_POWERS: Powers = (0, 5)
# A power outside these that moves the base by over a half gives no estimate at all.
_CREDIBLE_POWERS: Powers = (-5, 10)
_WILD_MOVE = math.log(1.5)


@dataclass(frozen=True)
class Estimate:
    """A base with its 95% interval."""

    base: float
    low: float
    high: float


def _with_power(curve: Curve, power: float) -> Curve:
    """The curve, were the power known."""
    pull = curve.covariance[1] / curve.covariance[1, 1]
    return replace(
        curve,
        coefficients=curve.coefficients + pull * (power - curve.coefficients[1]),
        covariance=curve.covariance - np.outer(pull, curve.covariance[1]),
    )


def _at_power(curve: Curve, power: float) -> tuple[float, float, float]:
    return _with_power(curve, power).last_term()


def nearest_curve(curve: Curve, stated: Powers | None) -> Curve:
    """The curve itself if its power lies in the range, and otherwise that of the nearest power."""
    nearest = float(np.clip(curve.coefficients[1], *(stated or USUAL_POWERS)))
    return curve if nearest == curve.coefficients[1] else _with_power(curve, nearest)


def clearly_outside(curve: Curve, powers: Powers) -> bool:
    power = curve.coefficients[1]
    margin = max(t_value(curve.freedom) * curve.covariance[1, 1] ** 0.5, 0.25)
    return bool(abs(power - np.clip(power, *powers)) > margin)


def is_wild(regression: Regression) -> bool:
    """Data that lie exactly on the curve have no bend to mistake, whatever their power."""
    curve, (least, most) = regression.curve, _CREDIBLE_POWERS
    if regression.problem is None or least <= curve.coefficients[1] <= most:
        return False
    return abs(curve.last_term()[0] - nearest_curve(curve, None).last_term()[0]) > _WILD_MOVE


def estimate_base(
    sample: Sample, regression: Regression, stated: Powers | None
) -> tuple[Estimate, list[str]]:
    """The base, and a warning if the data contradict the stated or the usual powers.

    A stated range that the data allow narrows the interval to the bases that go with it. One that
    they contradict widens it, to hold those and the data's own. With none stated, a power clearly
    outside the usual ones widens it to hold the base of the nearest.
    """
    curve = regression.curve
    value, low, high = curve.last_term()
    if regression.problem is None:
        return Estimate(exp(value), exp(low), exp(high)), []
    least, most = stated or USUAL_POWERS
    power = float(curve.coefficients[1])
    nearest = min(max(power, least), most)
    wild = is_wild(regression) and power != nearest
    if not wild:
        credible = (
            _at_power(curve, _CREDIBLE_POWERS[1])[1],
            _at_power(curve, _CREDIBLE_POWERS[0])[2],
        )
        others = np.clip(other_readings(sample, regression), *credible)
        low, high = min(low, *others), max(high, *others)
    ends = _at_power(curve, most)[1], _at_power(curve, least)[2]
    warnings = []
    if clearly_outside(curve, (least, most)):
        allowed = ends if stated else _at_power(curve, nearest)[1:]
        low, high = min(low, allowed[0]), max(high, allowed[1])
        named = f"{least:g} to {most:g}" if stated else f"{nearest:g}"
        cause = "a fixed cost, or growth that is speeding up" if power < least else "slowing growth"
        warnings.append(
            f"the power of n comes out at {power:.1f}, which suggests {cause}; the interval is "
            f"widened to allow for a power of {named}"
        )
    elif stated:
        low, high = (max(low, ends[0]), min(high, ends[1])) if power == nearest else ends
    if stated:
        value = _at_power(curve, nearest)[0]
    if wild:
        n, log_cost, *_ = regression.means
        steepest = np.max(np.diff(log_cost - _CREDIBLE_POWERS[0] * np.log(n)) / np.diff(n))
        high = min(high, steepest, _of_larger_sizes(sample, curve, _CREDIBLE_POWERS[0])[2])
    if wild and not stated:
        value = _of_larger_sizes(sample, curve, nearest)[0]
        warnings.append(
            f"these sizes do not determine the base, as no cost has a factor n^{power:.0f}; the "
            f"figure is the growth over the larger half of them, given a power of {nearest:g}"
        )
    return Estimate(exp(value), exp(min(low, value)), exp(max(high, value))), warnings


def _of_larger_sizes(sample: Sample, curve: Curve, power: float) -> tuple[float, float, float]:
    """log c and its interval from the larger half of the sizes, were the power known."""
    larger = sample.larger_half()
    if len(larger.sizes) > len(curves.STRAIGHT):
        rest = replace(larger, log_cost=larger.log_cost - power * np.log(larger.n))
        with suppress(NoMaximum):
            return regress(rest, curves.STRAIGHT).curve.last_term()
    return _at_power(curve, power)
