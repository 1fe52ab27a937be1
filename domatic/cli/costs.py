"""How `fit`, `report` and `compare` take a study's folder or a table of costs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from domatic.errors import InputError

if TYPE_CHECKING:
    from domatic.study.measurements import Results

Source = Annotated[
    str,
    typer.Argument(
        metavar="DIR|TABLE",
        help="A study's folder, a table of sizes and costs, or a benchmark tool's results.",
    ),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="OURS=YOURS",
        help="Your table's name for n, cost, series, timed_out, instance or unit. "
        "With none, no column is taken for it.",
    ),
]


def load(source: str, columns: list[str] | None) -> Results:
    from domatic.study.tables import load_results

    names = {}
    for column in columns or ():
        ours, equals, yours = column.partition("=")
        if not equals:
            raise InputError(f"--column takes OURS=YOURS, such as cost=seconds, not {column!r}")
        names[ours] = yours
    return load_results(source, names)
