"""From a study's records to fitted series beside their bounds.

This is where it is decided what may be pooled: never yes- with no-instances, and never times
from different hardware or kernels. Work counts are the same everywhere.
"""

from __future__ import annotations

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import dropwhile
from typing import Any, Literal, TypeVar

from domatic.fitting.estimates import USUAL_POWERS, Powers
from domatic.fitting.fit import LEAST_SIZES, Fit, fit_runs
from domatic.fitting.samples import Run
from domatic.solving.foreign import ANY_WORK
from domatic.solving.registry import BY_NAME
from domatic.study.agreement import Agreement
from domatic.study.corrections import missed_corrections
from domatic.study.definition import Series, listed
from domatic.study.environment import timing_conditions
from domatic.study.folder import Stored
from domatic.study.records import Record

Item = TypeVar("Item")
Name = TypeVar("Name", bound=Hashable)
Method = Literal["counted", "exact", "estimated"]
Verdict = Literal["below", "cannot-tell", "exceeds"]

# Under these floors a cost is mostly overhead. Its flat start would bend the curve and raise c.
_LEAST_WORK = 5
_LEAST_SECONDS = 0.002
_TIMES_FIXED_COST = 10
_BEYOND_ANY_FLOOR = 1e300  # an exact count may be too large for a float

_ROUNDING = 1e-4  # of a printed bound
_BUSY = 1.25  # wall over CPU seconds


@dataclass(frozen=True)
class Measurement:
    """`fit` is of the work, or of the only cost there is. `times` has a fit for each machine."""

    name: str
    unit: str
    fit: Fit
    times: Mapping[str, Fit] = field(default_factory=dict)
    bound: float | None = None
    series: Series | None = None
    answer: str | None = None
    records: Sequence[Record] = ()
    unfinished: frozenset[int] = frozenset()  # a table's sizes with a run that gave no cost

    @property
    def max_degree(self) -> int:
        return max((record.max_degree for record in self.records), default=0)

    @property
    def note(self) -> str:
        return self.series.note if self.series else ""

    @property
    def witnesses(self) -> bool:
        """Whether these are a search's best graphs of each size. Such a list has no base."""
        return self.series is not None and self.series.family == "hunted"

    @property
    def method(self) -> Method:
        """How the work is known: by running, exactly without running, or from samples."""
        estimates = [r.estimate for r in self.records if r.estimate and r.work is not None]
        if not (self.series and self.series.method == "estimate"):
            return "counted"
        return "exact" if estimates and all(e["exact"] for e in estimates) else "estimated"

    @property
    def family(self) -> str:
        if self.series is None:
            return ""
        answer = {"answer": self.answer} if self.answer else {}
        return self.series.family + listed(
            dict(sorted({**self.series.parameters, **answer}.items()))
        )

    @property
    def verdict(self) -> Verdict | None:
        """A measurement never confirms a worst-case bound."""
        if self.bound is None or self.witnesses:
            return None
        if (estimate := self.fit.estimate) and estimate.high < self.bound * (1 - _ROUNDING):
            return "below"
        if estimate and estimate.low > self.bound * (1 + _ROUNDING):
            return "exceeds"
        return "cannot-tell"

    @property
    def at_bound(self) -> bool:
        """Whether an exact base is the bound itself, for which `verdict` has no value."""
        return self.fit.exact is not None and self.verdict == "cannot-tell"

    def as_json(self) -> dict[str, Any]:
        return {
            "series": self.name,
            **self.fit.as_json(),
            "unit": self.unit if self.series else "cost",
            "cost_unit": self.unit,
            "algorithm": self.series and self.series.algorithm,
            "family": self.family or None,
            "bound": self.bound,
            "verdict": self.verdict,
            "at_bound": self.at_bound,
            "method": self.method,
            "times": [{"machine": name, **fit.as_json()} for name, fit in self.times.items()],
        }


@dataclass(frozen=True)
class Results:
    title: str
    measurements: list[Measurement]
    stored: Stored | None = None


