"""The public functions. They leave a networkx graph unchanged, and answer in its labels.

Loops, repeated edges, directions and weights are ignored. An algorithm is a name from
`domatic list`, "file.py:name", or a function `solve(graph, k)`.
"""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from domatic.errors import InputError
from domatic.estimates.result import WorkEstimate
from domatic.estimates.task import Estimation
from domatic.formats.files import as_path
from domatic.model.cover import Variant
from domatic.model.families import find_family
from domatic.model.graph import Graph
from domatic.model.parameters import Parameter, Values
from domatic.solving.instances import generate
from domatic.solving.registry import Named, find_algorithm
from domatic.solving.task import Solution, Task
from domatic.verify.partitions import partition_fault

if TYPE_CHECKING:
    from domatic.report.study_results import StudyResults


def solve(
    graph: Any,
    k: int | None = None,
    *,
    algorithm: Named = "auto",
    timeout: float | None = None,
    work_limit: int | None = None,
    seed: int = 0,
    threads: int = 1,
    options: Values | None = None,
    total: bool = False,
    radius: int = 1,
    targets: Iterable[Hashable] | None = None,
    certify: bool = False,
) -> Solution:
    """Decide whether the graph splits into k dominating sets, or without k find the most.

    A run that reaches `timeout` seconds or `work_limit` gives the bounds proved so far.
    With `total` a vertex does not dominate itself, and with `radius` it dominates all within
    that many hops. With `targets` only those need dominating, and only the others are split.
    With `certify` the certificate holds all that `domatic verify --strict` needs.

    >>> import networkx as nx
    >>> solve(nx.cycle_graph(6), 3).answer
    'yes'
    """
    variant = Variant(total, radius, None if targets is None else tuple(targets))
    limits = (timeout, work_limit, seed, threads)
    task = Task(find_algorithm(algorithm), k, *limits, options or {}, variant, certify)
    return task.solve(Graph.from_networkx(graph))


def domatic_number(
    graph: Any, *, algorithm: Named = "auto", seed: int = 0, threads: int = 1
) -> int:
    """The most disjoint dominating sets that the graph splits into; 0 if it has no vertices.

    >>> import networkx as nx
    >>> domatic_number(nx.petersen_graph())
    2
    """
    if not (found := find_algorithm(algorithm)).any_k:
        raise InputError(f"{found.name} does not compute the domatic number; auto does")
    solution = solve(graph, algorithm=algorithm, seed=seed, threads=threads)
    if solution.lower < solution.upper:
        raise InputError(f"{found.name} shows only {solution.lower} to {solution.upper} sets")
    return solution.lower


def minimal_dominating_sets(
    graph: Any, *, algorithm: str = "auto", threads: int = 1
) -> Iterator[frozenset[Hashable]]:
    """Each dominating set that holds no smaller one, once, as a stream.

    >>> import networkx as nx
    >>> sorted(map(sorted, minimal_dominating_sets(nx.path_graph(3))))
    [[0, 2], [1]]
    """
    task = Task(find_algorithm(algorithm), threads=threads)
    return map(frozenset, task.sets(Graph.from_networkx(graph)))


def is_domatic_partition(graph: Any, partition: Iterable[Iterable[Hashable]]) -> bool:
    """Whether every vertex is in exactly one class and every class dominates the graph.

    >>> import networkx as nx
    >>> is_domatic_partition(nx.path_graph(3), [[1], [0, 2]])
    True
    """
    return partition_fault(graph.nodes, graph.edges(), partition) is None


def generate_graph(family: str, n: int, *, seed: int = 0, **parameters: Any) -> Any:
    """The graph that `domatic generate` writes, as a networkx graph on the vertices 0..n-1.

    >>> generate_graph("regular", 10, degree=4).number_of_edges()
    20
    """
    n, seed = Parameter("n", int, None).convert(n), Parameter("seed", int, 0).convert(seed)
    return generate(find_family(family), n, seed, parameters).to_networkx()


def estimate_work(
    graph: Any,
    algorithm: Named,
    *,
    seed: int = 0,
    timeout: float | None = None,
    effort: int | None = None,
    options: Values | None = None,
) -> WorkEstimate:
    """The work of an exhaustive run for k = 3, or the expected tries, without making the run.

    The algorithm is one of ours or a `SearchTree`. An `effort` of a million takes about a second,
    and repeats on any machine; with neither limit it is three million.

    >>> estimate_work(generate_graph("path", 20), "fgps").exact
    True
    """
    estimation = Estimation(find_algorithm(algorithm), effort, timeout, seed, options or {})
    return estimation.estimate(Graph.from_networkx(graph))


def measure(
    algorithm: Named | Iterable[Named],
    family: str,
    sizes: Iterable[int],
    *,
    parameters: Values | None = None,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    **series_keys: Any,
) -> StudyResults:
    """Run an algorithm, or a list of them, on a family at growing sizes, as `domatic run` does.

    A function may live in a notebook. It returns k sets of vertices, or None, or a dict with
    that `partition` and the `work` to be fitted; without `work` its time is fitted. The other
    keywords are the keys of a study's `[[series]]`, such as `instances` and `run_seconds`, and
    `seed` and `title`. The records go into `out`, where the same call resumes, or into a
    temporary folder.

    Raises `DomaticError` if the solver raises, gives a wrong answer or finishes no run.
    """
    from domatic.report.study_results import StudyResults
    from domatic.study.direct import described_study, run_described

    keys = {"family": family, "sizes": sizes, "parameters": parameters, **series_keys}
    folder = None if out is None else as_path(out)
    study = described_study(algorithm, keys)
    return StudyResults(*run_described(study, folder, jobs, scheduler, progress))


def load_study(folder: str | os.PathLike[str]) -> StudyResults:
    """The results in a folder that `measure` or `domatic run` wrote. It runs none of their code."""
    from domatic.report.study_results import StudyResults
    from domatic.study.folder import load

    return StudyResults(as_path(folder), load(as_path(folder)))
