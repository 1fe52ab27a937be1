"""The `domatic` command. Commands hold no logic, and import what they need only when they run."""

import io
import os
import sys

import typer

from domatic.cli import analysis, graphs, results, solve, studies
from domatic.errors import CheckError, DomaticError

app = typer.Typer(
    help="Solve, measure and compare exact algorithms for the domatic number.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _module in (graphs, solve, studies, results, analysis):
    app.add_typer(_module.commands)


def _show_version(wanted: bool) -> None:
    if wanted:
        from domatic import __version__

        print(f"domatic {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Show the version."
    ),
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with 0, 1 (a check failed), 2 (bad input) or 130 (Ctrl-C)."""
    # Our matrices are tiny, and idle BLAS threads spin on the cores that runs are timed on.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a label that the terminal cannot show
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            app(arguments, prog_name="domatic")
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        _leave_closed_pipe()
    except SystemExit as ending:
        if isinstance(ending.__context__, BrokenPipeError):  # typer turns it into status 1
            _leave_closed_pipe()
        raise
    except KeyboardInterrupt:
        sys.exit(130)
    except DomaticError as error:
        _fail(str(error), 1 if isinstance(error, CheckError) else 2)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _fail(f"{place}{error.strerror or error}", 2)
    except MemoryError:
        _fail("out of memory", 2)


def _leave_closed_pipe() -> None:
    """The reader has what it wanted. Python's last flush must not complain about it."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(0)


def _fail(message: str, status: int) -> None:
    print(f"domatic: {message}", file=sys.stderr)
    sys.exit(status)
