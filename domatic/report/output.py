"""Write the fits, and the report in all its forms."""

import json
import re
from pathlib import Path
from typing import Any

from domatic.formats.files import refuse_existing, write_whole
from domatic.report import findings, tables, worst_cases
from domatic.report.cells import Table
from domatic.report.history import History, history_table
from domatic.report.markup import fits_csv, latex_table, markdown_table, markdown_text
from domatic.report.selection import brackets
from domatic.study.folder import DERIVED
from domatic.study.measurements import Results

FITS_FORMAT = 1

_MOST_OVERVIEW_ROWS = 60
_OUR_FIGURE = re.compile(r"(\d{3,}-[a-z0-9-]*|overview|history)\.(svg|pdf)")


def write_fits(results: Results, folder: Path) -> None:
    def rounded(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: rounded(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [rounded(item) for item in value]
        return float(f"{value:.7g}") if isinstance(value, float) else value

    lines = [json.dumps(rounded(m.as_json()), separators=(",", ":")) for m in results.measurements]
    text = f'{{"format":{FITS_FORMAT},"fits":[\n' + ",\n".join(lines) + "\n]}\n"
    write_whole(folder / "fits.json", text, overwrite=True)


def refuse_existing_report(folder: Path) -> None:
    for name in DERIVED:
        refuse_existing(folder / name)


def write_report(results: Results, folder: Path, history: History | None = None) -> Path:
    """Replace the report in `folder`, and give the path of its page."""
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    from domatic.report import figures
    from domatic.report.details import detail

    details = [detail(number, m) for number, m in enumerate(results.measurements, start=1)]
    drawings = {panel.file_name: panel.drawing for one in details for panel in one.panels}
    if 0 < len(rows := brackets(results.measurements)) <= _MOST_OVERVIEW_ROWS:
        drawings["overview"] = figures.overview_figure(rows)
    if history:
        drawings["history"] = figures.history_figure(history)
    opening = _present(tables.headline(results), tables.table_one(results))
    content = {
        "title": results.title,
        "of_study": results.stored is not None,
        "alarms": findings.alarms(results),
        "opening": opening,
        "findings": findings.sentences(results),
        "evidence": _present(
            findings.winners(results),
            findings.theorem_six(results),
            worst_cases.hunted_against_random(results),
            tables.calibration(results),
            tables.surprises(results),
        ),
        "history": history and history_table(history),
        "listings": _present(
            tables.all_series(results) if results.stored else None,
            tables.reach(results),
            findings.crossing_points(results),
        ),
        "details": details,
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
