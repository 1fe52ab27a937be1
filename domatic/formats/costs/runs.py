"""From one sheet to its runs: the columns get their roles, and each cost its series and ending."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

from domatic.formats.costs import columns, groups
from domatic.formats.costs.amounts import Amount, CostColumn, read_sizes, shared_mark
from domatic.formats.costs.cells import Ending
from domatic.formats.costs.endings import find_endings, is_limit, owner_of
from domatic.formats.costs.groups import Point
from domatic.formats.costs.headings import heading
from domatic.formats.costs.numerals import Number
from domatic.formats.costs.sheet import NONE, Renamed, Sheet, option
from domatic.formats.faults import Fault, counted, shown
from domatic.formats.table import plain_name
from domatic.formats.text import Source

_TOTALS = ("total", "totals", "grandtotal", "sum", "mean", "average")
# A run is stopped a little after its limit, and its CPU time may be a little under it.
_AT_THE_LIMIT = (0.98, 1.25)
_PENALTIES = (2, 10)  # the scores PAR2 and PAR10 count a time-out as so many limits


class Entry(NamedTuple):
    series: str
    n: int
    cost: Number | None
    unit: str
    ending: Ending
    instance: str | None
    line: int


class Reader:
    """`taken` holds the columns that have a role, and `parting` those that name the series."""

    def __init__(self, source: Source, sheet: Sheet, renamed: Renamed) -> None:
        self.source, self.renamed = source, renamed
        size = columns.size_column(source, sheet, renamed)
        self.sheet = sheet = _without_totals(source, sheet, size)
        self.instance = sheet.place_of("instance", renamed)
        if self.instance is not None:
            sheet.require(self.instance)
        stated = sheet.place_of("cost", renamed)
        named = (sheet.find(renamed.get(field, field)) for field in ("series", "timed_out"))
        self.taken = {p for p in (size, self.instance, stated, *named) if p is not None}
        unit = columns.unit_column(sheet, renamed, self.taken)
        self.parting = groups.series_columns(source, sheet, renamed, self.taken)
        self.taken |= {*self.parting, *([] if unit is None else [unit])}
        self.is_stated = stated is not None
        places = columns.cost_columns(sheet, self.taken) if stated is None else [stated]
        self.taken |= set(places)
        self.costs = [CostColumn(sheet, place, unit) for place in places]
        if stated is None:
            columns.note_costs(source, [column.title for column in self.costs])
        if unit is not None and len(set(sheet.column(unit)) - {""}) > 1 and not sheet.tool:
            source.note(f"each cost is in the unit under {shown(sheet.titles[unit])}")
        self.sizes = read_sizes(sheet, size, self.costs)

    def entries(self) -> list[Entry]:
        source, sheet = self.source, self.sheet
        names = groups.series_names(source, sheet, self.parting, self.sizes)
        if len(names) > 1 and plain_name(names[-1]) in _TOTALS and names.count(names[-1]) == 1:
            cause = "this looks like a row of totals, not a run"
            raise Fault(f"{cause}; delete it", sheet.rows[-1].line)
        told = find_endings(source, sheet, self.renamed, self.taken, names)
        runs = list(zip(names, self.sizes, strict=True))
        amounts = [list(self._ended(column, told, runs)) for column in self.costs]
        points = [
            Point(place, names[row], self.sizes[row], amount.cost, row)
            for place, column in enumerate(amounts)
            for row, amount in enumerate(column)
            if amount.cost and amount.ending == Ending.FINISHED
        ]
        if "series" not in self.renamed:
            others = [p for p in range(len(sheet.titles)) if p not in self.taken | told.keys()]
            more = groups.dividing_column(source, sheet, others, points, self.sizes, self.parting)
            if more is not None:
                groups.note_parted(source, sheet.titles[more])
                self.parting.append(more)
                self.taken.add(more)
                return self.entries()
        instances = [""] * len(names) if self.instance is None else sheet.column(self.instance)
        return [
            Entry(self._series(name, title), n, *amount, instance or None, row.line)
            for title, column in zip(self._titles(points), amounts, strict=True)
            for (name, n), amount, instance, row in zip(
                runs, column, instances, sheet.rows, strict=True
            )
        ]

    def _series(self, name: str, title: tuple[str, bool]) -> str:
        """The column's title is part of the name if there are several, or nothing else."""
        text, needed = title
        parts = (self.sheet.label, name, text if needed else "")
        return ", ".join(filter(None, parts)) or text

    def _titles(self, points: Sequence[Point]) -> list[tuple[str, bool]]:
        titles = [column.title for column in self.costs]
        if self.is_stated:
            return [("cost", False)]
        if numbered := columns.numbered_runs(titles):
            pooled = [point._replace(column=0) for point in points]
            if numbered[1] or not groups.differ(pooled, [point.column for point in points]):
                self.source.note(f"took {shown(titles[0])} and the like for runs of one series")
                return [(numbered[0], False)] * len(titles)
        names = [heading(title).name for title in titles]
        return [
            (name, len(names) > 1) for name in (names if len(set(names)) == len(names) else titles)
        ]

    def _ended(
        self, column: CostColumn, told: dict[int, list[Ending]], runs: Sequence[tuple[str, int]]
    ) -> Iterator[Amount]:
        """The column's costs, each with the ending that the whole of its row gives it."""
        amounts = column.amounts(self.source, shared_mark(self.costs), runs)
        telling = [
            endings for place, endings in told.items() if self._concerns(place, column, told)
        ]
        for place, title in enumerate(self.sheet.titles):
            free = place not in self.taken and place not in told and "timed_out" not in self.renamed
            if free and is_limit(title):
                amounts = self._within_limit(amounts, column, place, runs)
        for row, (amount, text) in enumerate(zip(amounts, column.texts, strict=True)):
            ending = max([amount.ending, *(endings[row] for endings in telling)])
            cost, line = amount.cost, column.lines[row]
            if ending == Ending.MISSING == amount.ending and self._needs_cost(text):
                found = f"is {shown(text)}" if text else "is empty"
                advice = "write TIMEOUT for a run that was cut off, or delete the row"
                raise Fault(f"{column.title} {found}; {advice}", line)
            if ending == Ending.FINISHED and not 0 <= (cost or 0) < math.inf:
                raise Fault(f"{column.title} must be finite and at least 0, not {text[:40]}", line)
            usable = ending == Ending.FINISHED or (
                ending == Ending.CUT_OFF and 0 < (cost or 0) < math.inf
            )
            unit = amount.unit or (heading(column.title).name if self._is_work(column) else "")
            yield Amount(cost if usable else None, unit, ending)

    def _is_work(self, column: CostColumn) -> bool:
        one = heading(column.title)
        return not self.is_stated and one.is_work and "value" not in one.words

    def _needs_cost(self, text: str) -> bool:
        """A gap among several solvers' columns is a run that was not made. Elsewhere it is lost."""
        return len(self.costs) == 1 and not self.sheet.tool and "skip" not in text.lower()

    def _concerns(self, place: int, column: CostColumn, told: dict[int, list[Ending]]) -> bool:
        """`alpha status` speaks of `alpha time`, and `status` of a row's one solver."""
        title = self.sheet.titles[place]
        owners = {heading(other.title).owner for other in self.costs}
        if len(owners) == 1 or not any(told[place]):
            return True
        if owner_of(title) not in owners - {()} and () not in owners:
            cause = f"the column {shown(title)} does not say whose runs did not finish"
            raise Fault(
                f"{cause}; write TIMEOUT in their cells and pass {option('timed_out', NONE)}, "
                "or choose one solver with --column cost=NAME",
                self.sheet.header.line,
            )
        return owner_of(title) in ((), heading(column.title).owner)

    def _within_limit(
        self, amounts: list[Amount], column: CostColumn, place: int, runs: Sequence[tuple[str, int]]
    ) -> list[Amount]:
        """Runs that reach the limit beside them were cut off."""
        if heading(column.title).is_work:
            return amounts
        limit_column = CostColumn(self.sheet, place, None)
        limits = limit_column.amounts(self.source, ".", runs)
        # A bare limit is in the costs' unit, or else in seconds beside milliseconds.
        own = 1 if limits[0].unit else heading(column.title).unit or 1
        for factor in (own, 1, 1000):
            marked = list(map(_cut_at, amounts, limits, repeat(float(factor))))
            if None not in marked:
                break
        else:
            cause = f"costs lie far above {shown(limit_column.title)}"
            self.source.note(f"{cause}, so it is not taken for their limit")
            return amounts
        cut = [amount for amount in marked if amount is not None]
        if reached := sum(new.ending != old.ending for new, old in zip(cut, amounts, strict=True)):
            runs_there = f"{counted(reached, 'run')} at the limit under {shown(limit_column.title)}"
            self.source.note(f"took {runs_there} for cut off; {option('timed_out', NONE)} does not")
        return cut


def _cut_at(amount: Amount, limit: Amount, factor: float) -> Amount | None:
    """None if the cost lies so far above the limit that this cannot be its limit."""
    if not (amount.cost and limit.cost and 0 < limit.cost < 1e300 and abs(amount.cost) < 1e300):
        return amount
    share = amount.cost / limit.cost / factor
    if _AT_THE_LIMIT[0] <= share <= _AT_THE_LIMIT[1] or share in _PENALTIES:
        return Amount(min(amount.cost, limit.cost * factor), amount.unit, Ending.CUT_OFF)
    return amount if share < 1 else None


def _without_totals(source: Source, sheet: Sheet, size: int) -> Sheet:
    """Rows that have a word such as `Total` in place of a size."""
    kept = []
    for row, n in zip(sheet.rows, sheet.column(size), strict=True):
        if not n[:1].isdigit() and plain_name(n or row.cells[0]) in _TOTALS:
            source.note(f"left out the row {shown(n or row.cells[0])}", row.line, topic="totals")
        else:
            kept.append(row)
    return replace(sheet, rows=kept)
