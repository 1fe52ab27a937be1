"""Tables as Markdown and CSV. Whatever a user named stays text in each."""

import csv
import io
import re
from collections.abc import Iterable

from domatic.report.cells import Table, significant
from domatic.study.measurements import Results

_CSV_KEYS = ("series", "unit", "growth", "base", "low", "high", "plain_slope", "instances")


def markdown_text(text: str) -> str:
    plain = " ".join(text.split()).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    escaped = re.sub(r"[\\`*_\[\]|$~#]", r"\\\g<0>", plain)
    return re.sub(r"^(\d*)([-+.)])(?= )", r"\1\\\2", escaped)


def markdown_table(table: Table) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    rows = [line(map(markdown_text, row)) for row in (table.header, *table.rows)]
    marks = ["", table.marks] if table.marks else []
    return "\n".join([rows[0], line("---" for _ in table.header), *rows[1:], *marks])


def fits_csv(results: Results) -> str:
    """One row for each fit. A quote before a name keeps a spreadsheet from running it."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*_CSV_KEYS, "bound", "verdict", "machine", "method", "cost_unit", "warnings"])
    for m in results.measurements:
        fits = (
            [(m.unit, m.fit, m.verdict, "")]
            if all(f is not m.fit for f in m.times.values())
            else []
        )
        fits += [("seconds", f, m.verdict if f is m.fit else None, on) for on, f in m.times.items()]
        for unit, fit, verdict, machine in fits:
            facts = {"series": m.name, "unit": unit if m.series else "cost", **fit.as_json()}
            method = "timed" if unit == "seconds" else m.method if m.series else ""
            rest = [m.bound, verdict, machine, method, unit, "; ".join(fit.warnings)]
            writer.writerow(map(_cell, [*map(facts.get, _CSV_KEYS), *rest]))
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{significant(value):.12g}"
    formula = isinstance(value, str) and re.match(r"[\t\r]|\s*[-=+@]", value)
    return f"'{value}" if formula else value
