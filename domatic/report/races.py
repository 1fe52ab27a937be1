"""Who is faster than whom, on the same instances and the same machine."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, groupby

import numpy as np

from domatic.fitting.curves import t_value
from domatic.fitting.fit import Fit
from domatic.fitting.forecast import Crossing, crossing
from domatic.fitting.samples import Sample
from domatic.report.names import variant
from domatic.study.measurements import Measurement, Results, grouped

_LEAST_INSTANCES = 3
_MOST_TABLE_SERIES = 12  # beyond which every pair is too many to list


@dataclass(frozen=True)
class Runner:
    name: str
    measurement: Measurement
    fit: Fit

    @cached_property
    def times(self) -> dict[int, dict[object, tuple[float, bool]]]:
        """At each size, each instance's median log seconds, and whether that is only a limit."""
        sample = Sample.of_runs(self.fit.runs)
        by_size: dict[int, dict[object, tuple[float, bool]]] = {}
        for n, name, log, cut in zip(
            sample.n, sample.instances, sample.log_cost, sample.censored, strict=True
        ):
            by_size.setdefault(int(n), {})[name] = float(log), bool(cut)
        return by_size


@dataclass(frozen=True)
class Lead:
    """The first runner's time over the second's, as a geometric mean with its 95% interval.

    A cut-off run enters at its limit. If only the slower side has such runs, the ratio
    understates the lead. If the faster side has them, they are taken at their limit too.
    """

    ratio: float
    low: float
    high: float
    cut_off: tuple[int, int]

    @property
    def winner(self) -> int | None:
        """0 or 1 if that runner is clearly ahead, and was not cut off more often than the other."""
        if self.high < 1 and self.cut_off[0] <= self.cut_off[1]:
            return 0
        return 1 if self.low > 1 and self.cut_off[1] <= self.cut_off[0] else None


def lead(first: Runner, second: Runner, n: int) -> Lead | None:
    ours, theirs = first.times.get(n, {}), second.times.get(n, {})
    common = [name for name in ours if name in theirs]
    if len(common) < _LEAST_INSTANCES:
        return None
    gaps = np.array([ours[name][0] - theirs[name][0] for name in common])
    margin = t_value(len(gaps) - 1) * gaps.std(ddof=1) / math.sqrt(len(gaps))
    cut_off = sum(ours[name][1] for name in common), sum(theirs[name][1] for name in common)
    ratio, low, high = (math.exp(gaps.mean() + side * margin) for side in (0, -1, 1))
    return Lead(ratio, low, high, cut_off)


def races(results: Results) -> dict[str, list[Runner]]:
    """For each family, the algorithms that stop at their first answer to the same question."""
    if results.stored is None:
        runners = [Runner(m.name, m, m.fit) for m in results.measurements]
        return {"": runners} if len(runners) <= _MOST_TABLE_SERIES else {}
    entries = [
        (m.family + _question(m), machine, Runner(variant(m), m, fit))
        for m in results.measurements
        if m.series and not m.series.options.get("exhaustive") and not m.witnesses
        for machine, fit in m.times.items()
    ]
    several = len({machine for _, machine, _ in entries}) > 1
    groups = grouped(entries, lambda e: f"{e[0]}, on {e[1]}" if several else e[0])
    fields = {name: {e[2].name: e[2] for e in group} for name, group in sorted(groups.items())}
    return {name: list(field.values()) for name, field in fields.items() if len(field) > 1}


def _question(measurement: Measurement) -> str:
    assert measurement.series is not None
    if measurement.series.listing:
        return ", listing"
    return "" if measurement.series.k == 3 else f", k = {measurement.series.k or 'max'}"


def leaders(runners: list[Runner]) -> list[tuple[str | None, int, int]]:
    """Stretches of sizes, each with the runner that beats every other that ran there, or None."""

    def leader(n: int) -> str | None:
        present = [runner for runner in runners if n in runner.times]
        for one in present:
            leads = [lead(one, other, n) for other in present if other is not one]
            if all(found and found.winner == 0 for found in leads):
                return one.name
        return None

    sizes = sorted({n for runner in runners for n in runner.times})
    contested = [n for n in sizes if sum(n in runner.times for runner in runners) > 1]
    stretches = [(name, list(group)) for name, group in groupby(contested, leader)]
    return [(name, group[0], group[-1]) for name, group in stretches]


def crossings(runners: list[Runner]) -> list[Crossing]:
    found = []
    for first, second in combinations(runners, 2):
        if (
            first.fit.curve
            and second.fit.curve
            and "exponential" in (first.fit.growth, second.fit.growth)
            and not (first.fit.doubted or second.fit.doubted)
        ):
            pair = {first.name: first.fit.curve, second.name: second.fit.curve}
            smallest = max(first.fit.span[0], second.fit.span[0])
            largest = max(first.fit.span[1], second.fit.span[1])
            found.append(crossing(pair, smallest, largest))
    return [one for one in found if one]
