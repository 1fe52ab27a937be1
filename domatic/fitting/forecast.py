"""What fitted curves say beyond the measured sizes. The intervals take the model as true."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from domatic.fitting.curves import Curve
from domatic.fitting.samples import Floats

PERIODS = {"second": 1.0, "hour": 3600.0, "day": 86400.0}

# Nothing is forecast past this multiple of the largest measured size.
HORIZON = 10


@dataclass(frozen=True)
class Reach:
    """The largest n whose median cost stays within a period, with its 95% interval.

    None lies outside what is forecast: below the smallest size, or past the horizon.
    """

    period: str
    n: int | None
    low: int | None
    high: int | None


@dataclass(frozen=True)
class Crossing:
    """From size n on, `ahead` costs less than `behind`. `high` is None if it may never."""

    ahead: str
    behind: str
    n: int
    low: int
    high: int | None


def _grid(smallest: int, largest: int) -> NDArray[np.int64]:
    return np.unique(np.linspace(smallest, HORIZON * largest, 20_000).round().astype(np.int64))


def reach(curves: Sequence[Curve], smallest: int, largest: int) -> list[Reach]:
    """The sizes of the first curve, with intervals that hold those of all the curves."""
    sizes = _grid(smallest, largest)
    middle = curves[0].at(sizes)
    above = np.max([curve.at(sizes) + curve.margin_at(sizes) for curve in curves], axis=0)
    below = np.min([curve.at(sizes) - curve.margin_at(sizes) for curve in curves], axis=0)

    def last_within(log_costs: Floats, seconds: float) -> int | None:
        first_above = int(np.argmax(log_costs > math.log(seconds)))
        return int(sizes[first_above - 1]) if first_above else None

    return [
        Reach(period, *(last_within(line, seconds) for line in (middle, above, below)))
        for period, seconds in PERIODS.items()
    ]


def crossing(curves: dict[str, Curve], smallest: int, largest: int) -> Crossing | None:
    """The first change of lead after a size at which one of two curves is clearly ahead."""
    (first, own), (second, other) = curves.items()
    sizes, gap = _grid(smallest, largest), own.minus(other)
    middle, margin = gap.at(sizes), gap.margin_at(sizes)
    clear = np.flatnonzero(np.abs(middle) > margin)
    if not len(clear):
        return None
    signs = np.sign(middle)
    turned = np.flatnonzero(signs[clear[0] :] != signs[clear[0]])
    if not len(turned):
        return None
    place = clear[0] + turned[0]
    after = clear[clear >= place]
    high = int(sizes[after[0]]) if len(after) and signs[after[0]] == signs[place] else None
    ahead, behind = (first, second) if middle[place] <= 0 else (second, first)
    return Crossing(ahead, behind, int(sizes[place]), int(sizes[clear[clear < place][-1]]), high)
