"""`solve` and `enumerate`."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Annotated

import typer

from domatic.cli.inputs import DropIsolated, GraphFile, InputFormat, read_input
from domatic.cli.options import AsJson, Seed, Settings, parse_settings

if TYPE_CHECKING:
    from domatic.solving import Solution

commands = typer.Typer()

AlgorithmName = Annotated[str, typer.Option("--algorithm", help="`domatic list` names them.")]
Threads = Annotated[int, typer.Option(help="Threads for auto; the others use one.")]


@commands.command()
def solve(
    file: GraphFile,
    k: Annotated[int | None, typer.Option("-k", help="Ask for k sets, not the most.")] = None,
    algorithm: AlgorithmName = "auto",
    timeout: Annotated[float | None, typer.Option(help="Seconds for each graph.")] = None,
    work_limit: Annotated[int | None, typer.Option(help="Units of work for each graph.")] = None,
    threads: Threads = 1,
    seed: Seed = 0,
    settings: Settings = None,
    file_format: InputFormat = None,
    drop_isolated: DropIsolated = False,
    as_json: AsJson = False,
) -> None:
    """Find the domatic number of each graph, or decide whether it reaches k."""
    from domatic.registry import find_algorithm
    from domatic.solving import Task

    options = parse_settings(settings)
    task = Task(find_algorithm(algorithm), k, timeout, work_limit, seed, threads, options)
    for graph in read_input(file, file_format, drop_isolated):
        solution = task.solve(graph)
        print(json.dumps(vars(solution)) if as_json else _describe(solution), flush=True)


def _describe(solution: Solution) -> str:
    if solution.k is not None:
        headline = f"{solution.k} dominating sets: {solution.answer}"
    elif solution.lower == solution.upper:
        headline = f"domatic number: {solution.lower}"
    else:
        headline = f"domatic number: between {solution.lower} and {solution.upper}"
    lines = [headline]
    if solution.answer in (None, "no"):
        lines.append(f"at most {solution.upper}: {solution.reason}")
    if solution.stopped:
        lines.append(f"stopped at the {solution.stopped.replace('-', ' ')}")
    if solution.error_probability is not None:
        lines.append(f"a partition is missed with probability <= {solution.error_probability:.3g}")
    for number, members in enumerate(solution.partition or (), start=1):
        lines.append(f"set {number}: {' '.join(map(str, members))}")
    lines.append(f"{solution.algorithm}: work {solution.work:,}, {solution.seconds:.3g} s")
    return "\n  ".join(lines)


@commands.command("enumerate")
def enumerate_sets(
    file: GraphFile,
    count: Annotated[bool, typer.Option("--count", help="Only count the sets.")] = False,
    algorithm: AlgorithmName = "auto",
    threads: Threads = 1,
    file_format: InputFormat = None,
    drop_isolated: DropIsolated = False,
    as_json: AsJson = False,
) -> None:
    """List the minimal dominating sets of each graph, one a line."""
    from domatic.registry import find_algorithm
    from domatic.solving import Task

    task = Task(find_algorithm(algorithm), threads=threads)
    for number, graph in enumerate(read_input(file, file_format, drop_isolated)):
        if count:
            counted = task.count(graph)
            facts = {"count": counted.count, "work": counted.work, "seconds": counted.seconds}
            print(json.dumps(facts) if as_json else counted.count, flush=True)
            continue
        if number and not as_json:
            print()
        for members in task.sets(graph):
            line = {"graph": number, "set": members}
            print(json.dumps(line) if as_json else " ".join(map(str, members)))
