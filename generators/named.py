"""Graphs with names and published values. As everywhere, n is the number of vertices."""

import math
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


def _side(board: str, n: int) -> int:
    side = math.isqrt(n)
    if side * side != n:
        raise NoSuchSize(f"n counts the vertices, so a {board} needs a square: {n * n} for {n}x{n}")
    return side


def grid(n: int, seed: int) -> list[Edge]:
    side = _side("grid", n)
    across = [(v, v + 1) for v in range(n) if (v + 1) % side]
    return across + [(v, v + side) for v in range(n - side)]


def queen(n: int, seed: int) -> list[Edge]:
    side = _side("queen graph", n)
    check_size(n, 5 * n * side // 3)
    return [
        (row * side + column, (row + down * steps) * side + column + across * steps)
        for row in range(side)
        for column in range(side)
        for down, across in ((0, 1), (1, -1), (1, 0), (1, 1))
        for steps in range(1, side)
        if row + down * steps < side and 0 <= column + across * steps < side
    ]


def hypercube(n: int, seed: int) -> list[Edge]:
    if n.bit_count() != 1:
        raise NoSuchSize(f"n counts the vertices, so a hypercube needs a power of 2, not {n}")
    dimension = n.bit_length() - 1
    check_size(n, n * dimension // 2)
    return [(v, v | 1 << i) for v in range(n) for i in range(dimension) if not v >> i & 1]


FAMILIES = (
    Family("octahedra", "n/6 disjoint octahedra", octahedra, random=False),
    Family("path", "the path", path, random=False),
    Family("cycle", "the cycle", cycle, random=False),
    Family("grid", "the square grid; n is a square", grid, random=False),
    Family("hypercube", "the hypercube; n is a power of 2", hypercube, random=False),
    Family("queen", "a queen's moves on a square board; n is a square", queen, random=False),
)
