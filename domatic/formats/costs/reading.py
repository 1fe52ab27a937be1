"""From a file of any known kind to its series of costs by size."""

import re
from collections.abc import Sequence

from domatic.errors import unknown_name
from domatic.formats.costs.drawn import drawn_tables
from domatic.formats.costs.plain import likeliest_header, plain_sheets
from domatic.formats.costs.records import is_json, json_sheet
from domatic.formats.costs.runs import Reader
from domatic.formats.costs.series import CostSeries, gathered
from domatic.formats.costs.sheet import (
    NoSuchColumn,
    Renamed,
    Sheet,
    check_width,
    find_header,
    misfit,
    sheets_under,
)
from domatic.formats.costs.tools import with_sizes
from domatic.formats.costs.workbook import worksheets
from domatic.formats.faults import Fault, shown
from domatic.formats.table import Row
from domatic.formats.text import Source, check_line_lengths, open_source

FIELDS = ("series", "n", "cost", "timed_out", "instance", "unit")

_AS_CSV = "save the table as CSV"
# Any text splits into cells, so these would otherwise be refused for the wrong reason.
_UNREAD = (
    (r"(?im)^@(?:relation|attribute)\s", "ARFF", _AS_CSV),
    (r"(?i)\A\s*<(?:!doctype html|html|table)", "HTML", _AS_CSV),
    (r"\A\s*<[?!\w]", "XML", _AS_CSV),
    (r"\\begin\{(?:tabular|longtable)|(?m:^[^&\n]*+&.*\\\\ *$)", "a LaTeX table", _AS_CSV),
    (r"(?m)^\|===", "an AsciiDoc table", "export JSON, CSV or Markdown"),
    (
        r"(?m)^Benchmark ++Time ++CPU ++Iterations",
        "Google Benchmark's console output",
        "run it with --benchmark_out=FILE",
    ),
    (r"(?m)^Name \(time in ", "pytest-benchmark's console output", "use --benchmark-json=FILE"),
    (r"(?m)^ ++Time \((?:mean|abs) ", "hyperfine's console output", "use --export-json FILE"),
    (r"(?m)^\[ *+[\d.]++%\] ·", "asv's console output", "name a file in its results folder"),
    (r"(?m)^Benchmark\S++\s++\d++\s++[\d.]++ ns/op", "the output of go test -bench", _AS_CSV),
    (r'"(?:benchmarks|results)": ?[\[{]', "JSON after other text", "delete that text"),
    (r"(?m)^\[\[?[\w.-]++\]\]?\n++[\w-]++ ?=", "TOML or INI", "for a study, name its folder"),
    (r"(?m)^ *+- [\w{]++: |\A(?:---\n)?[\w-]++:(?: .*)?\n *+(?:- |[\w-]++:\s)", "YAML", _AS_CSV),
)
_PASTED = re.compile(r"^```\w*+ *+$|\x1b\[[0-9;]*+m", re.M)  # code fences and colours
_SNIFFED = 20_000  # characters


def read_costs(file: str, columns: Renamed | None = None) -> dict[str, CostSeries]:
    """The series of a file by their names. `columns` maps some of FIELDS to the file's names."""
    for name in columns or ():
        if name not in FIELDS:
            raise unknown_name("column", name, FIELDS)
    with open_source(file) as source:
        return source_costs(source, columns or {})


def source_costs(source: Source, renamed: Renamed) -> dict[str, CostSeries]:
    if (packed := source.zipped()) is not None:
        return _series(source, _sheets(source, worksheets(packed), renamed), renamed)
    text = _PASTED.sub("", source.text)
    if is_json(text):
        sheet = json_sheet(source, text)
        try:
            return _series(source, [sheet], renamed)
        except Fault as fault:
            raise Fault(f"{fault} (read as JSON{sheet.tool and ' of '}{sheet.tool})") from None
    check_line_lengths(text)
    try:
        drawn = list(drawn_tables(text))
        sheets = (
            _sheets(source, drawn, renamed, True) if drawn else plain_sheets(source, text, renamed)
        )
        return _series(source, sheets, renamed)
    except Fault:
        for signature, name, advice in _UNREAD:
            if re.search(signature, text[:_SNIFFED]):
                raise Fault(f"this looks like {name}, which is not supported; {advice}") from None
        raise


def _sheets(
    source: Source, grids: Sequence[tuple[str, list[Row]]], renamed: Renamed, drawn: bool = False
) -> list[Sheet]:
    """Those sheets of a workbook, or tables of a document, that have sizes."""
    grids = [(label, rows) for label, rows in grids if rows]
    if not grids:
        raise Fault("it is empty")
    check_width([row for _, rows in grids for row in rows])
    headed = [(label, rows, find_header(rows, renamed)) for label, rows in grids]
    found = [(label, rows, header) for label, rows, header in headed if header]
    for label, rows, header in headed if found else ():
        if not header:
            table = "a table" if drawn else f"the sheet {shown(label)}"
            source.note(f"left out {table}, which has no column of sizes", rows[0].line * drawn)
    found = found or [("", grids[0][1], likeliest_header(grids[0][1], renamed))]
    labels = [label for label, _, _ in found]
    sheets = []
    for number, (label, rows, header) in enumerate(found, 1):
        if not label or labels.count(label) > 1:
            label = f"{label} table {number}".strip()
        for row in rows if drawn else ():
            if len(row.filled) > len(header.cells):
                raise misfit(row, header, "does a bar need a backslash")
        width = len(header.filled)  # remarks may stand beside a table
        rows = [Row(row.line, row.cells[:width]) for row in rows if any(row.cells[:width])]
        header = Row(header.line, header.filled)
        sheets += sheets_under(header, rows, label if len(found) > 1 else "")
    return sheets


def _series(source: Source, sheets: Sequence[Sheet], renamed: Renamed) -> dict[str, CostSeries]:
    entries, lacking = [], []
    for sheet in sheets:
        try:
            entries += Reader(source, *with_sizes(source, sheet, renamed)).entries()
        except NoSuchColumn as fault:
            lacking.append((sheet.label, fault))
        except Fault as fault:
            where = f" (in {shown(sheet.label)})" if sheet.label else ""
            raise Fault(f"{fault}{where}", fault.line) from None
    for label, missing in lacking:
        if not entries:
            raise missing
        source.note(f"left out {shown(label)}: {missing}")
    return gathered(source, entries)
