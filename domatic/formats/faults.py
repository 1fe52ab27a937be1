"""How readers complain. They give the line and the cause; the file's name is added in one place."""

import sys
from collections.abc import Iterable

from domatic.errors import InputError


class Fault(InputError):
    """Something wrong in a text, at a line if one is to blame."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


def located(name: str, message: object, line: int | None = None) -> str:
    return f"{name}, line {line}: {message}" if line else f"{name}: {message}"


def tell(message: str) -> None:
    """Say something that does not stop the command."""
    print(f"domatic: {message}", file=sys.stderr)


def shown(text: str) -> str:
    """A piece of the user's text, short and free of control characters."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def counted(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def in_words(items: Iterable[object]) -> str:
    """One or more items, as in "a, b and c"."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last
