"""Tables on standard output and progress on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from domatic.formats.printable import printable

if TYPE_CHECKING:
    from domatic.report.cells import Table

_LOG_SECONDS = 15  # between progress lines, where there is no terminal to draw a bar on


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


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A function to be told the stage, how much of it is done, and its whole."""
    if not sys.stderr.isatty():
        last = ("", 0.0)

        def log(stage: str, done: int, whole: int) -> None:
            nonlocal last
            if stage != last[0] or time.monotonic() - last[1] > _LOG_SECONDS:
                say(f"{stage}: {done:,} of {whole:,}")
                last = (stage, time.monotonic())

        yield log
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, refresh_per_second=2) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda stage, done, whole: bar.update(
            task, description=stage, completed=done, total=whole
        )
