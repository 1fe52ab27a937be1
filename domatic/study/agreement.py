"""Runs on one graph must not contradict each other, or the exact answer."""

from collections.abc import Iterable
from pathlib import Path

from domatic.errors import CheckError
from domatic.study.definition import Study
from domatic.study.jobs import Job
from domatic.study.records import Record


class Agreement:
    """For each graph, the strongest claim of each kind so far, with who made it."""

    def __init__(self, study: Study, records: Iterable[Record]) -> None:
        self._study = study
        self._series = {series.name: series for series in study.series}
        self._at_least: dict[tuple[str, str], tuple[int, str]] = {}
        self._at_most: dict[tuple[str, str], tuple[int, str]] = {}
        for record in records:
            self.check(record)

    def check(self, record: Record) -> None:
        series, who = self._series[record.series], repr(record.series)
        if series.listing and "sets" in record.counters:
            sets = record.counters["sets"]
            most = sets if record.outcome == "finished" else None
            self._claim(record, "minimal dominating sets", who, sets, most)
        else:
            self._claim(record, "disjoint dominating sets", who, record.lower, record.upper)
        if record.truth and series.k:
            bounds = (series.k, None) if record.truth == "yes" else (None, series.k - 1)
            self._claim(record, "disjoint dominating sets", "auto", *bounds)

    def _claim(
        self, record: Record, what: str, who: str, least: int | None, most: int | None
    ) -> None:
        key = (record.instance, what)
        if least is not None and (key not in self._at_least or least > self._at_least[key][0]):
            self._at_least[key] = least, who
        if most is not None and (key not in self._at_most or most < self._at_most[key][0]):
            self._at_most[key] = most, who
        if key in self._at_least and key in self._at_most:
            (least, finder), (most, denier) = self._at_least[key], self._at_most[key]
            if least > most:
                job = Job.of(self._study, self._series[record.series], Path(), *record.key[1:])
                raise CheckError(
                    f"ALGORITHMS DISAGREE: {finder} finds {least} {what}, and {denier} says there "
                    f"are at most {most}. The graph: {job.generate_command()}"
                )
