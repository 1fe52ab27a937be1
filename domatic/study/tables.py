"""From anyone's table of sizes and costs, or a study's folder, to fitted series."""

from collections.abc import Mapping
from pathlib import Path

from domatic.errors import InputError
from domatic.fitting.fit import fit_runs, resolution_warnings
from domatic.fitting.samples import Run
from domatic.formats.costs.reading import read_costs
from domatic.study import folder
from domatic.study.measurements import Measurement, Results, grouped, of_study


def load_results(source: str, columns: Mapping[str, str] | None = None) -> Results:
    """Fit a study's folder, or a table of sizes and costs."""
    if Path(source).is_dir():
        if columns:
            raise InputError(f"{source} is a study's folder, which has no columns to name")
        return of_study(folder.load(Path(source)))
    if Path(source).name in (folder.RUNS, folder.MANIFEST, "fits.json"):
        raise InputError(f"{source} is part of a study; name its folder")
    measurements = []
    for name, rows in grouped(read_costs(source, columns), lambda row: row.series).items():
        runs = [Run(row.n, row.cost, row.timed_out, row.instance) for row in rows]
        fit = fit_runs(runs, warnings=resolution_warnings(runs))
        measurements.append(Measurement(name, "cost", fit.with_reach()))
    if not measurements:
        raise InputError(f"{source}: the table has no rows")
    return Results("Fitted costs" if source == "-" else Path(source).name, measurements)
