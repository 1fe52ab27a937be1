"""Which runs a series needs.

A third of the instances go ahead as scouts, size by size, until their share of the series'
budget is spent or most of a size's runs are cut off. The other instances then run at the sizes
that the scouts reached, all shuffled together, so that a drift in the machine's speed cannot
pass for growth in n. Each decision rests on recorded runs alone, so a resumed study repeats it.
"""

import math
from collections.abc import Mapping

from domatic.study.definition import Series
from domatic.study.records import Key, Record

# For a run that has been tried: its record, or None if the family has no such graph.
Known = Mapping[Key, Record | None]


def _keys(series: Series, n: int, indices: range) -> list[Key]:
    return [(series.name, n, i, repeat) for i in indices for repeat in range(series.repeats)]


def _scouts(series: Series) -> int:
    return math.ceil(series.instances / 3)


def scouting(series: Series, known: Known) -> tuple[list[Key], list[int]]:
    """The scouts' runs that are due, none once they have finished; and the sizes reached."""
    scale = series.instances / _scouts(series)
    work = seconds = 0.0
    reached: list[int] = []
    for n in series.sizes:
        keys = _keys(series, n, range(_scouts(series)))
        if due := [key for key in keys if key not in known]:
            return due, reached
        if not (records := [record for key in keys if (record := known[key])]):
            continue
        reached.append(n)
        work += scale * sum(record.effort for record in records)
        seconds += scale * sum(record.seconds for record in records)
        cut_off = sum(not record.complete for record in records)
        spent = work >= (series.series_work or math.inf) or seconds >= series.series_seconds
        if spent or 2 * cut_off > len(records):
            break
    return [], reached


def remaining(series: Series, known: Known) -> list[Key]:
    """The runs that follow the scouts."""
    others = range(_scouts(series), series.instances)
    _, reached = scouting(series, known)
    return [key for n in reached for key in _keys(series, n, others) if key not in known]
