"""Refusing a table that will not fit, before any of it is allocated."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from domatic.errors import InputError

_ALWAYS_FITS = 1 << 24  # asking the system costs more than filling a table this small


def group_limits(root: Path = Path("/")) -> Iterator[int]:
    """The memory limits of our control group and of each above it, as Slurm and containers set."""
    top = root / "sys/fs/cgroup"
    places = {(top, "/", "memory.max"), (top / "memory", "/", "memory.limit_in_bytes")}
    with suppress(OSError, ValueError):  # not Linux
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers:  # version 2
                places.add((top, group, "memory.max"))
            elif "memory" in controllers.split(","):
                places.add((top / "memory", group, "memory.limit_in_bytes"))
    for mount, group, name in places:
        own = Path(group.lstrip("/"))
        for level in (own, *own.parents):
            with suppress(OSError, ValueError):  # hidden by a container, or its limit is "max"
                yield int((mount / level / name).read_text())


def _ceilings() -> Iterator[int]:
    yield psutil.virtual_memory().available
    process = psutil.Process()
    used = process.memory_info()
    yield from (limit - used.rss for limit in group_limits())
    if hasattr(process, "rlimit"):
        address_space, _ = process.rlimit(psutil.RLIMIT_AS)
        if address_space != psutil.RLIM_INFINITY:
            yield address_space - used.vms


def available_bytes() -> int:
    """What this process can still take: the least that the machine, a cgroup or ulimit allow."""
    return max(min(_ceilings()), 0)


def require_memory(algorithm: str, n: int, needed: int) -> None:
    if needed > _ALWAYS_FITS and needed > (available := available_bytes()):
        raise InputError(
            f"{algorithm} needs {needed / 1e9:,.2f} GB of memory for this graph of {n} vertices, "
            f"and {available / 1e9:,.2f} GB are available; auto needs no such table"
        )
