"""Tables of costs by size, for `fit`."""

import csv
import math
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from domatic.errors import InputError
from domatic.formats.text import read_text


class CostRow(NamedTuple):
    series: str
    n: int
    cost: float
    timed_out: bool
    instance: str | None


def read_costs(file: str, columns: Mapping[str, str] | None = None) -> list[CostRow]:
    """The rows of a table. `columns` maps the names of CostRow's fields to the table's own."""
    names = {name: name for name in CostRow._fields} | dict(columns or {})
    rows = []
    for line, row in enumerate(csv.DictReader(read_text(Path(file)).split("\n")), start=2):
        try:
            n, cost = int(row[names["n"]]), float(row[names["cost"]])
        except (KeyError, TypeError, ValueError):
            raise InputError(f"{file}, line {line}: expected a size and a cost") from None
        if not 0 <= cost < math.inf:
            raise InputError(f"{file}, line {line}: a cost cannot be {cost}")
        timed_out = (row.get(names["timed_out"]) or "").lower() in ("true", "1", "yes")
        series = row.get(names["series"], "cost")
        rows.append(CostRow(series, n, cost, timed_out, row.get(names["instance"])))
    return rows
