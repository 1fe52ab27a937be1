"""From anyone's table of sizes and costs, or a study's folder, to fitted series."""

from collections.abc import Mapping
from pathlib import Path

from domatic.errors import InputError
from domatic.fitting.fit import fit_runs, resolution_warnings
from domatic.fitting.samples import Run
from domatic.formats.costs.amounts import SECONDS
from domatic.formats.costs.reading import read_costs
from domatic.formats.costs.series import CostSeries
from domatic.study import folder
from domatic.study.measurements import Measurement, Results, of_study


def load_results(source: str, columns: Mapping[str, str] | None = None) -> Results:
    """Fit a study's folder, a table of sizes and costs, or a benchmark tool's results."""
    path = Path(source)
    if path.is_dir():
        of_asv = any((path / name).is_file() for name in ("benchmarks.json", "machine.json"))
        if of_asv and not (path / folder.MANIFEST).exists():
            raise InputError(f"{source} is a folder of asv; name the result file of one commit")
        if columns:
            raise InputError(f"{source} is a study's folder, which has no columns to name")
        return of_study(folder.load(path))
    if path.name in (folder.RUNS, folder.MANIFEST, "fits.json"):
        raise InputError(f"{source} is part of a study; name its folder")
    measurements = [_measured(name, series) for name, series in read_costs(source, columns).items()]
    return Results("Fitted costs" if source == "-" else path.name, measurements)


def _measured(name: str, series: CostSeries) -> Measurement:
    runs = [Run(row.n, row.cost, row.timed_out, row.instance) for row in series.rows]
    fit = fit_runs(runs, warnings=series.warnings + resolution_warnings(runs))
    if series.unit in ("", SECONDS):
        fit = fit.with_reach()
    return Measurement(name, series.unit or "cost", fit, unfinished=series.unfinished)
