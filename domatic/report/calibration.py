"""Series whose true base is known, against what the harness makes of them."""

from domatic.report.cells import Table, base_text, marks_note
from domatic.study.measurements import Measurement, Results

TOLERANCE = 0.01


def _error(measurement: Measurement) -> float | None:
    expected, estimate = measurement.series and measurement.series.expect, measurement.fit.estimate
    return estimate.base / expected - 1 if expected and estimate else None


def is_calibrated(measurement: Measurement) -> bool:
    return (error := _error(measurement)) is not None and abs(error) <= TOLERANCE


def _known(results: Results) -> list[Measurement]:
    return [m for m in results.measurements if m.series and m.series.expect]


def miscalibrated(results: Results) -> list[Measurement]:
    return [measurement for measurement in _known(results) if not is_calibrated(measurement)]


def calibration_table(results: Results) -> Table | None:
    known = _known(results)
    rows = [
        (
            m.name,
            m.unit,
            f"{m.series and m.series.expect:.8g}",
            base_text(m.fit),
            "" if (error := _error(m)) is None else f"{error:+z.2%}",
            "yes" if is_calibrated(m) else "NO",
        )
        for m in known
    ]
    table = Table(
        "Calibration",
        "Series whose true base is proved, put through the same generators, workers and fit.",
        ("Series", "Unit", "True base", "Measured base", "Error", f"Within {TOLERANCE:.0%}"),
        rows,
        {(row, 0): measurement for row, measurement in enumerate(known)},
        marks_note(known),
    )
    return table if rows else None
