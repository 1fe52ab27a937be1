"""Families of graphs by name. They are found through the entry-point group `domatic.families`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from domatic.errors import InputError, unknown_name
from domatic.model.graph import Graph
from domatic.model.parameters import Parameter, Values

Edges = Sequence[tuple[int, int]]


class NoSuchSize(InputError):
    """The family has no graph on this many vertices. A study passes over such a size."""


@dataclass(frozen=True)
class Family:
    """`build(n, seed, **values)` gives the edges of a graph on the vertices 0..n-1.

    A family that is not `random` has one graph of each size, whatever the seed. If it repeats a
    part, `as_repeating(**values)` gives the parameters with which `repeating` builds the same.
    """

    name: str
    summary: str
    build: Callable[..., Edges]
    parameters: tuple[Parameter, ...] = ()
    random: bool = True
    as_repeating: Callable[..., Values] | None = None

    def graph(self, n: int, seed: int, values: Values) -> Graph:
        return Graph.from_edges(n, self.build(n, seed, **values))


def _build_plug_in(entry: EntryPoint, n: int, seed: int) -> Any:
    """A plug-in is a function of n and a seed that gives a networkx graph, or None."""
    try:
        built = entry.load()(n, seed)
    except Exception as error:
        raise InputError(f"the family {entry.name} failed: {error!r}") from error
    if built is None:
        raise NoSuchSize(f"{entry.name} has no graph on {n} vertices")
    graph = Graph.from_networkx(built)
    if graph.n != n:
        raise InputError(f"the family {entry.name} gave {graph.n} vertices when asked for {n}")
    return graph.edges()


@cache
def families() -> dict[str, Family]:
    """Ours, then those of other packages, which load only when used and cannot replace ours."""
    entries = {entry.name: entry for entry in entry_points(group="domatic.families")}
    known = {family.name: family for family in entries.pop("builtin").load()}
    for name, entry in sorted(entries.items()):
        known.setdefault(name, Family(name, f"from {entry.value}", partial(_build_plug_in, entry)))
    return known


def find_family(name: str) -> Family:
    known = families()
    if not isinstance(name, str) or name not in known:
        raise unknown_name("family", name, known)
    return known[name]
