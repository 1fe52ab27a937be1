"""This process and a few spawned ones, which end with it even in the middle of a job."""

import multiprocessing
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from domatic.errors import DomaticError

Job = TypeVar("Job")
Result = TypeVar("Result")


def _serve(pipe: Connection) -> None:
    with suppress(EOFError, OSError):  # the hunt has gone
        while True:
            function, job = pipe.recv()
            try:
                pipe.send(function(job))
            except DomaticError as error:
                pipe.send(error)


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process started in this block inherits that, and leaves Ctrl-C to its parent."""
    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
            restore.callback(signal.signal, signal.SIGINT, previous)
        yield


class Workers(ExitStack):
    def __init__(self, jobs: int) -> None:
        super().__init__()
        context = multiprocessing.get_context("spawn")
        self._pipes = []
        for _ in range(jobs - 1):
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,), daemon=True)
            with _deaf_to_ctrl_c():
                process.start()
            theirs.close()
            self._pipes.append(self.enter_context(ours))
            self.callback(process.join)
            self.callback(process.kill)

    def map(self, function: Callable[[Job], Result], jobs: Sequence[Job]) -> list[Result]:
        """The results in order. Jobs beyond the spawned processes run here."""
        busy = self._pipes[: len(jobs) - 1]
        try:
            for pipe, job in zip(busy, jobs, strict=False):
                pipe.send((function, job))
            own = [function(job) for job in jobs[len(busy) :]]
            theirs: list[Any] = [pipe.recv() for pipe in busy]
        except (EOFError, ConnectionError):
            raise DomaticError("a worker process of the hunt was killed") from None
        for result in theirs:
            if isinstance(result, DomaticError):
                raise result
        return [*theirs, *own]
