"""`hunt`."""

import json
import os
from pathlib import Path
from typing import Annotated, Any

import typer

from domatic.cli.inputs import read_input
from domatic.cli.options import AsJson, Seed, Settings, parse_settings
from domatic.errors import InputError

commands = typer.Typer()

_HUNT_SECONDS = 20.0


@commands.command()
def hunt(
    algorithm: Annotated[str, typer.Argument(help="`domatic list` names them.")],
    n: Annotated[int | None, typer.Option("-n", help="The number of vertices.")] = None,
    objective: Annotated[str, typer.Option(help="work, or count for the sets listed.")] = "work",
    connected: Annotated[bool, typer.Option("--connected", help="Only connected graphs.")] = False,
    max_degree: Annotated[int | None, typer.Option(help="No vertex of a higher degree.")] = None,
    exact_degree: Annotated[
        bool, typer.Option("--exact-degree", help="Some vertex must reach --max-degree.")
    ] = False,
    seed: Seed = 0,
    timeout: Annotated[
        float | None,
        typer.Option(help=f"Seconds; {_HUNT_SECONDS:g} unless --rounds or --scan is given."),
    ] = None,
    rounds: Annotated[
        int | None, typer.Option(help="End after this many rounds, not when gains dry up.")
    ] = None,
    jobs: Annotated[int | None, typer.Option(help="Processes; 2 if there are two cores.")] = None,
    state: Annotated[
        Path | None, typer.Option(help="Keep the hunt in this file, and go on from it.")
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="FILE", help="Graphs of up to n vertices to start from.")
    ] = None,
    scan: Annotated[
        str | None, typer.Option(metavar="FILE", help="Measure these graphs instead; - is a pipe.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="Write the best of each size as graph6.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Overwrite the output.")] = False,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Search for the graph on which an algorithm does the most work."""
    from domatic.formats.files import refuse_existing, write_whole
    from domatic.hunt.gauge import Quarry
    from domatic.hunt.search import Hunt
    from domatic.hunt.shapes import Space

    if scan is not None and (state or start or rounds is not None):
        raise InputError("--scan goes with none of --state, --start and --rounds")
    if output and state and output.resolve() == state.resolve():
        raise InputError("--output and --state must be two files")
    if output and not output.parent.is_dir():
        raise InputError(f"{output.parent} is not a folder")
    if output and (not force or output.is_dir()):
        refuse_existing(output)
    if timeout is None and rounds is None and scan is None:
        timeout = _HUNT_SECONDS
    space = Space(connected, max_degree, exact_degree)
    quarry = Quarry(algorithm, objective, parse_settings(settings), space)
    jobs = min(os.cpu_count() or 1, 2) if jobs is None else jobs
    plan = Hunt(quarry, n, seed, timeout, rounds, jobs)
    starts = list(read_input(start, None, False)) if start else []
    catch = plan.search(state, starts) if scan is None else plan.scan(read_input(scan, None, False))
    for size in [n] if n or not catch.finds else list(catch.finds):
        facts = plan.facts(catch, size)
        print(json.dumps(facts) if as_json else _describe_find(facts), flush=True)
    if output:
        write_whole(output, catch.as_graph6(), overwrite=force)


def _describe_find(facts: dict[str, Any]) -> str:
    lines = [facts["graph6"] or "no graph that fits was measured"]
    for name in ("vertices", "count", "work", "expected_tries", "rounds", "scanned"):
        if facts.get(name) is not None:
            lines.append(f"{name.replace('_', ' ')}: {round(facts[name], 1):,}")
    if facts["stopped"]:
        lines.append("stopped at the time limit; a longer --timeout may find more")
    return "\n  ".join(lines)
