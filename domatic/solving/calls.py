"""What can go wrong in a call of another's solver, and a time limit on Python code."""

import signal
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from domatic.errors import DomaticError
from domatic.kernels.budget import Budget
from domatic.kernels.sources import PACKAGE

_AGAIN_SECONDS = 0.5  # a bare `except` swallows the alarm, so it keeps ringing


class SolverFailed(DomaticError):
    """Another's solver raised an error, or gave something that is no answer."""


class OutOfTime(BaseException):
    """Not an Exception, so that a solver's own handlers let it pass."""


def seconds_left(budget: Budget) -> float | None:
    left = budget.deadline - time.perf_counter()
    return max(left, 1e-6) if left < 1e8 else None


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Turn what a user's code raises into an error that says where."""
    try:
        yield
    except (MemoryError, DomaticError):
        raise
    except (Exception, SystemExit) as error:
        frames = [
            frame
            for frame in traceback.extract_tb(error.__traceback__)
            if not frame.filename.endswith("contextlib.py")
            and not Path(frame.filename).is_relative_to(PACKAGE)
        ]
        own = [frame for frame in frames if frame.filename == frames[0].filename]
        where = f" (in {own[-1].name}, line {own[-1].lineno})" if own else ""
        raise SolverFailed(f"{name} raised {type(error).__name__}: {error}{where}") from error


def _numba_compiles() -> bool:
    from numba.core.compiler_lock import global_compiler_lock

    return bool(global_compiler_lock.is_locked())


@contextmanager
def alarm(seconds: float | None) -> Iterator[None]:
    """Interrupt Python code when the time is up. A study kills the process if that fails."""

    def ring(*_: object) -> None:
        if not _numba_compiles():  # an interrupted compilation leaves numba unusable
            raise OutOfTime

    if seconds is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds, _AGAIN_SECONDS)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
