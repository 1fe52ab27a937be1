"""`solve`."""

from pathlib import Path
from typing import Annotated

import typer

from domatic.cli.inputs import DropIsolated, GraphFile, InputFormat, read_input
from domatic.cli.options import AsJson, Seed, Settings, parse_settings
from domatic.cli.terminal import say
from domatic.errors import InputError

commands = typer.Typer()

AlgorithmName = Annotated[
    str, typer.Option("--algorithm", help="One that `domatic list` names, or FILE.py:FUNCTION.")
]
Threads = Annotated[int, typer.Option(help="Threads for auto; the others use one.")]
Total = Annotated[bool, typer.Option("--total", help="A vertex does not dominate itself.")]
Radius = Annotated[int, typer.Option(help="A vertex dominates all within this many hops.")]
Sets = Annotated[
    bool, typer.Option("--sets", help="FILE has lines 'target: sensor sensor ...', not a graph.")
]
Certify = Annotated[
    bool, typer.Option("--certify", help="Put in the JSON all that `verify --strict` needs.")
]
Export = Annotated[
    Path | None, typer.Option(help="Write the model to this .cnf or .lp file, and do not solve.")
]
Proof = Annotated[
    Path | None,
    typer.Option(help="Write a proof of the upper bound to this .drat file, and a .cnf beside it."),
]
Plot = Annotated[
    Path | None, typer.Option(help="Draw the partition to this .png, .svg or .pdf file.")
]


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
    total: Total = False,
    radius: Radius = 1,
    sets: Sets = False,
    file_format: InputFormat = None,
    drop_isolated: DropIsolated = False,
    certify: Certify = False,
    export: Export = None,
    proof: Proof = None,
    plot: Plot = None,
    force: Annotated[bool, typer.Option("--force", help="Overwrite files that exist.")] = False,
    as_json: AsJson = False,
) -> None:
    """Find each graph's domatic number, or test for k sets."""
    from domatic.cli.answers import solve_all
    from domatic.cli.solve_files import Outputs
    from domatic.formats.graphs.sensor_sets import read_sets
    from domatic.model.cover import Variant
    from domatic.solving.registry import BY_NAME, find_algorithm
    from domatic.solving.task import Task

    if sets and (total or radius != 1 or file_format or drop_isolated):
        raise InputError("--total, --radius, --format and --drop-isolated are not for --sets")
    outputs = Outputs(export, proof, plot, force)
    graph, targets = read_sets(file) if sets else (None, None)
    limits, variant = (timeout, work_limit, seed, threads), Variant(total, radius, targets)
    task = Task(find_algorithm(algorithm), k, *limits, parse_settings(settings), variant, certify)
    if work_limit is not None and task.algorithm.name not in BY_NAME:
        say(f"note: --work-limit cannot stop {task.algorithm.name}; --timeout can")
    graphs = read_input(file, file_format, drop_isolated) if graph is None else [graph]
    solve_all(task, graphs, outputs, as_json)
