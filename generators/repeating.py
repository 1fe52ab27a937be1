"""Any member of a family that repeats a small part, such as `hunt --repeating` finds."""

from typing import Any

from domatic.formats.pattern import JOINS, ORDERS, Pattern
from domatic.model.families import Family
from domatic.model.parameters import Parameter

from .pairing import Edge


def repeating(n: int, seed: int, **values: Any) -> list[Edge]:
    pattern = Pattern.of(**values)
    return pattern.edges(pattern.copies_in(n))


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
)
