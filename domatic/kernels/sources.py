"""Digests of our own code: one that labels studies, and one for each module's compiled kernels."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_COUNTING_FOLDERS = ("algorithms", "engine", "estimates", "kernels")

_IMPORT = re.compile(rb"^from domatic\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _source(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")


def _digest(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in sorted(paths):
        inside = path.is_relative_to(PACKAGE)
        digest.update((path.relative_to(PACKAGE) if inside else path).as_posix().encode())
        digest.update(_source(path))
    return digest.hexdigest()[:16]


@cache
def kernel_digest() -> str:
    """One hash over all the code that decides work counts."""
    return _digest(p for folder in _COUNTING_FOLDERS for p in (PACKAGE / folder).rglob("*.py"))


@cache
def _imported(path: Path) -> list[Path]:
    """Our modules that a file imports at its top level, which is all that a kernel can see."""
    found = []
    for module, names in _IMPORT.findall(_source(path)):
        place = PACKAGE.joinpath(*module.decode().split("."))
        if place.is_dir():
            found += [place / f"{name}.py" for name in re.findall(r"\w+", names.decode())]
        found += [place.with_suffix(".py"), place / "__init__.py"]
    return [candidate for candidate in found if candidate.is_file()]


@cache
def module_digest(path: Path) -> str:
    """One hash over a file and all that it imports of ours, however indirectly.

    numba by itself checks only the file of the function that it loads, so a cached caller would
    outlive a change to a helper in another file.
    """
    reached = [path]
    for module in reached:
        reached += [other for other in dict.fromkeys(_imported(module)) if other not in reached]
    return _digest(reached)
