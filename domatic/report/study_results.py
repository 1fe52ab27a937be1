"""A study's folder as Python sees it: its runs, its fits and its report."""

from __future__ import annotations

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from domatic.formats.files import as_path
from domatic.study.definition import Series
from domatic.study.folder import Stored
from domatic.study.growth import GrowthFit
from domatic.study.measurements import of_study

if TYPE_CHECKING:
    from domatic.study.measurements import Results
    from domatic.study.records import Record

_NESTED = ("counters", "estimate")


class StudyResults:
    """What `measure` and `load_study` give. In Jupyter it shows as a table and a plot.

    `folder` holds the records, and every command that takes a study's folder takes it.
    """

    def __init__(self, folder: Path, stored: Stored) -> None:
        self.folder, self._stored = folder.resolve(), stored

    @cached_property
    def _results(self) -> Results:
        return of_study(self._stored)

    @cached_property
    def runs(self) -> list[dict[str, Any]]:
        """One flat dict for each run, ready for `pandas.DataFrame`."""
        series = {one.name: one for one in self._stored.study.series}
        order = {name: place for place, name in enumerate(series)}
        records = sorted(self._stored.records, key=lambda r: (order[r.series], r.key))
        return [_row(record, series[record.series]) for record in records]

    @cached_property
    def fits(self) -> list[GrowthFit]:
        """One for each series, or two where it has yes- and no-instances."""
        return [GrowthFit.of(measurement) for measurement in self._results.measurements]

    def report(self, folder: str | os.PathLike[str] | None = None, *, force: bool = False) -> Path:
        """Write what `domatic report` writes, and give the path of the page.

        It goes into the study's own folder by default. Only `force` replaces a report elsewhere.
        """
        from domatic.report.output import refuse_existing_report, write_report

        out = self.folder if folder is None else as_path(folder)
        if not force and out.resolve() != self.folder:
            refuse_existing_report(out)
        return write_report(self._results, out)

    def __repr__(self) -> str:
        fits = "".join("\n  " + repr(fit).replace("\n", "\n  ") for fit in self.fits)
        return f"<StudyResults {self._stored.study.title!r}: {len(self.runs):,} runs{fits}>"

    def _repr_html_(self) -> str:
        from domatic.report.notebook import html_fragment

        return html_fragment(self._results)


def _row(record: Record, series: Series) -> dict[str, Any]:
    """`method` says how the work is known, and only an estimate has `work_low` and `work_high`."""
    row = {"series": series.name, "algorithm": series.algorithm, "family": series.family}
    row |= {key: value for key, value in vars(record).items() if key not in _NESTED}
    if (estimate := record.estimate) is None:
        return row | {"method": "counted", **record.counters}
    return row | {
        "method": "exact" if estimate["exact"] else "estimated",
        "work": record.cost("work"),
        "work_low": estimate["low"],
        "work_high": estimate["high"],
        "note": record.note or estimate["note"],
        **estimate["counters"],
    }
