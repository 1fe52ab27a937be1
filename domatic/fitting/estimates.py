"""From a curve to the base that we publish, given what the power of n can be.

Over a short range of sizes, b log n and n log c are nearly the same curve. A slight bend in the
data then buys a wild power with a wild base, and a narrow interval around both.
"""

import math
from dataclasses import dataclass

from domatic.fitting.curves import Curve, exp, t_value

Powers = tuple[float, float]

# A power clearly outside these is more likely a bend that the model lacks than a true factor.
_USUAL: Powers = (0, 5)


@dataclass(frozen=True)
class Estimate:
    """A base with its 95% interval."""

    base: float
    low: float
    high: float


def free_estimate(curve: Curve) -> Estimate:
    return Estimate(*map(exp, curve.last_term()))


def _at_power(curve: Curve, power: float) -> tuple[float, float, float]:
    """log c and its interval, were the power known."""
    (of_power, shared), (_, of_base) = curve.covariance[1:, 1:]
    value = curve.coefficients[2] + shared / of_power * (power - curve.coefficients[1])
    margin = t_value(curve.freedom) * math.sqrt(max(of_base - shared**2 / of_power, 0))
    return value, value - margin, value + margin


def estimate_within(curve: Curve, stated: Powers | None) -> tuple[Estimate, list[str]]:
    """The base, and a warning if the data contradict the stated or the usual powers.

    A stated range that the data allow narrows the interval to the bases that go with it. A range
    that they contradict widens it, to hold both their own base and that of the nearest power.
    """
    value, low, high = curve.last_term()
    least, most = stated or _USUAL
    power = float(curve.coefficients[1])
    nearest = min(max(power, least), most)
    warnings = []
    if abs(power - nearest) > max(t_value(curve.freedom) * curve.covariance[1, 1] ** 0.5, 0.25):
        _, nearest_low, nearest_high = _at_power(curve, nearest)
        low, high = min(low, nearest_low), max(high, nearest_high)
        cause = "a fixed cost, or growth that is speeding up" if power < least else "slowing growth"
        warnings.append(
            f"the power of n comes out at {power:.1f}, which suggests {cause}; the interval is "
            f"widened to allow for a power of {nearest:g}"
        )
    elif stated:
        ends = _at_power(curve, most)[1], _at_power(curve, least)[2]
        low, high = (max(low, ends[0]), min(high, ends[1])) if power == nearest else ends
    if stated:
        value = _at_power(curve, nearest)[0]
    return Estimate(exp(value), exp(low), exp(high)), warnings
