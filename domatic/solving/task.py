"""The one way in to every solver and lister: check the question, time the run, check the answer."""

from __future__ import annotations

import time
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from typing import Any, Literal

import numpy as np

from domatic.engine import AUTO
from domatic.errors import CheckError, InputError
from domatic.kernels.budget import Budget, Stop
from domatic.model.contract import Algorithm, Finding, Request, Watcher
from domatic.model.cover import Cover, Variant
from domatic.model.graph import Graph, IntArray
from domatic.model.parameters import Parameter, Values, resolve
from domatic.model.two_sets import forest_sides
from domatic.solving.certificates import bound_by_degree, bound_by_solver
from domatic.verify.partitions import colouring_fault

Answer = Literal["yes", "no", "unknown"]

_LIMITS = (
    Parameter("k", int, None, minimum=1),
    Parameter("timeout", float, None, minimum=0),
    Parameter("work_limit", int, None, minimum=0),
    Parameter("seed", int, 0),
    Parameter("threads", int, 1, minimum=1, maximum=1024),
    Parameter("certify", bool, False),
)

_warm: set[tuple[str, object, bool, str]] = set()


@dataclass(frozen=True)
class Solution:
    """What a solver established about one graph.

    `lower` and `upper` are proved bounds on the domatic number. `partition` holds verified
    dominating sets in the graph's own labels: k of them after a "yes", `lower` of them when no
    k was asked, and None otherwise. `answer` is None when no k was asked. `stopped` names the
    limit that cut the run off, and `reason` says where `upper` comes from. `certificate` says
    the same for a checker, and `variant` is None for the plain problem.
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
    certificate: Mapping[str, Any] | None = None
    variant: Mapping[str, Any] | None = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C in a solver that had bounds to show for its work."""

    def __init__(self, solution: Solution) -> None:
        super().__init__()
        self.solution = solution


@dataclass(frozen=True)
class Count:
    """The number of minimal dominating sets; after a stop, a lower bound."""

    count: int
    work: int
    seconds: float
    stopped: Stop | None


