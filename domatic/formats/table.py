"""Rows of cells, however a spreadsheet, a script or a person separated and quoted them."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from domatic.formats.faults import Fault, shown
from domatic.formats.numbers import NUMBER
from domatic.formats.text import after_line, all_lines, filled_lines, line_at

SPACES = " "  # as a separator: any run of white space
SAMPLE_ROWS = 200
COMMENT_NOTE = "took this for a comment; put a name that starts like one in quotes"

SEPARATORS = "\t;,|"  # in order of preference: a comma beside a semicolon is a decimal comma
_HINT = re.compile(r'\s*+"?sep=(.)"?[ \t]*$', re.I | re.M)
# networkx writes the vertices of a grid as tuples, and the attributes of an edge as a dict.
_WORD = re.compile(r'"([^"]*+)"(?!\S)|(\((?:[^()]++|\([^()]*+\))*\)(?!\S)|\S++)')
_ATTRIBUTES = re.compile(r"\{(?:\}|['\"])")
_SPREADSHEET_ERROR = re.compile(r"^#(?:N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)", re.M)
_ENCLOSED = re.compile(r'"[^"]*+"|\([^()]*+\)')
_RULE = re.compile(r"(?=.*[-=_]{2})[-=:+|_ ]++")
_DECIMAL_COMMAS = re.compile(r"(?=.*[;\t])(?:[^,]|(?<=[0-9]),(?=[0-9]))*")
# Lines that hold a separator and yet are split by spaces: `a b 0,5`, `1 2<tab>5`, `0,0 0,1`.
_SPACED = re.compile(
    rf"[^\s,;|]++ ++[^\s,;|]++(?: ++{NUMBER})+"
    rf"|[0-9]++ ++[0-9]++\t{NUMBER}"
    rf"|{NUMBER}(?: ++{NUMBER})+"
    r"|[0-9]++(?:,[0-9]++)+ [0-9]++(?:,[0-9]++)+"
)


class Row(NamedTuple):
    """Cells are stripped. A row has one that is not empty."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        """The cells without the empty ones at the end."""
        end = len(self.cells)
        while not self.cells[end - 1]:
            end -= 1
        return self.cells[:end]


class Table:
    """The separator is found from the first lines. Blank rows and comments are passed over."""

    def __init__(self, text: str, separator: str | None = None) -> None:
        self.text = text
        hint = _HINT.match(text)
        self._hint_line = text.count("\n", 0, hint.end()) + 1 if hint else 0
        separator = hint[1] if hint and hint[1] in SEPARATORS else separator
        self.separator = separator or _separator(text)
        self.has_attributes = False
        self.sample = list(islice(self.rows(), SAMPLE_ROWS))

    def rows(self, after: int = 0) -> Iterator[Row]:
        """The rows below that line."""
        after = max(after, self._hint_line)
        return self._spaced(after) if self.separator == SPACES else self._separated(after)

    def has_quoted_row_names(self, rows: Sequence[Row]) -> bool:
        """Whether each of these rows starts with a name of its own in quotes, as R writes them."""
        wanted = {row.line for row in rows}
        lines = islice(enumerate(all_lines(self.text), 1), max(wanted, default=0))
        quoted = all(line.startswith('"') for number, line in lines if number in wanted)
        return quoted and len({row.cells[0] for row in rows}) == len(rows)

    def doubtful_comment(self, after: int) -> int | None:
        """The first line below that one which was skipped but might be data, such as `#a,b`."""
        start = after_line(self.text, after)
        if self.text.find("#", start) < 0 and self.text.find("%", start) < 0:
            return None
        if error := _SPREADSHEET_ERROR.search(self.text, start):
            raise Fault(
                f"{shown(error[0])} is a spreadsheet's error", line_at(self.text, error.start())
            )
        gap = " \t" if self.separator == SPACES else self.separator
        row = re.compile(rf"^[#%][^\s#%{gap}][^\n{gap}]*+[{gap}]", re.M).search(self.text, start)
        return line_at(self.text, row.start()) if row else None

    def _spaced(self, after: int) -> Iterator[Row]:
        for number, line in filled_lines(self.text, "#%"):
            if number <= after:
                continue
            line = self._without_attributes(line) if "{" in line else line
            if '"' in line or "(" in line or "#" in line:
                cells = list(_words(line, number))
            else:
                cells = line.split()
            if any(cells):
                yield Row(number, cells)

    def _separated(self, after: int) -> Iterator[Row]:
        separator = self.separator
        lines = islice(enumerate(all_lines(self.text), 1), after, None)
        for number, line in lines:
            # A spreadsheet's first column may be headed `#`.
            if line.lstrip(" ").startswith(("#", "%")) and not line.startswith("#" + separator):
                continue
            if '"' in line:
                cells = _quoted_cells(line, lines, separator, number)
            else:
                cells = (self._without_attributes(line) if "{" in line else line).split(separator)
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield Row(number, cells)

    def _without_attributes(self, line: str) -> str:
        start = _ATTRIBUTES.search(line) if line.rstrip().endswith("}") else None
        self.has_attributes |= start is not None and start[0] != "{}"
        return line[: start.start()] if start else line


def _words(line: str, number: int) -> Iterator[str]:
    for quoted, bare in _WORD.findall(line):
        if bare.startswith("#"):
            return
        if bare.startswith('"'):
            raise Fault("a quote is never closed", number)
        yield quoted.strip() or bare


def _quoted_cells(
    line: str, lines: Iterator[tuple[int, str]], separator: str, number: int
) -> list[str]:
    """One row, which goes on into further lines while a quote is open."""

    def pieces() -> Iterator[str]:
        yield _tightened(line, separator)
        yield from (_tightened(more, separator) for _, more in lines)

    try:
        return next(csv.reader(pieces(), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        if "limit" in str(error):
            cause = f"a cell is past the limit of {csv.field_size_limit():,} characters"
            raise Fault(f"{cause}; is a quote never closed?", number) from None
        raise Fault("a quote is never closed, or text follows a closing quote", number) from None


def _tightened(line: str, separator: str) -> str:
    """csv's strict mode finds unclosed quotes, but would also refuse a space after a closed one."""
    if '" ' in line:
        line = re.sub(rf'" ++(?={re.escape(separator)}|$)', '"', line)
    return line + "\n"


