"""Parts with the way to repeat them, and the changes that a hunt makes to both.

A *linked shape* is a shape whose entries go on above bit `WORD` with the far ends of that
vertex's links. Its first entry has two further bits: whether the copies are numbered by vertex,
and whether a *dead end* follows them. That is a C4, which has no three dominating sets, so that a
search cannot stop at a first partition. A plain shape stands for plain copies.
"""

from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from domatic.formats.pattern import Edge, Pattern
from domatic.hunt.shapes import (
    Shape,
    Space,
    graph_of,
    members,
    regular_shapes,
    renumbered,
    shape_of,
)
from domatic.kernels.bits import WORD
from domatic.model.graph import Graph

_LOW = (1 << WORD) - 1
_BY_VERTEX, _DEAD_END = 1 << 2 * WORD, 2 << 2 * WORD
_C4 = (0b1010, 0b0101, 0b1010, 0b0101)


class _Parts(NamedTuple):
    shape: Shape
    links: list[Edge]
    flags: int

    @classmethod
    def of(cls, linked: Shape) -> "_Parts":
        links = [(u, v) for u, entry in enumerate(linked) for v in members(entry >> WORD & _LOW)]
        flags = linked[0] & (_BY_VERTEX | _DEAD_END)
        return cls(tuple(entry & _LOW for entry in linked), links, flags)

    def linked(self) -> Shape:
        entries = list(self.shape)
        for u, v in self.links:
            entries[u] |= 1 << WORD + v
        entries[0] |= self.flags
        return tuple(entries)


def pattern_of(linked: Shape, join: str, fixed: Graph | None = None) -> Pattern:
    """The family. Unless `fixed` is given, a hub has no edges and just the vertices it needs."""
    shape, links, flags = _Parts.of(linked)
    hub = 1 + max(v for _, v in links) if join == "hub" else 0
    once = (0,) * hub + tuple(around << hub for around in _C4 if flags & _DEAD_END)
    if fixed is None and once:
        fixed = graph_of(once)
    order = "vertex" if flags & _BY_VERTEX else "copy"
    return Pattern(graph_of(shape), join, tuple(links), fixed, order=order)


def linked_shape_of(pattern: Pattern) -> Shape:
    """The inverse of `pattern_of` without `fixed`."""
    dead_end = pattern.fixed is not None and pattern.fixed.edge_count > 0
    flags = _BY_VERTEX * (pattern.order == "vertex") | _DEAD_END * dead_end
    return _Parts(shape_of(pattern.part), list(pattern.links), flags).linked()


@dataclass(frozen=True)
class Joints:
    """The proposals of a `Space`, for a part and its `join`. `hub` counts a hub's vertices."""

    space: Space
    join: str
    hub: int = 1
    any_order: bool = True
    dead_end: bool = False

    def _far_ends(self, n: int) -> int:
        return self.hub if self.join == "hub" else n

    def _any_link(self, n: int, chance: Random) -> Edge:
        return chance.randrange(n), chance.randrange(self._far_ends(n))

    def _mended(self, parts: _Parts, chance: Random) -> Shape:
        """With the links and flags that it may have, and if possible within the maximum degree."""
        draft, cap = list(parts.shape), self.space.max_degree
        links = sorted(set(parts.links)) or [self._any_link(len(draft), chance)]
        links = [] if self.join == "copies" else links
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
        flags = parts.flags & (_BY_VERTEX * self.any_order | _DEAD_END * self.dead_end)
        return _Parts(tuple(draft), links, flags).linked()

    def regular(self, n: int) -> list[Shape]:
        """Where a climb on copies starts, since without a proof it can afford few parts."""
        shapes = regular_shapes(n) if self.join == "copies" else []
        choices = (0, _DEAD_END) if self.dead_end else (0,)
        return [_Parts(shape, [], flags).linked() for shape in shapes for flags in choices]

    def at_random(self, n: int, chance: Random) -> Shape:
        links = [self._any_link(n, chance) for _ in range(chance.randint(1, n))]
        if (
            self.join == "hub" and self.hub > 1
        ):  # links tell the vertices apart best if each has one
            links = [(u, chance.randrange(self.hub)) for u in range(n)]
        flags = chance.randrange(4) * _BY_VERTEX
        return self._mended(_Parts(self.space.at_random(n, chance), links, flags), chance)

    def changed(self, linked: Shape, chance: Random) -> Shape:
        shape, links, flags = _Parts.of(linked)
        n, kind = len(shape), chance.uniform(0, 1 if links else 0.7)
        if kind < 0.5:
            shape = self.space.changed(shape, chance)
        elif kind < 0.63:
            order = list(range(n))
            order.insert(chance.randrange(n), order.pop(chance.randrange(n)))
            shape = tuple(renumbered(shape, order))
            links = [
                (order.index(u), v if self.join == "hub" else order.index(v)) for u, v in links
            ]
        elif kind <= 0.7:
            flags ^= chance.choice((_BY_VERTEX, _DEAD_END))
        elif kind < 0.77:
            links.append(self._any_link(n, chance))
        else:  # drop a link, or move one of its ends
            (u, v), (x, y) = links.pop(chance.randrange(len(links))), self._any_link(n, chance)
            links += chance.choice([[], [(u, y)], [(u, y)], [(x, v)]])
        return self._mended(_Parts(shape, links, flags), chance)

    def resized(self, linked: Shape, n: int, chance: Random) -> Shape:
        shape, links, flags = _Parts.of(linked)
        kept = [(u, v) for u, v in links if u < n and v < self._far_ends(n)]
        return self._mended(_Parts(self.space.resized(shape, n, chance), kept, flags), chance)

    def united(self, first: Shape, second: Shape, joined: bool, chance: Random) -> Shape:
        (shape, links, flags), other = _Parts.of(first), _Parts.of(second)
        shift = len(shape)
        links += [(u + shift, v if self.join == "hub" else v + shift) for u, v in other.links]
        union = self.space.united(shape, other.shape, joined, chance)
        return self._mended(_Parts(union, links, flags), chance)
