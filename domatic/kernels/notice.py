"""Telling a user that the wait is a compilation. This module does not import numba."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

_pending: list[str] = []


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Within this block, the first kernel that is not in the cache says so on standard error."""
    _pending[:] = ["domatic: compiling for this machine, which takes some seconds"]
    try:
        yield
    finally:
        _pending.clear()


def compilation_starts(cached: bool) -> None:
    if _pending:
        remedy = "no cache folder is writable, so set DOMATIC_CACHE_DIR to keep the result"
        outlook = "later runs reuse the result" if cached else remedy
        print(f"{_pending.pop()}; {outlook}", file=sys.stderr, flush=True)
