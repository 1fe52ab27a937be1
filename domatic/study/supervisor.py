"""One worker process, watched from outside: its clock, its memory, and whether it still lives."""

from __future__ import annotations

import json
import math
import os
import select
import signal
import subprocess
import sys
import time
from contextlib import suppress
from typing import Any

import psutil

from domatic.errors import CheckError, DomaticError, InputError
from domatic.model.parameters import Values
from domatic.solving.processes import descendants, kill_descendants
from domatic.study.jobs import Job, Reply
from domatic.study.records import Record

_WATCH_SECONDS = 0.05
# Past its time limit, a run gets this long to stop by itself and report its work.
_GRACE_SECONDS = 2.0
# One compile of a rare kernel may fall inside a run of `auto`, which leaves it out of its time.
_AUTO_GRACE_SECONDS = 120.0
_LOADING_SECONDS = 60.0  # for another's solver to load, and find three sets in a triangle
_SINGLE_THREADED = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"
)


class Cancelled(DomaticError):
    """The pool closed during the run."""


class _Lost(Exception):
    """The worker died, or we killed it. The arguments are the run's outcome and the cause."""


class Supervisor:
    """Used by one thread at a time; only `cancel` may come from another."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lifeline = -1
        self._received = b""
        self._environment: Values = {}
        self._cancelled = False

    def run(self, job: Job) -> Reply:
        """A crash gets a second attempt, since its cause may lie outside the run."""
        reply = self._attempt(job, last=False)
        return reply or self._attempt(job, last=True) or Reply(None, self._environment)

    def _attempt(self, job: Job, last: bool) -> Reply | None:
        instance, started = None, time.perf_counter()
        try:
            self._send(job)
            checking = not job.n and job.foreign
            kind, instance = self._receive(
                job, time.perf_counter() + job.seconds + _LOADING_SECONDS if checking else math.inf
            )
            if kind == "passed":
                return Reply(None, self._environment)
            started = time.perf_counter()
            grace = _AUTO_GRACE_SECONDS if job.algorithm == "auto" else _GRACE_SECONDS
            if job.method == "estimate":  # it ends its last sample, or is given twice the time
                grace += job.seconds
            kind, facts = self._receive(job, started + job.seconds + grace)
            if kind != "ended":
                self.close()
        except _Lost as lost:
            outcome, cause = lost.args
            facts = {"outcome": outcome, "note": cause, "seconds": time.perf_counter() - started}
            self.close()
            if self._cancelled:
                raise Cancelled from None
            if instance is None and (last or outcome != "crashed"):
                when = f"before a run at n = {job.n}" if job.n else "trying a triangle"
                raise DomaticError(f"{job.series}, {when}: {cause}") from None
        if facts["outcome"] == "crashed" and not last:
            return None
        assert instance is not None
        for clock in facts.keys() & {"seconds", "cpu_seconds"}:
            facts[clock] = round(facts[clock], 7)
        known = {"work": None, "environment": self._environment["id"], **instance, **facts}
        return Reply(Record(job.series, job.n, job.index, job.repeat, **known), self._environment)

    def _send(self, job: Job) -> None:
        if self._process is None:
            self._start(job)
        assert self._process is not None
        assert self._process.stdin is not None
        with suppress(BrokenPipeError):  # the next read finds out
            self._process.stdin.write(json.dumps(vars(job)).encode() + b"\n")

    def _start(self, job: Job) -> None:
        theirs, self._lifeline = os.pipe()
        # Its own session keeps Ctrl-C from it, and lets one signal end all that it started.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "domatic.study.worker", str(theirs)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            pass_fds=[theirs],
            start_new_session=True,
            env=_worker_environment(),
        )
        os.close(theirs)
        _, self._environment = self._receive(job, math.inf)

    def _receive(self, job: Job, deadline: float) -> tuple[str, Any]:
        process = self._process
        assert process is not None
        assert process.stdout is not None
        readable = select.poll()  # select() fails on a descriptor from 1,024 up
        readable.register(process.stdout, select.POLLIN)
        while b"\n" not in self._received:
            if readable.poll(_WATCH_SECONDS * 1000):
                if not (more := process.stdout.read(65536)):
                    raise _Lost("crashed", _last_words(process.wait()))
                self._received += more
            elif self._cancelled or time.perf_counter() > deadline:
                raise _Lost("time-limit", "killed, as it did not stop at its time limit")
            elif _memory_in_use(process.pid, job) > job.memory_mb * 2**20:
                raise _Lost("memory-limit", f"the worker passed memory_mb = {job.memory_mb}")
            elif process.poll() is not None:  # a child of its own keeps the pipe open
                raise _Lost("crashed", _last_words(process.wait()))
        line, _, self._received = self._received.partition(b"\n")
        kind, content = json.loads(line)
        if kind == "error":
            where = f" The graph: {job.generate_command()}" if job.n and content["check"] else ""
            raise (CheckError if content["check"] else InputError)(
                f"{job.series}: {content['text']}.{where}"
            )
        return kind, content

    def cancel(self) -> None:
        self._cancelled = True

    def close(self) -> None:
        if (process := self._process) is None:
            return
        self._process, self._received = None, b""
        if process.poll() is None:
            kill_descendants(process.pid)
        with suppress(ProcessLookupError, PermissionError), process:
            os.killpg(process.pid, signal.SIGKILL)
        os.close(self._lifeline)


def _worker_environment() -> dict[str, str]:
    """The same locally and on a cluster.

    Dask sets MALLOC_TRIM_THRESHOLD_, even in a process that only starts a cluster, and that can
    double a solver's time. The order of a set of strings must not change a solver's work.
    """
    inherited = {key: value for key, value in os.environ.items() if key != "MALLOC_TRIM_THRESHOLD_"}
    return _SINGLE_THREADED | inherited | {"PYTHONHASHSEED": "0"}


def _memory_in_use(pid: int, job: Job) -> int:
    """Our own solvers start no process."""
    total = 0
    for member in [pid, *(child.pid for child in descendants(pid))] if job.foreign else [pid]:
        with suppress(psutil.Error):
            total += psutil.Process(member).memory_info().rss
    return total


def _last_words(status: int) -> str:
    if status < 0:
        return f"the worker died: {signal.strsignal(-status)}"
    return f"the worker exited with {status}"
