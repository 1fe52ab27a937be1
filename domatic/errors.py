"""The errors that reach users. Their messages name the cause and stand without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class DomaticError(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(DomaticError, ValueError):
    """A file, an argument or a graph that cannot be used. The command line exits with 2."""


class CheckError(DomaticError):
    """A result that failed a check. The command line exits with 1."""


def unknown_name(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a mistyped name, with the nearest valid one."""
    choices = sorted(valid)
    nearest = get_close_matches(str(name).lower(), choices, n=1)
    hint = f"; did you mean {nearest[0]!r}?" if nearest else "."
    return InputError(f"unknown {kind} {name!r}{hint} Valid: {', '.join(choices) or 'none'}.")