def grouped(items: Iterable[Item], key: Callable[[Item], Name]) -> dict[Name, list[Item]]:
    groups: defaultdict[Name, list[Item]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def of_study(stored: Stored) -> Results:
    Agreement(stored.study, stored.records)
    by_series = grouped(sorted(stored.records, key=lambda r: r.key), lambda r: r.series)
    measurements = [
        measurement
        for series in stored.study.series
        for answer, records, largest in _by_answer(series, by_series.get(series.name, []))
        for measurement in _measure(stored, series, answer, records, largest)
    ]
    return Results(stored.study.title, measurements, stored)


def _by_answer(
    series: Series, records: list[Record]
) -> list[tuple[str | None, list[Record], float]]:
    """The yes- and the no-instances, and the largest size up to which every answer is known.

    Past it the instances of unknown answer would be missing, and they are the hard ones.
    """
    known = {
        r.instance: r.truth or r.answer for r in records if r.truth or r.answer in ("yes", "no")
    }
    groups = grouped(records, lambda record: known.get(record.instance))
    if series.k is None or not known:
        return [(None, records, math.inf)]
    largest = min((record.n for record in groups.pop(None, ())), default=math.inf) - 1
    return [(answer, groups[answer], largest) for answer in ("yes", "no") if answer in groups]


def _measure(
    stored: Stored, series: Series, answer: str | None, records: list[Record], largest: float
) -> list[Measurement]:
    foreign = stored.study.algorithms.get(series.algorithm)
    notes = []
    if largest < math.inf:
        notes.append(f"sizes above {largest} are left out: an instance's answer is unknown")
    if failed := [r for r in records if r.outcome in ("crashed", "refused")]:
        largest = min(largest, *(record.n - 1 for record in failed))
        notes.append(f"sizes above {largest} are left out: a run {failed[0].outcome}")
    if gave_up := sum(r.outcome == "finished" and r.answer == "unknown" for r in records):
        notes.append(f"{gave_up} runs gave up without an answer, and count as cut off")
    # The time of an estimate says nothing about the algorithm.
    timed = records if series.method == "run" else []
    machines = grouped(timed, lambda r: timing_conditions(stored.environments[r.environment]))
    if foreign:
        unit, bound = foreign.work_unit, foreign.bound
        if unit == ANY_WORK and all(record.work is None for record in records):
            unit = ""
    else:
        algorithm = BY_NAME[series.algorithm]
        unit = "search nodes" if series.listing else algorithm.work_unit
        degree = max((record.max_degree for record in records), default=0)
        bound = algorithm.published_base(degree, series.options) if records else None
        environments = [stored.environments[name] for name in {r.environment for r in records}]
        if missed := {text for one in environments for text in missed_corrections(series, one)}:
            notes, bound = notes + sorted(missed), None
    if series.measure != "work":
        unit, bound = series.measure.replace("_", " "), bound if series.listing else None
    # Times span few sizes above their floor, too few to tell the power of n from the base.
    powers = USUAL_POWERS if unit else _stated_powers(series) or USUAL_POWERS
    times = {
        machine: _fit_seconds(machines[machine], largest, notes, powers)
        for machine in sorted(machines)
    }
    split = answer and series.parameters.get("answer", "any") == "any"
    name = f"{series.name}, {answer}-instances" if split else series.name
    work = _fit_work(series, records if unit else [], largest, notes)
    whole = Measurement(name, unit or "seconds", work, times, bound, series, answer, records)
    if unit or not times:
        return [whole]
    return [
        replace(
            whole,
            name=name if len(times) == 1 else f"{name}, on {machine}",
            fit=fit,
            times={machine: fit},
            records=machines[machine],
        )
        for machine, fit in times.items()
    ]


def _stated_powers(series: Series) -> Powers | None:
    return (series.power[0], series.power[1]) if series.power else None


def _run(record: Record, cost: float) -> Run:
    return Run(record.n, cost, not record.complete, record.instance)


def _median_costs(runs: Iterable[Run]) -> dict[int, float]:
    by_size = grouped(runs, lambda run: run.n)
    return {
        n: statistics.median(min(run.cost, _BEYOND_ANY_FLOOR) for run in same)
        for n, same in by_size.items()
    }


def _above_floor(runs: list[Run], floor: float, largest: float) -> list[int]:
    """The sizes from the first whose median cost reaches the floor."""
    medians = _median_costs(run for run in runs if run.n <= largest)
    return list(dropwhile(lambda n: medians[n] < floor, sorted(medians)))


def _why_uncounted(record: Record, series: Series) -> str:
    if record.estimate is None:
        finished = record.outcome == "finished"
        return "a run gave no count" if finished else "a run was cut off without a count"
    if record.outcome == "time-limit":
        return "an estimate reached run_seconds before it had spent its effort"
    if record.work is not None:
        return f"an estimate has no {series.measure}"
    return f"an estimate cannot be trusted ({record.estimate.get('note')})"


def _fit_work(series: Series, records: list[Record], largest: float, notes: list[str]) -> Fit:
    notes, powers = list(notes), _stated_powers(series)
    if uncounted := [r for r in records if r.cost(series.measure) is None and r.n <= largest]:
        first = min(uncounted, key=lambda record: record.n)
        largest = first.n - 1
        notes.append(f"sizes above {largest} are left out: {_why_uncounted(first, series)}")
    counts = [(r, cost) for r in records if (cost := r.cost(series.measure)) is not None]
    if unsearched := sum(record.work == 0 for record, _ in counts):
        notes.append(f"{unsearched} of {len(counts)} runs needed no search, and count as one unit")
    runs = [_run(record, max(count, 1)) for record, count in counts]
    sizes = _above_floor(runs, _LEAST_WORK, largest)
    if len(sizes) > LEAST_SIZES or not runs:
        return fit_runs(runs, min(sizes, default=1), largest, notes, powers)
    if len(sizes) < len({run.n for run in runs if run.n <= largest}):
        notes.append(f"the median work is under {_LEAST_WORK} at some of the fitted sizes")
    return fit_runs(runs, 1, largest, notes, powers)


def _fixed_cost(runs: list[Run]) -> float:
    """The least median time of a size, if that is short enough to be mostly overhead."""
    least = min(_median_costs(runs).values())
    return least if least < _LEAST_SECONDS else 0


def _fit_seconds(records: list[Record], largest: float, notes: list[str], powers: Powers) -> Fit:
    notes = list(notes)
    start_up = statistics.median(record.start_up or 0 for record in records)
    runs = [
        _run(record, max(record.seconds - start_up, start_up / 100, 1e-9)) for record in records
    ]
    # Below this, the fixed cost or the noise of starting would dominate.
    floor = max(_LEAST_SECONDS, _TIMES_FIXED_COST * _fixed_cost(runs), start_up)
    if start_up:
        notes.append(f"the command's start-up time of {start_up:.3g} s is subtracted")
    smallest = min(_above_floor(runs, floor, largest), default=math.inf)
    if min(run.n for run in runs) < smallest:
        notes.append(
            f"sizes with times under {floor:.3g} s are left out: those are near the "
            "resolution of the clock and the fixed cost of a run"
        )
    timed = [r for r in records if r.cpu_seconds and r.seconds >= floor]
    if timed and statistics.median(r.seconds / (r.cpu_seconds or 1) for r in timed) > _BUSY:
        notes.append("wall time is well above CPU time: the machine was busy, or the solver waits")
    return fit_runs(runs, smallest, largest, notes, powers).with_reach()
