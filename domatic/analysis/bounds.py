"""Every constant that the project prints: derived where it can be, and marked as quoted if not."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from domatic.algorithms import table1
from domatic.algorithms.catalogue import PUBLISHED
from domatic.analysis.recurrences import (
    PAPER_WEIGHTS,
    Measure,
    best_measure,
    branching_number,
    measure_for,
)

_YAMAMOTO = 1.234
_CHU_XIAO_ZHANG = 1.2226


@dataclass(frozen=True)
class Constant:
    """A base c of c^n, or of c^m for SAT. `printed` is None where no source gives one."""

    name: str
    printed: str | None
    derived: float | None
    how: str
    measure: Measure | None = None

    @property
    def agrees(self) -> bool | None:
        """Whether the two values are within one unit of the last printed digit.

        Optimal weights may also beat the printed value, by up to 0.1%: two of our branchings
        are not the paper's.
        """
        if self.printed is None or self.derived is None:
            return None
        if self.measure:
            return 0.999 * float(self.printed) <= self.derived <= float(self.printed)
        digits = len(self.printed.partition(".")[2]) or 4
        return bool(abs(float(self.printed) - self.derived) <= 1.000001 * 10.0**-digits)

    def facts(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "status": "quoted" if self.derived is None else "derived",
            "published": None if self.printed is None else float(self.printed),
            "derived": self.derived,
            "agrees": self.agrees,
            "how": self.how,
            **(self.measure._asdict() if self.measure else {}),
        }


def _printed(algorithm: str) -> str:
    return next(f"{entry.bound:g}" for entry in PUBLISHED if entry.name == algorithm)


def _from_measure(name: str, formula: str, base: float, measure: Measure) -> Constant:
    weights = ", ".join(f"{weight:.4f}" for weight in measure.weights)
    how = f"{formula}; alpha = {measure.alpha:.5f}, e = {weights}"
    return Constant(name, _printed(name.split()[0]), base, how, measure)


def _table_1() -> Iterator[Constant]:
    formulas = {
        "degree-branch": (table1.branching_base, "d^(1/D), d = 3^D - 2^(D+1) + 1"),
        "degree-random": (table1.guessing_base, "sqrt(d / 3^(D-2))"),
        "schoening": (table1.walk_base, "3D / (D+1)"),
    }
    for row in table1.ROWS:
        base, how = formulas[row.algorithm]
        for degree, printed in zip(table1.DEGREES, row.printed, strict=True):
            yield Constant(f"{row.algorithm} D={degree}", printed, base(degree), how)


def constants() -> list[Constant]:
    listing = best_measure(lambda measure: measure.listing_base)
    lawler = best_measure(lambda measure: measure.lawler_base)
    papers = measure_for(PAPER_WEIGHTS)
    hirsch = branching_number([6, 7, 6, 7])

    def theorem_5(name: str, printed: str | None, sat: float, factor: str) -> Constant:
        fgps = _printed("fgps")
        return Constant(name, printed, float(fgps) * sat**2, f"{fgps} * {factor}^2")

    return [
        Constant("brute-force", _printed("brute-force"), 3.0, "three classes for each vertex"),
        Constant("riege-rothe", _printed("riege-rothe"), None, "Riege and Rothe 2005"),
        _from_measure("lawler", "alpha + alpha^(1+e4)", lawler.lawler_base, lawler),
        theorem_5("nae-sat", _printed("nae-sat"), _YAMAMOTO, "sat-yamamoto"),
        theorem_5("nae-sat sat=hirsch", None, hirsch, "sat-hirsch"),
        theorem_5("nae-sat sat=lookahead", None, _CHU_XIAO_ZHANG, "sat-lookahead"),
        Constant("inclusion-exclusion", _printed("inclusion-exclusion"), 2.0, "one term a subset"),
        _from_measure("fgps", "alpha^(1+e4)", listing.listing_base, listing),
        _from_measure("fgps paper's weights", "alpha^(1+e4)", papers.listing_base, papers),
        Constant("fgps lower bound", "1.5704", 15 ** (1 / 6), "15^(1/6), from disjoint octahedra"),
        Constant("sat-hirsch", "1.239", hirsch, "the branching vector (6,7,6,7)"),
        Constant("sat-yamamoto", str(_YAMAMOTO), None, "Yamamoto 2005"),
        Constant("sat-lookahead", str(_CHU_XIAO_ZHANG), None, "Chu, Xiao and Zhang 2020"),
        *_table_1(),
    ]
