"""A column of numbers as a spreadsheet shows them: `1234.5`, `1,234.5`, `1.234,5` or `1 234,5`.

One decimal mark holds for a whole column. `1,234` and `1.234` fit either mark, so something else
has to settle them.
"""

import re
from collections.abc import Iterable

from domatic.formats import limits
from domatic.formats.faults import Fault, shown

Number = int | float


def _style(group: str, mark: str) -> re.Pattern[str]:
    digits = rf"\d++|[1-9]\d{{0,2}}(?:[{group} \u00a0\u2009\u202f'\u2019]\d{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{digits})(?:[{mark}]\d*+)?|[{mark}]\d++)(?:[eE][-+]?\d++)?")


_STYLES = {".": _style(",", "."), ",": _style(".", ",")}
_DECORATION = {mark: re.compile(rf"[^\deE+{mark}-]") for mark in _STYLES}
OTHER_MARK = {".": ",", ",": "."}
MARK_NAMES = {".": "point", ",": "comma"}


def is_numeral(cell: str) -> bool:
    return any(style.fullmatch(cell) for style in _STYLES.values())


def decimal_mark(numerals: Iterable[tuple[str, int]], name: str) -> str | None:
    """The one mark that fits every numeral, or None if both do. Each comes with its line."""
    possible = list(_STYLES)
    for cell, line in numerals:
        possible = [mark for mark in possible if _STYLES[mark].fullmatch(cell)]
        if not possible:
            if is_numeral(cell):
                cause = f"{shown(cell)} has another decimal mark than the rows above"
            else:
                cause = f"{shown(cell)} is not a number" if cell else "is empty"
            raise Fault(f"{name} {cause}", line)
    return possible[0] if len(possible) == 1 else None


def mark_in(cell: str) -> str | None:
    return next((mark for mark in _STYLES if mark in cell), None)


def number(cell: str, mark: str, line: int) -> Number:
    """A numeral without a fraction or an exponent keeps every digit."""
    plain = _DECORATION[mark].sub("", cell).replace(",", ".")
    if not plain.lstrip("+-").isdigit():
        return float(plain)
    if len(plain) > limits.MAX_DIGITS:
        raise Fault(f"a number is past the limit of {limits.MAX_DIGITS:,} digits", line)
    return int(plain)


def two_readings(cell: str, name: str, line: int) -> Fault:
    mark = mark_in(cell) or "."
    readings = f"{cell.replace(mark, '')} or {float(number(cell, mark, line)):g}"
    doubt = f"the {MARK_NAMES[mark]} may group thousands"
    return Fault(f"{name} {shown(cell)} could be {readings}, since {doubt}; write it so", line)


def float_numeral(value: float) -> str:
    """A stored number as text that cannot be taken for grouped thousands, as `1.478` can."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
