"""`hunt`."""

import json
import os
from pathlib import Path
from typing import Annotated

import typer

from domatic.cli.inputs import read_input
from domatic.cli.options import AsJson, Seed, Settings, parse_settings
from domatic.cli.studies import Scheduler
from domatic.errors import InputError
from domatic.hunt.wording import USUAL_SECONDS, family_lines, graph_lines

commands = typer.Typer()


@commands.command()
def hunt(
    algorithm: Annotated[
        str, typer.Argument(help="One that `domatic list` names, or FILE.py:NAME.")
    ],
    n: Annotated[
        int | None,
        typer.Option("-n", help="The number of vertices, or the most in a repeated part."),
    ] = None,
    repeating: Annotated[
        bool, typer.Option("--repeating", help="Hunt a family that repeats a part, for its base.")
    ] = False,
    join: Annotated[
        list[str] | None, typer.Option(help="Repeat it only as copies, chain, ring or hub.")
    ] = None,
    objective: Annotated[
        str,
        typer.Option(help="work; count, for the sets listed; or sat, for one SAT call of nae-sat."),
    ] = "work",
    connected: Annotated[bool, typer.Option("--connected", help="Only connected graphs.")] = False,
    max_degree: Annotated[int | None, typer.Option(help="No vertex of a higher degree.")] = None,
    exact_degree: Annotated[
        bool, typer.Option("--exact-degree", help="Some vertex must reach --max-degree.")
    ] = False,
    seed: Seed = 0,
    timeout: Annotated[
        float | None,
        typer.Option(help=f"Seconds; {USUAL_SECONDS:g} unless --rounds or --scan is given."),
    ] = None,
    rounds: Annotated[
        int | None, typer.Option(help="End after this many rounds, not when gains dry up.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(help="Climbs at once; 2 if there are two cores.")
    ] = None,
    scheduler: Scheduler = None,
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
    """Search for the graph, or the family, on which an algorithm does the most work."""
    from domatic.formats.files import refuse_existing, write_whole
    from domatic.hunt.families import FamilyHunt
    from domatic.hunt.quarry import Quarry
    from domatic.hunt.search import Hunt
    from domatic.hunt.shapes import Space

    if scan is not None and (state or start or rounds is not None):
        raise InputError("--scan goes with none of --state, --start and --rounds")
    if join and not repeating:
        raise InputError("--join needs --repeating")
    if output and repeating:
        raise InputError("--repeating writes no graphs; it prints the command that builds them")
    if output and state and output.resolve() == state.resolve():
        raise InputError("--output and --state must be two files")
    if output and not output.parent.is_dir():
        raise InputError(f"{output.parent} is not a folder")
    if output and (not force or output.is_dir()):
        refuse_existing(output)
    if timeout is None and rounds is None and scan is None:
        timeout = USUAL_SECONDS
    space = Space(connected, max_degree, exact_degree)
    quarry = Quarry(algorithm, objective, parse_settings(settings), space)
    jobs = min(os.cpu_count() or 1, 2) if jobs is None else jobs
    plan = Hunt(quarry, n, seed, timeout, rounds, jobs, scheduler, repeating)
    starts = list(read_input(start, None, False)) if start else []
    scanned = None if scan is None else read_input(scan, None, False)
    if repeating:
        families = FamilyHunt(plan, tuple(join or ()))
        found = families.search(state, starts) if scanned is None else families.scan(scanned)
        facts = families.facts(found)
        print(json.dumps(facts) if as_json else "\n  ".join(family_lines(facts)))
        return
    catch = plan.search(state, starts) if scanned is None else plan.scan(scanned)
    for size in [n] if n or not catch.finds else list(catch.finds):
        facts = plan.facts(catch, size)
        print(json.dumps(facts) if as_json else "\n  ".join(graph_lines(facts)), flush=True)
    if output:
        write_whole(output, catch.as_graph6(), overwrite=force)
