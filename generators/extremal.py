"""Graphs built against the first two rows of Table 1. docs/hunt.md works out their growth.

Both rely on the numbering: the algorithms take the lowest-numbered vertex that they may.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

from domatic.model.families import Family, NoSuchSize
from domatic.model.graph import check_size
from domatic.model.parameters import Parameter

from .pairing import Edge, edge


def star_chain(n: int, seed: int, degree: int) -> list[Edge]:
    """Stars with D leaves, each sharing one leaf with the next. The centres come first.

    A path through the unshared leaves keeps the degree test from deciding the answer.
    """
    stars, spare = divmod(n - 1, degree)
    if spare or stars < 1:
        raise NoSuchSize(f"a chain of stars needs 1 more than a multiple of {degree} vertices")
    check_size(n, 2 * n)
    firsts = range(stars, n - 1, degree - 1)
    rays = [(centre, first + i) for centre, first in enumerate(firsts) for i in range(degree)]
    shared = firsts[1:]
    return [*rays, *pairwise(leaf for leaf in range(stars, n) if leaf not in shared)]


def _around(hubs: int, distances: Iterable[int]) -> Iterator[Edge]:
    return ((u, (u + distance) % hubs) for distance in distances for u in range(hubs))


def rigid_ring(n: int, seed: int, degree: int) -> list[Edge]:
    """A cycle in which every third vertex is a hub, with chords between hubs. The hubs come first.

    Up to the names of the classes it has one partition, in which the hubs form a class. Chords
    join neighbouring hubs, then every third hub to one of half its number, and then hubs about
    a quarter of the ring apart.
    """
    hubs, spare = divmod(n, 3)
    if spare or hubs < degree - 1:
        raise NoSuchSize(f"this ring needs a multiple of 3 vertices, and at least {3 * degree - 3}")
    check_size(n, n * degree // 2)
    ring = [v for hub in range(hubs) for v in (hub, hubs + 2 * hub, hubs + 2 * hub + 1)]
    chords: set[Edge] = set()
    room = [degree - 2] * hubs
    others = (hub for hub in range(hubs) if hub % 3)
    shortcuts = zip(range(3, hubs, 3), others, strict=False)
    far = range(hubs // 4, hubs // 4 + 2 * degree)
    for u, v in chain(_around(hubs, [1]), shortcuts, _around(hubs, far)):
        if u != v and room[u] and room[v] and edge(u, v) not in chords:
            chords.add(edge(u, v))
            room[u] -= 1
            room[v] -= 1
    return [*pairwise([*ring, 0]), *sorted(chords)]


_DEGREE = "D, the maximum degree"

FAMILIES = (
    Family(
        "star-chain",
        "takes degree-branch exactly to its published bound",
        star_chain,
        (Parameter("degree", int, 3, _DEGREE, 3),),
        random=False,
    ),
    Family(
        "rigid-ring",
        "takes degree-random past its published bound, from degree 5",
        rigid_ring,
        (Parameter("degree", int, 5, _DEGREE, 3, 1000),),
        random=False,
    ),
)
