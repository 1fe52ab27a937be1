"""Refusing a table that will not fit, before any of it is allocated."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from domatic.errors import InputError

_ALWAYS_FITS = 1 << 24  # asking the system costs more than filling a table this small
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def _ceilings() -> Iterator[int]:
    yield psutil.virtual_memory().available
    process = psutil.Process()
    used = process.memory_info()
    for limit in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # not in a container, or its limit is "max"
            yield int(Path(limit).read_text()) - used.rss
    if hasattr(process, "rlimit"):
        address_space, _ = process.rlimit(psutil.RLIMIT_AS)
        if address_space != psutil.RLIM_INFINITY:
            yield address_space - used.vms


def available_bytes() -> int:
    """What this process can still take: the least that the machine, a container or ulimit allow."""
    return max(min(_ceilings()), 0)


def require_memory(algorithm: str, n: int, needed: int) -> None:
    if needed > _ALWAYS_FITS and needed > (available := available_bytes()):
        raise InputError(
            f"{algorithm} needs {needed / 1e9:,.2f} GB of memory for this graph of {n} vertices, "
            f"and {available / 1e9:,.2f} GB are available; auto needs no such table"
        )
