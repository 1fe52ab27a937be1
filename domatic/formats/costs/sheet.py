"""A header and the rows under it: what every kind of file is turned into first."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import pairwise

from domatic.formats import limits
from domatic.formats.costs.cells import read_cell, time_unit
from domatic.formats.costs.headings import (
    NAMES,
    SOLVERS,
    TIMES,
    heading,
    is_perhaps_size,
    is_size,
    parameter_name,
)
from domatic.formats.faults import Fault, counted, shown
from domatic.formats.table import Row, is_rule, plain_name

Renamed = Mapping[str, str]  # from our name for a column to the file's

NONE = "none"  # as in `--column series=none`
MOST_TITLES = 50
_SIZE_ON_TOP = re.compile(r"(?:n ?= ?)?(\d{1,9})(?:\.0)?", re.I)


class NoSuchColumn(Fault):
    """A sheet lacks a column that it needs."""


@dataclass(frozen=True)
class Sheet:
    header: Row
    rows: Sequence[Row]
    label: str = ""  # tells it from the other sheets of its file
    tool: str = ""  # that wrote it as JSON

    @property
    def titles(self) -> list[str]:
        return self.header.cells

    def column(self, place: int) -> list[str]:
        return [row.cells[place] if place < len(row.cells) else "" for row in self.rows]

    def require(self, place: int) -> None:
        """Refuse a row that ends before this column."""
        for row in self.rows:
            if len(row.cells) <= place:
                raise misfit(row, self.header, "is it cut short")

    def find(self, name: str) -> int | None:
        found = places_of(name, self.header)
        if len(found) > 1:
            raise Fault(f"two columns are named {shown(name)}", self.header.line)
        return found[0] if found else None

    def place_of(self, field: str, renamed: Renamed) -> int | None:
        """The column that the user named for a field, or else the one with the field's name."""
        if field not in renamed:
            place = self.find(field)
            return None if any(place == self.find(name) for name in renamed.values()) else place
        place = self.find(renamed[field])
        if place is None and (renamed[field] != NONE or field in ("n", "cost")):
            raise self.lacks(field, renamed[field])
        return place

    def lacks(self, field: str, name: str) -> Fault:
        titles = {title.lower(): title for title in self.titles[:30] if title}
        near = get_close_matches(name.lower(), titles, 1)
        cause = f"there is no column {shown(name)} among {', '.join(map(shown, titles.values()))}"
        advice = option(field, titles[near[0]] if near else "NAME")
        return NoSuchColumn(f"{cause}; name another with {advice}", self.header.line)


def option(field: str, title: str) -> str:
    """The option as it has to be typed in a shell."""
    plain = re.fullmatch(r"[\w.:+-]+", title)
    return f"--column {field}={title if plain else repr(title)}"


def misfit(row: Row, header: Row, question: str) -> Fault:
    found = f"{shown(', '.join(row.cells))} has {counted(len(row.cells), 'cell')}"
    return Fault(f"the row {found}, and the header {len(header.filled)}; {question}?", row.line)


def places_of(name: str, header: Row) -> list[int]:
    """Exact matches if there are any, since a table may have both `n` and `N`."""
    exact = [place for place, cell in enumerate(header.cells) if cell == name]
    plain = plain_name(name) or None
    return exact or [place for place, cell in enumerate(header.cells) if plain_name(cell) == plain]


def names_both(row: Row, renamed: Renamed) -> bool:
    return all(places_of(renamed.get(field, field), row) for field in ("n", "cost"))


def check_width(rows: Sequence[Row]) -> None:
    for row in rows:
        if len(row.cells) > limits.MAX_COLUMNS and len(row.filled) > limits.MAX_COLUMNS:
            raise Fault(f"the row is past the limit of {limits.MAX_COLUMNS:,} cells", row.line)


def find_header(rows: Sequence[Row], renamed: Renamed) -> Row | None:
    """The first row that names n and cost, or else the first that plainly heads sizes."""
    top = [row for row in rows[: 2 * MOST_TITLES] if not is_rule(row)]
    for row in top[:MOST_TITLES]:
        if names_both(row, renamed):
            return row
    for place, row in enumerate(top[:MOST_TITLES]):
        if heads_sizes(row, top[place + 1 : place + 5], renamed):
            return row
    return next((a for a, b in pairwise(top) if _sizes_across(a, [b]) is not None), None)


def heads_sizes(row: Row, below: Sequence[Row], renamed: Renamed) -> bool:
    """Whether a cell names the sizes, or names that hold them, and digits stand under it."""
    if len(row.filled) < 2:
        return False
    titles = row.cells[:200]
    if "n" in renamed:
        sizes = places_of(renamed["n"], row)
    else:
        sizes = [place for place, title in enumerate(titles) if is_size(title)]
        sizes += [0] * is_perhaps_size(titles[0])
    if any(_holds_numbers(place, row, below) for place in sizes):
        return True
    named = sizes or any(plain_name(title) in NAMES or parameter_name(title) for title in titles)
    headings = map(heading, titles)
    measured = any(one.is_time or one.is_work or one.is_centre or one.is_aside for one in headings)
    alike = any(len(other.cells) == len(row.cells) and _has_amount(other) for other in below[:2])
    return bool(named and measured and alike and not _has_amount(row))


