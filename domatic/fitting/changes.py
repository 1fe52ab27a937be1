"""Whether a series' base changed between two measurements, or only its constant factor.

The log ratio of new to old cost is itself a curve a + b log n + n log c. Where both sides ran
the same instances it is fitted to their ratios, which cancels how hard each instance is.
A slowdown that follows no such curve is looked for size by size.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from domatic.fitting import curves
from domatic.fitting.curves import Curve, exp, regress, t_value
from domatic.fitting.fit import LEAST_SIZES, Fit
from domatic.fitting.likelihood import NoMaximum
from domatic.fitting.lower_terms import allowing_for_drift
from domatic.fitting.samples import Sample
from domatic.fitting.slowdowns import LEAST_CHANGE, gaps_between, gaps_of_ratios, slowdown

Kind = Literal["base", "polynomial", "constant", "nothing", "cannot-tell"]

LEVEL = 0.99  # of each of two tests on the curve, of which one tail is a regression
_LEAST_BASE_CHANGE = math.log(1.002)
_LEAST_RISE = math.log(1.2)
_LEAST_PAIRED_SHARE = 0.7
_CLEAR_OF_NOISE = math.log(10)


@dataclass(frozen=True)
class Change:
    """`ratio` is new over old with its 99% interval: of the base, or else of the cost.

    A changed polynomial factor gives the ratio of the cost at the largest size.
    """

    change: Kind
    regression: bool = False
    ratio: float | None = None
    low: float | None = None
    high: float | None = None
    paired: bool = False
    note: str = ""


def compare_fits(old: Fit, new: Fit) -> Change:
    if old.curve is None or new.curve is None:
        lost = old.curve is not None
        return Change("cannot-tell", lost, note=f"the {'new' if lost else 'old'} side has no fit")
    gap, ratios = _gap(old, new)
    change = replace(_change(gap, old, new), paired=ratios is not None)
    gaps = gaps_of_ratios(ratios) if ratios else gaps_between(old.sample, new.sample)
    evenly_worse = change.change == "constant" and change.regression
    if not evenly_worse and (where := slowdown(gaps, anywhere=change.change == "nothing")):
        if change.regression:
            change = replace(change, note=change.note or where)
        else:
            change = with_loss(change, where)
    if lost_sizes := _newly_cut_off(old.sample, new.sample):
        return with_loss(change, f"runs that used to finish are cut off from n = {lost_sizes[0]}")
    return change


def with_loss(change: Change, note: str) -> Change:
    """A check must not pass by measuring less, so a loss of runs is a regression by itself."""
    if change.change == "nothing":
        return Change("cannot-tell", True, paired=change.paired, note=note)
    return replace(change, regression=True, note=note)


def _newly_cut_off(old: Sample, new: Sample) -> list[int]:
    """The sizes with a new cut-off far above the cost of every old run, all of which finished."""
    return [
        int(n)
        for n in np.intersect1d(old.n, new.n[new.censored])
        if not old.censored[old.n == n].any()
        and new.log_cost[new.censored & (new.n == n)].max()
        > old.log_cost[old.n == n].max() + _CLEAR_OF_NOISE
    ]


def _gap(old: Fit, new: Fit) -> tuple[Curve, Sample | None]:
    """The curve of the log ratio, and the ratios of the instances if it was fitted to those."""
    with suppress(NoMaximum):
        if ratios := _paired_ratios(old.sample, new.sample):
            return regress(ratios, curves.EXPONENTIAL).curve, ratios
        if by_size := _paired_ratios(_named_by_size(old.sample), _named_by_size(new.sample)):
            return regress(by_size, curves.EXPONENTIAL).curve, None
    return _fitted_curve(new).minus(_fitted_curve(old)), None


def _named_by_size(sample: Sample) -> Sample:
    """Where each size has one cost, sizes pair up, which cancels a shape that both sides have."""
    return replace(sample, instances=[0 if sample.values_per_size == 1 else None] * len(sample))


def _fitted_curve(fit: Fit) -> Curve:
    """Never the limit that a recurrence gives, which the other side may not have."""
    if fit.curve and not fit.exact:
        return fit.curve
    return allowing_for_drift(fit.sample, regress(fit.sample, curves.EXPONENTIAL))


def _change(gap: Curve, old: Fit, new: Fit) -> Change:
    largest = min(old.span[1], new.span[1])
    middle = float(gap.at(largest)[0])
    margin = float(gap.margin_at(largest)[0]) * t_value(gap.freedom, LEVEL) / t_value(gap.freedom)
    at_largest = (middle, middle - margin, middle + margin)

    def change(kind: Kind, interval: tuple[float, float, float], note: str = "") -> Change:
        worse = kind != "nothing" and interval[0] > 0
        if kind == "base" and not worse and at_largest[1] > LEAST_CHANGE:
            worse, note = True, f"yet the cost at n = {largest} is {exp(middle):.3g} times the old"
        ratio, low, high = map(exp, interval)
        return Change(kind, worse, ratio, low, high, note=note)

    by_base, base_misfit = _restricted(gap, [0, 2])
    # Over thousands of vertices, a base that moves by far less than 0.2% is a large change.
    least = min(_LEAST_BASE_CHANGE, _LEAST_RISE / largest)
    if _differs(by_base.last_term(LEVEL), least):
        _, power_misfit = _restricted(gap, [0, 1])
        clear = t_value(gap.freedom) ** 2
        if base_misfit - power_misfit > clear:
            return change("polynomial", at_largest)
        alike = "a changed polynomial factor would fit these runs too"
        return change("base", by_base.last_term(LEVEL), alike * (power_misfit < clear))
    constant = _restricted(gap, [0])[0].last_term(LEVEL)
    return change("constant" if _differs(constant, LEAST_CHANGE) else "nothing", constant)


def _differs(interval: tuple[float, float, float], least: float) -> bool:
    value, low, high = interval
    return (low > 0 or high < 0) and abs(value) >= least


def _restricted(gap: Curve, kept: list[int]) -> tuple[Curve, float]:
    """The best curve with only some of the terms, and the chi-square that this costs."""
    dropped = [term for term in range(len(gap.model)) if term not in kept]
    inverse = np.linalg.inv(gap.covariance[np.ix_(dropped, dropped)])
    link, excess = gap.covariance[np.ix_(kept, dropped)], gap.coefficients[dropped]
    curve = Curve(
        tuple(gap.model[term] for term in kept),
        gap.coefficients[kept] - link @ inverse @ excess,
        gap.covariance[np.ix_(kept, kept)] - link @ inverse @ link.T,
        gap.freedom,
    )
    return curve, float(excess @ inverse @ excess)


def _paired_ratios(old: Sample, new: Sample) -> Sample | None:
    """The log ratios on the instances that the old side finished, if most of them were run again.

    Where the new side was cut off, the ratio is a lower limit.
    """

    def costs(sample: Sample) -> dict[tuple[float, object], tuple[float, bool]]:
        rows = zip(sample.n, sample.instances, sample.log_cost, sample.censored, strict=True)
        return {(n, name): (cost, cut) for n, name, cost, cut in rows if name is not None}

    before, after = costs(old), costs(new)
    common = [key for key in before if key in after and not before[key][1]]
    # Instances cut off only on the old side are gains that the ratios cannot hold.
    gains = sum(cut and key in after and not after[key][1] for key, (_, cut) in before.items())
    ratios = Sample(
        np.array([n for n, _ in common]),
        np.array([after[key][0] - before[key][0] for key in common]),
        np.array([after[key][1] for key in common], dtype=bool),
    )
    enough = len(common) - 3 * gains >= _LEAST_PAIRED_SHARE * min(len(before), len(after))
    return ratios if enough and len(ratios.sizes) >= LEAST_SIZES else None
