"""A column of numbers as a spreadsheet shows them: `1234.5`, `1,234.5`, `1.234,5` or `1 234,5`."""

import re
from collections.abc import Sequence
from contextlib import suppress

from domatic.formats.faults import Fault, shown


def _style(group: str, mark: str) -> re.Pattern[str]:
    digits = rf"\d++|[1-9]\d{{0,2}}(?:[{group} \u00a0\u2009\u202f'\u2019]\d{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{digits})(?:[{mark}]\d*+)?|[{mark}]\d++)(?:[eE][-+]?\d++)?")


_STYLES = {".": _style(",", "."), ",": _style(".", ",")}


def read_column(cells: Sequence[str], lines: Sequence[int], name: str) -> list[float]:
    """One decimal mark holds for the whole column. `1,234` needs another cell to settle it."""
    if "_" not in "".join(cells):
        with suppress(ValueError):
            return list(map(float, cells))
    possible = set(_STYLES)
    for cell, line in zip(cells, lines, strict=True):
        fitting = {mark for mark, style in _STYLES.items() if style.fullmatch(cell)}
        if not fitting:
            found = f"{shown(cell)} is not a number" if cell else "is empty"
            raise Fault(f"{name} {found}", line)
        possible &= fitting
        if not possible:
            raise Fault(f"{name} {shown(cell)} has another decimal mark than the rows above", line)
    if len(possible) > 1:
        for cell, line in zip(cells, lines, strict=True):
            if "," in cell:
                readings = f"{cell.replace(',', '')} or {cell.replace(',', '.')}"
                raise Fault(f"{name} {shown(cell)} could be {readings}; write it so", line)
    mark = max(possible)
    return [float(re.sub(rf"[^\deE+{mark}-]", "", cell).replace(",", ".")) for cell in cells]
