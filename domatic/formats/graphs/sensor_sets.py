"""Sensors and targets: each line is a target, a colon, and the sensors that see it.

Such a file is also the adjacency list of a bipartite graph, which is how `verify` reads it.
"""

import re

from domatic.formats.faults import Fault, shown
from domatic.formats.text import check_line_lengths, filled_lines, open_source
from domatic.model.graph import Graph

# Readers of adjacency lists give these a meaning, so `verify` would see other names.
_PUNCTUATION = re.compile('[,;:#"]')


def read_sets(file: str) -> tuple[Graph, tuple[str, ...]]:
    """The graph that joins each target to its sensors, and the targets."""
    index: dict[str, int] = {}
    targets: dict[str, int] = {}
    edges = []
    with open_source(file) as source:
        check_line_lengths(source.text)
        for number, line in filled_lines(source.text, "#"):
            head, colon, rest = line.partition(":")
            target, sensors = head.strip(), rest.split()
            if not colon or len(head.split()) != 1:
                raise Fault(f"expected 'target: sensor sensor ...', not {shown(line)}", number)
            if mark := _PUNCTUATION.search(head + rest):
                raise Fault(
                    f"a name cannot hold {mark[0]!r}; only spaces go between sensors", number
                )
            if target in targets:
                raise Fault(f"target {shown(target)} is on line {targets[target]} too", number)
            targets[target] = number
            for name in [target] * (target in index) + sensors:
                if name in targets:
                    raise Fault(f"{shown(name)} names both a target and a sensor", number)
            row = [index.setdefault(name, len(index)) for name in (target, *sensors)]
            edges += [(row[0], v) for v in row[1:]]
        if not targets:
            raise Fault("there are no targets")
    return Graph.from_edges(len(index), edges, tuple(index)), tuple(targets)
