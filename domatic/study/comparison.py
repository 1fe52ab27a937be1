"""Two sets of results side by side, series by series."""

from dataclasses import replace
from typing import Literal

from domatic.errors import InputError
from domatic.fitting.changes import Change, compare_fits, with_loss
from domatic.study.measurements import Measurement, Results

Measure = Literal["work", "seconds"]


def compare(old: Results, new: Results, measure: Measure) -> dict[str, Change]:
    """A series that has gone counts as a regression: a check must not pass by measuring less."""
    before = {measurement.name: measurement for measurement in old.measurements}
    after = {measurement.name: measurement for measurement in new.measurements}
    if len(before) == len(after) == 1:
        before = dict(zip(after, before.values(), strict=True))
    if not before.keys() & after.keys():
        raise InputError("the two have no series of the same name")
    changes = {}
    for name in before | after:
        if name in before and name in after:
            change = _change(before[name], after[name], measure)
            if before[name].name != name:
                change = replace(
                    change, note=f"against {before[name].name}; {change.note}".strip("; ")
                )
            if lost := _lost_sizes(before[name], after[name]):
                change = with_loss(change, f"runs that used to finish fail from n = {min(lost)}")
            elif unmeasured := _unmeasured(before[name], after[name]):
                change = replace(change, note=f"{change.note}; {unmeasured}".strip("; "))
            changes[name] = change
        else:
            side = "old" if name in before else "new"
            changes[name] = Change("cannot-tell", name in before, note=f"only on the {side} side")
    return changes


def _unmeasured(old: Measurement, new: Measurement) -> str:
    """A shorter benchmark is no regression, but says nothing of the sizes that it left out."""
    before, after = (max((run.n for run in m.fit.runs), default=0) for m in (old, new))
    return f"not compared above n = {after}: the old side reaches {before}" * (before > after > 0)


def _lost_sizes(old: Measurement, new: Measurement) -> list[int]:
    """Where a run has ceased to give an answer, other than by just missing a time limit."""
    if new.series is None:
        finished, still = ({r.n for r in side.fit.runs if not r.censored} for side in (old, new))
        return sorted((new.unfinished & finished) - old.unfinished - still)
    seconds = {record.instance: record.seconds for record in old.records if record.complete}
    troubled = {record.instance for record in old.records if not record.complete}
    return [
        record.n
        for record in new.records
        if record.instance in seconds and record.instance not in troubled
        if not record.complete and record.outcome != "work-limit"
        if record.outcome != "time-limit" or record.seconds > 3 * seconds[record.instance]
    ]


def _change(old: Measurement, new: Measurement, measure: Measure) -> Change:
    if old.series is None or new.series is None:
        if old.unit != new.unit and "cost" not in (old.unit, new.unit):
            return Change("cannot-tell", note=f"the unit was {old.unit} and is {new.unit}")
        return compare_fits(old.fit, new.fit)
    if measure == "work" and "seconds" not in (old.unit, new.unit):
        if old.unit != new.unit:
            return Change("cannot-tell", note=f"the unit was {old.unit} and is {new.unit}")
        return compare_fits(old.fit, new.fit)
    for machine, fit in old.times.items():
        for other, other_fit in new.times.items():
            if _hardware(machine) == _hardware(other):
                return compare_fits(fit, other_fit)
    return Change("cannot-tell", note="the times are from different hardware")


def _hardware(conditions: str) -> str:
    return conditions.rpartition(", kernels ")[0]
