"""The recurrence behind a series of runs, where their costs are counts that obey one."""

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np

from domatic.fitting import curves
from domatic.fitting.curves import Curve
from domatic.fitting.recurrence import Recurrence, find_recurrence
from domatic.fitting.samples import Run, Sample

_EXACT_FLOATS = 2**53  # from here on every float is whole, whatever it was rounded from
_LEAST_RISE = 4
_FLOAT_ERROR = 1e-12  # in log cost: a count that went through a float, or a spreadsheet's digits


def recurrence_of(runs: Sequence[Run]) -> Recurrence | None:
    """The recurrence that the exact counts confirm and that no other run contradicts."""
    counts = [run for run in runs if _is_count(run)]
    found = find_recurrence([run.n for run in counts], [int(run.cost) for run in counts])
    if found is None or (found.root == 1 and not _is_clear_polynomial(found)):
        return None
    others = [run for run in runs if not _is_count(run)]
    sizes = sorted({run.n for run in others})
    if (predicted := found.predict(sizes)) is None:
        return None
    count_at = dict(zip(sizes, predicted, strict=True))
    return found if all(_allows(run, count_at[run.n]) for run in others) else None


def _is_clear_polynomial(found: Recurrence) -> bool:
    """Any nearly flat curve, once rounded, is a polynomial plus a period. So those do not count."""
    first, *_, last = islice(found.terms(), (found.end - found.start) // found.step + 1)
    return found.order == found.power + 1 and last >= _LEAST_RISE * max(first, 1)


def _is_count(run: Run) -> bool:
    whole = isinstance(run.cost, int) or (run.cost < _EXACT_FLOATS and run.cost % 1 == 0)
    return whole and not run.censored


def _allows(run: Run, count: int) -> bool:
    if run.censored or min(run.cost, count) <= 0:
        return run.censored and run.cost <= count
    return math.isclose(math.log(run.cost), math.log(count), rel_tol=1e-15, abs_tol=_FLOAT_ERROR)


def exact_curve(recurrence: Recurrence, sample: Sample) -> Curve:
    """The curve that the counts approach. Only its constant is fitted, to the larger sizes."""
    larger = sample.where(~sample.censored & (sample.n >= np.median(sample.sizes)))
    known = np.array([0, recurrence.power, math.log(recurrence.root) / recurrence.step])
    constants = larger.log_cost - curves.terms(curves.EXPONENTIAL, larger.n) @ known
    known[0] = constants.mean()
    covariance = np.diag([constants.var(), 0, 0]) + 1e-30 * np.eye(3)
    return Curve(curves.EXPONENTIAL, known, covariance, len(sample.sizes))
