"""The section of one series: its figures, and the checks on each of its fits."""

import re
from dataclasses import dataclass, replace

from domatic.fitting.digits import format_span
from domatic.fitting.fit import UPPER_QUANTILE, Fit
from domatic.fitting.samples import Run
from domatic.report.canvas import Drawing
from domatic.report.cells import (
    base_text,
    estimate_text,
    range_text,
    ratio_text,
    slope_text,
)
from domatic.report.figures import series_figure
from domatic.study.measurements import Measurement, grouped


@dataclass(frozen=True)
class Panel:
    file_name: str
    drawing: Drawing
    facts: list[tuple[str, str]]
    warnings: list[str]


@dataclass(frozen=True)
class Detail:
    anchor: str
    name: str
    base: str
    note: str
    panels: list[Panel]


def detail(number: int, measurement: Measurement) -> Detail:
    words = re.sub(r"[^a-z0-9]+", "-", measurement.name.lower())[:80].strip("-")
    fits = [("", measurement.unit, measurement.fit, "")]
    for count, (machine, fit) in enumerate(measurement.times.items(), start=1):
        if fit is not measurement.fit:
            shown = machine if len(measurement.times) > 1 else ""
            fits.append((f"-time{count if count > 1 else ''}", "seconds", fit, shown))
    panels = [
        _panel(f"{number:03}-{words}{ending}", measurement, unit, fit, machine)
        for ending, unit, fit, machine in fits
    ]
    base = "witnesses" if measurement.witnesses else base_text(measurement.fit)
    return Detail(f"series-{number}", measurement.name, base, measurement.note, panels)


def _panel(file_name: str, measurement: Measurement, unit: str, fit: Fit, machine: str) -> Panel:
    kinds = _kinds(measurement, unit, fit)
    facts = [("Machine", machine)] if machine else []
    if measurement.series and kinds:
        parts = (
            f"{len(runs):,} {kind} at n = {range_text([run.n for run in runs])}"
            for kind, runs in kinds.items()
        )
        facts.append(("Points", "; ".join(parts)))
    if measurement.witnesses:
        fit = replace(fit, curve=None, warnings=[])
    else:
        facts += _facts(fit) + _parts(measurement, unit)
    drawing = series_figure(measurement.name, unit, fit, measurement.bound, kinds)
    return Panel(file_name, drawing, facts, fit.warnings)


def _kinds(measurement: Measurement, unit: str, fit: Fit) -> dict[str, list[Run]]:
    """The finished runs, by how their cost is known."""
    usual = "runs" if measurement.series is None else "timed" if unit == "seconds" else "counted"
    known: dict[object, str] = {
        (record.n, record.instance): "exact" if record.estimate["exact"] else "estimated"
        for record in measurement.records
        if record.estimate
    }
    finished = (run for run in fit.runs if run.cost > 0 and not run.censored)
    return grouped(finished, lambda run: known.get((run.n, run.instance), usual))


def _parts(measurement: Measurement, unit: str) -> list[tuple[str, str]]:
    """Whether the SAT step kept to its bound, which is checked at each branching."""
    counters = [record.counters for record in measurement.records if unit != "seconds"]
    branchings = sum(counts.get("sat_branchings", 0) for counts in counters)
    misses = sum(counts.get("sat_misses", 0) for counts in counters)
    missed = f"missed its bound at {misses:,} of {branchings:,} branchings"
    return [("SAT step", missed)] if branchings else []


def _facts(fit: Fit) -> list[tuple[str, str]]:
    cut_off = int(fit.sample.censored.sum())
    facts = [("Base", base_text(fit)), ("Instances", f"{len(fit.sample):,}, {cut_off:,} cut off")]
    if fit.exact:
        return [*facts, ("Recurrence", fit.exact.account)]
    if fit.curve is None:
        return facts
    stated = "; the base assumes {:g} to {:g}".format(*fit.powers) if fit.powers else ""
    facts.append(("Power of n", f"{fit.curve.coefficients[1]:z.1f}{stated}"))
    facts.append(("Plain slope", f"{slope_text(fit)} over n = {fit.span[0]} to {fit.span[1]}"))
    if fit.bootstrap:
        facts.append(("Bootstrap", format_span(*fit.bootstrap) + ", at any power" * bool(stated)))
    if fit.mean:
        facts.append(("Base of the mean", estimate_text(fit.mean)))
    if fit.upper_quantile:
        facts.append((f"{UPPER_QUANTILE:.0%} quantile", estimate_text(fit.upper_quantile)))
    if (validation := fit.validation) is None:
        return [*facts, ("Forecast", "too few sizes to hold some out")]
    facts.append(("Forecast", f"from n ≤ {validation.fitted_up_to}; measured over predicted:"))
    for trial in validation.trials:
        ratio = ratio_text(trial.ratio, trial.low, trial.high)
        facts.append((f"· {trial.model}", f"{trial.outcome}, {ratio}"))
    supported = ", ".join(validation.supported) or "none of the three"
    if validation.supported == ["polynomial"] and fit.estimate:
        supported += f", though a base up to {fit.estimate.high:.2f} is not ruled out"
    return [*facts, ("Supported", supported)]
