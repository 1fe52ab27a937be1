"""Tables of plain text, which every output renders, and how our figures are written in them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from domatic.algorithms import table1
from domatic.fitting.digits import format_base, format_upper_limit
from domatic.fitting.estimates import Estimate
from domatic.fitting.fit import Fit
from domatic.fitting.forecast import Reach
from domatic.study.measurements import Measurement

VERDICTS = {"below": "below", "cannot-tell": "cannot tell", "exceeds": "EXCEEDS", None: ""}


@dataclass(frozen=True)
class Table:
    """`links` names, for a row and a column, the measurement that the cell stands for."""

    title: str
    note: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    links: dict[tuple[int, int], Measurement] = field(default_factory=dict)
    marks: str = ""


def significant(value: float) -> float:
    """A number as it is stored. A base near 1 needs more digits than others."""
    return float(f"{value:.{12 if abs(value - 1) < 0.01 else 8}g}")


def range_text(values: Sequence[int]) -> str:
    return " to ".join(dict.fromkeys(map(str, (min(values), max(values)))))


def estimate_text(estimate: Estimate) -> str:
    return format_base(estimate.base, estimate.low, estimate.high)


def mark_of(fit: Fit) -> str:
    return "" if fit.exact else "*" * bool(fit.powers) + "†" * fit.doubted


def base_text(fit: Fit) -> str:
    if fit.estimate is None:
        return fit.growth
    if fit.growth == "not-detected":
        return f"not-detected{mark_of(fit)} (at most {format_upper_limit(fit.estimate.high)})"
    if fit.exact:
        return f"{format_base(fit.estimate.base)} (recurrence)"
    return estimate_text(fit.estimate).replace(" (", f"{mark_of(fit)} (")


def marks_note(measurements: Iterable[Measurement], with_times: bool = False) -> str:
    """What the marks of `base_text` mean, of those that these measurements have."""
    fits = [fit for m in measurements for fit in (m.fit, *(m.times.values() if with_times else ()))]
    fits = [fit for fit in fits if fit.estimate and not fit.exact]
    ranges = sorted({fit.powers for fit in fits if fit.powers})
    listed = " or ".join(f"{least:g} to {most:g}" for least, most in ranges)
    stated = f"A star marks a base that assumes a power b of {listed}." if ranges else ""
    doubted = "A dagger marks a fit that failed a check; see the report's warnings."
    return f"{stated} {doubted if any(fit.doubted for fit in fits) else ''}".strip()


def slope_text(fit: Fit) -> str:
    if fit.plain_slope is None:
        return ""
    near_one = 1e-9 < abs(fit.plain_slope - 1) < 0.01
    return format_base(fit.plain_slope) if near_one else f"{fit.plain_slope:.3f}"


def sizes_text(fit: Fit) -> str:
    return "{} to {}".format(*fit.span) if len(fit.sample) else ""


def bound_text(algorithm: str, degree: int | None, bound: float | None) -> str:
    """As the paper prints it, if it does."""
    if bound is None:
        return "none"
    for row in table1.ROWS:
        if row.algorithm == algorithm.partition(" ")[0] and degree in table1.DEGREES:
            return row.printed[table1.DEGREES.index(degree)]
    return f"{bound:.4f}".rstrip("0").rstrip(".")


def reach_text(reach: Reach) -> str:
    if reach.n is None:
        return "outside the forecast"
    return f"{reach.n} ({reach.low or 'fewer'} to {reach.high or 'more'})"


def ratio_text(value: float, low: float, high: float) -> str:
    return f"{value:.3g} ({low:.3g} to {high:.3g})"
