"""The one way in to every solver and lister: check the question, time the run, verify the answer."""

from __future__ import annotations

import time
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from domatic.algorithms.contract import Algorithm, Finding, Request
from domatic.algorithms.two_sets import two_sets
from domatic.errors import CheckError
from domatic.graph import Graph, IntArray
from domatic.kernels.budget import Budget, Stop
from domatic.parameters import Parameter, Values, resolve
from domatic.verify import partition_fault

Answer = Literal["yes", "no", "unknown"]

_LIMITS = (
    Parameter("k", int, None, minimum=1),
    Parameter("timeout", float, None, minimum=0),
    Parameter("work_limit", int, None, minimum=0),
    Parameter("seed", int, 0),
    Parameter("threads", int, 1, minimum=1, maximum=1024),
)

_warm: set[tuple[str, bool, str]] = set()


@dataclass(frozen=True)
class Solution:
    """What a solver established about one graph.

    `lower` and `upper` are proved bounds on the domatic number. `partition` holds verified
    dominating sets in the graph's own labels: k of them after a "yes", `lower` of them when no
    k was asked, and None otherwise. `answer` is None when no k was asked. `stopped` names the
    limit that cut the run off, and `reason` says where `upper` comes from.
    """

    vertices: int
    edges: int
    algorithm: str
    k: int | None
    answer: Answer | None
    lower: int
    upper: int
    partition: list[list[Hashable]] | None
    work: int
    seconds: float
    stopped: Stop | None
    reason: str
    error_probability: float | None
    counters: Mapping[str, int]


@dataclass(frozen=True)
class Count:
    """The number of minimal dominating sets; after a stop, the number visited so far."""

    count: int
    work: int
    seconds: float
    stopped: Stop | None


@dataclass(frozen=True)
class Task:
    """An algorithm with its question and limits, ready for any number of graphs."""

    algorithm: Algorithm
    k: int | None = None
    timeout: float | None = None
    work_limit: int | None = None
    seed: int = 0
    threads: int = 1
    options: Values = field(default_factory=dict)

    def __post_init__(self) -> None:
        given = {limit.name: getattr(self, limit.name) for limit in _LIMITS}
        checked = resolve(_LIMITS, given, "limit")
        what = f"option of {self.algorithm.name}"
        checked["options"] = resolve(self.algorithm.parameters, self.options, what)
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        self.algorithm.check_k(self.k)

    def _request(self) -> Request:
        k = self.k if self.algorithm.any_k else 3
        budget = Budget.starting_now(self.work_limit, self.timeout)
        return Request(k, budget, self.seed, self.options, self.threads)

    def warm_up(self, listing: bool = False) -> None:
        """Compile or load the kernels, once in a process, so that no run is timed with that."""
        key = (self.algorithm.name, listing, str(self.options))
        if key in _warm:
            return
        triangle = Graph.from_edges(3, [(0, 1), (1, 2), (2, 0)])
        request = Request(3, Budget(), 0, self.options)
        if listing:
            self.algorithm.load_lister()(triangle, request).count()
        else:
            self.algorithm.load_solver()(triangle, request)
        _warm.add(key)

    def solve(self, graph: Graph) -> Solution:
        solver = self.algorithm.load_solver()
        self.algorithm.check_size(graph.n)
        self.warm_up()
        started = time.perf_counter()
        request = self._request()
        degree_decides = (request.k or 1) > _degree_bound(graph)
        if not graph.n or (degree_decides and not self.options.get("exhaustive")):
            finding = Finding(0, counters=dict.fromkeys(self.algorithm.counters, 0))
        else:
            finding = solver(graph, request)
        solution = self._conclude(graph, finding)
        return replace(solution, seconds=time.perf_counter() - started)

    def _conclude(self, graph: Graph, finding: Finding) -> Solution:
        upper, reason = _degree_bound(graph), _degree_reason(graph)
        if finding.upper is not None and finding.upper < upper:
            upper, reason = finding.upper, f"a complete search found no {finding.upper + 1} sets"
        colours = finding.colours
        if colours is None and self.k is None:
            colours = two_sets(graph)
        partition = None if colours is None else self._verified(graph, colours)
        lower = max(len(partition or ()), min(2, _degree_bound(graph)))
        if lower > upper:
            raise CheckError(
                f"{self.algorithm.name} claims at most {upper} sets where there are {lower}"
            )
        answer: Answer | None = None
        if self.k is not None:
            found = partition is not None and len(partition) >= self.k
            answer = "yes" if found else "no" if upper < self.k else "unknown"
            partition = _merged(partition, self.k) if partition and found else None
        return Solution(
            vertices=graph.n,
            edges=graph.edge_count,
            algorithm=self.algorithm.name,
            k=self.k,
            answer=answer,
            lower=lower,
            upper=upper,
            partition=partition,
            work=finding.work,
            seconds=0.0,
            stopped=finding.stopped,
            reason=reason,
            error_probability=finding.error_probability,
            counters=finding.counters,
        )

    def _verified(self, graph: Graph, colours: IntArray) -> list[list[Hashable]]:
        classes = [np.flatnonzero(colours == colour).tolist() for colour in np.unique(colours)]
        fault = partition_fault(range(graph.n), graph.edges().tolist(), classes)
        if fault:
            raise CheckError(f"{self.algorithm.name} gave a wrong partition: {fault}")
        return [[graph.labels[v] for v in members] for members in classes]

    def count(self, graph: Graph) -> Count:
        lister = self.algorithm.load_lister()
        self.algorithm.check_size(graph.n)
        if not graph.n:
            return Count(1, 0, 0.0, None)
        self.warm_up(listing=True)
        started = time.perf_counter()
        finding = lister(graph, self._request()).count()
        seconds = time.perf_counter() - started
        return Count(finding.counters["sets"], finding.work, seconds, finding.stopped)

    def sets(self, graph: Graph) -> Iterator[list[Hashable]]:
        """The minimal dominating sets. The graph without vertices has one, the empty set."""
        lister = self.algorithm.load_lister()
        self.algorithm.check_size(graph.n)
        if not graph.n:
            return iter([[]])
        labels = graph.labels
        return ([labels[v] for v in members] for members in lister(graph, self._request()))


def _degree_bound(graph: Graph) -> int:
    """Every class needs a vertex of the smallest closed neighbourhood."""
    return graph.min_degree + 1 if graph.n else 0


def _degree_reason(graph: Graph) -> str:
    if not graph.n:
        return "the graph has no vertices"
    label, degree = graph.labels[int(graph.degrees.argmin())], graph.min_degree
    kind = {0: "is isolated", 1: "is a leaf"}.get(degree, f"has degree {degree}")
    return f"vertex {label!r} {kind}"


def _merged(partition: list[list[Hashable]], k: int) -> list[list[Hashable]]:
    """Exactly k classes. A superset of a dominating set dominates."""
    return [*partition[: k - 1], [v for members in partition[k - 1 :] for v in members]]
