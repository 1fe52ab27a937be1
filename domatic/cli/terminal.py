"""Tables on standard output and messages on standard error."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from domatic.formats.printable import printable

if TYPE_CHECKING:
    from domatic.report.cells import Table


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def show(table: Table) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table as Grid
    from rich.text import Text

    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name in table.header:
        grid.add_column(Text(name), overflow="fold")
    for row in table.rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 1000).print(grid)
    if table.marks:
        print(table.marks)
