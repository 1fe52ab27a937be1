"""Where jobs run: in local worker processes, or on a cluster."""

from __future__ import annotations

import os
import resource
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress

from domatic.errors import InputError
from domatic.solving.cluster import DaskPool
from domatic.study.jobs import Job, Pool, Reply
from domatic.study.supervisor import Cancelled, Supervisor

# Open files: a worker holds three pipes, and up to five more while it starts.
_FILES_PER_WORKER, _SPARE_FILES = 4, 128


def default_jobs() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


@contextmanager
def open_pool(jobs: int | None, scheduler: str | None) -> Iterator[Pool]:
    if jobs is not None and not 1 <= jobs <= 1024:
        raise InputError(f"--jobs must be between 1 and 1024, not {jobs}")
    pool = DaskPool(scheduler, Supervisor) if scheduler else LocalPool(jobs or default_jobs())
    try:
        yield pool
    finally:
        pool.close()


def _allow_open_files(workers: int) -> None:
    needed = _FILES_PER_WORKER * workers + _SPARE_FILES
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft != resource.RLIM_INFINITY and soft < needed:
        try:
            resource.setrlimit(resource.RLIMIT_NOFILE, (needed, hard))
        except (ValueError, OSError):
            raise InputError(
                f"{workers} jobs need {needed} open files, and `ulimit -n` allows {hard}"
            ) from None


class LocalPool:
    """One thread for each worker. It records a reply itself, before it takes the next job."""

    def __init__(self, workers: int) -> None:
        _allow_open_files(workers)
        self._supervisors = [Supervisor() for _ in range(workers)]
        self._threads = ThreadPoolExecutor(workers)

    def run(self, jobs: Sequence[Job], receive: Callable[[Job, Reply], None]) -> None:
        waiting, turn = deque(jobs), threading.Lock()

        def work(supervisor: Supervisor) -> None:
            with suppress(Cancelled):
                while True:
                    try:
                        job = waiting.popleft()
                    except IndexError:
                        return
                    reply = supervisor.run(job)
                    with turn:
                        receive(job, reply)

        shifts = [self._threads.submit(work, supervisor) for supervisor in self._supervisors]
        try:
            wait(shifts, return_when="FIRST_EXCEPTION")
        finally:
            if not all(shift.done() for shift in shifts):
                waiting.clear()
                for supervisor in self._supervisors:
                    supervisor.cancel()
                wait(shifts)
        for shift in shifts:
            shift.result()

    def close(self) -> None:
        self._threads.shutdown()
        for supervisor in self._supervisors:
            supervisor.close()
