"""Finding and ending the processes that another's solver starts."""

import ctypes
import os
import sys
from collections.abc import Collection
from contextlib import suppress

import psutil

_PR_SET_CHILD_SUBREAPER = 36  # from linux/prctl.h
_MOST_SWEEPS = 20  # a process may start another just before it is killed


def adopt_orphans() -> None:
    """On Linux, keep a process that detaches itself among our descendants."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))


def descendants(pid: int | None = None) -> list[psutil.Process]:
    """Those of a process, or of this one. It scans the whole system, so keep it off the clock."""
    try:
        return list(psutil.Process(pid).children(recursive=True))
    except psutil.Error:
        return []


def is_running(process: psutil.Process) -> bool:
    try:
        return bool(process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def kill_descendants(pid: int | None = None, spared: Collection[psutil.Process] = ()) -> None:
    for _ in range(_MOST_SWEEPS):
        found = [process for process in descendants(pid) if process not in spared]
        running = [process for process in found if is_running(process)]
        for process in running:
            with suppress(psutil.Error):
                process.kill()
        for process in found:
            with suppress(ChildProcessError):  # it is another's to collect
                os.waitpid(process.pid, 0)
        if not running:
            return
