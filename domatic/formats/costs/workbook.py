"""Excel's .xlsx, through openpyxl. The archive is measured and its XML checked before that."""

import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from domatic.errors import InputError
from domatic.formats import limits
from domatic.formats.costs.numerals import float_numeral
from domatic.formats.faults import Fault
from domatic.formats.table import Row

_OTHER_ARCHIVES = {
    r"content\.xml": "an OpenDocument file (.ods); save it as .xlsx or CSV",
    r"xl/workbook\.bin": "a binary workbook (.xlsb); save it as .xlsx or CSV",
    r"word/document\.xml": "a Word document; save the table as .xlsx or CSV",
    r"Index/Document\.iwa": "a Numbers document; export it as .xlsx or CSV",
    r".*\.npy": "a NumPy .npz archive; write the table as CSV",
}
_MOST_PARTS = 10_000
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})")


class _Survey:
    """One pass over the XML: for the limits, and for what openpyxl's streaming does not tell."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.merged: dict[str, list[str]] = defaultdict(list)
        self.has_formulas = False
        for part in archive.infolist():
            self.part, self.depth = part.filename, 0
            parser = expat.ParserCreate()
            parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
            parser.StartDoctypeDeclHandler = self.doctype
            try:
                parser.Parse(archive.read(part), True)
            except expat.ExpatError:  # a picture, or damage that openpyxl will meet
                continue

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > limits.MAX_NESTING:
            raise Fault(f"the workbook's XML nests past the limit of {limits.MAX_NESTING}")
        tag = name.rpartition(":")[2]
        self.has_formulas |= tag == "f"
        if tag == "mergeCell":
            self.merged[self.part].append(attributes.get("ref", ""))

    def end(self, name: str) -> None:
        self.depth -= 1

    def doctype(self, *declaration: object) -> None:
        raise Fault("the workbook's XML has a DOCTYPE, and XML entities are never expanded")


def worksheets(data: bytes) -> list[tuple[str, list[Row]]]:
    """The name and the rows of each visible sheet. A row's line is its number in the sheet."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_archive(archive.infolist())
            survey = _Survey(archive)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return list(_worksheets(data, survey))
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001  (openpyxl raises whatever the damage leads to)
        raise Fault(f"the workbook is damaged or cut short ({str(error)[:80]})") from None


def _check_archive(parts: list[zipfile.ZipInfo]) -> None:
    """zipfile gives no more than a part's declared size, so the declared sizes can be trusted."""
    names = [part.filename for part in parts]
    if not any(re.fullmatch(r"xl/workbook\d*\.xml", name) for name in names):
        for pattern, what in _OTHER_ARCHIVES.items():
            if any(re.fullmatch(pattern, name) for name in names):
                raise Fault(f"this is {what}")
        raise Fault("this is a zip archive, and no .xlsx workbook; unpack it first")
    if sum(part.file_size for part in parts) > limits.MAX_WORKBOOK_BYTES:
        limit = f"{limits.MAX_WORKBOOK_BYTES // 2**20} MiB"
        raise Fault(f"the unpacked workbook is past the limit of {limit}; save it as CSV")
    if len(parts) > _MOST_PARTS:
        raise Fault(f"the workbook is past the limit of {_MOST_PARTS:,} parts")
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise Fault("the workbook is packed in a way that spreadsheets do not use")


def _worksheets(data: bytes, survey: _Survey) -> Iterator[tuple[str, list[Row]]]:
    from openpyxl import load_workbook

    def load(data_only: bool) -> list[Any]:
        book = load_workbook(io.BytesIO(data), True, data_only=data_only, keep_links=False)
        return [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]

    room = limits.MAX_CELLS
    values = load(data_only=True)
    for sheet, typed in zip(values, load(False) if survey.has_formulas else values, strict=True):
        grid, room = _grid(sheet, room)
        if typed is not sheet:
            _show_formulas_without_values(grid, _grid(typed, limits.MAX_CELLS)[0])
        for merged in survey.merged[sheet._worksheet_path]:
            room = _fill_down(grid, merged, room)
        width = max(map(len, grid.values()), default=0)
        room = _spend(room, sum(width - len(cells) for cells in grid.values()))
        rows = [Row(line, cells + [""] * (width - len(cells))) for line, cells in grid.items()]
        yield sheet.title, rows


def _spend(room: int, cells: int) -> int:
    if cells > room:
        raise Fault(f"the workbook is past the limit of {limits.MAX_CELLS:,} cells")
    return room - cells


def _grid(sheet: Any, room: int) -> tuple[dict[int, list[str]], int]:
    sheet.reset_dimensions()  # some programs declare them wrongly
    grid = {}
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        room = _spend(room, len(values) or 1)
        if any(cells := ["" if value is None else _text(value) for value in values]):
            grid[line] = Row(line, cells).filled
    return grid, room


def _text(value: object) -> str:
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.6f} s"
    if isinstance(value, float):
        return float_numeral(value)
    return unicodedata.normalize("NFC", str(value)[:5000]).strip()


def _show_formulas_without_values(grid: dict[int, list[str]], typed: dict[int, list[str]]) -> None:
    """A file that no spreadsheet has opened holds no results. Such a cell must not seem empty."""
    for line, formulas in typed.items():
        cells = grid.get(line, [])
        for place, formula in enumerate(formulas if cells else ()):
            if formula.startswith("=") and '""' not in formula and not any(cells[place:][:1]):
                cells += [""] * (place + 1 - len(cells))
                cells[place] = formula


def _fill_down(grid: dict[int, list[str]], merged: str, room: int) -> int:
    """A cell that is merged over several rows holds for each of them."""
    from openpyxl.utils import column_index_from_string

    found = _RANGE.fullmatch(merged)
    if not found:
        return room
    place, top, bottom = column_index_from_string(found[1]) - 1, int(found[2]), int(found[3])
    room = _spend(room, max(bottom - top, 0) * (place + 1))
    value = "".join(grid.get(top, [])[place : place + 1])
    for line in range(top + 1, bottom + 1):
        if value and (cells := grid.get(line)):
            cells += [""] * (place + 1 - len(cells))
            cells[place] = value
    return room
