"""Graphs on the squares of a board, numbered row by row. As everywhere, n counts the vertices."""

import math
from collections.abc import Sequence
from functools import partial

from domatic.model.families import Family, NoSuchSize
from domatic.model.graph import check_size
from domatic.model.parameters import Parameter

from .pairing import Edge

Moves = Sequence[tuple[int, int]]  # down and across; each move stands for its reverse too

_STRAIGHT = ((0, 1), (1, 0))
_DIAGONAL = ((1, -1), (1, 1))
_JUMPS = ((1, -2), (1, 2), (2, -1), (2, 1))


def _shape(board: str, n: int, rows: int | None) -> tuple[int, int]:
    """The numbers of rows and columns."""
    if rows is not None:
        if n % rows:
            raise NoSuchSize(f"a {board} with {rows} rows needs a multiple of {rows} vertices")
        return rows, n // rows
    side = math.isqrt(n)
    if side * side != n:
        raise NoSuchSize(f"n counts the vertices, so a {board} needs a square: {n * n} for {n}x{n}")
    return side, side


def _piece(
    board: str, moves: Moves, slides: bool, n: int, seed: int, rows: int | None = None
) -> list[Edge]:
    rows, columns = _shape(board, n, rows)
    leaps = [
        (down * steps, across * steps)
        for down, across in moves
        for steps in range(1, max(rows, columns) if slides else 2)
        if down * steps < rows and abs(across * steps) < columns
    ]
    check_size(n, sum((rows - down) * (columns - abs(across)) for down, across in leaps))
    return [
        (row * columns + column, (row + down) * columns + column + across)
        for down, across in leaps
        for row in range(rows - down)
        for column in range(max(-across, 0), columns - max(across, 0))
    ]


def ladder(n: int, seed: int) -> list[Edge]:
    """Numbered rung by rung, so that a longer ladder extends a shorter one."""
    if n % 2:
        raise NoSuchSize(f"a ladder needs an even number of vertices, not {n}")
    return _piece("ladder", _STRAIGHT, False, n, seed, n // 2) if n else []


def torus(n: int, seed: int, rows: int | None) -> list[Edge]:
    rows, columns = _shape("torus", n, rows)
    if min(rows, columns) < 3:
        raise NoSuchSize(f"a torus needs at least 3 rows and columns, not {rows}x{columns}")
    across = [(v, v - v % columns + (v + 1) % columns) for v in range(n)]
    return across + [(v, (v + columns) % n) for v in range(n)]


_ROWS = (Parameter("rows", int, None, "the number of rows; by default the board is square", 1),)


def _moves_of(piece: str, moves: Moves, slides: bool) -> Family:
    build = partial(_piece, f"{piece} graph", moves, slides)
    return Family(piece, f"a {piece}'s moves on a board of n squares", build, _ROWS, random=False)


FAMILIES = (
    Family(
        "grid",
        "the square grid; n is a square",
        partial(_piece, "grid", _STRAIGHT, False),
        random=False,
    ),
    Family("ladder", "the grid with two rows; n is even", ladder, random=False),
    Family("torus", "the grid with its opposite sides joined", torus, _ROWS, random=False),
    Family(
        "queen",
        "a queen's moves on a square board; n is a square",
        partial(_piece, "queen graph", _STRAIGHT + _DIAGONAL, True),
        random=False,
    ),
    _moves_of("rook", _STRAIGHT, slides=True),
    _moves_of("bishop", _DIAGONAL, slides=True),
    _moves_of("knight", _JUMPS, slides=False),
    _moves_of("king", _STRAIGHT + _DIAGONAL, slides=False),
)
