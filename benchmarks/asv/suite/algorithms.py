"""Each algorithm's time, memory, work and bases. Work and bases are alike on every machine.

A `setup` that raises NotImplementedError has asv skip what the measured commit lacks.
"""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx

import domatic

from . import public
from .workloads import EFFORT, ESTIMATED, EXACT, VERSION, WORKLOADS

_LISTERS = ("fgps",)
_EXACT_EFFORT = 3_000_000


class Run(NamedTuple):
    n: int
    work: int
    seconds: float


def _runs(name: str, graphs: Sequence[nx.Graph]) -> list[Run]:
    """Search to the end where the algorithm can, so that every rule has its share of the work."""
    if name in _LISTERS:
        facts = public.counted(name, graphs)
    else:
        options = {"exhaustive": True} if public.has_option(name, "exhaustive") else {}
        solutions = (
            domatic.solve(graph, 3, algorithm=name, seed=seed, options=options)
            for seed, graph in enumerate(graphs)
        )
        facts = [{"work": solution.work, "seconds": solution.seconds} for solution in solutions]
    return [Run(len(g), f["work"], f["seconds"]) for g, f in zip(graphs, facts, strict=True)]


class _Prepared:
    param_names = ("algorithm",)
    timeout = 600  # the first benchmark of a commit compiles its kernels

    def setup(self, name: str) -> None:
        if not public.has_algorithm(name):
            raise NotImplementedError(name)
        if not hasattr(self, "graphs"):  # asv sets up again before each repeat
            self.graphs = WORKLOADS[name].graphs()


class Cost(_Prepared):
    params = (tuple(WORKLOADS),)
    version = VERSION
    rounds, repeat, number, warmup_time = 1, 3, 1, 0
    _seconds = 0.0

    def timer(self) -> float:
        """The seconds that the runs report, which leave out reading and converting the graphs."""
        return self._seconds

    def setup_cache(self) -> None:
        """Compile in a process apart, so that the compiler's memory is in no peak."""
        for name in filter(public.has_algorithm, WORKLOADS):
            workload = WORKLOADS[name]
            _runs(name, workload._replace(instances=min(workload.instances, 4)).graphs())

    setup_cache.timeout = 1200

    def time_runs(self, name: str) -> None:
        self._seconds += sum(run.seconds for run in _runs(name, self.graphs))

    def peakmem_runs(self, name: str) -> None:
        _runs(name, self.graphs[-1:])


class Work(_Prepared):
    params = (tuple(WORKLOADS),)
    version = VERSION
    unit = "units of work"

    def track_work(self, name: str) -> float:
        return sum(run.work for run in _runs(name, self.graphs))


class Growth(_Prepared):
    params = (tuple(name for name in WORKLOADS if name != "auto"),)
    version = VERSION
    unit = "base"

    def track_base(self, name: str) -> float:
        return public.fitted((run.n, run.work) for run in _runs(name, self.graphs))["base"]


class _Sharp:
    param_names = ("series",)
    timeout = 600

    def setup(self, name: str) -> None:
        if not hasattr(domatic, "estimate_work"):
            raise NotImplementedError(name)


def _estimates(name: str, graphs: Sequence[nx.Graph], effort: int) -> list[tuple[int, float]]:
    found = [(len(g), domatic.estimate_work(g, name, effort=effort).work) for g in graphs]
    if missing := [n for n, work in found if work is None]:
        raise RuntimeError(f"{name} has no estimate at n = {missing[0]}")
    return found


class Estimated(_Sharp):
    params = (tuple(ESTIMATED),)
    version = VERSION
    unit = "base"

    def track_estimated_base(self, name: str) -> float:
        return public.fitted(_estimates(name, ESTIMATED[name].graphs(), EFFORT))["base"]


class Exact(_Sharp):
    params = (tuple(EXACT),)
    version = VERSION
    unit = "base"

    def track_exact_base(self, name: str) -> float:
        fit = public.fitted(_estimates(name.split()[0], EXACT[name].graphs(), _EXACT_EFFORT))
        if not fit["exact"]:
            raise RuntimeError(f"the work of {name} obeys no recurrence")
        return fit["base"]
