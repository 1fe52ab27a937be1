"""The `domatic` command. Commands hold no logic, and import what they need only when they run."""

import io
import os
import sys

import typer

from domatic.cli import analysis, estimate, graphs, hunt, results, sets, solve, studies
from domatic.cli.help import CommandsByJob
from domatic.errors import CheckError, DomaticError

app = typer.Typer(
    cls=CommandsByJob,
    help="Solve, measure and compare exact algorithms for the domatic number.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _module in (graphs, solve, sets, studies, estimate, results, analysis, hunt):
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
        app(arguments, prog_name="domatic")
    except BrokenPipeError:
        _exit(0)
    except SystemExit as ending:
        # typer turns a closed pipe into status 1, but the reader has what it wanted.
        _exit(0 if isinstance(ending.__context__, BrokenPipeError) else ending.code)
    except KeyboardInterrupt:
        _exit(130)
    except DomaticError as error:
        _fail(str(error), 1 if isinstance(error, CheckError) else 2)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _fail(f"{place}{error.strerror or error}", 2)
    except MemoryError:
        _fail("out of memory", 2)


def _exit(status: int | str | None) -> None:
    """Flush here, since Python's own last flush would complain of a closed pipe or a full disk."""
    try:
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not (status or isinstance(error, BrokenPipeError)):
            _fail(f"standard output: {error.strerror}", 2)
    sys.exit(status)


def _fail(message: str, status: int) -> None:
    print(f"domatic: {message}", file=sys.stderr)
    _exit(status)
