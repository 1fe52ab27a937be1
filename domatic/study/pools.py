"""Where jobs run: local worker processes, or the same processes under Dask's workers."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from typing import Any

from domatic.errors import DomaticError, InputError
from domatic.study.jobs import Job, Pool, Reply
from domatic.study.supervisor import Cancelled, Supervisor

_CONNECT_SECONDS = 10
_TASKS_AT_ONCE = 512  # on the scheduler; what has finished there and is not yet recorded is fewer


def default_jobs() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


@contextmanager
def open_pool(jobs: int | None, scheduler: str | None) -> Iterator[Pool]:
    if jobs is not None and not 1 <= jobs <= 1024:
        raise InputError(f"--jobs must be between 1 and 1024, not {jobs}")
    pool = DaskPool(scheduler) if scheduler else LocalPool(jobs or default_jobs())
    try:
        yield pool
    finally:
        pool.close()


class LocalPool:
    """One thread for each worker. It records a reply itself, before it takes the next job."""

    def __init__(self, workers: int) -> None:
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


_on_dask_thread = threading.local()


def run_on_dask(job: Job) -> Reply | DomaticError:
    """Each thread of a Dask worker keeps one supervised process, so the limits are the same."""
    if not hasattr(_on_dask_thread, "supervisor"):
        _on_dask_thread.supervisor = Supervisor()
    supervisor: Supervisor = _on_dask_thread.supervisor
    try:
        return supervisor.run(job)
    except DomaticError as error:
        return error


class DaskPool:
    """The scheduler gives a lost worker's jobs to another. Only this process writes records."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('--scheduler needs Dask: pip install ".[cluster]"') from None
        self._dask: Any = distributed
        try:
            self._client = self._dask.Client(address, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None

    def run(self, jobs: Sequence[Job], receive: Callable[[Job, Reply], None]) -> None:
        waiting, finished = deque(jobs), self._dask.as_completed()
        submitted: dict[Any, Job] = {}

        def submit_more() -> None:
            while waiting and len(submitted) < _TASKS_AT_ONCE:
                job = waiting.popleft()
                future = self._client.submit(run_on_dask, job, pure=False)
                submitted[future] = job
                finished.add(future)

        submit_more()
        for future in finished:
            try:
                reply = future.result()
            except Exception as error:
                raise DomaticError(
                    f"the cluster failed ({error!r}); the same command goes on from here"
                ) from error
            if isinstance(reply, DomaticError):
                raise reply
            receive(submitted.pop(future), reply)
            submit_more()

    def close(self) -> None:
        self._client.close()
