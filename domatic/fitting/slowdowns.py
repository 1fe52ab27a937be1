"""Sizes at which the new cost is clearly above the old, judged with no model of growth.

A step at the last sizes, which is how a cache or a fallback shows, fits no smooth curve. A test
on curves takes that misfit for noise, and the larger the step, the more noise it sees.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from domatic.fitting.curves import exp
from domatic.fitting.samples import Flags, Floats, Sample
from domatic.fitting.spread import scatter

LEAST_CHANGE = math.log(1.05)

# The chance of a false alarm, shared among the stretches that end at the largest size, and
# among the single sizes.
_AT_THE_TOP, _ELSEWHERE = 0.003, 0.001
_CLEAR_STRAYING = 0.005
_LEAST_OTHERS, _LEAST_OTHERS_FOR_LINE = 3, 6


class Gaps(NamedTuple):
    """For each size: the log of new over old cost, and what the runs say of its variance.

    That variance is `share` times that of one run, which is about `squares` over `freedom`.
    """

    n: Floats
    gap: Floats
    share: Floats
    squares: Floats
    freedom: Floats


def gaps_of_ratios(ratios: Sample) -> Gaps:
    n, count, mean, squares = scatter(ratios)
    return Gaps(n, mean, 1 / count, squares, count - 1)


def gaps_between(old: Sample, new: Sample) -> Gaps:
    """At the sizes of both where every old run finished. A new cut-off can only understate."""
    shared = np.setdiff1d(np.intersect1d(old.n, new.n), old.n[old.censored])
    before, after = (scatter(side.where(np.isin(side.n, shared))) for side in (old, new))
    return Gaps(
        shared,
        after.mean - before.mean,
        1 / before.instances + 1 / after.instances,
        before.squares + after.squares,
        before.instances + after.instances - 2,
    )


def slowdown(gaps: Gaps, anywhere: bool) -> str | None:
    """The clearest slowdown that reaches the largest size, or with `anywhere` of any one size."""
    count = len(gaps.n)
    place = np.arange(count)
    lengths = {length for length in (1, 2, 3, count // 2, count) if 0 < length <= count}
    tests = [(place >= count - length, _AT_THE_TOP / len(lengths)) for length in sorted(lengths)]
    if not tests or (gaps.gap[-1] <= 0 and not anywhere):
        return None
    if anywhere:
        highest = np.argsort(gaps.gap)[-3:]
        tests += [(place == size, _ELSEWHERE / count) for size in highest]
    excess, stretch = min(
        ((_chance(gaps, stretch) / level, stretch) for stretch, level in tests),
        key=lambda test: test[0],
    )
    if excess >= 1:
        return None
    first, last = gaps.n[stretch][[0, -1]].astype(int)
    sizes = f"{first}" if first == last else f"{first} to {last}"
    return f"the cost at n = {sizes} is {exp(gaps.gap[stretch].mean()):.3g} times the old"


def _chance(gaps: Gaps, stretch: Flags) -> float:
    """How likely noise alone is to put these sizes so far above the old costs."""
    gap, share = gaps.gap[stretch].mean(), gaps.share[stretch].mean() / stretch.sum()
    variance, freedom = _noise(gaps, stretch)
    if gap < LEAST_CHANGE or not freedom:
        return 1
    return float(special.stdtr(freedom, -gap / math.sqrt(max(variance * share, 1e-20))))


def _noise(gaps: Gaps, stretch: Flags) -> tuple[float, float]:
    """The variance of one run, and its degrees of freedom. The largest of several readings.

    Those within sizes allow for an outlier in the stretch, and for a spread that changes with n.
    That between the other sizes allows for runs of a size that are near-copies.
    """
    upper = gaps.n >= np.median(gaps.n)
    pools = (stretch, upper if upper[stretch].any() else ~upper, np.ones_like(stretch))
    within = max(gaps.squares[pool].sum() / max(gaps.freedom[pool].sum(), 1) for pool in pools)
    freedom = float(gaps.freedom.sum()) if within > 1e-20 else 0
    others = ~stretch if not stretch.all() else stretch
    if others.sum() < _LEAST_OTHERS:
        return within, freedom
    n, gap = gaps.n[others] - gaps.n[0], gaps.gap[others]
    degree = int(len(n) >= _LEAST_OTHERS_FOR_LINE)
    misses = gap - np.polyval(np.polyfit(n, gap, degree), n)
    size_freedom = len(n) - degree - 1
    between = float(np.sum(misses**2 / gaps.share[others])) / size_freedom
    if not freedom or special.fdtrc(size_freedom, freedom, between / within) < _CLEAR_STRAYING:
        return between, size_freedom
    return max(within, between), freedom
