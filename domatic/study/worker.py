"""The process in which runs happen: `python -m domatic.study.worker LIFELINE`.

It reads one job a line and writes one message a line: `started` once the instance is there and
the kernels are compiled, then `ended`; or `passed` or `error` in their place. After `ended and
unfit` it wants to be replaced.
"""

from __future__ import annotations

import json
import os
import resource
import signal
import statistics
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from domatic.errors import CheckError, DomaticError, InputError
from domatic.estimates.result import WorkEstimate
from domatic.estimates.task import Estimation
from domatic.model.contract import Algorithm
from domatic.model.families import NoSuchSize, find_family
from domatic.model.graph import Graph
from domatic.solving.calls import SolverFailed
from domatic.solving.foreign import ForeignSolver, stored_algorithm
from domatic.solving.instances import generate
from domatic.solving.processes import adopt_orphans, descendants, is_running, kill_descendants
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task
from domatic.study.environment import this_environment
from domatic.study.inputs import family_digest, solver_digest
from domatic.study.jobs import Job

Send = Callable[[str, Any], None]

_LEAST_ORACLE_SECONDS = 10.0
_CACHED_VERTICES = 1000
_START_UP_PROBES = 5
_SECOND_EFFORT = 4  # times the first
_OTHER_FILE = "was edited after the study began, or a node has another copy of it"

_start_ups: dict[object, float] = {}


@lru_cache(maxsize=64)
def _foreign(name: str, declaration: str, home: str, sources: str | None) -> Algorithm:
    declared = json.loads(declaration)
    if sources and sources != solver_digest(name, declared, Path(home)):
        raise InputError(f"the source of {name} {_OTHER_FILE}")
    return stored_algorithm(name, declared, Path(home)) if declared else find_algorithm(name)


def _algorithm(job: Job) -> Algorithm:
    if job.foreign:
        return _foreign(job.algorithm, json.dumps(job.declaration), job.home, job.sources)
    return find_algorithm(job.algorithm)


def _start_up(task: Task) -> float:
    """A command's median time on a triangle. One that misses the time limit is not tried again."""
    if (solver := task.algorithm.solver) not in _start_ups:
        triangle, seconds = Graph.from_edges(3, [(0, 1), (1, 2), (2, 0)]), []
        for _ in range(_START_UP_PROBES):
            solution = replace(task, k=3).solve(triangle)
            seconds.append(solution.seconds)
            if solution.stopped:
                break
        _start_ups[solver] = round(statistics.median(seconds), 7)
    return _start_ups[solver]


@lru_cache(maxsize=4096)
def _instance(family: str, parameters: str, n: int, seed: int) -> Graph | None:
    try:
        return generate(find_family(family), n, seed, json.loads(parameters))
    except NoSuchSize:
        return None


def _truth(job: Job, graph: Graph) -> str | None:
    """The exact answer, which keeps yes- and no-instances apart and checks every "no"."""
    if job.k == 3 and job.parameters.get("answer", "any") != "any":
        return str(job.parameters["answer"])
    if job.k is None or (job.algorithm == "auto" and not job.foreign):
        return None
    seconds = max(job.seconds if job.method == "run" else 0, _LEAST_ORACLE_SECONDS)
    oracle = Task(find_algorithm("auto"), job.k, seconds)
    answer = oracle.solve(graph).answer
    return None if answer == "unknown" else answer


def _cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _measure(task: Task, job: Job, graph: Graph) -> dict[str, Any]:
    if job.listing:
        counted = task.count(graph)
        return {
            "outcome": counted.stopped or "finished",
            "work": counted.work,
            "seconds": counted.seconds,
            "counters": {"sets": counted.count},
        }
    solution = task.solve(graph)
    solver = task.algorithm.solver
    uncounted = isinstance(solver, ForeignSolver) and (solution.stopped or not solver.counts)
    return {
        "outcome": solution.stopped or "finished",
        "work": None if uncounted else solution.work,
        "seconds": solution.seconds,
        "answer": solution.answer,
        "lower": solution.lower,
        "upper": solution.upper,
        "counters": dict(solution.counters),
    }


