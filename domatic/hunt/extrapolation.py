"""A base from a few members of a family, where no recurrence is confirmed.

The cost of t copies is taken to be a t^b c^t, so its rate of growth is log c + b / t. Real counts
have further terms, which a fit to so few noiseless points mistakes for knowledge. So the range
here allows for the rate to move on by more than its present drift would ever take it. It always
allows for b = 1 too, since further terms can hide that: the rate then pauses before it falls.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

LEAST_FOR_RANGE = 4

_MOST_POWER = 2
_DRIFTS = 1.5  # tests/hunt/test_extrapolation.py checks it on families whose bases are proved


class Term(NamedTuple):
    """The cost of one member. An int is exact, and `doubt` is a sampling error in log cost."""

    copies: int
    n: int
    cost: float
    doubt: float = 0.0


class _Rate(NamedTuple):
    """From one member to the next, for each copy: the rise in log cost, and that in log t."""

    rise: float
    bend: float


def _rates(terms: Sequence[Term]) -> list[_Rate]:
    rates = []
    for a, b in pairwise(terms):
        rise, bend = math.log(b.cost) - math.log(a.cost), math.log(b.copies / a.copies)
        rates.append(_Rate(rise / (b.copies - a.copies), bend / (b.copies - a.copies)))
    return rates


def _power(early: _Rate, late: _Rate) -> float:
    return (early.rise - late.rise) / (early.bend - late.bend)


def log_factor(terms: Sequence[Term]) -> float:
    """log c, from the last two or three terms, read in the way that gives least."""
    rates, last = _rates(terms[-3:]), terms[-1]
    early, late = rates[0], rates[-1]
    readings = [late.rise, (early.rise + late.rise) / 2]
    if len(rates) > 1:
        readings.append(late.rise - min(_power(early, late), _MOST_POWER) * late.bend)
    if len(terms) < LEAST_FOR_RANGE:  # one easy member would make the next look like a leap
        readings.append(math.log(last.cost) / last.copies)
    return max(min(readings), 0)


def log_range(terms: Sequence[Term]) -> tuple[float, float] | None:
    """Where log c lies, or None if the terms are too few to say."""
    if len(terms) < LEAST_FOR_RANGE:
        return None
    rates, (before, last) = _rates(terms[-LEAST_FOR_RANGE:]), terms[-2:]
    drift = max(abs(_power(*pair)) for pair in pairwise(rates)) * rates[-1].bend
    rise, bend = rates[-1]
    noise = (before.doubt + last.doubt) / (last.copies - before.copies)
    low = min(log_factor(terms) - _DRIFTS * drift, rise - bend) - noise
    return max(low, 0), max(rise, 0) + _DRIFTS * drift + noise
