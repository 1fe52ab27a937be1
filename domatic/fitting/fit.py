"""The fit of one series: log cost = a + b log n + n log c, with its checks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

import numpy as np

from domatic.fitting import curves
from domatic.fitting.bootstrap import bootstrap_interval
from domatic.fitting.curves import Curve, Regression, exp, regress
from domatic.fitting.estimates import (
    Estimate,
    Powers,
    estimate_within,
    free_estimate,
    nearest_curve,
)
from domatic.fitting.exact import exact_curve, recurrence_of
from domatic.fitting.forecast import Reach, reach
from domatic.fitting.growth import is_exponential
from domatic.fitting.likelihood import NoMaximum
from domatic.fitting.recurrence import Recurrence
from domatic.fitting.samples import Run, Sample
from domatic.fitting.validation import Validation, validate

Growth = Literal["exponential", "not-detected", "too-little-data"]

LEAST_SIZES = 4  # one more than the model has terms
UPPER_QUANTILE = 0.9
_LEAST_FOR_QUANTILE = 8  # with fewer instances a size, that quantile is just the maximum

_WARN_BELOW = 0.01  # the level of the tests for a pattern in the residuals
_VISIBLE_STRAY = 0.02  # in log cost; a smaller pattern is not worth a warning
_NOISELESS = 0.05  # in log cost
_LEAST_FOR_BOOTSTRAP_WARNING = 30  # instances; with fewer, a bootstrap is too narrow by itself


@dataclass(frozen=True)
class Fit:
    """`runs` holds every run, and `sample` the instances of the sizes that were fitted.

    `plain_slope` is the growth for each vertex of a straight line through log cost. It takes
    the polynomial factor for part of the base, so it describes the measured range only.
    `exact` is the recurrence that gave the base, whose interval then has no width.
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
    # Sizes under the floor bend a curve, but are terms of a recurrence like any others.
    if exact := recurrence_of([run for run in runs if run.n <= largest]) or recurrence_of(fitted):
        return _exact_fit(exact, runs, sample, notes, exp(straight.coefficients[-1]))
    curve = _allowing_for_drift(sample, regression)
    estimate, about_power = _estimate(regression, curve, powers)
    resampled = bootstrap_interval(sample, regression)
    doubts = about_power + _doubts(sample, regression, resampled)
    return Fit(
        "exponential" if is_exponential(sample, estimate) else "not-detected",
        runs,
        sample,
        notes + doubts,
        curve,
        estimate,
        exp(straight.coefficients[-1]),
        resampled and (exp(resampled[0]), exp(resampled[1])),
        _upper_quantile(sample, powers),
        validate(sample),
        powers,
        bool(doubts),
    )


def _exact_fit(
    exact: Recurrence, runs: Sequence[Run], sample: Sample, notes: list[str], plain_slope: float
) -> Fit:
    """Every instance of a size has the same count, so resamples and quantiles have this base."""
    estimate = Estimate(exact.base, exact.base, exact.base)
    return Fit(
        "exponential" if exact.root > 1 else "not-detected",
        runs,
        sample,
        notes,
        exact_curve(exact, sample),
        estimate,
        plain_slope,
        (exact.base, exact.base),
        estimate,
        validate(sample),
        exact=exact,
    )


def _estimate(
    regression: Regression, curve: Curve, powers: Powers | None
) -> tuple[Estimate, list[str]]:
    """Data that lie exactly on the curve have no bend to mistake, whatever their power."""
    return estimate_within(curve, powers) if regression.problem else (free_estimate(curve), [])


def _allowing_for_drift(sample: Sample, regression: Regression) -> Curve:
    """Widen the interval of noiseless counts to three times the move that their larger sizes make.

    Their residuals are lower-order terms, not noise, and understate how far c may yet move.
    """
    curve, sizes = regression.curve, sample.sizes
    noiseless = sample.values_per_size == 1 and regression.largest_stray < _NOISELESS
    if not noiseless or len(sizes) <= LEAST_SIZES:
        return curve
    larger = sample.where(sample.n >= sizes[min(len(sizes) // 2, len(sizes) - LEAST_SIZES)])
    value, _, high = curve.last_term()
    try:
        move = abs(regress(larger, curves.EXPONENTIAL).curve.coefficients[-1] - value)
    except NoMaximum:
        return curve
    return replace(curve, covariance=curve.covariance * max(3 * move / (high - value), 1) ** 2)


def _upper_quantile(sample: Sample, powers: Powers | None) -> Estimate | None:
    """The same model through each size's own quantile, which assumes no distribution."""
    tops = sample.quantile_by_size(UPPER_QUANTILE, _LEAST_FOR_QUANTILE)
    if len(tops.sizes) < LEAST_SIZES:
        return None
    try:
        regression = regress(tops, curves.EXPONENTIAL)
    except NoMaximum:
        return None
    return _estimate(regression, regression.curve, powers)[0]


def _doubts(
    sample: Sample, regression: Regression, resampled: tuple[float, float] | None
) -> list[str]:
    doubts = []
    value, low, high = regression.by_instance.last_term()
    if (
        resampled
        and len(sample) >= _LEAST_FOR_BOOTSTRAP_WARNING
        and max(abs(resampled[0] - low), abs(resampled[1] - high)) > max((high - value) / 2, 1e-3)
    ):
        doubts.append(
            f"the bootstrap disagrees with the likelihood: it gives {exp(resampled[0]):.4g} "
            f"to {exp(resampled[1]):.4g}"
        )
    if regression.largest_stray > _VISIBLE_STRAY and (
        regression.stray_probability < _WARN_BELOW or _bends(sample)
    ):
        doubts.append("the residuals have a pattern in n, so the model is only approximate")
    if sample.censored.mean() > 1 / 3:
        doubts.append(f"{sample.censored.mean():.0%} of the instances were cut off")
    return doubts


def _bends(sample: Sample) -> bool:
    """Whether a further term in n^2 is needed."""
    if len(sample.sizes) <= LEAST_SIZES + 1:
        return False
    try:
        bent = regress(sample, (*curves.EXPONENTIAL, np.square)).curve
    except NoMaximum:
        return False
    _, low, high = bent.last_term(1 - _WARN_BELOW)
    return low > 0 or high < 0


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
