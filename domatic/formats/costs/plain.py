"""Sheets from text whose cells are divided by commas, semicolons, tabs, bars or spaces."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, takewhile

from domatic.formats import limits
from domatic.formats.costs.cells import read_cell, time_unit
from domatic.formats.costs.headings import heading, is_size
from domatic.formats.costs.sheet import (
    MOST_TITLES,
    Renamed,
    Sheet,
    check_width,
    find_header,
    heads_sizes,
    misfit,
    names_both,
    places_of,
    sheets_under,
)
from domatic.formats.faults import Fault, shown
from domatic.formats.table import (
    COMMENT_NOTE,
    SEPARATORS,
    SPACES,
    Row,
    Table,
    counts_rows,
    is_rule,
    plain_name,
)
from domatic.formats.text import Source, filled_lines

# GNU time puts such a line above the one that its format asks for.
_GNU_TIME = re.compile(r"Command (?:exited with non-zero status|(terminated) by signal) (\d{1,3})")


def plain_sheets(source: Source, text: str, renamed: Renamed) -> list[Sheet]:
    table, header = _find_table(text, renamed)
    if line := table.doubtful_comment(header.line):
        source.note(COMMENT_NOTE, line)
    above = [row for row in table.sample if row.line < header.line]
    rows = [r for r in table.rows(header.line) if r.cells != header.cells and not is_rule(r)]
    if table.separator == SPACES:
        header, rows = _rejoined_header(header), [_rejoined(row, header) for row in rows]
    rows, codes = _without_exit_lines(rows)
    header = _continued(header, rows)
    if _has_row_names(table, header, rows):
        header = Row(header.line, ["", *header.cells])
    _check_widths(table, header, rows, renamed)
    if any(codes.values()):
        width = len(header.filled)
        header = Row(header.line, [*header.filled, "exit code"])
        rows = [
            Row(r.line, [*r.cells[:width], str(codes[r.line])]) if len(r.cells) >= width else r
            for r in rows
        ]
    return sheets_under(header, above + rows)


def _tables(text: str) -> Iterator[Table]:
    """The text under each separator that can divide it, the likeliest first."""
    for separator in (None, *SEPARATORS, SPACES):
        try:
            table = Table(text, separator)
        except Fault:
            continue
        if separator is None:
            check_width(table.sample)
        if all(len(row.filled) <= limits.MAX_COLUMNS for row in table.sample):
            yield table


def _find_table(text: str, renamed: Renamed) -> tuple[Table, Row]:
    """The separator under which some row is a header, or else the likeliest header."""
    tables = []
    for table in _tables(text):
        tables.append(table)
        for row in [*table.sample[:MOST_TITLES], *_comment_above(table)]:
            if names_both(row, renamed):
                return table, row
    for table in tables:
        sample = _without_exit_lines(table.sample)[0]
        if header := find_header(sample, renamed):
            return table, header
        for row in _comment_above(table)[::-1]:
            if heads_sizes(row, sample, renamed):
                return table, row
    table = Table(text)
    if not table.sample:
        raise Fault("it is empty")
    return table, likeliest_header(table.sample, renamed)


def likeliest_header(rows: Sequence[Row], renamed: Renamed) -> Row:
    """The row to complain about, where none names the sizes."""

    def likeness(row: Row) -> tuple[int, int]:
        named = sum(bool(places_of(renamed.get(field, field), row)) for field in ("n", "cost"))
        return named, len(row.filled)

    header = max(rows[:MOST_TITLES], key=likeness)
    cells = map(read_cell, header.filled[-2:])
    if not likeness(header)[0] and all(cell and cell.has_value for cell in cells):
        cause = f"the header is missing above {shown(', '.join(header.filled))}"
        raise Fault(f"{cause}; add a line that names the columns, such as n,cost", header.line)
    return header


def _comment_above(table: Table) -> list[Row]:
    """numpy's savetxt writes the header as a comment."""
    top = table.sample[0].line if table.sample else 0
    lines = takewhile(lambda line: line[0] < top, islice(filled_lines(table.text), MOST_TITLES))
    return [
        Row(number, row.cells)
        for number, line in lines
        for row in Table(line.lstrip("#%").replace('"', "")).sample
    ]


