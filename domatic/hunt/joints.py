"""Parts with links to the next copy or to a hub, and the changes that a hunt makes to them.

A *linked shape* is a shape whose entries go on above bit `WORD` with the far ends of that
vertex's links. One further bit, in the first entry, says that the copies are numbered by vertex.
So a plain shape is a part without links, and one climb serves both.
"""

from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from domatic.formats.pattern import Edge, Pattern
from domatic.hunt.shapes import Shape, Space, graph_of, members, renumbered, shape_of
from domatic.kernels.bits import WORD
from domatic.model.graph import Graph

_LOW = (1 << WORD) - 1
_BY_VERTEX = 1 << 2 * WORD


class _Parts(NamedTuple):
    shape: Shape
    links: list[Edge]
    by_vertex: bool

    @classmethod
    def of(cls, linked: Shape) -> "_Parts":
        links = [(u, v) for u, entry in enumerate(linked) for v in members(entry >> WORD & _LOW)]
        return cls(tuple(entry & _LOW for entry in linked), links, linked[0] >= _BY_VERTEX)

    def linked(self) -> Shape:
        entries = list(self.shape)
        for u, v in self.links:
            entries[u] |= 1 << WORD + v
        entries[0] |= _BY_VERTEX * self.by_vertex
        return tuple(entries)


def pattern_of(linked: Shape, join: str, fixed: Graph | None = None) -> Pattern:
    """The family. Unless `fixed` is given, a hub has no edges and just the vertices it needs."""
    if join == "copies":
        return Pattern(graph_of(linked), fixed=fixed)
    shape, links, by_vertex = _Parts.of(linked)
    if join == "hub" and fixed is None:
        fixed = graph_of((0,) * (1 + max(v for _, v in links)))
    order = "vertex" if by_vertex else "copy"
    return Pattern(graph_of(shape), join, tuple(links), fixed, order=order)


def linked_shape_of(pattern: Pattern) -> Shape:
    return _Parts(shape_of(pattern.part), list(pattern.links), pattern.order == "vertex").linked()


@dataclass(frozen=True)
class Joints:
    """The proposals of a `Space`, for the parts of a chain, a ring or a hub.

    `hub` is the number of the hub's vertices, or 0 where links lead to the next copy.
    """

    space: Space
    hub: int
    by_copy: bool = False  # whether the copies must be numbered one after another

    def _any_link(self, n: int, chance: Random) -> Edge:
        return chance.randrange(n), chance.randrange(self.hub or n)

    def _trimmed(self, parts: _Parts, chance: Random) -> Shape:
        """With a link, and no vertex above the maximum degree unless that link puts it there."""
        draft, cap = list(parts.shape), self.space.max_degree
        links = sorted(set(parts.links)) or [self._any_link(len(draft), chance)]
        for v in range(0 if cap is None else len(draft)):
            while draft[v].bit_count() + sum(link.count(v) for link in links) > (cap or 0):
                own = [link for link in links if v in link] if len(links) > 1 else []
                if own and chance.randrange(len(own) + draft[v].bit_count()) < len(own):
                    links.remove(chance.choice(own))
                elif draft[v]:
                    u = chance.choice(members(draft[v]))
                    draft[u], draft[v] = draft[u] ^ 1 << v, draft[v] ^ 1 << u
                else:
                    break
        return _Parts(tuple(draft), links, parts.by_vertex and not self.by_copy).linked()

    def at_random(self, n: int, chance: Random) -> Shape:
        links = [self._any_link(n, chance) for _ in range(chance.randint(1, n))]
        if self.hub > 1:  # links tell the vertices apart best if each has one
            links = [(u, chance.randrange(self.hub)) for u in range(n)]
        by_vertex = chance.random() < 0.5
        return self._trimmed(_Parts(self.space.at_random(n, chance), links, by_vertex), chance)

    def changed(self, linked: Shape, chance: Random) -> Shape:
        shape, links, by_vertex = _Parts.of(linked)
        n, kind = len(shape), chance.random()
        if kind < 0.5:
            shape = self.space.changed(shape, chance)
        elif kind < 0.65:
            order = list(range(n))
            order.insert(chance.randrange(n), order.pop(chance.randrange(n)))
            shape = tuple(renumbered(shape, order))
            far = range(self.hub) or order
            links = [(order.index(u), far.index(v)) for u, v in links]
        elif kind < 0.7:
            by_vertex = not by_vertex
        elif kind < 0.77:
            links.append(self._any_link(n, chance))
        else:  # drop a link, or move one of its ends
            (u, v), (x, y) = links.pop(chance.randrange(len(links))), self._any_link(n, chance)
            links += chance.choice([[], [(u, y)], [(u, y)], [(x, v)]])
        return self._trimmed(_Parts(shape, links, by_vertex), chance)

    def resized(self, linked: Shape, n: int, chance: Random) -> Shape:
        shape, links, by_vertex = _Parts.of(linked)
        kept = [(u, v) for u, v in links if u < n and v < (self.hub or n)]
        return self._trimmed(_Parts(self.space.resized(shape, n, chance), kept, by_vertex), chance)

    def united(self, first: Shape, second: Shape, joined: bool, chance: Random) -> Shape:
        shape, links, by_vertex = _Parts.of(first)
        other, shift = _Parts.of(second), len(shape)
        links += [(u + shift, v if self.hub else v + shift) for u, v in other.links]
        union = self.space.united(shape, other.shape, joined, chance)
        return self._trimmed(_Parts(union, links, by_vertex), chance)
