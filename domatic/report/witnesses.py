"""Hunted graphs, one of each size. They show how much work is possible there, and give no base."""

import math

from domatic.fitting.samples import Sample
from domatic.report.cells import Table, bound_text, range_text
from domatic.report.names import bound_degree, variant, with_degree
from domatic.study.measurements import Measurement, Results


def _cells(measurement: Measurement) -> list[str] | None:
    """The graph with the highest work for its bound, or the largest if there is no bound."""
    runs = [run for run in measurement.fit.runs if run.cost > 0]
    if not runs:
        return None
    medians, bound = Sample.of_runs(runs).quantile_by_size(0.5), measurement.bound
    scores = medians.log_cost - medians.n * math.log(bound) if bound else medians.n
    best = int(scores.argmax())
    at_least = "at least " * bool(medians.censored[best])
    algorithm, degree = variant(measurement), bound_degree(measurement)
    work = math.exp(medians.log_cost[best])
    return [
        with_degree(algorithm, degree),
        range_text(medians.n.astype(int).tolist()),
        str(int(medians.n[best])),
        f"{at_least}{work:{',.0f' if 100 <= work < 1e12 else '.3g'}} {measurement.unit}",
        bound_text(algorithm, degree, bound),
        f"{at_least}{math.exp(scores[best]):.3g}" if bound else "",
    ]


def witness_table(results: Results) -> Table | None:
    found = [(m, cells) for m in results.measurements if m.witnesses and (cells := _cells(m))]
    table = Table(
        "Witnesses",
        "The worst graphs that a search found, one of each size. Of each list, the one that comes "
        "closest to its bound is shown, with the median work of its runs. A bound hides a "
        "polynomial factor, and a search falls further behind as n grows, so these give neither a "
        "base nor a verdict.",
        ("Algorithm", "Sizes", "Closest at n", "Work", "Bound C", "Work over Cⁿ"),
        [cells for _, cells in found],
        {(row, 0): measurement for row, (measurement, _) in enumerate(found)},
    )
    return table if found else None
