"""`find_worst_case`: a hunt from Python, and its result."""

from __future__ import annotations

import html
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from domatic.errors import InputError
from domatic.formats.files import as_path
from domatic.formats.graphs import graph6
from domatic.formats.pattern import Pattern
from domatic.hunt.families import FamilyHunt
from domatic.hunt.picture import picture
from domatic.hunt.quarry import Quarry
from domatic.hunt.search import Hunt
from domatic.hunt.shapes import Space
from domatic.hunt.wording import USUAL_SECONDS, family_lines, graph_lines
from domatic.model.parameters import Values
from domatic.solving.registry import Named, portable

_SHOWN_COPIES = 3


@dataclass(frozen=True, repr=False)
class WorstCase:
    """The worst graph or family that a hunt found. A worse one may exist.

    `graph` is a networkx graph on 0..n-1, whose numbering matters. For one graph, `work` is the
    work on it. For a family, `graph` has three copies of the part, and the work grows as
    `base`^n. `how` says how that is known: "proved", by a "recurrence" that further members
    confirmed, "estimated" within `low` to `high`, or "extrapolated" from too few members for an
    interval. `family` and `parameters` are what `generate_graph` and `measure` take.
    """

    algorithm: str
    graph: Any
    stopped: str | None
    work: int | None = None
    count: int | None = None
    base: float | None = None
    how: str | None = None
    low: float | None = None
    high: float | None = None
    family: str | None = None
    parameters: Mapping[str, str] | None = None
    _lines: list[str] = field(default_factory=list)

    def _pattern(self) -> Pattern:
        if self.parameters is None:
            raise InputError("this is one graph; hunt with repeating=True for a family")
        return Pattern.of(**self.parameters)

    def sizes(self, most: int) -> list[int]:
        """The family's numbers of vertices, up to `most`."""
        pattern = self._pattern()
        return [*range(pattern.size(pattern.fewest_copies), most + 1, pattern.part.n)]

    def member(self, copies: int) -> Any:
        """The family's graph with so many copies of the part."""
        pattern = self._pattern()
        if not isinstance(copies, int) or copies < pattern.fewest_copies:
            raise InputError(f"copies must be a whole number from {pattern.fewest_copies} up")
        return pattern.graph(copies).to_networkx()

    def __repr__(self) -> str:
        return "\n  ".join([f"The worst case found for {self.algorithm}", *self._lines])

    def _repr_html_(self) -> str:
        title, *lines = (html.escape(line.strip()) for line in repr(self).splitlines())
        return f"<p><b>{title}</b><br/>{'<br/>'.join(lines)}</p>{picture(self.graph)}"


def find_worst_case(
    algorithm: Named,
    n: int,
    *,
    repeating: bool | str | Iterable[str] = False,
    objective: str = "work",
    connected: bool = False,
    max_degree: int | None = None,
    exact_degree: bool = False,
    options: Values | None = None,
    seed: int = 0,
    timeout: float | None = None,
    rounds: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    state: str | os.PathLike[str] | None = None,
) -> WorstCase:
    """Search for the graph on n vertices on which an algorithm does the most work.

    `algorithm` is a name, "file.py:name", a function `solve(graph, k)` or a `SearchTree`. With
    `repeating`, it searches for the family of highest base that repeats a part of up to n
    vertices: True allows "copies", "chain", "ring" and "hub", or name those that you want.
    The search takes 20 seconds unless `timeout` or `rounds` is given, and only one that ends by
    its `rounds` is sure to repeat. The other arguments are the options of `domatic hunt`.

    >>> found = find_worst_case("fgps", 4, repeating=True, objective="count", rounds=1)
    >>> round(found.base, 4), found.how, len(found.member(10))
    (1.5651, 'proved', 40)
    """
    if timeout is None and rounds is None:
        timeout = USUAL_SECONDS
    if n is None:
        raise InputError("n must be a whole number, not None")
    space = Space(connected, max_degree, exact_degree)
    quarry = Quarry(portable(algorithm), objective, options or {}, space)
    path = None if state is None else as_path(state)
    if not isinstance(repeating, bool | Iterable):
        raise InputError(f"repeating must be True, False or names of joins, not {repeating!r:.40}")
    if repeating:
        only = [repeating] if isinstance(repeating, str) else [] if repeating is True else repeating
        hunt = Hunt(quarry, n, seed, timeout, rounds, jobs, scheduler, repeating=True)
        plan = FamilyHunt(hunt, tuple(only))
        return _of_family(plan.facts(plan.search(path)))
    hunt = Hunt(quarry, n, seed, timeout, rounds, jobs, scheduler)
    return _of_graph(hunt.facts(hunt.search(path), hunt.n))


def _require_a_find(facts: Values) -> None:
    if facts["graph6"] is None:
        advice = "; give it a longer timeout or a smaller n" if facts["stopped"] else ""
        raise InputError(f"the hunt measured no graph that fits{advice}")


def _of_graph(facts: Values) -> WorstCase:
    _require_a_find(facts)
    graph = graph6.decode(facts["graph6"]).to_networkx()
    known = {"work": facts["work"], "count": facts.get("count")}
    return WorstCase(
        facts["algorithm"], graph, facts["stopped"], **known, _lines=graph_lines(facts)
    )


def _of_family(facts: Values) -> WorstCase:
    _require_a_find(facts)
    graph = Pattern.of(**facts["parameters"]).graph(_SHOWN_COPIES).to_networkx()
    known = {name: facts[name] for name in ("base", "how", "low", "high", "family", "parameters")}
    return WorstCase(
        facts["algorithm"], graph, facts["stopped"], **known, _lines=family_lines(facts)
    )
