"""Families on which the search for a partition is hard, and no degree test decides it."""

from itertools import combinations

from domatic.model.families import Family, NoSuchSize
from domatic.model.graph import check_size
from domatic.model.parameters import Parameter

from .chance import Chance
from .pairing import Edge, edge, is_connected, relabelled, with_degrees

_MOST_ATTEMPTS = 500


def usual_share(degree: int) -> float:
    """The share of degree 2 at which both answers are common: 0.65 at D = 3, 0.8 at D = 8."""
    return {3: 0.65, 4: 0.675, 5: 0.7, 6: 0.735, 7: 0.77}.get(degree, 0.8)


def degree_mix(n: int, seed: int, degree: int, share: float | None) -> list[Edge]:
    """A connected graph whose vertices have degree 2 or D, and at least one of them D.

    The number of hubs is rounded at random. Rounded to the nearest, the share would swing
    with n, and the cost with it.
    """
    check_size(n, n * degree // 2)
    chance = Chance("degree-mix", n, seed)
    expected_hubs = n * (1 - (usual_share(degree) if share is None else share))
    step = 1 + degree % 2  # the degrees must have an even sum
    for _ in range(_MOST_ATTEMPTS if n > degree else 0):
        hubs = step * min(max(chance.rounded(expected_hubs / step), 1), n // step)
        if hubs * degree > hubs * (hubs - 1) + (n - hubs) * min(hubs, 2):
            continue  # the hubs need more neighbours than there can be
        edges = with_degrees([degree] * hubs + [2] * (n - hubs), chance)
        if edges is not None and is_connected(n, edges):
            return relabelled(n, edges, chance)
    raise NoSuchSize(f"found no connected graph on {n} vertices with degrees 2 and {degree}")


def planted(n: int, seed: int, k: int, extra: float) -> list[Edge]:
    """k classes, a random matching between each two of them, and some further random edges."""
    if n < k:
        raise NoSuchSize(f"{k} classes need at least {k} vertices, not {n}")
    check_size(n, int(n * (k + extra) / 2))
    chance = Chance("planted", n, seed)
    edges = []
    for larger, smaller in combinations((range(start, n, k) for start in range(k)), 2):
        partners = chance.shuffled(list(smaller))
        for place, v in enumerate(chance.shuffled(list(larger))):
            edges.append((v, partners[place % len(partners)]))
    edges += [(chance.below(n), chance.below(n)) for _ in range(chance.rounded(extra * n / 2))]
    return relabelled(n, edges, chance)


def colouring(n: int, seed: int, density: float) -> list[Edge]:
    """A random graph H with a triangle on each edge: three sets exist iff H is 3-colourable.

    The tip of a triangle has degree 2, so its three vertices lie in different classes.
    """
    chance = Chance("colouring", n, seed)
    core = max(round(n / (1 + density)), 2)
    while core * (core - 1) // 2 < n - core:
        core += 1
    if 2 * (n - core) < core:
        raise NoSuchSize(f"the reduction from colouring has no graph on {n} vertices")
    # A matching comes first, since a vertex of H without an edge would decide the answer.
    pairs = {edge(v, (v + 1) % core) for v in range(0, core, 2)}
    while len(pairs) < n - core:
        u, v = chance.below(core), chance.below(core)
        if u != v:
            pairs.add(edge(u, v))
    edges = sorted(pairs)
    tips = [(end, tip) for tip, pair in enumerate(edges, start=core) for end in pair]
    return relabelled(n, edges + tips, chance)


FAMILIES = (
    Family(
        "degree-mix",
        "connected, with degrees 2 and D only",
        degree_mix,
        (
            Parameter("degree", int, 3, "D, the maximum degree", 3),
            Parameter("share", float, None, "the share of degree 2; unset, 0.65 to 0.8 by D", 0, 1),
        ),
    ),
    Family(
        "planted",
        "a hidden partition into k dominating sets",
        planted,
        (
            Parameter("k", int, 3, "the number of sets", 1),
            Parameter("extra", float, 0.5, "further edge ends for each vertex", 0),
        ),
    ),
    Family(
        "colouring",
        "the reduction from 3-colouring a random graph",
        colouring,
        (Parameter("density", float, 2.3, "edges for each vertex of the coloured graph", 0.5),),
    ),
)
