"""What a series' algorithm and family are called where there is little room."""

from domatic.formats.graphs import graph6
from domatic.solving.registry import BY_NAME
from domatic.study.definition import listed
from domatic.study.measurements import Measurement

_JOINED = {"copies": "copies of", "chain": "chain of", "ring": "ring of", "hub": "hub with"}


def variant(measurement: Measurement) -> str:
    """The algorithm with the options that make it another one. Exhaustive mode does not."""
    if (series := measurement.series) is None:
        return measurement.name
    options = {key: value for key, value in series.options.items() if key != "exhaustive"}
    listing = {"enumerate": True} if series.listing and series.algorithm == "auto" else {}
    return series.algorithm + listed(listing | options)


def bound_degree(measurement: Measurement) -> int | None:
    """The maximum degree of the graphs, if the algorithm's bound depends on it."""
    algorithm = BY_NAME.get(measurement.series.algorithm) if measurement.series else None
    return measurement.max_degree if algorithm and callable(algorithm.bound) else None


def with_degree(algorithm: str, degree: int | None) -> str:
    return algorithm if degree is None else f"{algorithm}, D = {degree}"


def short_family(measurement: Measurement) -> str:
    """Enough to recognise the family. `Measurement.family` has all that `generate` needs."""
    if (series := measurement.series) is None:
        return ""
    values = {key: value for key, value in series.parameters.items() if key != "answer"}
    if series.family == "repeating":
        name = f"{_JOINED[values.get('join', 'copies')]} {_part_name(values['part'])}"
    elif series.family == "regular" and "degree" in values:
        name = f"{values['degree']}-regular"
    else:
        if "degree" in values and values["degree"] == bound_degree(measurement):
            del values["degree"]
        name = series.family + listed(values)
    return name + ", no-instances" * (measurement.answer == "no" and series.instances > 1)


def _part_name(code: str) -> str:
    part = graph6.decode(code)
    return f"K{part.n}" if part.min_degree == part.n - 1 else code
