"""How every kernel is compiled and cached, decided once.

Kernels never allocate: the caller owns all state. That lets us switch off numba's reference
counting, which otherwise costs more than the work in a small function over a tuple of arrays.
"""

import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, event
from numba.core.runtime import rtsys
from numpy.typing import NDArray

from domatic.kernels.notice import compilation_starts
from domatic.kernels.sources import kernel_digest

Function = TypeVar("Function", bound=Callable[..., Any])

# A numpy record of int64 fields. Kernels keep their scalars in one, so that they can resume.
Tally = Any

_CACHE_LINE = 128  # bytes; the largest in common use

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


@cache
def cache_folder() -> Path | None:
    """Where compiled kernels are kept, or None if that place cannot be written."""
    try:
        chosen = os.environ.get("DOMATIC_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
        user_cache = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
        root = Path(chosen or Path(user_cache, "domatic")).expanduser()
        checked = "-checked" if numba.config.BOUNDSCHECK else ""
        folder = root / f"{kernel_digest()}{checked}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):  # RuntimeError: the user has no home folder
        return None
    return folder


class _Herald(event.Listener):  # type: ignore[misc]
    """numba calls this when it compiles, and not when it loads from the cache."""

    def on_start(self, occasion: Any) -> None:
        compilation_starts(cached=cache_folder() is not None)

    def on_end(self, occasion: Any) -> None:
        pass


event.register("numba:compile", _Herald())


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """numba's cache, without first importing all that a compilation could need.

    Those imports include scipy.linalg and are half the run of a command on a small graph.
    Machine code that is already there needs only numba's runtime.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except (AttributeError, OSError):  # a private method, and a folder that others write to
            return super().load_overload(signature, context)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    folder = cache_folder()
    if folder is not None and not numba.config.DISABLE_JIT:
        # numba reads its setting here and only here, so other users of numba keep their own.
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled._cache = _QuickCache(function)
        finally:
            numba.config.CACHE_DIR = previous
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a small function into the kernels that call it. Python cannot call it."""
    return cast(
        Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    )


def routine(function: Function) -> Function:
    """Compile a function for kernels to call that is too large to copy into each of them."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def set_apart(length: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    """Zeros that share no cache line with other data, where threads would slow each other down."""
    margin = -(-_CACHE_LINE // dtype.itemsize)
    return np.zeros(length + 2 * margin, dtype=dtype)[margin:-margin]


@cache
def _tally_type(fields: tuple[str, ...]) -> np.dtype[Any]:
    return np.dtype((np.record, [(field, np.int64) for field in fields]), align=True)


def new_tally(**fields: int) -> Tally:
    """A record with these fields and starting values, which kernels update in place."""
    records = set_apart(1, _tally_type(tuple(fields)))
    records[0] = tuple(fields.values())
    return records[0]
