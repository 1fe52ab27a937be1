"""The hunted graphs beside the random ones, and beside those hunted for another algorithm."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from domatic.fitting.fit import Fit
from domatic.fitting.samples import Sample
from domatic.report.cells import Table
from domatic.report.selection import brackets, is_hunted, variant
from domatic.study.measurements import Measurement, Results


class _Margin(NamedTuple):
    ratio: float
    n: int
    ours: float
    theirs: float


def _medians(fit: Fit) -> dict[int, float]:
    """At each size where the median is more than a limit."""
    medians = Sample.of_runs(fit.runs).quantile_by_size(0.5)
    rows = zip(medians.n, medians.log_cost, medians.censored, strict=True)
    return {int(n): math.exp(log_cost) for n, log_cost, cut in rows if not cut}


def _margin(own: Fit, other: Fit) -> _Margin | None:
    """The median costs at the largest size that both have."""
    ours, theirs = _medians(own), _medians(other)
    n = max(ours.keys() & theirs.keys(), default=0)
    return _Margin(ours[n] / theirs[n], n, ours[n], theirs[n]) if n else None


def _margins(hunted: Measurement, others: list[Measurement]) -> list[tuple[_Margin, str]]:
    """Against each random series, the closest first."""
    return sorted(
        (margin, other.family)
        for other in others
        if other.series and other.series.instances > 1
        if not is_hunted(other) and other.unit == hunted.unit
        if (margin := _margin(hunted.fit, other.fit))
    )


def hunted_against_random(results: Results) -> Table | None:
    rows = []
    for bracket in brackets(results.measurements):
        own = [
            m
            for m in results.measurements
            if variant(m) == bracket.algorithm and bracket.degree in (None, m.max_degree)
        ]
        compared = [(found, m) for m in own if is_hunted(m) and (found := _margins(m, own))]
        if compared:
            margins, hunted = max(compared, key=lambda one: (len(one[0]), one[0][0]))
            (ratio, n, ours, theirs), closest = margins[0]
            family = hunted.family.partition(" ")[0]
            counts = (f"{ours:,.0f}", f"{theirs:,.0f}", f"{ratio:,.1f}")
            rows.append((bracket.label, family, str(len(margins)), closest, str(n), *counts))
    table = Table(
        "Hunted against random graphs",
        "Each random series is compared at the largest size that it shares with the hunted one, "
        "by median work. The one that comes closest is shown.",
        ("Algorithm", "Family", "Random series", "Closest", "n", "Work", "Its work", "Ratio"),
        rows,
    )
    return table if rows else None


def time_ratios(results: Results, algorithm: str, other: str) -> Iterator[tuple[int, float]]:
    """For each degree, one's time over the other's, each on the graphs hunted for it."""
    hunted = {(b.algorithm, b.degree): b.hunted for b in brackets(results.measurements)}
    for (name, degree), ours in hunted.items():
        if name == algorithm and degree and ours and (theirs := hunted.get((other, degree))):
            machine = min(ours.times.keys() & theirs.times.keys(), default=None)
            if machine and (margin := _margin(ours.times[machine], theirs.times[machine])):
                yield degree, margin.ratio
