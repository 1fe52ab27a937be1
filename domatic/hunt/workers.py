"""Where climbs run: here and in a few helper processes, or in such helpers on a Dask cluster.

A helper is a fresh interpreter that imports neither the user's script nor an old copy of their
solver. It ends with the hunt, even in the middle of a job.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from domatic.errors import DomaticError
from domatic.kernels.sources import kernel_digest
from domatic.solving.cluster import DaskPool

Job = TypeVar("Job")
Result = TypeVar("Result")

_SERVE = "from domatic.hunt.workers import serve; serve()"


@dataclass(frozen=True, eq=False)
class _Share:
    """Jobs for one helper, and the place from which it finds the user's files."""

    function: Callable[[Any], Any]
    jobs: Sequence[Any]
    folder: Path = field(default_factory=Path.cwd)
    search_path: list[str] = field(default_factory=lambda: sys.path)
    kernels: str = field(default_factory=kernel_digest)

    def results(self) -> list[Any]:
        if self.kernels != kernel_digest():
            raise DomaticError("a worker has another version of domatic, whose counts may differ")
        with suppress(OSError):  # our own algorithms need no shared file system
            os.chdir(self.folder)
        sys.path += [place for place in self.search_path if place not in sys.path]
        return [self.function(job) for job in self.jobs]


def serve() -> None:
    """A helper's life. What a user's solver prints goes to standard error."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with suppress(EOFError, BrokenPipeError), replies:  # the hunt has gone
        while True:
            share = pickle.load(sys.stdin.buffer)
            try:
                pickle.dump(share.results(), replies)
            except DomaticError as error:
                pickle.dump(error, replies)
            replies.flush()


class Helper:
    """One process. Its own session keeps Ctrl-C from it."""

    def __init__(self) -> None:
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-c", _SERVE],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )

    def send(self, share: _Share) -> None:
        with suppress(BrokenPipeError):  # the next read finds out
            pickle.dump(share, self._process.stdin)
            self._process.stdin.flush()

    def receive(self) -> list[Any]:
        try:
            reply: list[Any] | DomaticError = pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            raise DomaticError("a worker process of the hunt was killed") from None
        if isinstance(reply, DomaticError):
            raise reply
        return reply

    def run(self, job: _Share) -> list[Any]:
        self.send(job)
        return self.receive()

    def cancel(self) -> None:
        self._process.kill()

    def close(self) -> None:
        with suppress(BrokenPipeError), self._process:
            self._process.kill()


class Workers(ExitStack):
    """`jobs` processes with this one, or all that the scheduler at an address has."""

    def __init__(self, jobs: int, scheduler: str | None = None) -> None:
        super().__init__()
        self._cluster = DaskPool(scheduler, Helper) if scheduler else None
        self._helpers = [Helper() for _ in range(0 if scheduler else jobs - 1)]
        for helper in self._helpers:
            self.callback(helper.close)
        if self._cluster:
            self.callback(self._cluster.close)
            if (threads := self._cluster.threads) > max(jobs, 2):
                print(f"the cluster has room for --jobs {threads}", file=sys.stderr)

    def map(self, function: Callable[[Job], Result], jobs: Sequence[Job]) -> list[Result]:
        """The results in order."""
        if self._cluster:
            shares, replies = [_Share(function, [job]) for job in jobs], dict[_Share, Any]()
            self._cluster.run(shares, replies.__setitem__)
            return [replies[share][0] for share in shares]
        busy = self._helpers[: max(len(jobs) - 1, 0)]
        stride, results = len(busy) + 1, list[Any](jobs)
        for lane, helper in enumerate(busy, 1):
            helper.send(_Share(function, jobs[lane::stride]))
        results[::stride] = [function(job) for job in jobs[::stride]]
        for lane, helper in enumerate(busy, 1):
            results[lane::stride] = helper.receive()
        return results
