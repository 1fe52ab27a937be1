"""The summary's rows in words: which bounds are attained, the headline table and Table 1."""

import math
from collections.abc import Iterable
from itertools import groupby
from typing import get_args

from domatic.algorithms import table1
from domatic.formats.faults import in_words
from domatic.report.cells import Table, base_text, bound_text, mark_of, marks_note, range_text
from domatic.report.names import short_family
from domatic.report.summary import Row, Standing
from domatic.study.measurements import grouped

MEANINGS: dict[Standing, str] = {
    "attained": "a family forces the published base",
    "exceeded": "a family forces more from our implementation",
    "open": "no family measured here reaches the bound",
}

_HEADER = (
    "Algorithm",
    "Published bound",
    "Forced base",
    "Forced by",
    "Typical base (95% interval)",
    "Random family",
    "Standing",
)
_FORCED_COLUMN, _TYPICAL_COLUMN = 2, 4


def by_algorithm(rows: Iterable[Row]) -> dict[str, list[Row]]:
    return grouped(rows, lambda row: row.algorithm)


def degrees_text(rows: Iterable[Row]) -> str:
    """As in "D = 3, 5 to 8", or nothing for a bound that has no degree."""
    degrees = sorted(row.degree for row in rows if row.degree is not None)
    runs = [[d for _, d in run] for _, run in groupby(enumerate(degrees), lambda p: p[1] - p[0])]
    spans = [range_text(run) if len(run) > 2 else ", ".join(map(str, run)) for run in runs]
    return f"D = {', '.join(spans)}" if degrees else ""


def named(rows: list[Row]) -> str:
    """The one algorithm of these rows, with their degrees."""
    return " at ".join(filter(None, (rows[0].algorithm, degrees_text(rows))))


def with_standing(rows: list[Row], standing: Standing) -> list[list[Row]]:
    """For each algorithm, its rows that have a bound and this standing."""
    chosen = (row for row in rows if row.published and row.standing == standing)
    return list(by_algorithm(chosen).values())


def answer(rows: list[Row]) -> dict[Standing, list[str]]:
    """The algorithms under each standing. It is empty if none has a published bound."""
    if not any(row.published for row in rows):
        return {}
    found = {standing: list(map(named, with_standing(rows, standing))) for standing in MEANINGS}
    return {key: names for key, names in found.items() if names or key == "attained"}


def answer_lines(rows: list[Row]) -> list[str]:
    return [
        f"{key.capitalize()}: {'; '.join(names) or 'none'}." for key, names in answer(rows).items()
    ]


def standing_text(rows: list[Row]) -> str:
    """Of one algorithm, at all its degrees."""
    found = {standing: with_standing(rows, standing) for standing in get_args(Standing)}
    parts = [
        " at ".join(filter(None, (standing, degrees_text(same[0]) if len(rows) > 1 else "")))
        for standing, same in found.items()
        if same
    ]
    return "; ".join(parts) or "no bound"


def published_text(row: Row) -> str:
    return bound_text(row.algorithm, row.degree, row.published)


def forced_text(row: Row) -> str:
    """An estimated base is rounded down, since it is a lower end."""
    if row.forced is None:
        return "none found"
    if row.forced.how != "estimated":
        return f"{row.forced.base:.4f}".rstrip("0").rstrip(".")
    places = 3 if row.forced.base > 1.1 else 2 - math.floor(math.log10(row.forced.base - 1))
    return f"{math.floor(row.forced.base * 10**places) / 10**places:.{places}f}"


def _cells(row: Row, standing: str) -> list[str]:
    forced, typical = [forced_text(row), ""], ["not run", ""]
    if row.forced:
        mark = mark_of(row.forced.source.fit) if row.forced.how == "estimated" else ""
        forced = [forced[0] + mark, f"{short_family(row.forced.source)}, {row.forced.how}"]
    if row.typical:
        typical = [base_text(row.typical.fit), f"{short_family(row.typical)}, {row.typical.method}"]
    return [row.label, published_text(row), *forced, *typical, standing]


def _table(title: str, note: str, rows: list[Row], standings: list[str]) -> Table:
    links = {(i, _FORCED_COLUMN): r.forced.source for i, r in enumerate(rows) if r.forced}
    links |= {(i, _TYPICAL_COLUMN): row.typical for i, row in enumerate(rows) if row.typical}
    fitted = [row.typical for row in rows if row.typical]
    fitted += [r.forced.source for r in rows if r.forced and r.forced.how == "estimated"]
    cells = [_cells(row, standing) for row, standing in zip(rows, standings, strict=True)]
    marks = f"{_exhaustive_note(rows)} {marks_note(fitted)}".strip()
    return Table(title, note, _HEADER, cells, links, marks)


def _exhaustive_note(rows: list[Row]) -> str:
    names = dict.fromkeys(
        m.series.algorithm
        for row in rows
        for m in row.sources
        if m.series and m.series.options.get("exhaustive")
    )
    return f"Searches by {in_words(names)} go on after the first partition." if names else ""


def headline(rows: list[Row]) -> Table:
    """One line for each algorithm. One whose bound depends on the degree shows its largest."""
    groups = list(by_algorithm(rows).values())
    return _table(
        "Published, forced and typical bases",
        "The forced base is the highest that a family of graphs reaches at all sizes. It is "
        "proved, or the root of a confirmed recurrence, or the lower end of an estimated 95% "
        "interval. The typical base is that of a random family.",
        [group[-1] for group in groups],
        list(map(standing_text, groups)),
    )


def table_one(rows: list[Row]) -> Table | None:
    """Every degree, if the headline has left some out."""
    chosen = [row for row in rows if row.degree is not None]
    if len(chosen) == len(by_algorithm(chosen)):
        return None
    printed = in_words(row.algorithm for row in table1.ROWS)
    return _table(
        "Table 1: by maximum degree D",
        f"Table 1 of Riege, Rothe, Spakowski and Yamamoto (2006) has the bounds of {printed}, "
        f"for D = {range_text(table1.DEGREES)}.",
        chosen,
        [standing_text([row]) for row in chosen],
    )
