"""`fit`, `report` and `compare`."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from domatic.cli.costs import Columns, Source, load
from domatic.cli.options import AsJson
from domatic.cli.terminal import say, show
from domatic.errors import CheckError
from domatic.formats.printable import printable

if TYPE_CHECKING:
    from domatic.study.measurements import Results

commands = typer.Typer()


@commands.command()
def fit(source: Source, columns: Columns = None, as_json: AsJson = False) -> None:
    """Fit the base c of each series' c^n, with its 95% interval."""
    from domatic.report.output import write_fits
    from domatic.report.tables import all_series

    results = load(source, columns)
    if as_json:
        for measurement in results.measurements:
            print(json.dumps(measurement.as_json()))
    else:
        show(all_series(results))
        fits = [measurement.fit for measurement in results.measurements]
        if any(one.estimate and one.sample.values_per_size > 1 for one in fits):
            print("A base is that of the typical (median) instance, not the mean or the worst one.")
        for measurement in results.measurements:
            if measurement.fit.exact:
                say(f"note: {measurement.name}: {measurement.fit.exact.account}")
            for warning in measurement.fit.warnings:
                say(f"note: {measurement.name}: {warning}")
            for timed in measurement.times.values():
                for warning in timed.warnings if timed.estimate else ():
                    if warning not in measurement.fit.warnings:
                        say(f"note: {measurement.name}, time: {warning}")
    if results.stored:
        try:
            write_fits(results, Path(source))
        except OSError as error:
            say(f"warning: the fits are not saved in {source}: {error.strerror}")


def report_on(results: Results, out: Path, history: Path | None) -> None:
    from domatic.report.findings import alarms, caveats
    from domatic.report.headline import answer_lines
    from domatic.report.history import read_history
    from domatic.report.output import opening_tables, write_report
    from domatic.report.summary import summarise

    page = write_report(results, out, read_history(history) if history else None)
    rows = summarise(results)
    show(opening_tables(results, rows)[0])
    if lines := answer_lines(rows) + caveats(rows):
        print("", *map(printable, lines), sep="\n")
    for row in rows if results.stored is None else ():
        for warning in row.warnings:
            say(f"note: {warning}")
    for alarm in alarms(results, rows):
        say(f"warning: {alarm}")
    print(f"\nThe report: {page}")


@commands.command()
def report(
    source: Source,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="[default: the study's folder, or TABLE-report]"),
    ] = None,
    history: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="asv's results. [default: `asv` beside the study]"),
    ] = None,
    columns: Columns = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a report in --out.")] = False,
) -> None:
    """Write the report as HTML, Markdown, CSV, LaTeX, SVG and PDF."""
    from domatic.report.output import refuse_existing_report

    place = Path(source)
    if out is None:
        stem = "table" if source == "-" else place.stem
        out = place if place.is_dir() else Path(f"{stem}-report")
    if not force and out.resolve() != place.resolve():
        refuse_existing_report(out)
    beside = place.resolve().parent / "asv"
    if history is None and place.is_dir() and (beside / "benchmarks.json").is_file():
        history = beside
    report_on(load(source, columns), out, history)


@commands.command()
def compare(
    old: Annotated[str, typer.Argument(metavar="OLD", help="A study's folder, or a table.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="The same, measured later.")],
    seconds: Annotated[bool, typer.Option("--seconds", help="Compare time, not work.")] = False,
    columns: Columns = None,
    as_json: AsJson = False,
) -> None:
    """Say whether each base changed, or only a constant factor. Exits with 1 on a regression."""
    from domatic.report.tables import changes_table
    from domatic.study import comparison

    sides = load(old, columns), load(new, columns)
    changes = comparison.compare(*sides, "seconds" if seconds else "work")
    try:
        if as_json:
            for name, change in changes.items():
                print(json.dumps({"series": name, **asdict(change)}))
        else:
            show(changes_table(changes))
    finally:  # a reader that closes the pipe must not turn a failure into a pass
        if regressions := sum(change.regression for change in changes.values()):
            raise CheckError(f"{regressions} of {len(changes)} series regressed")
