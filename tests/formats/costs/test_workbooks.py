"""Excel workbooks, and archives that are too large or only look like them."""

import datetime
import gzip
import io
import random
import zipfile

import openpyxl
import pytest
from samples import costs, runs

from domatic.errors import InputError
from domatic.formats import limits

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [["n", "cost"], [10, 58], [12, 1.478]]


def workbook(edit=lambda sheet: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(sheet)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def archive(parts, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as packed:
        for name, content in parts.items():
            packed.writestr(name, content)
    return stream.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def edited(old, new):
    parts = parts_of(workbook(a=ROWS))
    assert old in parts[SHEET]
    return archive(parts | {SHEET: parts[SHEET].replace(old, new)})


def test_a_table_among_titles_remarks_and_other_sheets(capsys):
    rows = [["Timings"], [], *([None, *row] for row in ROWS), [None, "14", "TIMEOUT", None, "why?"]]
    data = workbook(about=[["Measured in May"]], graphs=[["n", "edges"], [10, 15]], runs=rows)
    assert runs(data) == runs(gzip.compress(data)) == "runs: 10=58 12=1.478 14>58"
    assert "left out the sheet 'about'" in capsys.readouterr().err


def test_each_visible_sheet_is_a_series():
    def hide(sheet):
        sheet.sheet_state = "hidden"

    assert list(costs(workbook(hide, alpha=ROWS, beta=ROWS, old=ROWS))) == ["alpha", "beta"]


def test_cells_that_are_times_flags_or_merged():
    rows = [
        ["solver", "n", "cost", "timed out"],
        ["a", 10, datetime.time(0, 0, 1, 500_000), False],
        [None, 12, datetime.timedelta(hours=25), True],
    ]
    assert runs(workbook(lambda sheet: sheet.merge_cells("A2:A3"), a=rows), series="solver") == (
        "a: 10=1.5 12>90000"
    )


def test_a_whole_number_keeps_every_digit():
    assert costs(edited(b"<v>58</v>", b"<v>9007199254740993</v>"))["cost"].rows[0].cost == 2**53 + 1


def test_a_formula_counts_by_its_stored_result():
    assert runs(edited(b"<v>58</v>", b"<f>29*2</f><v>58</v>")) == "cost: 10=58 12=1.478"
    with pytest.raises(InputError, match=r"'=B2\*2' .* open and save"):
        costs(workbook(a=[["n", "a", "b"], [10, 5, 6], [12, "=B2*2", 7]]))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: archive({"content.xml": ""}), r"OpenDocument"),
        (lambda: archive({"runs.csv": "n,cost\n"}), "a zip archive"),
        (lambda: workbook(a=ROWS)[:-200], "damaged or cut short"),
        (lambda: archive(parts_of(workbook(a=ROWS)), zipfile.ZIP_BZIP2), "packed in a way"),
        (lambda: edited(b"<sheetData>", b"<sheetData>" + b" " * 2**20), "past the limit of 1 MiB"),
        (lambda: edited(b"<sheetData>", b"<sheetData>" + b"<a>" * 200), "nests past the limit"),
        (lambda: edited(b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "entities"),
        (lambda: edited(b'<row r="3"', b'<row r="999999999999"'), "limit of 9,000 cells"),
        (lambda: edited(b'r="B3"', b'r="XFD3"'), "limit of 9,000 cells"),
        (lambda: workbook(a=[]), "it is empty"),
    ],
    ids=range(10),
)
def test_refusals(make, cause, monkeypatch):
    monkeypatch.setattr(limits, "MAX_WORKBOOK_BYTES", 2**20)
    monkeypatch.setattr(limits, "MAX_CELLS", 9000)
    with pytest.raises(InputError, match=cause):
        costs(make())


def test_damage_gives_a_result_or_our_own_error():
    chance, parts, refused = random.Random(1), parts_of(workbook(a=ROWS)), set()
    for name in list(parts) * 5:
        start = chance.randrange(len(parts[name]))
        try:
            refused.add(
                not costs(archive(parts | {name: parts[name][:start] + parts[name][start + 3 :]}))
            )
        except InputError:
            refused.add(True)
    assert refused == {True, False}
