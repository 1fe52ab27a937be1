"""Names are kept as typed, so a slip of the keyboard invents a vertex or a series. Point at it."""

import re
import unicodedata
from collections.abc import Sequence

from domatic.formats.faults import shown
from domatic.formats.numbers import is_number
from domatic.formats.text import Source

_MOST_COMPARED = 100_000  # more names than this come from a program, which does not mistype
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")


def note_lookalikes(source: Source, names: Sequence[str], things: str) -> None:
    """The names are distinct. One note at most."""
    if len(names) > _MOST_COMPARED:
        return
    seen: dict[str | float, str] = {}
    for name in names:
        other = seen.setdefault(_essence(name), name)
        if other != name:
            source.note(f"{shown(other)} and {shown(name)} count as two {things}")
            return
    words = [name for name in names if not is_number(name)]
    if len(words) == 1 and len(names) > 3:
        source.note(f"{shown(words[0])} counts as one of the {things}; the others are numbers")


def _essence(name: str) -> str | float:
    if len(name) > 200:  # normalising can take quadratic time
        return name
    plain = unicodedata.normalize("NFKC", _COLOUR_CODE.sub("", name)).casefold().rstrip(".")
    if len(plain) <= 15 and is_number(plain):  # longer ones lose digits in a float
        return float(plain.replace(",", ".").replace("d", "e"))
    return plain
