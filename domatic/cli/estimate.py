"""`estimate`."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from domatic.cli.inputs import DropIsolated, GraphFile, InputFormat, read_input
from domatic.cli.options import AsJson, Seed, Settings, parse_settings

if TYPE_CHECKING:
    from domatic.estimates.result import WorkEstimate

commands = typer.Typer()

_LONGEST_IN_FULL = 10**30


@commands.command()
def estimate(
    file: GraphFile,
    algorithm: Annotated[
        str, typer.Option(help="One that `domatic list` names, or a SearchTree as FILE.py:NAME.")
    ],
    settings: Settings = None,
    seed: Seed = 0,
    timeout: Annotated[float | None, typer.Option(help="Seconds for each graph.")] = None,
    effort: Annotated[
        int | None,
        typer.Option(
            help="A limit that repeats on any machine; a million is about a second. "
            "[default: 3000000, unless --timeout is given]"
        ),
    ] = None,
    file_format: InputFormat = None,
    drop_isolated: DropIsolated = False,
    as_json: AsJson = False,
) -> None:
    """Find an algorithm's work on each graph without doing it.

    The work is that of an exhaustive search for three sets, or a randomized algorithm's
    expected tries.
    """
    from domatic.estimates.task import Estimation
    from domatic.kernels.notice import announcing_compilation
    from domatic.solving.registry import find_algorithm

    found = find_algorithm(algorithm)
    estimation = Estimation(found, effort, timeout, seed, parse_settings(settings))
    with announcing_compilation():
        for graph in read_input(file, file_format, drop_isolated):
            result = estimation.estimate(graph)
            text = json.dumps(asdict(result)) if as_json else _line(result, found.work_unit)
            print(text, flush=True)


def _number(value: float, digits: int) -> str:
    """Also for a whole number past the range of floats."""
    from decimal import Decimal

    return f"{Decimal(value):.{digits}g}".replace("e+", "e")


def _line(result: WorkEstimate, unit: str) -> str:
    if result.work is None or result.low is None or result.high is None:
        return f"no estimate: {result.note}"
    how = result.method + (f"; {result.note}" if result.note else "")
    if not result.exact:
        work, low, high = (_number(value, 3) for value in (result.work, result.low, result.high))
        return f"about {work} {unit}, 95% interval {low} to {high} ({how})"
    if isinstance(result.work, int) and result.work < _LONGEST_IN_FULL:
        return f"exactly {result.work:,} {unit} ({how})"
    return f"{_number(result.work, 6)} {unit}, computed exactly ({how})"
