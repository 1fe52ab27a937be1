"""Counts that earlier releases got wrong. An environment says how many of these it had mended."""

from collections.abc import Callable
from typing import NamedTuple

from domatic.model.parameters import Values
from domatic.study.definition import Series


class Correction(NamedTuple):
    concerns: Callable[[Series], bool]
    text: str


# In the order of their release, so only ever append.
CORRECTIONS = (
    Correction(
        lambda series: series.algorithm == "riege-rothe" and bool(series.options.get("exhaustive")),
        "these runs predate a correction: riege-rothe in exhaustive mode counted nodes that the "
        "published search never reaches, so its bound does not cover these counts",
    ),
)


def missed_corrections(series: Series, environment: Values) -> list[str]:
    """What was still wrong with this series' counts in that environment."""
    mended = environment.get("corrections")
    missed = CORRECTIONS[mended if type(mended) is int else 0 :]
    return [correction.text for correction in missed if correction.concerns(series)]
