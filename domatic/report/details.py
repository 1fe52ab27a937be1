"""The section of one series: its figures, and the checks on each of its fits."""

import re
from dataclasses import dataclass

from domatic.fitting.fit import UPPER_QUANTILE, Fit
from domatic.report.cells import base_text, estimate_text, ratio_text, slope_text, span_text
from domatic.report.figures import Drawing, series_figure
from domatic.study.measurements import Measurement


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
        Panel(
            f"{number:03}-{words}{ending}",
            series_figure(measurement.name, unit, fit, measurement.bound),
            ([("Machine", machine)] if machine else []) + _facts(fit),
            fit.warnings,
        )
        for ending, unit, fit, machine in fits
    ]
    return Detail(f"series-{number}", measurement.name, measurement.note, panels)


def _facts(fit: Fit) -> list[tuple[str, str]]:
    cut_off = int(fit.sample.censored.sum())
    facts = [("Base", base_text(fit)), ("Instances", f"{len(fit.sample):,}, {cut_off:,} cut off")]
    if fit.curve is None:
        return facts
    stated = "; the base assumes {:g} to {:g}".format(*fit.powers) if fit.powers else ""
    facts.append(("Power of n", f"{fit.curve.coefficients[1]:z.1f}{stated}"))
    facts.append(("Plain slope", f"{slope_text(fit)} over n = {fit.span[0]} to {fit.span[1]}"))
    if fit.bootstrap:
        facts.append(("Bootstrap", span_text(*fit.bootstrap, 3) + ", at any power" * bool(stated)))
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
