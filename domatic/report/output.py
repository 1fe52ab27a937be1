"""Write the fits, and the report in all its forms."""

import json
import re
from pathlib import Path
from typing import Any

from domatic.formats.files import refuse_existing, write_whole
from domatic.report import findings, headline, race_tables, summary, tables
from domatic.report.calibration import calibration_table
from domatic.report.cells import Table, significant
from domatic.report.history import History, history_table
from domatic.report.latex import latex_table
from domatic.report.markup import fits_csv, markdown_table, markdown_text
from domatic.report.proofs import proof_table
from domatic.report.summary import Row, summarise
from domatic.report.witnesses import witness_table
from domatic.study.folder import DERIVED
from domatic.study.measurements import Results

FITS_FORMAT = 1

_MOST_OVERVIEW_ROWS = 60
_MOST_UNFOLDED = 6  # series; the plots of so few are the report
_OUR_FIGURE = re.compile(r"(\d{3,}-[a-z0-9-]*|overview|history)\.(svg|pdf)")


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_rounded, value))
    return significant(value) if isinstance(value, float) else value


def _one_a_line(version: int, key: str, entries: list[dict[str, Any]]) -> str:
    lines = [json.dumps(_rounded(entry), separators=(",", ":")) for entry in entries]
    return f'{{"format":{version},"{key}":[\n' + ",\n".join(lines) + "\n]}\n"


def write_fits(results: Results, folder: Path) -> None:
    text = _one_a_line(FITS_FORMAT, "fits", [m.as_json() for m in results.measurements])
    write_whole(folder / "fits.json", text, overwrite=True)


def summary_json(rows: list[Row]) -> str:
    return _one_a_line(summary.FORMAT, "rows", [row.as_json() for row in rows])


def opening_tables(results: Results, rows: list[Row]) -> list[Table]:
    """A table of costs, or a study of witnesses alone, has no brackets to show."""
    if results.stored and rows:
        return _present(headline.headline(rows), headline.table_one(rows))
    return [witness_table(results) or tables.all_series(results)]


def refuse_existing_report(folder: Path) -> None:
    for name in DERIVED:
        refuse_existing(folder / name)


def write_report(results: Results, folder: Path, history: History | None = None) -> Path:
    """Replace the report in `folder`, and give the path of its page."""
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    from domatic.report.details import detail
    from domatic.report.figures import history_figure
    from domatic.report.overview import overview_figure

    rows, of_study = summarise(results), results.stored is not None
    details = [detail(number, m) for number, m in enumerate(results.measurements, start=1)]
    drawings = {panel.file_name: panel.drawing for one in details for panel in one.panels}
    if 0 < len(rows) <= _MOST_OVERVIEW_ROWS:
        drawings["overview"] = overview_figure(rows, "typical" if of_study else "fitted base")
    if history:
        drawings["history"] = history_figure(history)
    opening = opening_tables(results, rows)
    folded = _present(
        tables.all_series(results),
        tables.warnings(results),
        proof_table(results),
        witness_table(results),
        calibration_table(results),
        race_tables.winners(results),
        race_tables.theorem_six(results),
        tables.reach(results),
        race_tables.crossing_points(results),
    )
    content = {
        "title": results.title,
        "of_study": of_study,
        "alarms": findings.alarms(results, rows),
        "answer": headline.answer(rows),
        "meanings": headline.MEANINGS,
        "caveats": findings.caveats(rows),
        "findings": findings.sentences(results, rows),
        "opening": opening + _present(tables.surprises(results)),
        "folded": [table for table in folded if table.title != opening[0].title],
        "history": history and history_table(history),
        "details": details,
        "unfolded": len(details) <= _MOST_UNFOLDED,
        "anchors": {one.name: one.anchor for one in details},
        "drawings": drawings,
        "provenance": tables.provenance(results),
    }
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=lambda name: name == "report.html.jinja",
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(markdown_text=markdown_text, markdown_table=markdown_table)
    files: dict[str, str | bytes] = {
        "report.html": templates.get_template("report.html.jinja").render(content),
        "report.md": templates.get_template("report.md.jinja").render(content),
        "table.tex": "\n".join(map(latex_table, opening)),
        "summary.json": summary_json(rows),
        "fits.csv": fits_csv(results),
    }
    for name, drawing in drawings.items():
        files[f"figures/{name}.svg"], files[f"figures/{name}.pdf"] = drawing.svg, drawing.pdf
    (folder / "figures").mkdir(parents=True, exist_ok=True)
    for old in (folder / "figures").iterdir():
        if _OUR_FIGURE.fullmatch(old.name) and f"figures/{old.name}" not in files:
            old.unlink()
    write_fits(results, folder)
    for name, text in files.items():
        write_whole(folder / name, text, overwrite=True)
    return folder / "report.html"


def _present(*candidates: Table | None) -> list[Table]:
    return [table for table in candidates if table]
