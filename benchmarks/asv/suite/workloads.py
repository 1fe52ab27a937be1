"""A small fixed set of runs for each benchmark. Changing one means raising VERSION."""

import ast
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from .public import generated

VERSION = "1"

_CATALOGUE = Path(__file__).parents[3] / "domatic/algorithms/catalogue.py"


class Workload(NamedTuple):
    family: str
    parameters: dict[str, object]
    sizes: Sequence[int]
    instances: int

    def graphs(self) -> list[nx.Graph]:
        family, parameters, sizes, instances = self
        return [graph for n in sizes for graph in generated(family, n, instances, parameters)]


def _declared() -> list[str]:
    """The algorithms of the checkout that holds this suite, not those of the measured commit.

    asv tells a benchmark its parameter by position, so every commit must see the same list.
    """
    return [
        node.args[0].value
        for node in ast.walk(ast.parse(_CATALOGUE.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "Algorithm"
    ]


_HARD_YES: dict[str, object] = {"degree": 3, "answer": "yes"}
_QUARTIC: dict[str, object] = {"degree": 4}

_USUAL = Workload("regular", _QUARTIC, range(8, 17), 4)
_OWN = {
    "auto": Workload("colouring", {}, range(60, 301, 60), 4),
    "brute-force": Workload("cycle", {}, range(8, 15), 1),
    "fgps": Workload("regular", _QUARTIC, range(8, 29, 2), 6),
    "nae-sat": Workload("regular", _QUARTIC, range(8, 21, 2), 6),
    "riege-rothe": Workload("regular", _QUARTIC, range(6, 15), 4),
    "lawler": Workload("regular", _QUARTIC, range(8, 17), 2),
    "inclusion-exclusion": Workload("regular", _QUARTIC, range(10, 19), 1),
    "degree-branch": Workload("regular", _QUARTIC, range(6, 15), 8),
    "degree-random": Workload("degree-mix", _HARD_YES, (7, 9, 12, 16, 20, 25, 30), 60),
    "schoening": Workload("degree-mix", _HARD_YES, (6, 8, 10, 13, 17, 21, 26), 60),
}
WORKLOADS = _OWN | {name: _USUAL for name in _declared() if name not in _OWN}

# These are never run to the end: their work is estimated, or found exactly without running.
EFFORT = 60_000
ESTIMATED = {
    "fgps": Workload("regular", _QUARTIC, range(16, 65, 8), 4),
    "nae-sat": Workload("regular", _QUARTIC, range(16, 65, 8), 4),
    "riege-rothe": Workload("regular", _QUARTIC, range(12, 49, 6), 4),
    "lawler": Workload("regular", _QUARTIC, range(16, 65, 8), 4),
    "degree-branch": Workload("regular", _QUARTIC, range(16, 65, 8), 4),
}
EXACT = {
    "fgps on path": Workload("path", {}, range(8, 37), 1),
    "fgps on octahedra": Workload("octahedra", {}, range(6, 61, 6), 1),
    "degree-branch on star-chain": Workload("star-chain", _QUARTIC, range(5, 42, 4), 1),
}
