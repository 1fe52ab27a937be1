"""Families that repeat a small part: any that you describe, and the worst that we have found.

docs/hunt.md says why ours are hard, and results/scripts/forced_bases.py proves their bases.
"""

from collections.abc import Callable
from itertools import combinations
from typing import Any

from domatic.formats.graphs import graph6
from domatic.formats.pattern import JOINS, ORDERS, Pattern
from domatic.model.families import Family
from domatic.model.graph import Graph
from domatic.model.parameters import Parameter, Values

from .pairing import Edge

# A K5 with a triangle on each edge. hunt/trap.py says what it does.
_TRAP = "N~~DCaGWA_H?K?I?B??"


def repeating(n: int, seed: int, **values: Any) -> list[Edge]:
    pattern = Pattern.of(**values)
    return pattern.edges(pattern.copies_in(n))


def _named(name: str, summary: str, values: Callable[..., Values], *own: Parameter) -> Family:
    def build(n: int, seed: int, **given: Any) -> list[Edge]:
        return repeating(n, seed, **values(**given))

    return Family(name, summary, build, own, random=False, as_repeating=values)


def _found(name: str, summary: str, **values: str) -> Family:
    return _named(name, summary, lambda: values)


def _clique(degree: int) -> Values:
    edges = list(combinations(range(degree + 1), 2))
    return {"part": graph6.encode(Graph.from_edges(degree + 1, edges))}


FAMILIES = (
    Family(
        "repeating",
        "a small part as disjoint copies, along a chain or ring, or around a hub",
        repeating,
        (
            Parameter("part", str, None, "the graph to repeat, in graph6"),
            Parameter("join", str, "copies", "how it is repeated", choices=JOINS),
            Parameter("links", str, None, "u-v,...: from each copy to the next, or to the hub"),
            Parameter("fixed", str, None, "a graph that comes once, such as the hub, in graph6"),
            Parameter("ties", str, None, "u-v,...: from the last copy to the fixed graph"),
            Parameter("order", str, "copy", "number by copy, or by vertex", choices=ORDERS),
        ),
        random=False,
        as_repeating=dict,
    ),
    _named(
        "cliques",
        "disjoint cliques on D + 1 vertices, which take moebius to its bound",
        _clique,
        Parameter("degree", int, 3, "D, the degree", 0, 1000),
    ),
    _found(
        "fgps-copies",
        "Clebsch graphs, the worst family that we know for fgps",
        part="Osa?iHOIzCHOEQKP@dHHK",
    ),
    _found("lawler-copies", "the worst family that we know for lawler", part="KVfFT|}pPXnR"),
    _found("riege-rothe-copies", "the worst family that we know for riege-rothe", part="Gn}~n["),
    _found(
        "sat-trap",
        "the worst family that we know for nae-sat; its SAT step is exponential too",
        part="Er]w",
        join="hub",
        links="0-3,1-1,2-4,3-1,4-0,5-1",
        fixed=_TRAP,
    ),
)
