"""A digest of the code that decides work counts. It keys the compile cache and labels studies."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_KERNEL_FOLDERS = ("algorithms", "engine", "kernels")


@cache
def kernel_digest() -> str:
    """One hash over every kernel source.

    numba checks only the file of the function that it loads, so a cached caller would
    otherwise outlive a change to a helper in another file.
    """
    digest = hashlib.sha256()
    for folder in _KERNEL_FOLDERS:
        for path in sorted((PACKAGE / folder).rglob("*.py")):
            digest.update(path.relative_to(PACKAGE).as_posix().encode())
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
