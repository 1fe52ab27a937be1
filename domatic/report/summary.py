"""How tight each published bound is: the rows behind `summary.json` and every headline.

A row is a bracket. Some family that goes on for ever forces at least c^n, and the published bound
allows at most C^n. Hunted graphs of single sizes are no such family, and play no part.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, get_args

from domatic.model.families import families
from domatic.report.calibration import is_calibrated
from domatic.report.names import bound_degree, variant, with_degree
from domatic.report.proofs import contradicts, proof_for
from domatic.solving.registry import BY_NAME
from domatic.study.measurements import Measurement, Results, grouped

FORMAT = 1

How = Literal["proved", "recurrence", "estimated"]  # from the surest down
Standing = Literal["attained", "open", "exceeded"]

_ROUNDING = 1e-4  # of a printed base


@dataclass(frozen=True)
class Forced:
    """`base` is the lower end of the interval, if it is estimated. `factors` are a proof's."""

    base: float
    how: How
    source: Measurement
    factors: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Row:
    """`forced` and `typical` are None where no series gives them."""

    algorithm: str
    degree: int | None
    published: float | None
    forced: Forced | None
    typical: Measurement | None

    @property
    def label(self) -> str:
        return with_degree(self.algorithm, self.degree)

    @property
    def sources(self) -> list[Measurement]:
        return [m for m in (self.forced and self.forced.source, self.typical) if m]

    @property
    def standing(self) -> Standing:
        if self.published is None or self.forced is None:
            return "open"
        if self.forced.base > self.published * (1 + _ROUNDING):
            return "exceeded"
        return "attained" if self.forced.base >= self.published * (1 - _ROUNDING) else "open"

    @property
    def warnings(self) -> list[str]:
        """Those of its fits that failed a check or show no exponential growth."""
        fitted = [self.forced.source] if self.forced and self.forced.how == "estimated" else []
        found = []
        for m in filter(None, [*fitted, self.typical]):
            flat = ["no exponential growth was detected"] * (m.fit.growth != "exponential")
            if flat or m.fit.doubted:
                found += [f"{m.name}: {warning}" for warning in flat + m.fit.warnings]
        return list(dict.fromkeys(found))

    def as_json(self) -> dict[str, Any]:
        forced = typical = None
        if self.forced:
            family = self.forced.source.family
            forced = {"base": self.forced.base, "family": family, "how": self.forced.how}
        if self.typical and self.typical.fit.estimate:
            typical = {**asdict(self.typical.fit.estimate), "family": self.typical.family or None}
        return {
            "algorithm": self.algorithm,
            "degree": self.degree,
            "published": self.published,
            "forced": forced,
            "typical": typical,
            "standing": self.standing,
            "warnings": self.warnings,
        }


def summarise(results: Results) -> list[Row]:
    """The general bounds from the largest down, those by degree, and then rows with no bound."""
    if results.stored is None:
        return [Row(m.name, None, m.bound, None, m) for m in results.measurements]
    usable = [m for m in results.measurements if m.records and not m.witnesses]
    groups = grouped(usable, lambda m: (variant(m), bound_degree(m)))
    return sorted((_row(*key, group) for key, group in groups.items()), key=_place)


def _place(row: Row) -> tuple[float, ...]:
    if row.degree is None:
        return (0, -row.published) if row.published else (2,)
    return 1, list(BY_NAME).index(row.algorithm.partition(" ")[0]), row.degree


def _row(algorithm: str, degree: int | None, group: list[Measurement]) -> Row:
    """A series that counts what the bound is not about stands in only if there is no other."""
    covered = [m for m in group if m.bound] or [m for m in group if _is_whole_work(m)] or group
    return Row(algorithm, degree, covered[0].bound, _highest(covered), _typical(covered))


def _is_whole_work(measurement: Measurement) -> bool:
    return measurement.series is not None and measurement.series.measure == "work"


def _is_random(measurement: Measurement) -> bool:
    assert measurement.series is not None
    family = families().get(measurement.series.family)
    return family.random if family else measurement.series.instances > 1


def forced_by(measurement: Measurement) -> Forced | None:
    """A proof gives way only to a higher recurrence, and holds only while the runs agree."""
    fitted, proof = _fitted(measurement), proof_for(measurement)
    if proof is None or contradicts(measurement, proof):
        return fitted
    if fitted and fitted.how != "estimated" and fitted.base > proof.base * (1 + _ROUNDING):
        return fitted
    return Forced(proof.base, "proved", measurement, proof.factors)


def _fitted(measurement: Measurement) -> Forced | None:
    """A series' `expect` stands for a proof, if its fit agrees."""
    fit, expected = measurement.fit, measurement.series and measurement.series.expect
    if fit.estimate is None or fit.growth != "exponential":
        return None
    if fit.exact:
        agrees = expected and abs(fit.exact.base / expected - 1) <= _ROUNDING
        return Forced(fit.exact.base, "proved" if agrees else "recurrence", measurement)
    if expected and is_calibrated(measurement):
        return Forced(expected, "proved", measurement)
    # Costs that a slower law explains as well force no base.
    return None if fit.rivals else Forced(fit.estimate.low, "estimated", measurement)


def _highest(measurements: list[Measurement]) -> Forced | None:
    """Of bases that print alike, the one that is known best."""
    found = [forced for measurement in measurements if (forced := forced_by(measurement))]
    top = max((forced.base for forced in found), default=0)
    alike = [forced for forced in found if forced.base >= top * (1 - _ROUNDING / 2)]
    return min(alike, key=lambda one: (get_args(How).index(one.how), -one.base), default=None)


def _typical(measurements: list[Measurement]) -> Measurement | None:
    """The random family with the highest lower end, since the highest base would reward noise.

    Estimated series come first: they reach sizes at which the lower terms have died out.
    """

    def rank(measurement: Measurement) -> tuple[bool, bool, bool, float]:
        fit = measurement.fit
        grows, far = fit.growth == "exponential", measurement.method != "counted"
        return grows, _is_whole_work(measurement), far, fit.estimate.low if fit.estimate else 0

    return max(filter(_is_random, measurements), key=rank, default=None)
