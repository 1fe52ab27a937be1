"""The tables that list every series, and those on how a study was run."""

from collections.abc import Callable

from domatic.fitting.changes import LEVEL, Change
from domatic.fitting.digits import format_base
from domatic.fitting.forecast import HORIZON, PERIODS
from domatic.report.cells import (
    VERDICTS,
    Table,
    base_text,
    bound_text,
    marks_note,
    reach_text,
    sizes_text,
    slope_text,
)
from domatic.report.names import bound_degree, variant
from domatic.study.measurements import Measurement, Results, grouped


def _bound(measurement: Measurement) -> str:
    degree = bound_degree(measurement)
    text = bound_text(variant(measurement), degree, measurement.bound)
    return text if degree is None or measurement.bound is None else f"{text} (D={degree})"


def all_series(results: Results, brief: bool = False) -> Table:
    """If `brief`, without the plain slope, the times and the columns that say nothing."""
    measurements = results.measurements
    fitted = [m for m in measurements if not m.witnesses]

    def if_fitted(text: Callable[[Measurement], str], otherwise: str = "") -> list[str]:
        return [otherwise if m.witnesses else text(m) for m in measurements]

    columns = {
        "Series": [m.name for m in measurements],
        "Fitted n": if_fitted(lambda m: sizes_text(m.fit)),
        "Measured base (95% interval)": if_fitted(lambda m: base_text(m.fit), "witnesses: no base"),
    }
    if not brief:
        columns["Plain slope"] = if_fitted(lambda m: slope_text(m.fit))
    if results.stored:
        columns["Points"] = ["timed" if m.unit == "seconds" else m.method for m in measurements]
        if not brief:
            columns["Base of time"] = if_fitted(
                lambda m: "; ".join(map(base_text, m.times.values()))
            )
        if not brief or any(m.bound for m in measurements):
            columns["Bound"] = list(map(_bound, measurements))
            columns["Verdict"] = [
                "attained" if m.at_bound else VERDICTS[m.verdict] for m in measurements
            ]
    return Table(
        "All series",
        "The plain slope is a straight line's growth for each vertex over the fitted sizes. It "
        "counts the polynomial factor in, so it is no estimate of the base. Where growth is "
        "not-detected, the family is easy at these sizes or the runs are too few to show it. "
        "A recurrence is confirmed on further terms, which is no proof.",
        list(columns),
        [list(row) for row in zip(*columns.values(), strict=True)],
        {(row, 0): measurement for row, measurement in enumerate(measurements)},
        marks_note(fitted, with_times=not brief),
    )


def warnings(results: Results) -> Table | None:
    rows = [
        (m, warning) for m in results.measurements if not m.witnesses for warning in m.fit.warnings
    ]
    table = Table(
        "Warnings",
        "Read a series' warnings before quoting its base.",
        ("Series", "Warning"),
        [(m.name, warning) for m, warning in rows],
        {(place, 0): m for place, (m, _) in enumerate(rows)},
    )
    return table if rows else None


def reach(results: Results) -> Table | None:
    fits = [
        (measurement, fit)
        for measurement in results.measurements
        for fit in (measurement.times.values() if results.stored else [measurement.fit])
        if fit.reach and not measurement.witnesses
    ]
    table = Table(
        "Largest n within a second, an hour and a day",
        ("For the median instance. " if results.stored else "If the cost is in seconds. ")
        + "These are extrapolations: the 95% intervals take the model as true, and nothing is "
        f"forecast past {HORIZON} times the largest fitted size.",
        ("Series", "Fitted n", *(period.capitalize() for period in PERIODS)),
        [(m.name, sizes_text(fit), *map(reach_text, fit.reach)) for m, fit in fits],
        {(row, 0): measurement for row, (measurement, _) in enumerate(fits)},
    )
    return table if fits else None


def surprises(results: Results) -> Table | None:
    """Runs that ended otherwise than by an answer or a limit that they kept by themselves."""
    odd = [record for record in (results.stored.records if results.stored else ()) if record.note]
    groups = grouped(
        sorted(odd, key=lambda r: r.key), lambda r: (r.series, r.outcome, r.note or "")
    )
    table = Table(
        "Runs that did not end normally",
        "",
        ("Series", "Outcome", "Cause", "Runs", "From n"),
        [(*key, str(len(records)), str(records[0].n)) for key, records in groups.items()],
    )
    return table if odd else None


def provenance(results: Results) -> Table | None:
    if results.stored is None or not results.stored.environments:
        return None
    environments = results.stored.environments
    runs = grouped(results.stored.records, lambda record: record.environment)
    keys = dict.fromkeys(key for facts in environments.values() for key in facts if key != "id")
    rows = [[key, *(str(e.get(key) or "unknown") for e in environments.values())] for key in keys]
    rows.append(["runs", *(f"{len(runs.get(name, ())):,}" for name in environments)])
    return Table(
        "Provenance",
        f"The study's seed is {results.stored.study.seed}. `domatic replay` on its folder makes "
        "every run again, and requires the same graphs, answers and work.",
        ("Environment", *environments),
        rows,
    )


def changes_table(changes: dict[str, Change]) -> Table:
    words = {
        "base": "the base",
        "polynomial": "the polynomial factor",
        "constant": "only the constant factor",
        "nothing": "nothing",
        "cannot-tell": "cannot tell",
    }
    rows = [
        (
            name,
            words[c.change],
            format_base(c.ratio, c.low, c.high) if c.ratio and c.low and c.high else "",
            "REGRESSION" if c.regression else "",
            c.note,
        )
        for name, c in changes.items()
    ]
    return Table(
        "", "", ("Series", "Changed", f"New over old ({LEVEL:.0%} interval)", "", ""), rows
    )