@dataclass(frozen=True)
class Task:
    """An algorithm with its question and limits, ready for any number of graphs.

    With `certify`, each solution's certificate is one that `verify` can follow to its end.
    """

    algorithm: Algorithm
    k: int | None = None
    timeout: float | None = None
    work_limit: int | None = None
    seed: int = 0
    threads: int = 1
    options: Values = field(default_factory=dict)
    variant: Variant = field(default_factory=Variant)
    certify: bool = False

    def __post_init__(self) -> None:
        given = {limit.name: getattr(self, limit.name) for limit in _LIMITS}
        checked = resolve(_LIMITS, given, "limit")
        what = f"option of {self.algorithm.name}"
        checked["options"] = resolve(self.algorithm.parameters, self.options, what)
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        self.algorithm.check_k(self.k)
        if not (self.variant.usual or self.algorithm.variants):
            raise InputError(f"{self.algorithm.name} solves the plain problem only; auto does more")

    def _request(self, cover: Cover | None = None, watcher: Watcher | None = None) -> Request:
        k = self.k if self.algorithm.any_k else 3
        budget = Budget.starting_now(self.work_limit, self.timeout)
        return Request(
            k, budget, self.seed, self.options, self.threads, cover, watcher, self.certify
        )

    def warm_up(self, listing: bool = False) -> None:
        """Compile or load the kernels, once in a process, so that no run is timed with that."""
        key = (self.algorithm.name, self.algorithm.solver, listing, str(self.options))
        if key in _warm:
            return
        triangle = Graph.from_edges(3, [(0, 1), (1, 2), (2, 0)])
        seconds = self.timeout if callable(self.algorithm.solver) else None  # another's may hang
        request = Request(3, Budget.starting_now(None, seconds), 0, self.options)
        if listing:
            self.algorithm.load_lister()(triangle, request).count()
        else:
            self.algorithm.load_solver()(triangle, request)
        _warm.add(key)

    def solve(self, graph: Graph, watcher: Watcher | None = None) -> Solution:
        """The verified answer. `watcher` hears of the bounds as they close, if the solver tells."""
        solver = self.algorithm.load_solver()
        self.algorithm.check_size(graph.n)
        self.warm_up()
        started = time.perf_counter()
        cover = self.variant.cover(graph)
        request = self._request(cover, watcher)
        by_degree = int(cover.sizes.min()) if graph.n else 0
        degree_decides = (request.k or 1) > by_degree
        if not by_degree or (degree_decides and not self.options.get("exhaustive")):
            finding = Finding(0, counters=dict.fromkeys(self.algorithm.counters, 0))
        else:
            finding = solver(graph, request)
        if self.certify and finding.upper is not None and finding.upper < by_degree:
            finding = self._certified(graph, request, finding)
        solution = self._conclude(graph, cover, by_degree, finding, started)
        if finding.stopped == "interrupt":
            raise Interrupted(solution)
        return solution

    def _certified(self, graph: Graph, request: Request, finding: Finding) -> Finding:
        """Let `auto` prove a bound that came without a proof. If it cannot, the bound goes."""
        if finding.upper is None or finding.packing or finding.proof:
            return finding
        budget, k = Budget(deadline=request.budget.deadline), finding.upper + 1
        again = AUTO.load_solver()(graph, replace(request, k=k, budget=budget, options={}))
        if again.colours is not None:
            name = self.algorithm.name
            raise CheckError(f"{name} claims at most {finding.upper} sets where there are {k}")
        return replace(
            finding,
            upper=again.upper,
            packing=again.packing,
            proof=again.proof,
            stopped=again.stopped or finding.stopped,
            untimed=finding.untimed + again.untimed,
        )

    def _conclude(
        self, graph: Graph, cover: Cover, by_degree: int, finding: Finding, started: float
    ) -> Solution:
        upper = by_degree if finding.upper is None else min(finding.upper, by_degree)
        if upper == by_degree:
            reason, certificate = bound_by_degree(cover, self.variant)
        else:
            reason, certificate = bound_by_solver(cover, upper, finding)
        colours = finding.colours
        if colours is None and self.k is None and by_degree:
            unsplit = np.zeros(len(cover.sensors), dtype=np.int64)
            colours = forest_sides(cover.offsets, cover.members) if cover.plain else unsplit
        partition = None if colours is None else self._verified(cover, colours)
        for_free = min(1 + cover.plain, by_degree)
        if (shown := max(len(partition or ()), for_free)) > upper:
            raise CheckError(
                f"{self.algorithm.name} claims at most {upper} sets where there are {shown}"
            )
        answer: Answer | None = None
        if self.k is None:
            partition = partition or []
        else:
            found = partition is not None and len(partition) >= self.k
            answer = "yes" if found else "no" if upper < self.k else "unknown"
            partition = _merged(partition, self.k) if partition and found else None
        return Solution(
            vertices=graph.n,
            edges=graph.edge_count,
            algorithm=self.algorithm.name,
            k=self.k,
            answer=answer,
            lower=max(len(partition or ()), for_free),
            upper=upper,
            partition=partition,
            work=finding.work,
            seconds=time.perf_counter() - started - finding.untimed,
            stopped=finding.stopped,
            reason=reason,
            error_probability=finding.error_probability,
            counters=finding.counters,
            certificate=certificate,
            variant=self.variant.record(),
        )

    def _verified(self, cover: Cover, colours: IntArray) -> list[list[Hashable]]:
        """The classes in the user's labels. Each vertex has one colour, so they are a partition."""
        labels = cover.sensors
        fault: str | None = "it does not give each vertex one class"
        if colours.shape == (len(labels),) and colours.min() >= 0:
            sizes = np.bincount(colours).tolist()
            if 0 in sizes:
                return self._verified(cover, np.unique(colours, return_inverse=True)[1])
            colours = colours.astype(np.min_scalar_type(-len(sizes)))  # narrow ones sort by radix
            fault = colouring_fault(cover.offsets, cover.members, colours, len(sizes))
        if fault:
            raise CheckError(f"{self.algorithm.name} gave a wrong partition: {fault}")
        order = colours.argsort(kind="stable").tolist()
        if not (isinstance(labels, range) and labels == range(len(labels))):
            order = [labels[v] for v in order]
        return [order[start:end] for start, end in pairwise(accumulate(sizes, initial=0))]

    def count(self, graph: Graph, *, visit: bool = True) -> Count:
        """Without `visit`, an algorithm that can count the sets by other means does so."""
        lister = self.algorithm.load_lister()
        counter = None if visit else self.algorithm.load_set_counter()
        self.algorithm.check_size(graph.n)
        if not graph.n:
            return Count(1, 0, 0.0, None)
        if counter is None:
            self.warm_up(listing=True)
        started, request = time.perf_counter(), self._request()
        finding = counter(graph, request) if counter else lister(graph, request).count()
        seconds = time.perf_counter() - started - finding.untimed
        return Count(finding.counters["sets"], finding.work, seconds, finding.stopped)

    def sets(self, graph: Graph) -> Iterator[list[Hashable]]:
        """The minimal dominating sets. The graph without vertices has one, the empty set."""
        lister = self.algorithm.load_lister()
        self.algorithm.check_size(graph.n)
        if not graph.n:
            return iter([[]])
        labels = graph.labels
        return ([labels[v] for v in members] for members in lister(graph, self._request()))


def _merged(partition: list[list[Hashable]], k: int) -> list[list[Hashable]]:
    """Exactly k classes. A superset of a dominating set dominates."""
    return [*partition[: k - 1], [v for members in partition[k - 1 :] for v in members]]
