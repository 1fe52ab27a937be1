"""Table 1 of Riege, Rothe, Spakowski and Yamamoto (2006): the printed cells and their formulas.

Each row is a base that depends on the maximum degree. A graph of maximum degree below 2 is a
"no" without any search, so the formulas treat it as degree 2.
"""

import math
from typing import NamedTuple

DEGREES = (3, 4, 5, 6, 7, 8)


class Row(NamedTuple):
    algorithm: str
    kind: str
    source: str
    printed: tuple[str, ...]


ROWS = (
    Row(
        "degree-branch",
        "deterministic",
        "[RR05]",
        ("2.2894", "2.6591", "2.8252", "2.9058", "2.9473", "2.9697"),
    ),
    Row(
        "degree-random",
        "randomized",
        "[RR05]",
        ("2", "2.3570", "2.5820", "2.7262", "2.8197", "2.8808"),
    ),
    Row(
        "schoening",
        "randomized",
        "Thm. 6",
        ("2.2501", "2.4001", "2.5001", "2.5715", "2.6251", "2.6667"),
    ),
)


def _share_of_colourings(degree: int) -> float:
    """d / 3^D, where d = 3^D - 2^(D+1) + 1 colourings of D neighbours use two given classes."""
    return 1 - 2 * (2 / 3) ** degree + (1 / 3) ** degree


def branching_base(max_degree: int) -> float:
    """Row 1: d^(1/D)."""
    degree = max(max_degree, 2)
    return 3 * math.pow(_share_of_colourings(degree), 1 / degree)


def guessing_base(max_degree: int) -> float:
    """Row 2: the square root of r = d / 3^(D-2)."""
    return 3 * math.sqrt(_share_of_colourings(max(max_degree, 2)))


def walk_base(max_degree: int) -> float:
    """Row 3: 3D / (D + 1). The table prints the next multiple of 0.0001, for its epsilon."""
    degree = max(max_degree, 2)
    return 3 * degree / (degree + 1)
