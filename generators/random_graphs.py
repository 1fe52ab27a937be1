"""The usual random graphs. Most are easy for the domatic number, and a report should show that."""

from collections import defaultdict
from itertools import combinations, product

from domatic.errors import InputError
from domatic.model.families import Family, NoSuchSize
from domatic.model.graph import check_size
from domatic.model.parameters import Parameter

from .chance import Chance
from .pairing import Edge, edge, with_degrees

_MOST_PAIRED_VERTICES = 20_000  # where every pair is looked at: 200 million pairs
_GRID = 2**30  # points have whole coordinates, so that no rounding decides an edge


def check_pairs(family: str, n: int, density: float) -> None:
    if n > _MOST_PAIRED_VERTICES:
        raise InputError(f"{family} takes at most {_MOST_PAIRED_VERTICES:,} vertices, not {n:,}")
    check_size(n, int(density * n * n / 2))


def gnp(n: int, seed: int, p: float) -> list[Edge]:
    check_pairs("gnp", n, p)
    chance = Chance("gnp", n, seed)
    return [pair for pair in combinations(range(n), 2) if chance.happens(p)]


def regular(n: int, seed: int, degree: int) -> list[Edge]:
    if degree >= n or n * degree % 2:
        raise NoSuchSize(
            f"no {degree}-regular graph has {n} vertices: "
            "n must exceed the degree, and one of the two must be even"
        )
    check_size(n, n * degree // 2)
    chance = Chance("regular", n, seed)
    sparse_degree = min(degree, n - 1 - degree)  # switching needs room, so pair the sparser side
    edges = None
    while edges is None:
        edges = with_degrees([sparse_degree] * n, chance)
    return edges if sparse_degree == degree else sorted({*combinations(range(n), 2)} - {*edges})


def bounded_degree(n: int, seed: int, degree: int) -> list[Edge]:
    """Add random edges between vertices below the degree until none fits."""
    if degree >= n:
        raise NoSuchSize(f"a vertex of degree {degree} needs more than {n} vertices")
    check_size(n, n * degree // 2)
    chance = Chance("bounded-degree", n, seed)
    edges: set[Edge] = set()
    room, unfilled = [degree] * n, list(range(n))
    # More than `degree` unfilled vertices cannot all be neighbours, so an edge still fits.
    while len(unfilled) > degree or not edges.issuperset(combinations(sorted(unfilled), 2)):
        places = edge(chance.below(len(unfilled)), chance.below(len(unfilled)))
        pair = edge(unfilled[places[0]], unfilled[places[1]])
        if pair[0] == pair[1] or pair in edges:
            continue
        edges.add(pair)
        for place in reversed(places):
            room[unfilled[place]] -= 1
            if not room[unfilled[place]]:
                unfilled[place] = unfilled[-1]
                unfilled.pop()
    return sorted(edges)


def geometric(n: int, seed: int, radius: float) -> list[Edge]:
    check_size(n, int(min(3 * radius * radius, 1) * n * n / 2))
    chance = Chance("geometric", n, seed)
    reach = max(int(radius * _GRID), 1)
    cells: defaultdict[tuple[int, int], list[tuple[int, int, int]]] = defaultdict(list)
    edges = []
    for v in range(n):
        x, y = chance.below(_GRID), chance.below(_GRID)
        for across, up in product((-1, 0, 1), repeat=2):
            for u, other_x, other_y in cells.get((x // reach + across, y // reach + up), ()):
                if (x - other_x) ** 2 + (y - other_y) ** 2 <= reach**2:
                    edges.append((u, v))
        cells[x // reach, y // reach].append((v, x, y))
    return edges


FAMILIES = (
    Family(
        "gnp",
        "each edge is there with probability p",
        gnp,
        (Parameter("p", float, 0.5, "the probability of an edge", 0, 1),),
    ),
    Family(
        "regular",
        "random, with one degree throughout",
        regular,
        (Parameter("degree", int, 3, "the degree", 0),),
    ),
    Family(
        "bounded-degree",
        "random edges until no more fit under the maximum degree",
        bounded_degree,
        (Parameter("degree", int, 3, "the maximum degree", 1),),
    ),
    Family(
        "geometric",
        "random points of the unit square, joined when near",
        geometric,
        (Parameter("radius", float, 0.4, "the greatest length of an edge", 0, 2),),
    ),
)
