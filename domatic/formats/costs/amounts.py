"""The sizes and costs in a sheet's columns, as numbers. Times come out in seconds."""

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import NamedTuple

from domatic.formats.costs.cells import SECOND, Cell, Ending, read_cell, time_unit
from domatic.formats.costs.headings import heading
from domatic.formats.costs.numerals import (
    MARK_NAMES,
    OTHER_MARK,
    Number,
    decimal_mark,
    mark_in,
    number,
    two_readings,
)
from domatic.formats.costs.sheet import Sheet
from domatic.formats.faults import Fault, shown
from domatic.formats.text import Source

SECONDS = "seconds"

_LARGEST_N = 10**9
_SIZE_PREFIX = re.compile(r"^n ?= ?", re.I)
_PLAIN_FALL = 10  # no cost falls by this factor from one size to the next


class Amount(NamedTuple):
    cost: Number | None
    unit: str  # empty if it is not known
    ending: Ending


class CostColumn:
    """The cells of one column, until their decimal mark is settled."""

    def __init__(self, sheet: Sheet, place: int, unit_place: int | None) -> None:
        sheet.require(place)
        self.title, self.texts = sheet.titles[place], sheet.column(place)
        self.lines = [row.line for row in sheet.rows]
        self.unit_words = [""] * len(self.texts) if unit_place is None else sheet.column(unit_place)
        self.cells = list(map(self._cell, self.texts, self.unit_words, self.lines))
        pairs = zip(self.cells, self.lines, strict=True)
        self.numerals = [(cell.numeral, line) for cell, line in pairs if cell.numeral]
        self.mark = decimal_mark(self.numerals, self.title)

    def _cell(self, text: str, unit_word: str, line: int) -> Cell:
        cell = read_cell(text)
        if cell is None:
            advice = "; open and save the workbook, so that it holds the result" * (text[0] == "=")
            raise Fault(f"{self.title} {shown(text)} is not a number or a duration{advice}", line)
        unit = cell.unit or time_unit(unit_word) or heading(self.title).unit
        return cell._replace(unit=unit) if unit else cell

    def amounts(
        self, source: Source, mark: str | None, runs: Sequence[tuple[Hashable, int]]
    ) -> list[Amount]:
        """`mark` is that of the other columns, and `runs` holds each row's series and size."""
        mark = self.mark or mark or self._likely_mark(source, runs)
        amounts = [
            Amount(_value(cell, mark, line), SECONDS if cell.unit else word, cell.ending)
            for cell, word, line in zip(self.cells, self.unit_words, self.lines, strict=True)
        ]
        if any(":" in text for text in self.texts):  # `58.2` beside `1:25.2` is in seconds
            amounts = [amount._replace(unit=amount.unit or SECONDS) for amount in amounts]
        return amounts

    def _likely_mark(self, source: Source, runs: Sequence[tuple[Hashable, int]]) -> str:
        """Where `657` is followed by `1.478`, the point groups thousands."""
        marked = next(((cell, line) for cell, line in self.numerals if mark_in(cell)), None)
        if marked is None:
            return "."
        cell, line = marked
        mark = mark_in(cell) or "."
        by_series = defaultdict(list)
        for one, (series, n) in zip(self.cells, runs, strict=True):
            if one.numeral and one.ending == Ending.FINISHED:
                by_series[series].append((n, mark in one.numeral, _value(one, mark, line) or 0))
        if any(map(_falls_at_the_mark, by_series.values())):
            reading = f"{shown(cell)} as {cell.replace(mark, '')}"
            why = f"the costs at smaller sizes show that the {MARK_NAMES[mark]} groups thousands"
            source.note(f"read {reading}: {why}", line, topic="thousands")
            return OTHER_MARK[mark]
        if mark == ",":
            raise two_readings(cell, self.title, line)
        return "."


def _falls_at_the_mark(runs: Sequence[tuple[int, bool, Number]]) -> bool:
    bare = [(n, cost) for n, marked, cost in runs if not marked]
    if len({n for n, _ in bare}) < 2:
        return False
    last, cost = max(bare)
    earlier = sum(marked and n < last for n, marked, _ in runs)
    later = [cost for n, marked, cost in runs if marked and n > last]
    return len(later) > earlier and _PLAIN_FALL * min(later) < cost


def _value(cell: Cell, mark: str, line: int) -> Number | None:
    if not cell.numeral:
        return cell.seconds
    value = number(cell.numeral, mark, line)
    if cell.unit is None or not abs(value) < 1e300:
        return value
    return float(value if cell.unit == SECOND else Fraction(str(value)) * cell.unit)


def read_sizes(sheet: Sheet, place: int, costs: Sequence[CostColumn]) -> list[int]:
    sheet.require(place)
    title = sheet.titles[place]
    cells = [(_SIZE_PREFIX.sub("", row.cells[place]), row.line) for row in sheet.rows]
    mark = decimal_mark(cells, title) or _mark_of_sizes(cells, title, costs)
    sizes = []
    for cell, line in cells:
        n = number(cell, mark, line)
        if not (0 <= n <= _LARGEST_N and n == math.floor(n)):
            wanted = f"a whole number from 0 to {_LARGEST_N:,}"
            raise Fault(f"{title} must be {wanted}, not {shown(cell)}", line)
        sizes.append(int(n))
    return sizes


def shared_mark(costs: Sequence[CostColumn]) -> str | None:
    marks = {column.mark for column in costs} - {None}
    return marks.pop() if len(marks) == 1 else None


def _mark_of_sizes(
    cells: Sequence[tuple[str, int]], title: str, costs: Sequence[CostColumn]
) -> str:
    """`10.000` is ten from a program that gives every number three decimals, or ten thousand."""
    marked = [(cell, line) for cell, line in cells if mark_in(cell)]
    if not marked:
        return "."
    mark, theirs = mark_in(marked[0][0]) or ".", shared_mark(costs)
    always = all(mark in cell for column in costs for cell, _ in column.numerals)
    if theirs == OTHER_MARK[mark] or (mark == "," and not theirs and not always):
        return OTHER_MARK[mark]
    if len(marked) == len(cells) and (theirs == mark or (mark == "." and always)):
        return mark
    raise two_readings(marked[0][0], title, marked[0][1])
