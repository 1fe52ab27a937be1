"""The report's tables of bases."""

from domatic.algorithms import table1
from domatic.fitting.changes import LEVEL, Change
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
    span_text,
)
from domatic.report.selection import brackets, hardest, is_hunted, variant
from domatic.study.definition import listed
from domatic.study.measurements import Measurement, Results, grouped

CALIBRATION_TOLERANCE = 0.01

_BASE = "Measured base (95% interval)"
_SLOPE = "Plain slope"


def headline(results: Results) -> Table:
    """For each algorithm its hardest hunted series and its hardest other one."""
    if results.stored is None:
        return all_series(results)
    candidates = [m for bracket in brackets(results.measurements) for m in bracket.measured]
    groups = grouped(candidates, lambda measurement: (variant(measurement), is_hunted(measurement)))
    chosen = [measurement for group in groups.values() if (measurement := hardest(group))]
    return Table(
        "Published and measured bases",
        "The base c of log cost = a + b log n + n log c, on the family with the highest "
        "lower limit. A measurement can lie below a worst-case bound, or exceed it. It cannot "
        "confirm it.",
        ("Algorithm", "Published bound", _BASE, "Family", "Verdict"),
        [
            (_with_options(m), bound_text(m), base_text(m.fit), m.family, VERDICTS[m.verdict])
            for m in chosen
        ],
        {(row, 2): measurement for row, measurement in enumerate(chosen)},
        marks_note(chosen),
    )


def _with_options(measurement: Measurement) -> str:
    exhaustive = measurement.series and measurement.series.options.get("exhaustive")
    return variant(measurement) + listed({"exhaustive": True} if exhaustive else {})


def all_series(results: Results) -> Table:
    measurements, of_study = results.measurements, results.stored is not None
    header = ["Series", "Fitted n", _BASE, _SLOPE]
    rows = [[m.name, sizes_text(m.fit), base_text(m.fit), slope_text(m.fit)] for m in measurements]
    if of_study:
        header += ["Base of time", "Bound", "Verdict"]
        for row, m in zip(rows, measurements, strict=True):
            row += ["; ".join(map(base_text, m.times.values())), bound_text(m), VERDICTS[m.verdict]]
    return Table(
        "All series",
        "The plain slope is a straight line's growth for each vertex over the fitted sizes. It "
        "counts the polynomial factor in, so it is no estimate of the base. Where growth is "
        "not-detected, the family is easy at these sizes or the runs are too few to show it.",
        header,
        rows,
        {(row, 0): measurement for row, measurement in enumerate(measurements)},
        marks_note(measurements, with_times=True),
    )


def table_one(results: Results) -> Table | None:
    """The paper's layout, with our rows under each of its rows."""
    cells = {(b.algorithm, b.degree): b for b in brackets(results.measurements)}
    if not any(degree in table1.DEGREES for _, degree in cells):
        return None
    rows: list[list[str]] = []
    links = {}
    for row in table1.ROWS:
        rows.append([row.kind, *(f"{base}^n" for base in row.printed), row.source])
        found = [cells.get((row.algorithm, degree)) for degree in table1.DEGREES]
        for label, chosen in (
            ("measured", [bracket and bracket.typical for bracket in found]),
            ("hunted", [bracket and bracket.hunted for bracket in found]),
        ):
            if label == "measured" or any(chosen):
                links.update({(len(rows), i): m for i, m in enumerate(chosen, start=1) if m})
                rows.append([label, *map(_cell, chosen), row.algorithm])
    return Table(
        "Table 1",
        "The bounds for maximum degree D as the paper prints them. Under each stands the base "
        "of our implementation's work on the hardest family measured, with its 95% interval.",
        ("D", *map(str, table1.DEGREES), "source"),
        rows,
        links,
        marks_note(links.values()),
    )


def _cell(measurement: Measurement | None) -> str:
    if measurement is None:
        return "not run"
    return base_text(measurement.fit) + (" EXCEEDS" if measurement.verdict == "exceeds" else "")


def calibration_error(measurement: Measurement) -> float | None:
    expected, estimate = measurement.series and measurement.series.expect, measurement.fit.estimate
    return estimate.base / expected - 1 if expected and estimate else None


def miscalibrated(results: Results) -> list[Measurement]:
    return [
        measurement
        for measurement in results.measurements
        if measurement.series and measurement.series.expect
        if (error := calibration_error(measurement)) is None or abs(error) > CALIBRATION_TOLERANCE
    ]


def calibration(results: Results) -> Table | None:
    known = [m for m in results.measurements if m.series and m.series.expect]
    failed = {measurement.name for measurement in miscalibrated(results)}
    rows = [
        (
            m.name,
            m.unit,
            f"{m.series and m.series.expect:g}",
            base_text(m.fit),
            "" if (error := calibration_error(m)) is None else f"{error:+z.2%}",
            "NO" if m.name in failed else "yes",
        )
        for m in known
    ]
    table = Table(
        "Calibration",
        "Series whose true base is known, put through the same generators, workers and fit.",
        ("Series", "Counted", "True base", _BASE, "Error", f"Within {CALIBRATION_TOLERANCE:.0%}"),
        rows,
        {(row, 0): measurement for row, measurement in enumerate(known)},
        marks_note(known),
    )
    return table if rows else None


def reach(results: Results) -> Table | None:
    fits = [
        (measurement, fit)
        for measurement in results.measurements
        for fit in (measurement.times.values() if results.stored else [measurement.fit])
        if fit.reach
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
            f"{c.ratio:.4f} ({span_text(c.low, c.high, 4)})" if c.low and c.high else "",
            "REGRESSION" if c.regression else "",
            c.note,
        )
        for name, c in changes.items()
    ]
    return Table(
        "", "", ("Series", "Changed", f"New over old ({LEVEL:.0%} interval)", "", ""), rows
    )