def _rejoined_header(header: Row) -> Row:
    """Where spaces divide the cells, `time (ms)` is still one."""
    titles: list[str] = []
    for title in header.cells:
        if titles and title[:1] in ("(", "[") and time_unit(title.strip("()[]")):
            titles[-1] += " " + title
        else:
            titles.append(title)
    return Row(header.line, titles)


def _rejoined(row: Row, header: Row) -> Row:
    """And so are `58 ms`, `58 ± 3` and `> 150`, in a row that has too many cells otherwise."""
    if len(row.cells) <= len(_rejoined_header(header).cells):
        return row
    cells = row.cells[:1]
    for word in row.cells[1:]:
        joins = time_unit(word) or word == "±" or cells[-1].endswith((">", "±"))
        if joins and (word == "±" or read_cell(f"{cells[-1]} {word}")):
            cells[-1] += " " + word
        else:
            cells.append(word)
    return Row(row.line, cells)


def _without_exit_lines(rows: Sequence[Row]) -> tuple[list[Row], dict[int, int]]:
    """The other rows, and by its line the exit code of each, as a shell would give it."""
    kept, codes, code = [], {}, 0
    for row in rows:
        if row.cells[0].startswith("Command") and (said := _GNU_TIME.match(" ".join(row.cells))):
            code = int(said[2]) + (128 if said[1] else 0)
        else:
            kept.append(row)
            codes[row.line], code = code, 0
    return kept, codes


def _continued(header: Row, rows: Sequence[Row]) -> Row:
    """The header `n, time 1, ...` goes on as far as the rows do."""
    *titles, last = header.filled
    if last not in ("...", "…") or not titles or not titles[-1].endswith("1"):
        return header
    more = max((len(row.cells) for row in rows), default=0) - len(titles)
    return Row(header.line, titles + [f"{titles[-1][:-1]}{i + 2}" for i in range(more)])


def _has_row_names(table: Table, header: Row, rows: Sequence[Row]) -> bool:
    """R's write.table and a printed data frame have no heading above the names of the rows."""
    if not rows or any(len(row.cells) != len(header.cells) + 1 for row in rows):
        return False
    if not any(row.cells[-1] for row in rows):
        return False
    if table.has_quoted_row_names([header]) and table.has_quoted_row_names(rows):
        return True
    # `1,2,5` may be the size 1 and the cost 2,5. And `1 58 x` may have a cell too many.
    numbered = table.separator != "," and len(rows) > 2 and counts_rows([r.cells[0] for r in rows])
    sizes = [place + 1 for place, title in enumerate(header.cells) if is_size(title)]
    return numbered and all(row.cells[place].isdigit() for row in rows for place in sizes)


def _check_widths(table: Table, header: Row, rows: Sequence[Row], renamed: Renamed) -> None:
    width = len(header.filled)
    for row in rows:
        if len(row.cells) > width and len(row.filled) > width:
            raise misfit(row, header, "does a cell need quotes")
    longer = [row for row in rows if len(row.cells) > len(header.cells)]
    if table.separator != "," or not longer:
        return
    # An empty last cell can hide that a decimal comma has cut a cost in two.
    for place, title in enumerate(header.filled[:-1]):
        following = header.cells[place + 1]
        numeric = heading(following).is_never_a_cost or is_size(following)
        if numeric or plain_name(following) in map(plain_name, renamed.values()):
            continue
        if heading(title).is_time or title == renamed.get("cost"):
            whole = all("".join(row.cells[place : place + 1]).isdigit() for row in rows)
            if whole and all(row.cells[place + 1].isdigit() for row in longer):
                raise misfit(longer[0], header, "does a decimal comma need quotes")
