"""The bases that are proved for a series' family, held against what its runs did."""

import math
from functools import cache

from domatic.errors import InputError
from domatic.hunt.forced import proved_base
from domatic.hunt.proof import Proof
from domatic.report.cells import Table, base_text
from domatic.solving.registry import BY_NAME
from domatic.study.measurements import Measurement, Results

Settings = tuple[tuple[str, object], ...]

_ROUNDING = 1e-6  # in log work
_SAMPLING_SLACK = 2  # an interval's upper end may be too low, but not by this factor


@cache
def _proved(
    algorithm: str, family: str, parameters: Settings, options: Settings, measure: str
) -> Proof | None:
    try:
        return proved_base(algorithm, family, dict(parameters), dict(options), measure)
    except InputError:  # the family of a plug-in that is not installed here
        return None


def proof_for(measurement: Measurement) -> Proof | None:
    """None also for counts that a correction has outdated, which have lost their bound."""
    series = measurement.series
    if series is None or not measurement.records:
        return None
    if series.measure == "work" and measurement.bound is None:
        return None
    settings = tuple(series.parameters.items()), tuple(series.options.items())
    return _proved(series.algorithm, series.family, *settings, series.measure)


def contradicts(measurement: Measurement, proof: Proof) -> bool:
    """Whether some run did less than is proved. A randomized one may, by luck."""
    assert measurement.series is not None
    for record in measurement.records:
        work = record.cost(measurement.series.measure)
        lucky = BY_NAME[measurement.series.algorithm].randomized and record.estimate is None
        if work is None or lucky or not record.complete:
            continue
        most = math.log(max(work, 1)) + _ROUNDING
        if record.estimate and not record.estimate["exact"]:
            high = record.estimate["high"]
            most += math.log(_SAMPLING_SLACK * high) - math.log(record.estimate["work"])
        if most < (record.n - proof.spare) * math.log(proof.base):
            return True
    return False


def _with_proofs(results: Results) -> list[tuple[Measurement, Proof]]:
    return [(m, proof) for m in results.measurements if (proof := proof_for(m))]


def contradicted(results: Results) -> list[Measurement]:
    return [m for m, proof in _with_proofs(results) if contradicts(m, proof)]


def proof_table(results: Results) -> Table | None:
    found = _with_proofs(results)
    table = Table(
        "Proved bases",
        "On these families the search trees of the repeated parts multiply, so one part proves a "
        "lower limit for the base. The runs agree if none did less than that allows. The proofs "
        "are for our numbering of the vertices.",
        ("Series", "At least", "Because", "Measured base", "Runs agree"),
        [
            (
                m.name,
                f"{proof.base:.4f}",
                proof.argument,
                base_text(m.fit),
                "NO" if contradicts(m, proof) else "yes",
            )
            for m, proof in found
        ],
        {(row, 0): measurement for row, (measurement, _) in enumerate(found)},
    )
    return table if found else None