def _separator(text: str) -> str:
    """The one on most lines, or on the last ones, since a title may hold anything."""
    raw = [line[:2000] for _, line in islice(filled_lines(text, "#%"), SAMPLE_ROWS)]
    lines = [_ENCLOSED.sub("x", _ATTRIBUTES.split(line)[0]).partition(" #")[0] for line in raw]
    lines = [line.strip() for line in lines if line.strip(SEPARATORS + " ")]
    holders = {mark: [line for line in lines if mark in line] for mark in SEPARATORS}
    holders[","] = [line for line in holders[","] if not _DECIMAL_COMMAS.fullmatch(line)]
    likely = [
        mark
        for mark, held in holders.items()
        if 2 * len(held) > len(lines) or (len(held) > 1 and held[-2:] == lines[-2:])
    ]
    if not likely:
        return SPACES
    best = max(likely, key=lambda mark: (holders[mark][-1] == lines[-1], len(holders[mark])))
    held = holders[best]
    if all(_SPACED.fullmatch(line) and ", " not in line for line in held):
        return SPACES
    # Tabs that only align words, or that take turns with spaces, are white space.
    aligning = best == "\t" and len({len(line.split()) for line in lines}) == 1
    if aligning and not any(" " in cell.strip() for line in held for cell in line.split("\t")):
        return SPACES
    return best


def is_rule(row: Row) -> bool:
    """Whether the row is a line drawn across the table, such as `|---|--:|` or `=== ===`."""
    return row.cells[-1][:1] in "-=:+|_" and bool(_RULE.fullmatch("".join(row.cells)))


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..., as a data frame numbers its rows."""
    return any(all(cell == str(i) for i, cell in enumerate(cells, first)) for first in (0, 1))


def plain_name(cell: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return "".join(filter(str.isalnum, cell.casefold()))
