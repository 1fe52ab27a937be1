"""The runs of each series, ready for a fit, with what became of those that did not finish."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from domatic.formats.costs.cells import Ending
from domatic.formats.costs.numerals import Number
from domatic.formats.costs.runs import Entry
from domatic.formats.faults import Fault, counted, shown
from domatic.formats.lookalikes import note_lookalikes
from domatic.formats.text import Source

_LEVEL = 1.03  # costs within this factor of the largest may all be one time limit
_GROWN = 3  # and the smallest cost is at least this factor below them
_LEVEL_SHARE = 0.1  # of the sizes; slow growth over many sizes is level at the top too


class CostRow(NamedTuple):
    """A cost that was written as a whole number is an int, with all its digits."""

    n: int
    cost: Number
    timed_out: bool = False
    instance: str | None = None


class CostSeries(NamedTuple):
    rows: list[CostRow]
    unit: str  # empty if the file does not say
    warnings: list[str]  # what a reader of the fit must know
    unfinished: frozenset[int]  # the sizes at which a run failed, or was cut off without a cost


def gathered(source: Source, entries: Sequence[Entry]) -> dict[str, CostSeries]:
    by_series = defaultdict(list)
    for entry in entries:
        by_series[entry.series].append(entry)
    note_lookalikes(source, list(by_series), "series")
    found = {name: _series(source, runs) for name, runs in by_series.items()}
    if not any(series.rows for series in found.values()):
        raise Fault("no run has a cost")
    return found


def _series(source: Source, runs: Sequence[Entry]) -> CostSeries:
    finished = [run for run in runs if run.ending == Ending.FINISHED]
    unit = _unit([run for run in finished if run.cost])
    largest = max((run.cost or 0 for run in finished), default=0)
    # `>1h` among bare numbers says no more than `TIMEOUT`.
    runs = [r._replace(cost=None) if r.ending and finished and r.unit != unit else r for r in runs]
    rows = [
        CostRow(run.n, run.cost or (largest if cut else 0), cut, run.instance)
        for run in runs
        if (cut := run.ending == Ending.CUT_OFF and bool(run.cost or largest)) or not run.ending
    ]
    open_ended = [run for run in runs if run.ending == Ending.CUT_OFF and not run.cost]
    failed = [run for run in runs if run.ending == Ending.FAILED]
    missing = [run for run in runs if run.ending == Ending.MISSING]
    warnings = []
    for some, rule in (
        (open_ended, "a run without a cost counts as cut off at the largest finished cost"),
        (failed, "a run that failed is left out"),
        (missing, "a run with neither a cost nor a mark such as TIMEOUT is left out"),
    ):
        if some:
            source.note(rule, some[0].line)
            warnings.append(
                f"{rule}: {counted(len(some), 'run')}, from n = {min(r.n for r in some)}"
            )
    warnings += _level_top(rows)
    return CostSeries(rows, unit, warnings, frozenset(run.n for run in open_ended + failed))


def _unit(runs: Sequence[Entry]) -> str:
    for run in runs:
        if run.unit != runs[0].unit:
            own, first = (
                f"is in {shown(r.unit)}" if r.unit else "has no unit" for r in (run, runs[0])
            )
            cause = f"this cost {own}, and the first of {shown(run.series)} {first}"
            raise Fault(f"{cause}; give them one unit, or each a unit of time", run.line)
    return runs[0].unit if runs else ""


def _level_top(rows: Sequence[CostRow]) -> list[str]:
    """Costs that grow and then stay level are a time limit that nobody marked."""
    costs = [(row.n, row.cost) for row in rows if not row.timed_out and 0 < row.cost < 1e300]
    top = max((cost for _, cost in costs), default=0)
    level = {n for n, cost in costs if cost * _LEVEL >= top}
    if len(level) < 3 or top < _GROWN * min(cost for _, cost in costs):
        return []
    if max(level) < max(n for n, _ in costs) or len(level) < _LEVEL_SHARE * len(
        {n for n, _ in costs}
    ):
        return []
    return [
        f"the costs stay near {top:.4g} from n = {min(level)}; if that is a limit, the base is "
        "too low until those runs are marked as timed out"
    ]
