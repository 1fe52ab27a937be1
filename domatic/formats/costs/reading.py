"""Tables of costs by size, for `fit`."""

import math
from collections.abc import Mapping
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice, takewhile
from typing import NamedTuple

from domatic.errors import unknown_name
from domatic.formats.costs.numerals import read_column
from domatic.formats.faults import Fault, counted, shown
from domatic.formats.lookalikes import note_lookalikes
from domatic.formats.table import COMMENT_NOTE, SEPARATORS, SPACES, Row, Table, plain_name
from domatic.formats.text import Source, check_line_lengths, filled_lines, open_source

_TRUTHS = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "wahr", "vrai", "verdadero"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "falsch", "faux", "falso", ""), False),
}
_TOTALS = ("total", "totals", "grandtotal", "sum", "mean", "average")
_LARGEST_N = 10**9
_MOST_TITLES = 50


class CostRow(NamedTuple):
    series: str
    n: int
    cost: float
    timed_out: bool
    instance: str | None


def read_costs(file: str, columns: Mapping[str, str] | None = None) -> list[CostRow]:
    """The rows of a table. `columns` maps the names of CostRow's fields to the table's own."""
    for name in columns or ():
        if name not in CostRow._fields:
            raise unknown_name("column", name, CostRow._fields)
    with open_source(file) as source:
        return source_costs(source, columns or {})


def source_costs(source: Source, renamed: Mapping[str, str]) -> list[CostRow]:
    check_line_lengths(source.text)
    table, header = _find_header(source.text, {"n": "n", "cost": "cost", **renamed})
    places = _places(source, header, renamed)
    rows = [row for row in table.rows(header.line) if row.cells != header.cells]
    if not rows:
        raise Fault("no rows follow the header", header.line)
    if line := table.doubtful_comment(header.line):
        source.note(COMMENT_NOTE, line)
    width, needed = len(header.filled), max(places.values()) + 1
    for row in rows:
        if len(row.cells) < needed or (len(row.cells) > width and len(row.filled) > width):
            advice = "is it cut short" if len(row.cells) < needed else "does a cell need quotes"
            found = counted(len(row.cells), "cell")
            raise Fault(f"the row has {found}, and the header {width}; {advice}?", row.line)
    lines = [row.line for row in rows]
    cells = {field: [row.cells[place] for row in rows] for field, place in places.items()}
    titles = {field: header.cells[place] for field, place in places.items()}
    sizes = read_column(cells["n"], lines, titles["n"])
    costs = read_column(cells["cost"], lines, titles["cost"])
    series = cells.get("series", ["cost"] * len(rows))
    flags = cells.get("timed_out", [""] * len(rows))
    instances = cells.get("instance", [""] * len(rows))
    result = []
    for line, name, n, cost, flag, instance in zip(
        lines, series, sizes, costs, flags, instances, strict=True
    ):
        if not (0 <= n <= _LARGEST_N and n.is_integer()):
            wanted = f"a whole number from 0 to {_LARGEST_N:,}"
            raise Fault(f"{titles['n']} must be {wanted}, not {n:g}", line)
        if not 0 <= cost < math.inf:
            raise Fault(f"{titles['cost']} must be finite and at least 0, not {cost:g}", line)
        if not name:
            raise Fault(f"{titles['series']} is empty", line)
        if flag.lower() not in _TRUTHS:
            raise Fault(f"{titles['timed_out']} must be true or false, not {shown(flag)}", line)
        result.append(CostRow(name, int(n), cost, _TRUTHS[flag.lower()], instance or None))
    if (
        len(series) > 1
        and series.index(series[-1]) == len(series) - 1
        and plain_name(series[-1]) in _TOTALS
    ):
        raise Fault("this looks like a row of totals, not a run; delete it", lines[-1])
    note_lookalikes(source, list(dict.fromkeys(series)), "series")
    return result


def _find_header(text: str, wanted: Mapping[str, str]) -> tuple[Table, Row]:
    """The first row that names n and cost under any separator, or else the likeliest header."""

    def matches(row: Row) -> int:
        return sum(bool(_places_of(wanted[field], row)) for field in ("n", "cost"))

    for separator in (None, *SEPARATORS, SPACES):
        with suppress(Fault):
            table = Table(text, separator)
            for row in [*table.sample[:_MOST_TITLES], *_comment_above(table)]:
                if matches(row) == 2:
                    return table, row
    table = Table(text)
    if not table.sample:
        raise Fault("it is empty")
    return table, max(table.sample[:_MOST_TITLES], key=lambda row: (matches(row), len(row.filled)))


def _comment_above(table: Table) -> list[Row]:
    """numpy's savetxt writes the header as a comment."""
    top = table.sample[0].line if table.sample else 0
    lines = takewhile(lambda line: line[0] < top, islice(filled_lines(table.text), _MOST_TITLES))
    return [
        Row(number, row.cells)
        for number, line in lines
        for row in Table(line.lstrip("#%").replace('"', "")).sample
    ]


def _places_of(name: str, header: Row) -> list[int]:
    """Exact matches if there are any, since a table may have both `n` and `N`."""
    exact = [place for place, cell in enumerate(header.cells) if cell == name]
    plain = plain_name(name) or None
    return exact or [place for place, cell in enumerate(header.cells) if plain_name(cell) == plain]


def _places(source: Source, header: Row, renamed: Mapping[str, str]) -> dict[str, int]:
    places = {}
    taken = {place for name in renamed.values() for place in _places_of(name, header)}
    for field in CostRow._fields:
        name = renamed.get(field, field)
        found = [p for p in _places_of(name, header) if field in renamed or p not in taken]
        if len(found) > 1:
            raise Fault(f"two columns are named {shown(name)}", header.line)
        if found:
            places[field] = found[0]
            continue
        cells = {cell.lower(): cell for cell in header.cells[:30] if cell}
        required = field in ("n", "cost") or field in renamed
        near = get_close_matches(name.lower(), cells, 1, 0.6 if required else 0.75)
        option = f"--column {field}={cells[near[0]] if near else 'NAME'}"
        if required:
            listed = ", ".join(map(shown, cells.values()))
            cause = f"there is no column {shown(name)} among {listed}"
            raise Fault(f"{cause}; name another with {option}", header.line)
        if near:
            source.note(f"the column {shown(cells[near[0]])} is not used; {option} would use it")
    return places
