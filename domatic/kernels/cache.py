"""Compiled kernels on disk. Any failure to load is a miss, and a failed save is harmless.

numba's own cache keeps a numbered index for each function, which two processes that save at once
can cross, and it trusts whatever it reads. Here each compiled form is one file, named after all
that it depends on, which appears at once and carries its checksum.
"""

import hashlib
import os
import pickle
import secrets
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys

from domatic.kernels.sources import module_digest

_CHECKSUM_BYTES = hashlib.sha256().digest_size


@cache
def cache_folder() -> Path | None:
    """Where compiled kernels are kept, or None if that place cannot be written."""
    try:
        chosen = os.environ.get("DOMATIC_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
        user_cache = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
        folder = Path(chosen or Path(user_cache, "domatic")).expanduser().absolute()
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):  # RuntimeError: the user has no home folder
        return None
    return folder


def identity(function: Callable[..., Any]) -> str:
    """What a function's machine code depends on: its source, and the values that it closes over.

    A kernel made by a factory may close over other kernels, numbers and text.
    """
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    inner = [identity(c.py_func) if hasattr(c, "py_func") else repr(c) for c in cells]
    code = function.__code__
    source = module_digest(Path(code.co_filename))
    return f"{source} {code.co_qualname}:{code.co_firstlineno} {inner}"


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """Takes the place of the cache of one numba function."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._function, self._folder = function, folder

    def _path(self, signature: Any, codegen: Any) -> Path:
        compilers = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__)
        machine = (codegen.magic_tuple(), bool(numba.config.BOUNDSCHECK))
        key = repr((identity(self._function), _spelled(signature), compilers, machine))
        name = hashlib.sha256(key.encode()).hexdigest()[:24]
        return self._folder / f"{self._function.__name__}-{name}.kernel"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Machine code needs only numba's runtime, not the imports that a compilation makes.

        Those include scipy.linalg, and would be half the run of a command on a small graph.
        """
        with suppress(Exception):
            stored = self._path(signature, context.codegen()).read_bytes()
            checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if hashlib.sha256(content).digest() == checksum:
                rtsys.initialize(context)
                return compiler.CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # it holds addresses of this process
            return
        path = self._path(signature, compiled.codegen)
        draft = path.with_suffix(f".{secrets.token_hex(8)}.part")
        content = serialize.dumps(compiled._reduce())
        with suppress(OSError):
            try:
                draft.write_bytes(hashlib.sha256(content).digest() + content)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)


def _spelled(kind: Any) -> Any:
    """A signature in full. numba prints a named tuple without its module or its fields."""
    if isinstance(kind, tuple | numba.types.BaseTuple):
        named = getattr(kind, "instance_class", None)
        return named and (named.__module__, named.__name__, named._fields), [*map(_spelled, kind)]
    return str(kind)
