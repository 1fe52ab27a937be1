"""From the samples of two estimators to one number with its interval, or to a refusal.

A sample's estimate is right on average but skewed: it is often a little low, and rarely far too
high. So intervals are taken on the logarithm, and widen faster than the spread does.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Context, Decimal

import numpy as np

from domatic.estimates.guide import FloatArray
from domatic.estimates.result import WorkEstimate

SAMPLED = "sampled"

# Student's t for the twelve samples: 97.5% with 11 degrees of freedom, and 99.95% with 10.
_T_INTERVAL = 2.201
_T_AGREEMENT = 4.587
# High over low. Past this, one sample carries the mean, and the interval is only a guess.
_WIDEST = 100_000
_WIDEST_COUNTER = 5
_FURTHEST_APART = 300  # the two estimators, however wide their own intervals are
# One in a thousand sound pairs disagrees. Within this factor that only widens the interval.
_NEAR = 1.5
_MOST_EXCESS = 40  # by Markov's inequality, 97.5% of estimates are below this many times the size
# By Markov's inequality a pilot exceeds the size this many times with a chance of at most 1/this.
_PILOT_EXCESS = 1000
_DEEPEST = 8  # a sample that is lower than e^-8 of the mean counts as that low
_LARGEST_FLOAT = 700  # its logarithm, roughly


def from_log(logarithm: float) -> float:
    """exp, as a whole number where a float cannot hold it."""
    if logarithm < _LARGEST_FLOAT:
        return math.exp(logarithm)
    return int(Decimal(logarithm).exp(Context(prec=15, Emax=10**9)))


def _shown(logarithm: float) -> str:
    return f"{Decimal(logarithm).exp(Context(prec=2, Emax=10**9)):.1e}".replace("e+", "e")


def log_mean(log_sizes: FloatArray) -> float:
    return float(np.logaddexp.reduce(log_sizes)) - math.log(len(log_sizes))


def _standard_error(log_sizes: FloatArray) -> float:
    """Of the logarithm of the mean. The second factor is Cox's, for a log-normal spread."""
    relative = np.maximum(log_sizes - log_mean(log_sizes), -_DEEPEST)
    variance = float(max(np.exp(relative).var(ddof=1), relative.var(ddof=1)))
    return math.sqrt(variance / len(log_sizes) * (1 + variance / 2))


def refusal(note: str) -> WorkEstimate:
    return WorkEstimate(None, None, None, exact=False, method=SAMPLED, note=note)


def agreed(log_sizes: FloatArray, nodes: float, pilots: Sequence[float] = ()) -> WorkEstimate:
    """The even samples are one estimator's and the odd ones the other's.

    They kept at least `nodes` nodes together, so a share of 3 / `nodes` may have gone unseen even
    where they all say the same.
    """
    guided, stratified = log_sizes[::2], log_sizes[1::2]
    if -math.inf in (guided.max(), stratified.max()):
        return refusal("an estimator found nothing to count; more effort may help")
    middle, unseen = log_mean(log_sizes), 3 / nodes + 1e-12
    one, other = log_mean(guided), log_mean(stratified)
    allowed = _T_AGREEMENT * math.hypot(_standard_error(guided), _standard_error(stratified))
    apart = abs(one - other)
    disagreeing = apart > min(allowed + 2 * unseen, math.log(_FURTHEST_APART))
    if disagreeing and apart > math.log(_NEAR):
        return refusal(
            f"the two estimators disagree, with {_shown(one)} and {_shown(other)}; "
            "more effort may help"
        )
    if max(pilots, default=middle) > middle + math.log(_PILOT_EXCESS):
        return refusal(
            f"the estimators give {_shown(middle)}, but a pilot found {_shown(max(pilots))}; "
            "more effort may help"
        )
    half = math.hypot(_T_INTERVAL * _standard_error(log_sizes), unseen) + apart * disagreeing
    below = min(half, math.log(_MOST_EXCESS))
    if below + half > math.log(_WIDEST):
        return refusal(
            f"the samples range from {_shown(log_sizes.min())} to {_shown(log_sizes.max())}, "
            "too widely for an interval; more effort may help"
        )
    work, low, high = (from_log(middle + shift) for shift in (0, -below, half))
    return WorkEstimate(work, low, high, exact=False, method=SAMPLED)


def with_counters(whole: WorkEstimate, parts: Mapping[str, WorkEstimate]) -> WorkEstimate:
    """A counter has no interval of its own, so only those that are sharp enough are given."""
    if whole.work is None:
        return whole
    sharp = {
        name: part.work
        for name, part in parts.items()
        if part.work and part.low and part.high and part.high <= _WIDEST_COUNTER * part.low
    }
    vague = " and ".join(name for name in parts if name not in sharp)
    return replace(whole, counters=sharp, note=f"too uncertain to give: {vague}" if vague else None)


def summed(parts: Sequence[WorkEstimate]) -> WorkEstimate:
    """The sum of estimates that all have a number. Adding the ends errs on the wide side."""
    exact, methods = all(part.exact for part in parts), {part.method for part in parts}
    columns = [[getattr(part, end) for part in parts] for end in ("work", "low", "high")]
    if max(columns[-1]) > 1e300:
        columns = [list(map(round, column)) for column in columns]
    work, low, high = map(sum, columns)
    return WorkEstimate(work, low, high, exact, max(methods) if exact else SAMPLED)
