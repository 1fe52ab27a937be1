"""From a curve to the base that we publish, given what the power of n can be.

Over a short range of sizes, b log n and n log c are nearly the same curve. A slight bend in the
data then buys a wild power with a wild base, and a narrow interval around both.
"""

from dataclasses import dataclass, replace

import numpy as np

from domatic.fitting.curves import Curve, exp, t_value

Powers = tuple[float, float]

# A power clearly outside these is more likely a bend that the model lacks than a true factor.
USUAL_POWERS: Powers = (0, 5)


@dataclass(frozen=True)
class Estimate:
    """A base with its 95% interval."""

    base: float
    low: float
    high: float


def free_estimate(curve: Curve) -> Estimate:
    return Estimate(*map(exp, curve.last_term()))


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


def estimate_within(curve: Curve, stated: Powers | None) -> tuple[Estimate, list[str]]:
    """The base, and a warning if the data contradict the stated or the usual powers.

    A stated range that the data allow narrows the interval to the bases that go with it. One that
    they contradict widens it, to hold those and the data's own. With none stated, a power clearly
    outside the usual ones widens it to hold the base of the nearest.
    """
    value, low, high = curve.last_term()
    least, most = stated or USUAL_POWERS
    power = float(curve.coefficients[1])
    nearest = min(max(power, least), most)
    ends = _at_power(curve, most)[1], _at_power(curve, least)[2]
    warnings = []
    if abs(power - nearest) > max(t_value(curve.freedom) * curve.covariance[1, 1] ** 0.5, 0.25):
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
    return Estimate(exp(value), exp(low), exp(high)), warnings
