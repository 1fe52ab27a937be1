"""The fit of one series: log cost = a + b log n + n log c, with its checks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass, field, replace
from typing import Any, Literal

import numpy as np

from domatic.fitting import curves
from domatic.fitting.bootstrap import bootstrap_interval
from domatic.fitting.curves import Curve, Regression, exp, regress
from domatic.fitting.digits import format_base
from domatic.fitting.doubts import model_doubts
from domatic.fitting.estimates import Estimate, Powers, estimate_base, is_wild, nearest_curve
from domatic.fitting.exact import exact_curve, recurrence_of
from domatic.fitting.forecast import Reach, reach
from domatic.fitting.growth import is_exponential
from domatic.fitting.likelihood import NoMaximum
from domatic.fitting.lower_terms import allowing_for_drift
from domatic.fitting.recurrence import Recurrence
from domatic.fitting.rivals import Rival, rival_warnings, rivals
from domatic.fitting.samples import Run, Sample
from domatic.fitting.spread import mean_estimate
from domatic.fitting.validation import Validation, validate

Growth = Literal["exponential", "not-detected", "too-little-data"]

LEAST_SIZES = 4  # one more than the model has terms
UPPER_QUANTILE = 0.9
_LEAST_FOR_QUANTILE = 8  # with fewer instances a size, that quantile is just the maximum
_FLAT = 1e-9  # a base this near to 1 is rounding


@dataclass(frozen=True)
class Fit:
    """`runs` holds every run, and `sample` the instances of the sizes that were fitted.

    `plain_slope` is the growth for each vertex of a straight line through log cost. It takes
    the polynomial factor for part of the base, so it describes the measured range only.
    `exact` is the recurrence that gave the base, whose interval then has no width.
    `estimate` is of the typical instance. `mean` is of the mean cost, where that grows faster.
    `rivals` are the other laws that explain the costs as well.
    """

    growth: Growth
    runs: Sequence[Run]
    sample: Sample
    warnings: list[str]
    curve: Curve | None = None
    estimate: Estimate | None = None
    plain_slope: float | None = None
    bootstrap: tuple[float, float] | None = None
    upper_quantile: Estimate | None = None
    validation: Validation | None = None
    powers: Powers | None = None
    doubted: bool = False  # a check of the model itself gave a warning
    reach: list[Reach] = field(default_factory=list)
    exact: Recurrence | None = None
    mean: Estimate | None = None
    rivals: list[Rival] = field(default_factory=list)

    @property
    def span(self) -> tuple[int, int]:
        return int(self.sample.n.min()), int(self.sample.n.max())

    def with_reach(self) -> Fit:
        """The fit of costs that are seconds, with the sizes that a second or a day would reach."""
        if self.curve is None or self.growth != "exponential":
            return self
        readings = [
            self.curve if self.exact else nearest_curve(self.curve, self.powers),
            self.curve,
        ]
        return replace(self, reach=reach(readings, *self.span))

    def as_json(self) -> dict[str, Any]:
        return {
            **(asdict(self.estimate) if self.estimate else dict.fromkeys(("base", "low", "high"))),
            "growth": self.growth,
            "exact": self.exact and self.exact.as_json(),
            "mean": self.mean and asdict(self.mean),
            "rivals": self.rivals,
            "plain_slope": self.plain_slope,
            "log_constant": float(self.curve.coefficients[0]) if self.curve else None,
            "power": float(self.curve.coefficients[1]) if self.curve else None,
            "stated_power": self.powers,
            "sizes": np.unique(self.sample.n).astype(int).tolist(),
            "instances": len(self.sample),
            "censored": int(self.sample.censored.sum()),
            "bootstrap": self.bootstrap,
            "upper_quantile": self.upper_quantile and asdict(self.upper_quantile),
            "validation": self.validation and asdict(self.validation),
            "reach": [asdict(entry) for entry in self.reach],
            "warnings": self.warnings,
        }


def fit_runs(
    runs: Sequence[Run],
    smallest: float = 1,
    largest: float = math.inf,
    warnings: Sequence[str] = (),
    powers: Powers | None = None,
) -> Fit:
    """Fit the runs whose size lies in a range. `powers` is a stated range for b."""
    notes = list(warnings)
    smallest = max(smallest, 1)
    if zeros := [run.n for run in runs if run.cost <= 0 and smallest <= run.n <= largest]:
        smallest = max(zeros) + 1
        notes.append(
            f"sizes up to {max(zeros)} are left out: a cost of 0 is below the clock's resolution"
        )
    fitted = [run for run in runs if smallest <= run.n <= largest]
    sample = Sample.of_runs(fitted)
    if len(sample.sizes) < LEAST_SIZES:
        notes.append(f"a fit needs finished runs at {LEAST_SIZES} sizes, not {len(sample.sizes)}")
        return Fit("too-little-data", runs, sample, notes)
    try:
        regression = regress(sample, curves.EXPONENTIAL)
        straight = regress(sample, curves.STRAIGHT).curve
    except NoMaximum:
        return Fit("too-little-data", runs, sample, [*notes, "the runs do not determine a curve"])
    fit = Fit("not-detected", runs, sample, notes, plain_slope=exp(straight.coefficients[-1]))
    fit = replace(fit, validation=validate(sample))
    # Sizes under the floor bend a curve, but are terms of a recurrence like any others.
    every = [run for run in runs if run.n <= largest]
    if exact := recurrence_of(every) or (len(fitted) < len(every) and recurrence_of(fitted)):
        return _with_recurrence(fit, exact)
    return _with_regression(fit, regression, powers)


def _with_recurrence(fit: Fit, exact: Recurrence) -> Fit:
    """Every instance of a size has the same count, so resamples and quantiles have this base."""
    estimate = Estimate(exact.base, exact.base, exact.base)
    return replace(
        fit,
        growth="exponential" if exact.root > 1 else "not-detected",
        curve=exact_curve(exact, fit.sample),
        estimate=estimate,
        bootstrap=(exact.base, exact.base),
        upper_quantile=estimate,
        exact=exact,
    )


def _with_regression(fit: Fit, regression: Regression, powers: Powers | None) -> Fit:
    sample = fit.sample
    curve = allowing_for_drift(sample, regression)
    estimate, doubts = estimate_base(sample, replace(regression, curve=curve), powers)
    # Resamples leave the power free, and would repeat a wild base.
    resampled = None if is_wild(regression) else bootstrap_interval(sample, regression)
    exponential = is_exponential(sample, regression, estimate)
    others = rivals(regression) if estimate.low > 1 + _FLAT else []
    doubts += model_doubts(sample, regression, resampled) + rival_warnings(others)
    warnings = fit.warnings + doubts
    mean = mean_estimate(sample, estimate)
    if mean and not exponential and mean.low <= 1:
        mean = None  # neither the typical cost nor the mean is shown to grow
    if mean:
        warnings.append(
            "the spread grows with n, so the mean cost grows faster than that of the typical "
            f"instance: its base is {format_base(*astuple(mean))} if log cost is normal"
        )
    return replace(
        fit,
        growth="exponential" if exponential else "not-detected",
        warnings=warnings,
        curve=curve,
        estimate=estimate,
        bootstrap=resampled and (exp(resampled[0]), exp(resampled[1])),
        upper_quantile=_upper_quantile(sample, powers),
        powers=powers,
        doubted=bool(doubts),
        mean=mean,
        rivals=others,
    )


def _upper_quantile(sample: Sample, powers: Powers | None) -> Estimate | None:
    """The same model through each size's own quantile, which assumes no distribution."""
    tops = sample.quantile_by_size(UPPER_QUANTILE, _LEAST_FOR_QUANTILE)
    if len(tops.sizes) < LEAST_SIZES:
        return None
    try:
        regression = regress(tops, curves.EXPONENTIAL)
    except NoMaximum:
        return None
    return estimate_base(tops, regression, powers)[0]


def resolution_warnings(runs: Sequence[Run]) -> list[str]:
    """Warn if costs that are not counts come in steps near the size of the smallest of them."""
    costs = np.unique([float(run.cost) for run in runs if 0 < run.cost < 1e15 and not run.censored])
    if len(costs) < 2 or (costs % 1 == 0).all():
        return []
    for step in 10.0 ** np.arange(-1, -10, -1):
        if np.allclose(costs / step, np.round(costs / step), rtol=1e-12, atol=1e-6):
            if costs[0] >= 10 * step:
                break
            return [f"the smallest costs are near the clock's resolution, which is {step:g}"]
    return []
