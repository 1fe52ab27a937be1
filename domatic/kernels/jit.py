"""How every kernel is compiled and cached, decided once.

Kernels never allocate: the caller owns all state. That lets us switch off numba's reference
counting, which otherwise costs more than the work in a small function over a tuple of arrays.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from domatic.kernels.cache import KernelCache, cache_folder, identity
from domatic.kernels.notice import compilation_starts

Function = TypeVar("Function", bound=Callable[..., Any])

# A numpy record of int64 fields. Kernels keep their scalars in one, so that they can resume.
Tally = Any

_CACHE_LINE = 128  # bytes; the largest in common use

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _Herald(event.Listener):  # type: ignore[misc]
    """numba calls this when it compiles, and not when it loads from the cache."""

    def on_start(self, occasion: Any) -> None:
        compilation_starts(cached=cache_folder() is not None)

    def on_end(self, occasion: Any) -> None:
        pass


event.register("numba:compile", _Herald())


def _compiled(function: Function, **options: bool) -> Any:
    if function.__closure__:
        # Machine code is linked by name, so what one factory makes must differ in name.
        function.__qualname__ += hashlib.sha256(identity(function).encode()).hexdigest()[:16]
    return numba.njit(**_OPTIONS, **options)(function)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    compiled = _compiled(function)
    folder = cache_folder()
    if folder is not None and not numba.config.DISABLE_JIT:
        compiled._cache = KernelCache(function, folder)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a small function into the kernels that call it. Python cannot call it."""
    return cast(Function, _compiled(function, forceinline=True, no_cpython_wrapper=True))


def routine(function: Function) -> Function:
    """Compile a function for kernels to call that is too large to copy into each of them."""
    return cast(Function, _compiled(function, no_cpython_wrapper=True))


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
