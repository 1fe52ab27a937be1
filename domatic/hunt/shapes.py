"""Graphs as the hunt holds them, and the changes that it makes to them.

A shape lists the open neighbourhoods as bit sets. The numbering of the vertices is part of it,
since every algorithm breaks ties by number and its work depends on that.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, chain, combinations, pairwise
from random import Random

import numpy as np

from domatic.model.graph import Graph

Shape = tuple[int, ...]
Draft = list[int]


@lru_cache(maxsize=1 << 14)
def members(bits: int) -> tuple[int, ...]:
    return tuple(v for v in range(bits.bit_length()) if bits >> v & 1)


def graph_of(shape: Shape) -> Graph:
    """Built directly: sorting a list of edges takes longer than a run on a small graph."""
    closed = [members(around | 1 << v) for v, around in enumerate(shape)]
    offsets = np.array([0, *accumulate(map(len, closed))], dtype=np.int64)
    flat = np.fromiter(chain.from_iterable(closed), dtype=np.int64)
    offsets.flags.writeable = flat.flags.writeable = False
    return Graph(offsets, flat, range(len(shape)))


def shape_of(graph: Graph) -> Shape:
    return tuple(
        sum(1 << u for u in closed if u != v) for v, closed in enumerate(graph.neighbourhoods())
    )


def regular_shapes(n: int) -> list[Shape]:
    """The clique, the cycle, and the complete multipartite graphs, numbered across and along."""
    shapes = [tuple((1 << (v - 1) % n | 1 << (v + 1) % n) & ~(1 << v) for v in range(n))]
    for sides in sorted({2, 3, -(-n // 2), n}):
        for side in ([v % sides for v in range(n)], [v * sides // n for v in range(n)]):
            shapes.append(tuple(sum(1 << u for u in range(n) if side[u] != own) for own in side))
    return list(dict.fromkeys(shapes))


def _is_connected(shape: Shape) -> bool:
    reached, done = 1, 0
    while reached != done:
        v = (reached & ~done).bit_length() - 1
        reached, done = reached | shape[v], done | 1 << v
    return reached.bit_count() == len(shape)


def _set(draft: Draft, u: int, v: int, present: bool) -> None:
    if u != v and bool(draft[u] >> v & 1) != present:
        draft[u] ^= 1 << v
        draft[v] ^= 1 << u


def renumbered(shape: Shape | Draft, order: list[int]) -> Draft:
    """The subgraph on the vertices of `order`, numbered in that order."""
    number = {v: 1 << place for place, v in enumerate(order)}
    return [sum(number.get(u, 0) for u in members(shape[v])) for v in order]


def _random_edge(draft: Draft, chance: Random) -> tuple[int, int]:
    """A random vertex and one of its neighbours, or itself twice if it has none."""
    u = chance.randrange(len(draft))
    return u, chance.choice(members(draft[u]) or (u,))


def _toggle_edge(draft: Draft, chance: Random) -> None:
    u, v = chance.randrange(len(draft)), chance.randrange(len(draft))
    _set(draft, u, v, not draft[u] >> v & 1)


def _drop_edge(draft: Draft, chance: Random) -> None:
    _set(draft, *_random_edge(draft, chance), False)


def _move_edge_end(draft: Draft, chance: Random) -> None:
    u, v = _random_edge(draft, chance)
    _set(draft, u, v, False)
    _set(draft, u, chance.randrange(len(draft)), True)


def _switch(draft: Draft, a: int, b: int, c: int, d: int) -> None:
    """Replace the edges ab and cd by ac and bd."""
    for u, v, present in ((a, b, False), (c, d, False), (a, c, True), (b, d, True)):
        _set(draft, u, v, present)


def _switch_edges(draft: Draft, chance: Random) -> None:
    _switch(draft, *_random_edge(draft, chance), *_random_edge(draft, chance))


def _renumber_vertex(draft: Draft, chance: Random) -> None:
    order = list(range(len(draft)))
    order.insert(chance.randrange(len(draft)), order.pop(chance.randrange(len(draft))))
    draft[:] = renumbered(draft, order)


def _rewire(draft: Draft, v: int, chance: Random) -> None:
    """Give v new neighbours: those of another vertex, the ends of some edges, or any."""
    for u in members(draft[v]):
        _set(draft, u, v, False)
    u, w = _random_edge(draft, chance)
    kind = chance.randrange(4)
    if kind == 0:
        neighbours = list(members(draft[u] | chance.getrandbits(1) << u))
    elif kind == 1:
        neighbours = [u, w]
        _set(draft, u, w, False)
    elif kind == 2:
        neighbours = [u, w]
    else:
        neighbours = chance.choices(
            range(len(draft)), k=chance.randint(1, draft[u].bit_count() + 2)
        )
    for neighbour in neighbours:
        _set(draft, v, neighbour, True)


def _rewire_vertex(draft: Draft, chance: Random) -> None:
    _rewire(draft, chance.randrange(len(draft)), chance)


def _stretch_edge(draft: Draft, chance: Random) -> None:
    """Put three new vertices on an edge. A partition that separates its ends extends to them."""
    u, v = _random_edge(draft, chance)
    _set(draft, u, v, False)
    path = [u, *range(len(draft), len(draft) + 3), v]
    draft += [0, 0, 0]
    for pair in pairwise(path):
        _set(draft, *pair, True)


_MOVES: tuple[Callable[[Draft, Random], None], ...] = (
    _toggle_edge,
    _toggle_edge,
    _drop_edge,
    _move_edge_end,
    _switch_edges,
    _renumber_vertex,
    _rewire_vertex,
)


@dataclass(frozen=True)
class Space:
    """The graphs that a hunt may return. What its methods propose must still pass `allows`."""

    connected: bool = False
    max_degree: int | None = None
    exact_degree: bool = False

    def _degree_cap(self, n: int) -> int:
        return n - 1 if self.max_degree is None else min(self.max_degree, n - 1)

    def allows(self, shape: Shape) -> bool:
        degree, cap = max(map(int.bit_count, shape)), self._degree_cap(len(shape))
        fits = degree == cap if self.exact_degree else degree <= cap
        return fits and (not self.connected or _is_connected(shape))

    def _trimmed(self, draft: Draft, chance: Random) -> Shape:
        cap = self._degree_cap(len(draft))
        for v in range(len(draft)):
            while draft[v].bit_count() > cap:
                _set(draft, v, chance.choice(members(draft[v])), False)
        return tuple(draft)

    def at_random(self, n: int, chance: Random) -> Shape:
        """A random path, which keeps it connected, and random edges of a random density."""
        draft, cap, density = [0] * n, self._degree_cap(n), chance.random() ** 2
        order = chance.sample(range(n), n)
        pairs = [pair for pair in combinations(order, 2) if chance.random() < density]
        for u, v in (*pairwise(order), *pairs):
            if max(draft[u].bit_count(), draft[v].bit_count()) < cap:
                _set(draft, u, v, True)
        return tuple(draft)

    def changed(self, shape: Shape, chance: Random) -> Shape:
        """One move, and with falling probability more."""
        draft = list(shape)
        chance.choice(_MOVES)(draft, chance)
        while chance.random() < 0.25:
            chance.choice(_MOVES)(draft, chance)
        return self._trimmed(draft, chance)

    def resized(self, shape: Shape, n: int, chance: Random) -> Shape:
        """The shape with vertices added or removed until it has n."""
        draft = list(shape)
        if len(draft) + 3 == n and chance.random() < 0.7:
            _stretch_edge(draft, chance)
        while len(draft) < n:
            order = list(range(len(draft)))
            order.insert(chance.randint(0, len(draft)), len(draft))
            draft.append(0)
            _rewire(draft, len(draft) - 1, chance)
            draft = renumbered(draft, order)
        if len(draft) > n:
            draft = renumbered(draft, sorted(chance.sample(range(len(draft)), n)))
        return self._trimmed(draft, chance)

    def united(self, first: Shape, second: Shape, joined: bool, chance: Random) -> Shape:
        """The disjoint union. If `joined`, an edge of each part is switched with the other."""
        shift = len(first)
        draft = [*first, *(around << shift for around in second)]
        if joined or self.connected:
            (a, b), (c, d) = _random_edge(list(first), chance), _random_edge(list(second), chance)
            _switch(draft, a, b, c + shift, d + shift)
        return self._trimmed(draft, chance)
