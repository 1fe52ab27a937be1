"""`enumerate`."""

from typing import Annotated

import typer

from domatic.cli.inputs import DropIsolated, GraphFile, InputFormat, read_input
from domatic.cli.options import AsJson
from domatic.cli.solve import AlgorithmName, Threads

commands = typer.Typer()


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
    from domatic.cli.set_text import count_all, list_all
    from domatic.solving.registry import find_algorithm
    from domatic.solving.task import Task

    task = Task(find_algorithm(algorithm), threads=threads)
    (count_all if count else list_all)(task, read_input(file, file_format, drop_isolated), as_json)
