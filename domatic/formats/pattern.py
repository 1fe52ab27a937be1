"""Families that go on for ever: a small part as copies, along a chain or ring, or around a hub.

A base belongs to such a family, never to single graphs. The numbering of the vertices is part of
it, since every algorithm breaks ties by number.
"""

import re
from dataclasses import dataclass

from domatic.errors import InputError
from domatic.formats.graphs import graph6
from domatic.model.families import NoSuchSize
from domatic.model.graph import Graph, check_size

Edge = tuple[int, int]

JOINS = ("copies", "chain", "ring", "hub")
ORDERS = ("copy", "vertex")

_ONE_VERTEX = "@"
_PAIR = re.compile(r"\s*([0-9]{1,9})\s*-\s*([0-9]{1,9})\s*")


@dataclass(frozen=True)
class Pattern:
    """A part, the way to repeat it, and a `fixed` graph that comes once and is numbered last.

    A link (u, v) joins vertex u of each copy to vertex v of the next copy, or for a hub to vertex
    v of the fixed graph. A tie (u, v) joins u of the last copy to v of the fixed graph. In the
    order "copy" the copies are numbered one after another, and in the order "vertex" all copies
    of vertex 0 come first.
    """

    part: Graph
    join: str = "copies"
    links: tuple[Edge, ...] = ()
    fixed: Graph | None = None
    ties: tuple[Edge, ...] = ()
    order: str = "copy"

    @classmethod
    def of(
        cls,
        part: str | None,
        join: str = "copies",
        links: str | None = None,
        fixed: str | None = None,
        ties: str | None = None,
        order: str = "copy",
    ) -> "Pattern":
        """The pattern that the family's parameters describe."""
        if part is None:
            raise InputError("give the part to repeat in graph6, as in part=Bw for a triangle")
        if join == "copies" and links:
            raise InputError("copies have no links; set join to chain, ring or hub")
        if join != "copies" and not links:
            raise InputError(f"a {join} needs links, as in links=0-0,1-2")
        if fixed is None and join == "hub":
            fixed = _ONE_VERTEX
        if ties and fixed is None:
            raise InputError("ties lead to the fixed graph, so set fixed too")
        repeated, once = _graph("part", part), None if fixed is None else _graph("fixed", fixed)
        fixed_size = once.n if once else 0
        linked = _pairs("links", links, repeated.n, fixed_size if join == "hub" else repeated.n)
        return cls(
            repeated, join, linked, once, _pairs("ties", ties, repeated.n, fixed_size), order
        )

    def parameters(self) -> dict[str, str]:
        """What `of` takes, without the optional ones that are not needed."""
        given = {
            "part": graph6.encode(self.part),
            "join": self.join,
            "links": ",".join(f"{u}-{v}" for u, v in self.links),
            "fixed": graph6.encode(self.fixed) if self.fixed else "",
            "ties": ",".join(f"{u}-{v}" for u, v in self.ties),
            "order": "" if self.order == "copy" else self.order,
        }
        return {name: value for name, value in given.items() if value}

    @property
    def fewest_copies(self) -> int:
        """In a shorter ring, links would fall together."""
        return 3 if self.join == "ring" else 1

    def size(self, copies: int) -> int:
        return copies * self.part.n + (self.fixed.n if self.fixed else 0)

    def copies_in(self, n: int) -> int:
        copies, spare = divmod(n - self.size(0), self.part.n)
        if spare or copies < self.fewest_copies:
            below = max(copies, self.fewest_copies)
            raise NoSuchSize(
                f"this family has no graph on {n} vertices; the nearest have "
                f"{self.size(below)} and {self.size(below + 1)}"
            )
        return copies

    def edges(self, copies: int) -> list[Edge]:
        inner, first_fixed = self.part.edges().tolist(), copies * self.part.n
        check_size(self.size(copies), copies * (len(inner) + len(self.links)))
        per_copy, per_vertex = (self.part.n, 1) if self.order == "copy" else (1, copies)

        def at(copy: int, v: int) -> int:
            return copy % copies * per_copy + v * per_vertex

        edges = [(at(i, u), at(i, v)) for i in range(copies) for u, v in inner]
        if self.join == "hub":
            edges += [(at(i, u), first_fixed + v) for i in range(copies) for u, v in self.links]
        else:
            linked = range(copies - (self.join == "chain"))
            edges += [(at(i, u), at(i + 1, v)) for i in linked for u, v in self.links]
        if self.fixed:
            edges += [(first_fixed + u, first_fixed + v) for u, v in self.fixed.edges().tolist()]
        return edges + [(at(copies - 1, u), first_fixed + v) for u, v in self.ties]

    def graph(self, copies: int) -> Graph:
        return Graph.from_edges(self.size(copies), self.edges(copies))


def _graph(name: str, line: str) -> Graph:
    try:
        graph = graph6.decode(line)
    except InputError as error:
        raise InputError(f"{name} must be a graph in graph6: {error}") from None
    if not graph.n:
        raise InputError(f"{name} must have a vertex")
    return graph


def _pairs(name: str, text: str | None, left: int, right: int) -> tuple[Edge, ...]:
    pairs = set()
    for word in text.split(",") if text else ():
        if not (match := _PAIR.fullmatch(word)):
            raise InputError(f"{name} must be pairs of vertices, as in 0-0,1-2, not {word!r}")
        u, v = int(match[1]), int(match[2])
        if u >= left or v >= right:
            raise InputError(
                f"{name} lead from 0..{left - 1} to 0..{right - 1}, so {u}-{v} cannot be one"
            )
        pairs.add((u, v))
    return tuple(sorted(pairs))
