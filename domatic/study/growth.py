"""`fit_growth`: the fit of sizes and costs that a program holds, as `domatic fit` makes it."""

from __future__ import annotations

import json
import math
import operator
from collections.abc import Iterable, Iterator, KeysView, Mapping, Set
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from domatic.errors import InputError
from domatic.fitting.digits import format_base, format_upper_limit
from domatic.fitting.fit import Growth, fit_runs, resolution_warnings
from domatic.fitting.samples import Run
from domatic.study.measurements import Measurement, Method, Verdict

_LARGEST_N = 10**9


@dataclass(frozen=True, repr=False)
class GrowthFit:
    """The base c of one series' c^n. The attributes are the keys of `domatic fit --json`.

    `base` is that of the typical instance, and `low` to `high` its 95% interval. Read `growth`
    and `warnings` before you quote it. `exact` is None, or the recurrence that gave it.
    """

    series: str
    base: float | None
    low: float | None
    high: float | None
    growth: Growth
    exact: dict[str, Any] | None
    mean: dict[str, float] | None
    rivals: list[str]
    plain_slope: float | None
    log_constant: float | None
    power: float | None
    stated_power: list[float] | None
    sizes: list[int]
    instances: int
    censored: int
    bootstrap: list[float] | None
    upper_quantile: dict[str, float] | None
    validation: dict[str, Any] | None
    reach: list[dict[str, Any]]
    warnings: list[str]
    unit: str
    cost_unit: str
    algorithm: str | None
    family: str | None
    bound: float | None
    verdict: Verdict | None
    at_bound: bool
    method: Method
    times: list[dict[str, Any]]

    @classmethod
    def of(cls, measurement: Measurement) -> GrowthFit:
        return cls(**json.loads(json.dumps(measurement.as_json())))

    def keys(self) -> KeysView[str]:
        """With `__getitem__`, this makes `dict(fit)` the object that the command prints."""
        return vars(self).keys()

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __repr__(self) -> str:
        parts: list[str] = [self.growth]
        if self.exact and self.base:
            parts.append(f"base {format_base(self.base)} from a recurrence (confirmed, not proved)")
        elif self.growth == "exponential" and self.base:
            parts.append(f"typical base {format_base(self.base, self.low, self.high)}")
        elif self.high:
            parts.append(f"base at most {format_upper_limit(self.high)}")
        if self.sizes:
            parts.append(f"n = {self.sizes[0]} to {self.sizes[-1]}")
        warnings = "".join(f"\n  warning: {warning}" for warning in self.warnings)
        return f"<GrowthFit {self.series!r}: {', '.join(parts)}{warnings}>"


def fit_growth(
    sizes: Iterable[Any], costs: Iterable[Any], *, timed_out: Iterable[Any] | None = None
) -> GrowthFit:
    """Fit log cost = a + b log n + n log c to runs, given the size and the cost of each.

    Lists, numpy arrays and pandas columns all serve, and a size may occur many times. A run that
    is marked in `timed_out` would have cost more than is given. Counts that are Python integers
    keep every digit, so that a recurrence can give their base exactly.

    >>> fit = fit_growth(range(1, 12), [3**n + 2**n for n in range(1, 12)])
    >>> fit.base, fit.exact["recurrence"]
    (3.0, 'a(n) = 5 a(n-1) - 6 a(n-2)')
    """
    columns = {"sizes": _column("sizes", sizes), "costs": _column("costs", costs)}
    count = len(columns["sizes"])
    columns["timed_out"] = [False] * count if timed_out is None else _column("timed_out", timed_out)
    for name, column in columns.items():
        if len(column) != count:
            raise InputError(
                f"sizes has {count} values and {name} has {len(column)}; give one for each run"
            )
    if not count:
        raise InputError("there are no runs to fit: sizes and costs are empty")
    runs = [_run(place, *row) for place, row in enumerate(zip(*columns.values(), strict=True))]
    fit = fit_runs(runs, warnings=resolution_warnings(runs))
    return GrowthFit.of(Measurement("cost", "cost", fit.with_reach()))


def _column(name: str, values: Any) -> list[Any]:
    unordered = isinstance(values, Mapping | Set) and not isinstance(values, KeysView)
    if getattr(values, "ndim", 1) != 1:
        raise InputError(f"{name} must have one dimension, not the shape {values.shape}")
    if unordered or isinstance(values, str | bytes) or not isinstance(values, Iterable):
        kind = type(values).__name__
        raise InputError(f"{name} must be a sequence with a value for each run, not {kind}")
    return list(values)


def _run(place: int, size: Any, cost: Any, cut_off: Any) -> Run:
    n, number = _number(size), _number(_in_seconds(cost))
    if n is None or not 0 <= n <= _LARGEST_N or n % 1:
        wanted = f"a whole number from 0 to {_LARGEST_N:,}"
        raise InputError(f"sizes[{place}] must be {wanted}, not {_shown(size)}")
    if not isinstance(cut_off, bool | np.bool_) and _number(cut_off) not in (0, 1):
        raise InputError(f"timed_out[{place}] must be True or False, not {_shown(cut_off)}")
    if number is None or not 0 <= number < math.inf:
        unfinished = cut_off or cost is None or (isinstance(number, float) and not number < 0)
        advice = ". For a run that was cut off, give its limit and mark it in timed_out"
        raise InputError(
            f"costs[{place}] must be a finite number of at least 0, not {_shown(cost)}"
            f"{advice if unfinished else ''}"
        )
    return Run(int(n), number, bool(cut_off))


def _in_seconds(cost: Any) -> Any:
    if isinstance(cost, np.timedelta64):
        return cost / np.timedelta64(1, "s")
    return cost.total_seconds() if isinstance(cost, timedelta) else cost


def _number(value: Any) -> float | None:
    """A Python int where the value's type is exact and it is whole, and otherwise a float."""
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real | Decimal):
        return None
    if isinstance(value, Integral):
        return int(value)
    try:
        if not isinstance(value, float | np.floating) and value == math.floor(value):
            return operator.index(math.floor(value))
        return float(value)
    except (ValueError, ArithmeticError):
        return None


def _shown(value: Any) -> str:
    if isinstance(value, int) and abs(value) > 10**40:
        return f"{Decimal(value):.3g}"
    return f"{value!r:.40}" if isinstance(value, str) else f"{value!s:.40}"
