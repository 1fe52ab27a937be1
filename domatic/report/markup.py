"""Tables as Markdown, LaTeX and CSV. Whatever a user named stays text in each."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from domatic.report.cells import Table
from domatic.study.measurements import Results

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # `\\` would take them as its own
    "\\": r"\textbackslash{}",
    "†": r"\dag{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}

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


def latex_text(text: str) -> str:
    if power := re.fullmatch(r"([\d.]+)\^n", text):
        return f"${power[1]}^n$"
    return "".join(_LATEX.get(character, character) for character in " ".join(text.split()))


def latex_table(table: Table) -> str:
    """A bare `tabular`, which needs no package and goes into any float."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(latex_text, cells)) + r" \\"

    return "\n".join(
        [
            f"% {table.title}. {table.note} {table.marks}",
            rf"\begin{{tabular}}{{{'l' * len(table.header)}}}",
            r"\hline",
            line(table.header),
            r"\hline",
            *map(line, table.rows),
            r"\hline",
            r"\end{tabular}",
            "",
        ]
    )


def fits_csv(results: Results) -> str:
    """One row for each fit. A quote before a name keeps a spreadsheet from running it."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*_CSV_KEYS, "bound", "verdict", "machine"])
    for m in results.measurements:
        fits = (
            [(m.unit, m.fit, m.verdict, "")]
            if all(f is not m.fit for f in m.times.values())
            else []
        )
        fits += [("seconds", f, m.verdict if f is m.fit else None, on) for on, f in m.times.items()]
        for unit, fit, verdict, machine in fits:
            facts = {"series": m.name, "unit": unit, **fit.as_json()}
            writer.writerow(map(_cell, [*map(facts.get, _CSV_KEYS), m.bound, verdict, machine]))
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.7g}"
    formula = isinstance(value, str) and re.match(r"[\t\r]|\s*[-=+@]", value)
    return f"'{value}" if formula else value
