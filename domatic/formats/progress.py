"""Showing how far a long job has come: in a terminal, in a notebook, or in a log."""

import html
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

# Told the stage, how much of it is done, and its whole.
Progress = Callable[[str, int, int], None]

_LOG_SECONDS = 15
_REDRAW_SECONDS = 0.25


def progress_bar() -> AbstractContextManager[Progress]:
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        return _in_notebook(sys.modules["IPython.display"])
    return _in_terminal() if sys.stderr.isatty() else _in_log()


def _at_most_every(seconds: float, show: Progress) -> Progress:
    """A new stage is shown at once."""
    shown, when = "", 0.0

    def tell(stage: str, done: int, whole: int) -> None:
        nonlocal shown, when
        if stage != shown or time.monotonic() - when > seconds:
            show(stage, done, whole)
            shown, when = stage, time.monotonic()

    return tell


@contextmanager
def _in_log() -> Iterator[Progress]:
    def log(stage: str, done: int, whole: int) -> None:
        print(f"{stage}: {done:,} of {whole:,}", file=sys.stderr)

    yield _at_most_every(_LOG_SECONDS, log)


@contextmanager
def _in_terminal() -> Iterator[Progress]:
    from rich import progress
    from rich.console import Console

    counts = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn())
    console = Console(stderr=True)
    with progress.Progress(
        "{task.description}", *counts, console=console, transient=True, refresh_per_second=2
    ) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda stage, done, whole: bar.update(
            task, description=stage, completed=done, total=whole
        )


@contextmanager
def _in_notebook(display: Any) -> Iterator[Progress]:
    """A plain HTML bar, since rich's and tqdm's need ipywidgets."""
    handle = display.display({"text/plain": ""}, raw=True, display_id=True)

    def draw(stage: str, done: int, whole: int) -> None:
        text = f"{stage}: {done:,} of {whole:,}"
        bar = f'<progress value="{done}" max="{whole}"></progress> {html.escape(text)}'
        handle.update({"text/html": bar, "text/plain": text}, raw=True)

    try:
        yield _at_most_every(_REDRAW_SECONDS, draw)
    finally:
        handle.update({"text/plain": ""}, raw=True)
