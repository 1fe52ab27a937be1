"""`run`, `reproduce`, `replay` and `list`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from domatic.cli.options import AsJson, Seed
from domatic.cli.terminal import say, show
from domatic.errors import CheckError
from domatic.formats.progress import progress_bar

if TYPE_CHECKING:
    from domatic.study.folder import Stored

commands = typer.Typer()

Jobs = Annotated[int | None, typer.Option(help="Local workers. [default: one for each core]")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler, not locally.")
]


def _run(path: Path, home: Path | None, out: Path, jobs: int | None, on: str | None) -> Stored:
    from domatic.study.file import read_study
    from domatic.study.runner import run_study

    study = read_study(path)
    try:
        with progress_bar() as progress:
            summary = run_study(study, home, out, jobs, on, progress)
    except KeyboardInterrupt:
        say("stopped. The finished runs are kept, and the same command goes on from there.")
        raise
    records = summary.stored.records
    say(f"{len(records):,} runs in {out}, {summary.new_runs:,} of them new")
    measured = {record.series for record in records}
    for series in study.series:
        if series.name not in measured:
            say(f"warning: {series.name} has no run: its family has no graph of those sizes")
    for name, cause in sorted({(record.series, record.note) for record in records if record.note}):
        say(f"warning: a run of {name} did not end normally: {cause}")
    return summary.stored


@commands.command()
def run(
    study: Annotated[Path, typer.Argument(metavar="STUDY.toml", help="It can run code.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for its records.")],
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Run a study, or resume it."""
    _run(study, study.parent, out, jobs, scheduler)


@commands.command()
def reproduce(
    profile: Annotated[str, typer.Option(help="smoke, quick or full.")] = "quick",
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="[default: a folder for this code under reproduced/]"),
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Run, fit and report the built-in study of the paper."""
    from domatic.cli.results import report_on
    from domatic.kernels.sources import kernel_digest
    from domatic.report.calibration import miscalibrated
    from domatic.report.proofs import contradicted
    from domatic.study.measurements import of_study
    from domatic.study.profiles import profile_path

    path = profile_path(profile)
    out = out or Path("reproduced", f"{profile}-{kernel_digest()[:8]}")
    results = of_study(_run(path, None, out, jobs, scheduler))
    report_on(results, out, None)
    if miscalibrated(results) or contradicted(results):
        raise CheckError("a known base was not met, so do not quote this report")


@commands.command()
def replay(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A study's folder.")],
    sample: Annotated[int | None, typer.Option(help="Replay only so many runs.")] = None,
    seed: Seed = 0,
    code: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the study's own solvers now are.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Rerun a study, and require the same graphs, answers and work.

    This runs any solver that the study declares.
    """
    from domatic.study import replay as replaying
    from domatic.study.folder import load
    from domatic.study.pools import open_pool

    stored = load(folder, code)
    records = replaying.sample(stored, sample, seed)
    with open_pool(jobs, scheduler) as pool, progress_bar() as progress:
        result = replaying.replay(stored, records, pool, progress)
    lines = [f"MISMATCH {mismatch}" for mismatch in result.mismatches]
    lines += [f"cause: {cause}" for cause in result.causes]
    lines.append(f"{result.matched:,} of {len(records):,} runs match")
    if result.graph_only:
        lines.append(f"{result.graph_only:,} left no result, so only their graphs were checked")
    changes = result.environment_changes
    lines.append("the environment differs:" if changes else "the same environment")
    lines += [f"  {change}" for change in changes]
    try:
        print(json.dumps(vars(result)) if as_json else "\n".join(lines))
    finally:  # a reader that closes the pipe must not turn a failure into a pass
        if result.mismatches:
            raise CheckError(f"{len(result.mismatches):,} of the replayed runs did not match")


@commands.command("list")
def list_names() -> None:
    """List the algorithms and the families, with their parameters."""
    from domatic.report.inventory import algorithm_table, family_table, parameter_table

    for number, table in enumerate((algorithm_table(), family_table(), parameter_table())):
        if number:
            print()
        show(table)
