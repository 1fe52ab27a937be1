"""Which series stands for an algorithm when there is room for only one."""

from collections.abc import Iterable
from typing import NamedTuple

from domatic.report.cells import depends_on_degree
from domatic.study.definition import listed
from domatic.study.measurements import Measurement, grouped

# Families that were searched or built to be hard for an algorithm.
WORST_CASE_FAMILIES = ("hunted", "octahedra", "rigid-ring", "star-chain")


class Bracket(NamedTuple):
    """An algorithm's hardest measured series, at one degree if its bound depends on that."""

    algorithm: str
    degree: int | None
    hunted: Measurement | None
    typical: Measurement | None

    @property
    def label(self) -> str:
        return f"{self.algorithm}, D={self.degree}" if self.degree else self.algorithm

    @property
    def measured(self) -> list[Measurement]:
        return [measurement for measurement in (self.hunted, self.typical) if measurement]


def is_hunted(measurement: Measurement) -> bool:
    return measurement.series is not None and measurement.series.family in WORST_CASE_FAMILIES


def variant(measurement: Measurement) -> str:
    """The algorithm with the options that make it another one. Exhaustive mode does not."""
    if (series := measurement.series) is None:
        return measurement.name
    options = {key: value for key, value in series.options.items() if key != "exhaustive"}
    listing = {"enumerate": True} if series.listing and series.algorithm == "auto" else {}
    return series.algorithm + listed(listing | options)


def hardest(measurements: Iterable[Measurement]) -> Measurement | None:
    """The highest lower limit for its bound, since the highest estimate would reward noise."""

    def rank(measurement: Measurement) -> tuple[bool, bool, float]:
        fit, series = measurement.fit, measurement.series
        calibrates = series is not None and series.expect is not None
        low = fit.estimate.low / (measurement.bound or 1) if fit.estimate else 0
        return fit.growth == "exponential", not calibrates, low

    return max(measurements, key=rank, default=None)


def brackets(measurements: list[Measurement]) -> list[Bracket]:
    """From the largest published base down, with the rows of Table 1 after the others."""
    groups = grouped(
        measurements, lambda m: (variant(m), m.max_degree if depends_on_degree(m) else None)
    )
    found = [
        Bracket(
            algorithm,
            degree,
            hardest(filter(is_hunted, group)),
            hardest(measurement for measurement in group if not is_hunted(measurement)),
        )
        for (algorithm, degree), group in groups.items()
    ]
    return sorted(
        found,
        key=lambda b: (b.algorithm, b.degree) if b.degree else ("", -(b.measured[0].bound or 0)),
    )
