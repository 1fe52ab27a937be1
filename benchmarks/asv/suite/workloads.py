"""A small fixed set of runs for each algorithm. Changing one means raising VERSION."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from domatic.fitting.samples import Run
from domatic.model.families import find_family
from domatic.model.graph import Graph
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

VERSION = "1"


class Workload(NamedTuple):
    family: str
    parameters: dict[str, object]
    sizes: Sequence[int]
    instances: int


_HARD_YES: dict[str, object] = {"degree": 3, "answer": "yes"}

WORKLOADS = {
    "auto": Workload("colouring", {}, range(60, 301, 60), 4),
    "brute-force": Workload("cycle", {}, range(8, 15), 1),
    "fgps": Workload("regular", {"degree": 4}, range(8, 29, 2), 6),
    "nae-sat": Workload("regular", {"degree": 4}, range(8, 21, 2), 6),
    "riege-rothe": Workload("regular", {"degree": 4}, range(6, 15), 4),
    "lawler": Workload("regular", {"degree": 4}, range(8, 17), 2),
    "inclusion-exclusion": Workload("regular", {"degree": 4}, range(10, 19), 1),
    "degree-branch": Workload("regular", {"degree": 4}, range(6, 15), 8),
    "degree-random": Workload("degree-mix", _HARD_YES, (7, 9, 12, 16, 20, 25, 30), 60),
    "schoening": Workload("degree-mix", _HARD_YES, (6, 8, 10, 13, 17, 21, 26), 60),
}


def graphs(name: str) -> list[Graph]:
    family, parameters, sizes, instances = WORKLOADS[name]
    found = find_family(family)
    return [generate(found, n, seed, parameters) for n in sizes for seed in range(instances)]


def runs(name: str, instances: Sequence[Graph]) -> Iterator[Run]:
    """Search to the end where the algorithm can, so that every rule has its share of the work."""
    algorithm = find_algorithm(name)
    options = {option.name: True for option in algorithm.parameters if option.name == "exhaustive"}
    for seed, graph in enumerate(instances):
        if algorithm.solver is None:
            yield Run(graph.n, Task(algorithm).count(graph).work)
        else:
            yield Run(graph.n, Task(algorithm, 3, seed=seed, options=options).solve(graph).work)
