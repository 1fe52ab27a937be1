"""Graphs with names and published values. As everywhere, n is the number of vertices."""

from itertools import combinations

from domatic.model.families import Family, NoSuchSize
from domatic.model.graph import check_size

from .pairing import Edge


def octahedra(n: int, seed: int) -> list[Edge]:
    if n % 6:
        raise NoSuchSize(f"octahedra need a multiple of 6 vertices, not {n}")
    one = [(u, v) for u, v in combinations(range(6), 2) if v != u + 3]
    return [(start + u, start + v) for start in range(0, n, 6) for u, v in one]


def path(n: int, seed: int) -> list[Edge]:
    return [(v, v + 1) for v in range(n - 1)]


def cycle(n: int, seed: int) -> list[Edge]:
    if n < 3:
        raise NoSuchSize(f"a cycle needs at least 3 vertices, not {n}")
    return [*path(n, seed), (0, n - 1)]


def _dimension(cube: str, n: int) -> int:
    if n.bit_count() != 1:
        raise NoSuchSize(f"n counts the vertices, so a {cube} needs a power of 2, not {n}")
    return n.bit_length() - 1


def hypercube(n: int, seed: int) -> list[Edge]:
    dimension = _dimension("hypercube", n)
    check_size(n, n * dimension // 2)
    return [(v, v | 1 << i) for v in range(n) for i in range(dimension) if not v >> i & 1]


def halved_cube(n: int, seed: int) -> list[Edge]:
    """The words of even weight, joined at distance 2. A vertex's number leaves out the last bit."""
    bits = [1 << i for i in range(_dimension("halved cube", n))]
    flips = [first | second for first, second in combinations([0, *bits], 2)]
    check_size(n, n * len(flips) // 2)
    return [(v, v ^ flip) for v in range(n) for flip in flips if v < v ^ flip]


def snowflakes(n: int, seed: int) -> list[Edge]:
    """Rote's trees (arXiv 1903.04517), with 95^k + 64^k minimal dominating sets for n = 13k + 2.

    A snowflake is a centre with six legs of two edges. The hub, vertex 0, has a leaf of its own
    and is joined to one tip of each of the k snowflakes.
    """
    if n < 15 or n % 13 != 2:
        raise NoSuchSize(f"k snowflakes need 13k + 2 vertices (15, 28, 41, ...), not {n}")
    edges = [(0, 1)]
    for centre in range(2, n, 13):
        for knee in range(centre + 1, centre + 13, 2):
            edges += [(centre, knee), (knee, knee + 1)]
        edges.append((0, centre + 2))
    return edges


FAMILIES = (
    Family(
        "octahedra",
        "n/6 disjoint octahedra",
        octahedra,
        random=False,
        as_repeating=lambda: {"part": "EznW"},
    ),
    Family("path", "the path", path, random=False),
    Family("cycle", "the cycle", cycle, random=False),
    Family("hypercube", "the hypercube; n is a power of 2", hypercube, random=False),
    Family("halved-cube", "the halved d-cube; n = 2^(d - 1)", halved_cube, random=False),
    Family("snowflakes", "Rote's tree of k snowflakes; n = 13k + 2", snowflakes, random=False),
)
