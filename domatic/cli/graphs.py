"""`generate` and `verify`."""

from typing import Annotated

import typer

from domatic.cli.options import Seed, Settings, parse_settings

commands = typer.Typer()


@commands.command()
def generate(
    family: Annotated[str, typer.Argument(help="`domatic list` names the families.")],
    n: Annotated[int, typer.Option("-n", help="The number of vertices.")],
    seed: Seed = 0,
    count: Annotated[int, typer.Option(min=1, help="Graph i has the seed SEED + i.")] = 1,
    settings: Settings = None,
    file_format: Annotated[str, typer.Option("--format", help="The format to write.")] = "graph6",
) -> None:
    """Write graphs of a family."""
    from domatic import instances
    from domatic.families import find_family
    from domatic.formats import graph_text

    for i in range(count):
        graph = instances.generate(find_family(family), n, seed + i, parse_settings(settings))
        print(graph_text(graph, file_format), end="")
