"""`generate` and `verify`."""

from typing import Annotated

import typer

from domatic.cli.inputs import DropIsolated, GraphFile, InputFormat, read_input
from domatic.cli.options import Seed, Settings, parse_settings
from domatic.errors import InputError

commands = typer.Typer()

OutputFormat = Annotated[
    str | None,
    typer.Option(
        "--format",
        help="graph6, sparse6, dimacs, pace, edgelist, csv, tsv, matrix, metis, mtx, gml, graphml "
        "or pajek. By default the ending of PATH decides, or else the shorter of the first two.",
    ),
]
Output = Annotated[
    str,
    typer.Option(
        "--output",
        "-o",
        metavar="PATH",
        show_default=False,
        help="A file, or FOLDER/ for a file for each graph. By default, standard output.",
    ),
]


@commands.command()
def generate(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help="`domatic list` names them.")],
    n: Annotated[int, typer.Option("-n", help="The number of vertices.")],
    seed: Seed = 0,
    count: Annotated[int, typer.Option(min=1, help="How many graphs; the seed counts up.")] = 1,
    settings: Settings = None,
    file_format: OutputFormat = None,
    output: Output = "-",
    force: Annotated[bool, typer.Option("--force", help="Replace files that exist.")] = False,
) -> None:
    """Write graphs of a family, the same ones for the same arguments."""
    from domatic.formats.graphs.writing import write_graphs
    from domatic.model.families import find_family
    from domatic.solving import instances

    found, values = find_family(family), parse_settings(settings)
    write_graphs(
        lambda graph_seed: instances.generate(found, n, graph_seed, values),
        range(seed, seed + count),
        f"{found.name}-{n}",
        output,
        file_format,
        overwrite=force,
    )


@commands.command()
def verify(
    file: GraphFile,
    results: Annotated[
        str, typer.Argument(metavar="RESULT.json", help="What `solve --json` wrote, or -.")
    ],
    file_format: InputFormat = None,
    drop_isolated: DropIsolated = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Check every bound, however long it takes, or fail.")
    ] = False,
) -> None:
    """Check results with code that no solver shares. Exits with 1 on a fault."""
    from domatic.cli.verdicts import check_results
    from domatic.formats.results import read_results

    if file == results == "-":
        raise InputError("only one of FILE and RESULT.json can be standard input")
    graphs = read_input(file, file_format, drop_isolated)
    for line in check_results(graphs, read_results(results), strict):
        print(line)
