"""`enumerate`."""

from typing import Annotated

import typer

from domatic.cli.inputs import DropIsolated, GraphFile, InputFormat, read_input
from domatic.cli.options import AsJson
from domatic.cli.solve import AlgorithmName, Threads
from domatic.errors import InputError

commands = typer.Typer()


@commands.command("enumerate")
def enumerate_sets(
    file: GraphFile,
    count: Annotated[
        bool,
        typer.Option("--count", help="Only count the sets, where possible without visiting them."),
    ] = False,
    visit: Annotated[
        bool, typer.Option("--visit", help="With --count: visit every set, in constant memory.")
    ] = False,
    timeout: Annotated[
        float | None, typer.Option(help="With --count: seconds for each graph.")
    ] = None,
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

    if not count and (visit or timeout is not None):
        raise InputError(f"{'--visit' if visit else '--timeout'} needs --count")
    task = Task(find_algorithm(algorithm), timeout=timeout, threads=threads)
    graphs = read_input(file, file_format, drop_isolated)
    if count:
        count_all(task, graphs, visit, as_json)
    else:
        list_all(task, graphs, as_json)
