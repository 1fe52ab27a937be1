"""The worst families that we know for the two randomized algorithms, one for each degree.

Each is a ring of copies of a small cell. Vertices of degree 2 leave it at most two partitions, up
to the names of the classes, and the other edges offer the algorithm wrong choices.
"""

import re
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from domatic.model.families import Family, NoSuchSize
from domatic.model.graph import check_size
from domatic.model.parameters import Parameter

from .pairing import Edge, edge

_LINK = re.compile(r"(\d)-(\d)(?:\+(\d))?")


class Cell(NamedTuple):
    """The link "u-v+s" joins vertex u of each copy to vertex v of the copy s places on.

    `ranks` has a digit for each vertex. The ring is numbered by rank, and then along the copies.
    It has a partition if `period` divides the number of copies.
    """

    ranks: str
    links: str
    period: int = 1

    def edges(self, copies: int) -> list[Edge] | None:
        """None if the ring is so short that links fall together."""
        order = sorted((rank, i, v) for i in range(copies) for v, rank in enumerate(self.ranks))
        number = {(i, v): place for place, (_, i, v) in enumerate(order)}
        links = [(int(u), int(v), int(s or 0)) for u, v, s in _LINK.findall(self.links)]
        edges = {
            edge(number[i, u], number[(i + s) % copies, v])
            for i in range(copies)
            for u, v, s in links
        }
        simple = copies and len(edges) == copies * len(links) and all(u != v for u, v in edges)
        return sorted(edges) if simple else None


# `degree-random` takes the lowest-numbered vertex that it may, so these rely on their ranks.
_AGAINST_GUESSES = {
    3: Cell("220121", "0-2 0-4+1 1-3+2 1-5+2 2-3+1 2-5 3-4+2 5-0+1"),
    4: Cell("121202", "0-1+2 0-3+2 0-4+1 0-4+2 2-1+1 2-4+1 2-5 5-3+1 5-4+2"),
    5: Cell("011203", "0-0+2 0-1+1 0-4+3 2-4+1 3-0+1 3-2+1 4-4+2 4-5 5-1+1"),
    6: Cell("222210", "0-5 1-0+1 1-4+1 2-3+1 2-4 3-5 4-4+2 5-4+1 5-4+2 5-5+2"),
    7: Cell("110032", "0-1 2-0+1 2-2+1 2-3+3 2-4 3-1+3 3-2+2 3-2+3 3-3+1 3-5 5-4+1"),
    8: Cell("013221", "0-0+1 0-1 0-1+2 0-1+3 0-2 0-3+1 1-0+3 1-1+1 1-4+1 1-5+1 2-5+3 3-4+1"),
}

# The classes of the partition rotate from one copy to the next.
_AGAINST_WALKS = {
    3: Cell("00000", "0-2 0-4 1-3 2-3+1 3-1+1 4-0+1 4-1+2", 3),
    4: Cell("00000", "0-2 0-3 0-4+2 0-4+3 1-3 1-4+1 2-3+1 3-1+1", 3),
    5: Cell("00000", "0-2 2-3 2-3+1 2-4 3-1+1 4-0+1 4-1+2 4-1+3 4-2+2", 3),
    6: Cell("0000", "0-1+1 0-2 0-2+1 0-3 1-0+1 3-0+2", 3),
    7: Cell("0000", "0-1+1 0-1+3 0-2 1-0+2 2-0+2 3-0+2 3-0+3", 3),
    8: Cell("0000", "0-1 0-3 0-3+1 0-3+3 1-0+2 2-0+2 2-0+3 3-0+3", 3),
}


def _ring(cells: Mapping[int, Cell], n: int, seed: int, degree: int) -> list[Edge]:
    cell = cells[degree]
    step = cell.period * len(cell.ranks)
    if n % step:
        raise NoSuchSize(f"at degree {degree} this ring needs a multiple of {step} vertices")
    check_size(n, n * degree // 2)
    edges = cell.edges(n // len(cell.ranks))
    if edges is None:
        raise NoSuchSize(f"at degree {degree} this ring is too short with {n} vertices")
    return edges


_DEGREE = Parameter("degree", int, 3, "D, the maximum degree", 3, 8)

FAMILIES = (
    Family(
        "guess-trap",
        "the worst family that we know for degree-random, past its bound at each degree",
        partial(_ring, _AGAINST_GUESSES),
        (_DEGREE,),
        random=False,
    ),
    Family(
        "walk-trap",
        "the worst family that we know for schoening",
        partial(_ring, _AGAINST_WALKS),
        (_DEGREE,),
        random=False,
    ),
)
