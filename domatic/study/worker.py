"""The process in which runs happen: `python -m domatic.study.worker LIFELINE`.

It reads one job a line and writes one message a line: `started` once the instance is there and
the kernels are compiled, then `ended`; or `passed` or `error` in their place.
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
from functools import lru_cache
from pathlib import Path
from typing import Any

from domatic.errors import CheckError, DomaticError, InputError
from domatic.model.families import NoSuchSize, find_family
from domatic.model.graph import Graph
from domatic.solving.external import SolverFailed, declared_algorithm
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task
from domatic.study.environment import this_environment
from domatic.study.jobs import Job

Send = Callable[[str, Any], None]

_LEAST_ORACLE_SECONDS = 10.0
_CACHED_VERTICES = 1000


@lru_cache(maxsize=64)
def _declared(name: str, declaration: str, home: str) -> Any:
    return declared_algorithm(name, json.loads(declaration), Path(home))


def _task(job: Job) -> Task:
    if job.declaration:
        algorithm = _declared(job.algorithm, json.dumps(job.declaration), job.home)
    else:
        algorithm = find_algorithm(job.algorithm)
    return Task(algorithm, job.k, job.seconds, job.work_limit, job.seed, options=job.options)


@lru_cache(maxsize=64)
def _start_up(name: str, declaration: str, home: str) -> float:
    task = Task(_declared(name, declaration, home), 3)
    triangle = Graph.from_edges(3, [(0, 1), (1, 2), (2, 0)])
    return round(statistics.median(task.solve(triangle).seconds for _ in range(5)), 7)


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
    if job.k is None or (job.algorithm == "auto" and not job.declaration):
        return None
    oracle = Task(find_algorithm("auto"), job.k, max(job.seconds, _LEAST_ORACLE_SECONDS))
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
    foreign = callable(task.algorithm.solver)
    uncounted = foreign and (solution.stopped or not task.algorithm.work_unit)
    return {
        "outcome": solution.stopped or "finished",
        "work": None if uncounted else solution.work,
        "seconds": solution.seconds,
        "answer": solution.answer,
        "lower": solution.lower,
        "upper": solution.upper,
        "counters": dict(solution.counters),
    }


def perform(job: Job, send: Send) -> None:
    with suppress(OSError):  # only a study with files of its own needs its home
        os.chdir(job.home)
    task = _task(job)
    task.warm_up(listing=job.listing)
    build = _instance if job.n <= _CACHED_VERTICES else _instance.__wrapped__
    graph = job.n and build(job.family, json.dumps(job.parameters), job.n, job.instance_seed)
    if not isinstance(graph, Graph):
        send("passed", None)
        return
    known: dict[str, Any] = {"instance": graph.digest(), "max_degree": graph.max_degree}
    if "command" in job.declaration:
        known["start_up"] = _start_up(job.algorithm, json.dumps(job.declaration), job.home)
    send("started", known | {"truth": _truth(job, graph)})
    started, cpu_before = time.perf_counter(), _cpu_seconds()
    try:
        facts = _measure(task, job, graph)
    except MemoryError:
        facts = {"outcome": "memory-limit"}
    except SolverFailed as error:
        facts = {"outcome": "crashed", "note": str(error)}
    except InputError as error:
        facts = {"outcome": "refused", "note": str(error)}
    spent = {"seconds": time.perf_counter() - started, "cpu_seconds": _cpu_seconds() - cpu_before}
    send("ended", spent | facts)


def _die_with_parent(lifeline: int) -> None:
    """The parent never writes to this pipe, so a read returns only when the parent has gone."""
    os.read(lifeline, 1)
    os.killpg(0, signal.SIGKILL)


def main() -> None:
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
