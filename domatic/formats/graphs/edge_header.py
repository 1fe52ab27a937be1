"""Where the edges of a table begin, and in which columns their ends are.

A header read as an edge invents two vertices, and an edge read as a header is lost. So known
column names are taken silently, other evidence with a note, and a toss-up is refused.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from domatic.formats.faults import Fault, shown
from domatic.formats.graphs.listing import is_whole
from domatic.formats.numbers import is_number
from domatic.formats.table import SPACES, Row, Table, counts_rows, is_rule, plain_name
from domatic.formats.text import Source, after_line

_THING = "(?:node|vertex|id|name|label|index)*"
_PAIRS = [
    (re.compile(f"{_THING}(?:{first}){_THING}"), re.compile(f"{_THING}(?:{second}){_THING}"))
    for first, second in (
        ("source|src", "target|tgt|dst|dest|destination"),
        ("from", "to"),
        ("origin", "dest|destination"),
        ("(?:node|vertex|id|end|endpoint)[1au]", "(?:node|vertex|id|end|endpoint)[2bv]"),
    )
]
# These might be the names of vertices, so they count only if the table does not use them again.
_LIKELY_PAIRS = {
    *("start end", "tail head", "head tail", "parent child", "left right", "row col"),
    *("row column", "sender receiver", "sender recipient", "first second"),
}
_LETTER_PAIRS = {"u v", "i j", "x y"}
_NOT_AN_END = re.compile(r"|(edge|link|row)?(id|index|no|nr|number)?|date|time|timestamp|year")
_ABOUT_ONE_VERTEX = re.compile(
    r"(id|node|vertex|name|n) (label|name|degree|colou?r|class|type|x|cost|time|seconds)"
)
_MOST_TITLES = 30
_SNIFFED = 20_000  # characters
_ROW_NAMES = "took the first column for the names of the rows"


class Layout(NamedTuple):
    after: int  # the last line above the edges
    columns: tuple[int, int] = (0, 1)
    header: Row | None = None
    is_named: bool = False  # the header names the ends
    row_names: bool = False  # the first column numbers or names the rows


def find_layout(source: Source, table: Table) -> Layout:
    rows = [row for row in table.sample if not is_rule(row)]
    if not rows:
        raise Fault("there are no edges")
    if framed := _data_frame(source, table, rows):
        return framed
    for place, row in enumerate(rows[:_MOST_TITLES]):
        if columns := _named_ends(row):
            below_names = _names(rows[place + 1 :], columns)
            if not any(below_names & _names([above], columns) for above in rows[:place]):
                _check_units(source, rows[place + 1 :], columns)
                return Layout(row.line, columns, row, True, not row.cells[0])
            if not source.format_given:
                cause = "this looks like a header, but the rows above it look like edges"
                raise Fault(f"{cause}; delete it, or pass --format edgelist for an edge", row.line)
    top = _titles(table, rows)
    if top:
        source.note(f"took {shown(' '.join(rows[0].filled))} for a title", rows[0].line)
    first, below = rows[top], rows[top + 1 :]
    if not _is_header(first, below):
        return Layout(first.line - 1)
    columns_shown = " and ".join(map(shown, first.cells[:2]))
    names = list(map(plain_name, first.filled))
    about_one = _ABOUT_ONE_VERTEX.fullmatch(" ".join(names[:2])) and not source.format_given
    if about_one or "weight" in names[:2] or (len(names) > 2 and _NOT_AN_END.fullmatch(names[0])):
        raise Fault("which columns hold the ends? Name them source and target", first.line)
    source.note(f"took this for a header, with the ends under {columns_shown}", first.line)
    return Layout(first.line, header=first)


def _data_frame(source: Source, table: Table, rows: Sequence[Row]) -> Layout | None:
    """pandas and R put the names of the rows before the columns, under an empty heading or none."""
    for top, header in enumerate(rows[: min(_MOST_TITLES, len(rows) - 1)]):
        below = [row for row in rows[top + 1 :] if row.cells != header.cells]
        if not below or len(below[0].filled) < 3 or _names(rows[:top]) & _names(below):
            continue
        extra = {len(row.cells) - len(header.cells) for row in below}
        if extra == {0} and _heads_row_names(header, below):
            ends = " and ".join(map(shown, header.cells[1:3]))
            source.note(f"took this for a header, with the ends under {ends}", header.line)
            return Layout(header.line, (1, 2), header, row_names=True)
        if extra == {1} and _has_row_names(source, table, header, below):
            source.note(_ROW_NAMES, below[0].line)
            named = _named_ends(header)
            first, second = named or (0, 1)
            widened = Row(header.line, ["", *header.cells])
            return Layout(header.line, (first + 1, second + 1), widened, bool(named), True)
    # R without the names of the columns: `"1" 4 7`, where only the row's name has quotes.
    numbered = counts_rows([row.cells[0] for row in rows]) and len(rows[0].filled) > 2
    if numbered and re.match(r'\s*+"1"[^"\n]*+$', table.text, re.M):
        source.note(_ROW_NAMES, rows[0].line)
        return Layout(0, (1, 2), row_names=True)
    return None


def _heads_row_names(header: Row, below: Sequence[Row]) -> bool:
    """A damaged matrix has such a header too, but names beside it or only 0 and 1 in it."""
    unnamed = header.cells[0] in ("", "Unnamed: 0") and all(header.cells[1:3])
    numbered = all(is_whole(row.cells[0]) for row in below)
    binary = len(below) > 1 and _names(below, (1, 2)) <= {"0", "1"}
    return unnamed and numbered and not binary and not _named_ends(header)


def _has_row_names(source: Source, table: Table, header: Row, below: Sequence[Row]) -> bool:
    """For rows with one cell more than the header. That cell may also be a weight at the end."""
    numbered = counts_rows([row.cells[0] for row in below])
    lasts = [row.cells[-1] for row in below]
    if not all(lasts):
        return False
    # A CSV writer that quotes every cell is not R's write.table, which divides them by spaces.
    as_in_r = table.separator in (SPACES, "\t") or f'"{lasts[0]}"' not in table.text[:_SNIFFED]
    if as_in_r and table.has_quoted_row_names([header]) and table.has_quoted_row_names(below):
        return all(is_whole(row.cells[0]) and row.cells[0] != "0" for row in below)
    by_default = header.cells[:2] in (["V1", "V2"], ["X1", "X2"])
    own, following = (after_line(table.text, line) for line in (header.line - 1, header.line))
    printed = table.text.startswith("  ", own) and not table.text.startswith(" ", following)
    if numbered and (by_default or (printed and table.separator == SPACES)):
        return True
    weights = all(map(is_number, lasts)) and (len(set(lasts)) == 1 or not all(map(is_whole, lasts)))
    if numbered and len(below) > 2 and _named_ends(header) and not (weights or source.format_given):
        raise Fault(
            "the rows have one cell more than the header: a row's number first, or a weight last. "
            "Give that column a heading, or for weights pass --format edgelist",
            header.line,
        )
    return False


def _named_ends(row: Row) -> tuple[int, int] | None:
    names = [plain_name(cell[:40]) for cell in row.cells[:100]]
    for first, second in _PAIRS:
        # Of `source_id` and `source_name`, the one that comes first.
        found = [
            next((place for place, name in enumerate(names) if pattern.fullmatch(name)), None)
            for pattern in (first, second)
        ]
        if found[0] is not None and found[1] is not None:
            return found[0], found[1]
    return None


def _names(rows: Sequence[Row], columns: tuple[int, int] = (0, 1)) -> set[str]:
    full = (row.cells for row in rows if len(row.cells) > max(columns))
    return {cells[column] for cells in full for column in columns} - {""}


def _check_units(source: Source, rows: Sequence[Row], columns: tuple[int, int]) -> None:
    """A second line of header shows as words above a column of numbers."""
    suspect = len(rows) > 1 and not _names(rows[:1], columns) & _names(rows[1:], columns)
    if suspect and _words_above_numbers(rows[0], rows[1:]) and not source.format_given:
        cause = "this looks like a second line of the header"
        raise Fault(f"{cause}; delete it, or pass --format edgelist for an edge", rows[0].line)


def _words_above_numbers(row: Row, below: Sequence[Row]) -> bool:
    return any(
        cell
        and not is_number(cell)
        and all(is_number("".join(other.cells[column : column + 1])) for other in below)
        for column, cell in enumerate(row.cells[:100])
    )


def _titles(table: Table, rows: Sequence[Row]) -> int:
    """How many rows on top are prose: one cell of several words, or words above numbered edges."""
    for top, row in enumerate(rows[: min(_MOST_TITLES, len(rows) - 1)]):
        cells, below = row.filled, rows[top + 1 :]
        if table.separator == SPACES:
            prose = len(cells) != len(rows[-1].cells) and not is_number(cells[0])
            prose = prose and all(map(is_number, _names(rows[len(rows) // 2 + 1 :]) or [""]))
        else:
            prose = len(cells) == 1 and (" " in cells[0] or below[0].line > row.line + 1)
        if not prose or _names([row]) & _names(below):
            return top
    return min(_MOST_TITLES, len(rows) - 1)


def _is_header(first: Row, below: Sequence[Row]) -> bool:
    ends, names = first.cells[:2], _names(below)
    if len(ends) < 2 or not names or names & set(ends) or all(map(is_number, ends)):
        return False
    pair = " ".join(map(plain_name, ends))
    if pair in _LIKELY_PAIRS or (pair in _LETTER_PAIRS and any(len(name) > 1 for name in names)):
        return True
    if not any(map(is_number, ends)) and _words_above_numbers(first, below):
        return True
    twins = re.fullmatch(r"(\w{3,40})[1a] \1[2b]", pair)
    return bool(twins and not any(plain_name(name).startswith(twins[1]) for name in names))


def check_first_edge(source: Source, table: Table, first: Row, below: Row) -> None:
    """For a first row whose two ends occur nowhere else, as those of a header would not."""
    ends, next_ends = first.cells[:2], below.cells[:2]
    if source.format_given or sorted(map(_shape, ends)) == sorted(map(_shape, next_ends)):
        return
    if not is_number(ends[0]) and any(map(is_number, first.cells[2:])):  # it has a weight
        return
    names = " and ".join(map(shown, ends))
    if table.separator == SPACES:
        source.note(f"took {names} for an edge; if this is a header, put # before it", first.line)
        return
    raise Fault(
        f"{names} occur nowhere else, so this could be a header or an edge. For a header, name "
        "the columns source and target; for an edge, pass --format edgelist",
        first.line,
    )


def _shape(name: str) -> str:
    """Names such as `s1` and `s27`, or `a` and `b`, are of one kind."""
    return "letter" if len(name) == 1 and name.isalpha() else re.sub(r"[0-9]+", "0", name)
