"""Jobs on a Dask cluster. Its workers supervise the same processes that a local run has.

Those processes belong to one client and end with it. A cluster outlives edits to a solver, and a
process that has imported the old code would go on counting with it.
"""

from __future__ import annotations

import queue
import secrets
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Protocol

from domatic.errors import DomaticError, InputError

_CONNECT_SECONDS = 10
_TASKS_AT_ONCE = 512  # on the scheduler; what has finished there and is not yet recorded is fewer
_LOOK_SECONDS, _REMIND_SECONDS = 5.0, 300.0  # for workers, when no reply comes
_ABANDONED_SECONDS = 60.0  # a client that was killed does not dismiss its processes


class Supervisor(Protocol):
    """One process that does jobs. Only `cancel` is called from another thread."""

    def run(self, job: Any) -> Any: ...

    def cancel(self) -> None: ...

    def close(self) -> None: ...


@dataclass(eq=False)
class _Post:
    """A supervised process on this Dask worker. `idle_since` is None while it has a job."""

    client: str
    supervisor: Supervisor
    idle_since: float | None = None
    dismissed: bool = False


_posts: list[_Post] = []
_guard = threading.Lock()


def _close_idle(wanted: Callable[[_Post], bool]) -> None:
    with _guard:
        for post in [post for post in _posts if post.idle_since is not None and wanted(post)]:
            _posts.remove(post)
            post.supervisor.close()


def run_on_dask(client: str, hire: Callable[[], Supervisor], job: Any) -> Any:
    """The job's reply, or its `DomaticError`."""
    long_ago = time.monotonic() - _ABANDONED_SECONDS
    _close_idle(lambda post: post.client != client and (post.idle_since or 0) < long_ago)
    with _guard:
        idle = (post for post in _posts if post.client == client and post.idle_since is not None)
        if (post := next(idle, None)) is None:
            _posts.append(post := _Post(client, hire()))
        post.idle_since = None
    try:
        return post.supervisor.run(job)
    except DomaticError as error:
        return error
    finally:
        post.idle_since = time.monotonic()
        _close_idle(lambda post: post.dismissed)


def dismiss(client: str) -> None:
    """End a client's processes on this Dask worker, also in the middle of a run."""
    with _guard:
        for post in _posts:
            if post.client == client:
                post.dismissed = True
                post.supervisor.cancel()
    _close_idle(lambda post: post.dismissed)


class DaskPool:
    """The scheduler gives a lost worker's jobs to another. Only this process writes records."""

    def __init__(self, address: str, hire: Callable[[], Supervisor]) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('--scheduler needs Dask: pip install ".[cluster]"') from None
        dask: Any = distributed
        try:
            self._client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._name, self._submitted = secrets.token_hex(8), dict[Any, Any]()
        self._hire = hire

    @property
    def threads(self) -> int:
        return sum(self._client.nthreads().values())

    def run(self, jobs: Sequence[Any], receive: Callable[[Any, Any], None]) -> None:
        waiting, finished = deque(jobs), queue.SimpleQueue[Any]()
        while waiting or self._submitted:
            try:
                while waiting and len(self._submitted) < _TASKS_AT_ONCE:
                    job = waiting.popleft()
                    future = self._client.submit(
                        run_on_dask, self._name, self._hire, job, pure=False
                    )
                    self._submitted[future] = job
                    future.add_done_callback(finished.put)
                future = self._next(finished)
                reply = future.result()
            except Exception as error:
                raise DomaticError(
                    f"the cluster failed ({error!r}); the same command goes on from here"
                ) from error
            if isinstance(reply, DomaticError):
                raise reply
            receive(self._submitted.pop(future), reply)

    def _next(self, finished: queue.SimpleQueue[Any]) -> Any:
        """A queue may hold workers back for hours, so we wait, but never in silence."""
        remind = 0.0
        while True:
            with suppress(queue.Empty):
                return finished.get(timeout=_LOOK_SECONDS)
            if not self.threads and time.monotonic() > remind:
                remind = time.monotonic() + _REMIND_SECONDS
                print(
                    "waiting: the cluster has no worker. If its jobs have reached their walltime, "
                    "start new ones, or stop with Ctrl-C and go on later",
                    file=sys.stderr,
                )

    def close(self) -> None:
        with suppress(Exception):  # the cluster may have gone
            if self._client.status == "running":
                self._client.cancel(list(self._submitted))
                self._client.run(dismiss, self._name, on_error="ignore", callback_timeout=10)
        self._client.close()