def _holds_numbers(place: int, header: Row, below: Sequence[Row]) -> bool:
    """A row of units may come first, and R's rows have one cell more than its header."""
    return any(
        len(header.filled) <= len(row.cells) and _SIZE_ON_TOP.match(row.cells[place])
        for row in below[: 1 + (bool(below) and not places_of(header.cells[place], below[0]))]
    )


def _has_amount(row: Row) -> bool:
    return any(cell and cell.has_value for cell in map(read_cell, row.cells[:200]))


def sheets_under(header: Row, rows: Sequence[Row], label: str = "") -> list[Sheet]:
    """One sheet, or one for each group of columns that a row above the header names."""
    below = [r for r in rows if r.line > header.line and r.cells != header.cells and not is_rule(r)]
    if below and _holds_units(below[0]):
        header, below = _with_units(header, below[0]), below[1:]
    if not below:
        raise Fault("no rows follow the header", header.line)
    sheet = Sheet(header, below, label)
    if (first := _sizes_across(header, below)) is not None:
        return [_turned(sheet, first)]
    above = [row for row in rows[:MOST_TITLES] if header.line - 3 <= row.line < header.line]
    return list(_side_by_side(sheet, above)) or [sheet]


def _holds_units(row: Row) -> bool:
    """Whether the row is a second line of the header, as `-,ms` or `(vertices),(nodes)` is."""
    if len(row.cells) < 2 or any(character.isdigit() for character in "".join(row.cells)):
        return False
    return any(time_unit(cell.strip("()[]")) or cell[:1] in ("-", "(", "[") for cell in row.cells)


def _with_units(header: Row, units: Row) -> Row:
    titles = list(header.cells)
    for place, cell in enumerate(units.cells[: len(titles)]):
        if time_unit(cell.strip("()[]")) and not is_size(titles[place]):
            titles[place] += f" ({cell.strip('()[]')})"
    return Row(header.line, titles)


def _sizes_across(header: Row, below: Sequence[Row]) -> int | None:
    """Where the sizes begin, in a table that has a column for each size and a row for each name."""
    found = [_SIZE_ON_TOP.fullmatch(title) for title in header.filled]
    first = next((place for place, size in enumerate(found) if size), 0)
    sizes = [int(size[1]) for size in found[first:] if size]
    if not first or len(sizes) < max(3, len(found) - first) or sizes != sorted(set(sizes)):
        return None
    if sizes[0] == 0 or (sizes[0] == 1 and not is_size(header.cells[first - 1])):
        return None  # these number the columns
    corner = heading(header.cells[first - 1]).words
    known = SOLVERS | NAMES | TIMES | {"n", "size", "vertices", "series"}
    if corner and known.isdisjoint(corner) and "=" not in header.cells[first]:
        return None  # a row of runs in a table without a header
    firsts = [read_cell(cell) for row in below for cell in row.cells[:first] if cell]
    return first if firsts and not any(cell and cell.has_value for cell in firsts) else None


def _turned(sheet: Sheet, first: int) -> Sheet:
    titles = sheet.header.filled
    sheet.require(len(titles) - 1)
    names = [", ".join(filter(None, row.cells[:first])) for row in sheet.rows]
    if len(set(names)) < len(names):
        rows = [
            Row(row.line, [name, titles[place], row.cells[place]])
            for name, row in zip(names, sheet.rows, strict=True)
            for place in range(first, len(titles))
            if row.cells[place]
        ]
        return replace(sheet, header=Row(sheet.header.line, ["series", "n", "cost"]), rows=rows)
    line = sheet.header.line
    rows = [Row(line, [titles[p], *sheet.column(p)]) for p in range(first, len(titles))]
    return replace(sheet, header=Row(line, ["n", *names]), rows=rows)


def _side_by_side(sheet: Sheet, above: Sequence[Row]) -> Iterator[Sheet]:
    """BenchExec, and people with merged cells, put each solver's name above its columns."""
    titles = sheet.header.filled
    repeated = [p for p, title in enumerate(titles) if title and titles.count(title) > 1]
    if not repeated:
        return
    owners: list[list[str]] = [[] for _ in titles]
    for row in above:
        name = ""
        for place in range(repeated[0], len(titles)) if any(row.cells[repeated[0] + 1 :]) else ():
            name = "".join(row.cells[place : place + 1]) or name
            owners[place] += [name] * bool(name and name not in owners[place])
    groups: dict[str, list[int]] = {}
    for place, owner in enumerate(owners):
        groups.setdefault(" ".join(owner), []).append(place)
    shared = groups.pop("", [])
    for name, places in groups.items() if len(groups) > 1 else ():
        sheet.require(max(places))
        own = [Row(row.line, [row.cells[p] for p in shared + places]) for row in sheet.rows]
        yield Sheet(
            Row(sheet.header.line, [titles[place] for place in shared + places]),
            [row for row in own if any(row.cells[len(shared) :])],
            ", ".join(filter(None, (sheet.label, name))),
        )