def _with_second_try(estimation: Estimation, graph: Graph) -> WorkEstimate:
    """One refusal ends a series, and among a hundred estimates one comes by chance."""
    first = estimation.estimate(graph)
    if first.work is not None or first.stopped or estimation.effort is None:
        return first
    left = estimation.timeout and max(estimation.timeout - first.seconds, 0)
    again = replace(estimation, effort=_SECOND_EFFORT * estimation.effort, timeout=left)
    second = again.estimate(graph)
    return replace(second, effort=first.effort + second.effort)


def _estimate(estimation: Estimation, graph: Graph) -> dict[str, Any]:
    found = _with_second_try(estimation, graph)
    kept = ("work", "low", "high", "exact", "method", "effort", "note")
    estimate = {key: getattr(found, key) for key in kept} | {"counters": dict(found.counters)}
    whole = {name: count for name, count in found.counters.items() if type(count) is int}
    return {
        "outcome": "time-limit" if found.stopped == "time-limit" else "finished",
        "work": None if found.work is None or found.stopped == "time-limit" else round(found.work),
        "counters": whole if found.exact else {},
        "estimate": estimate,
    }


def perform(job: Job, send: Send) -> None:
    with suppress(OSError):  # only a study with files of its own needs its home
        os.chdir(job.home)
    algorithm = _algorithm(job)
    task: Task | Estimation
    if job.method == "estimate":
        task = Estimation(algorithm, job.work_limit, job.seconds, job.seed, job.options)
    else:
        task = Task(algorithm, job.k, job.seconds, job.work_limit, job.seed, options=job.options)
        task.warm_up(listing=job.listing)
    if job.inputs and job.inputs != family_digest(job.family, job.parameters, Path(job.home)):
        raise InputError(f"the file that the graphs come from {_OTHER_FILE}")
    build = _instance if job.n <= _CACHED_VERTICES else _instance.__wrapped__
    graph = job.n and build(job.family, json.dumps(job.parameters), job.n, job.instance_seed)
    if not isinstance(graph, Graph):
        send("passed", None)
        return
    known: dict[str, Any] = {"instance": graph.digest(), "max_degree": graph.max_degree}
    if isinstance(task, Estimation):
        with suppress(InputError):  # it is recorded when the estimate raises it again
            task.warm_up(graph)
    elif "command" in job.declaration and job.seconds:
        known["start_up"] = _start_up(task)
    send("started", known | {"truth": _truth(job, graph)})
    started, cpu_before = time.perf_counter(), _cpu_seconds()
    try:
        facts = _measure(task, job, graph) if isinstance(task, Task) else _estimate(task, graph)
    except MemoryError:
        facts = {"outcome": "memory-limit"}
    except SolverFailed as error:
        facts = {"outcome": "crashed", "note": str(error)}
    except InputError as error:
        facts = {"outcome": "refused", "note": str(error)}
    spent = {"seconds": time.perf_counter() - started, "cpu_seconds": _cpu_seconds() - cpu_before}
    # What a solver that was cut off leaves running would slow the next runs, and may be broken.
    unfit = job.foreign and facts["outcome"] != "finished" and _has_company()
    send("ended and unfit" if unfit else "ended", spent | facts)


def _has_company() -> bool:
    """Whether a thread or a process runs beside this thread and the lifeline's."""
    return threading.active_count() > 2 or any(map(is_running, descendants()))


def _die_with_parent(lifeline: int) -> None:
    """The parent never writes to this pipe, so a read returns only when the parent has gone."""
    os.read(lifeline, 1)
    kill_descendants()
    os.killpg(0, signal.SIGKILL)


def main() -> None:
    adopt_orphans()
    threading.Thread(target=_die_with_parent, args=(int(sys.argv[1]),), daemon=True).start()
    # Another's solver may print or read, so the messages get descriptors of their own.
    jobs, messages = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def send(kind: str, content: Any) -> None:
        with suppress(BrokenPipeError):  # the lifeline is about to end us
            print(json.dumps([kind, content]), file=messages, flush=True)

    send("environment", this_environment())
    for line in jobs:
        try:
            perform(Job(**json.loads(line)), send)
        except (DomaticError, OSError) as error:
            send("error", {"text": str(error), "check": isinstance(error, CheckError)})


if __name__ == "__main__":
    main()
