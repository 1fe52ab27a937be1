"""Hashes of the user's files that a study depends on, so that a change is never mixed in."""

import hashlib
from collections.abc import Iterable
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path

from domatic.errors import InputError
from domatic.model.parameters import Values
from domatic.solving.foreign import source_files
from domatic.solving.loading import source_of
from domatic.solving.registry import plug_ins


def _digest(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        try:
            digest.update(path.read_bytes())
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
    return digest.hexdigest()[:16]


def solver_digest(name: str, declaration: Values, home: Path) -> str:
    """Of the files that a declaration names, or of a plug-in's module."""
    return _digest(source_files(declaration or {"python": plug_ins().get(name)}, home))


@cache
def _plug_in_families() -> dict[str, str]:
    return {entry.name: entry.value for entry in entry_points(group="domatic.families")}


def family_digest(family: str, parameters: Values, home: Path) -> str | None:
    """Of the `file` that a family reads, or of a plug-in's module. None if it has neither."""
    paths = [home / parameters["file"]] if parameters.get("file") else []
    if (target := _plug_in_families().get(family)) and (source := source_of(target, home)):
        paths.append(source)
    return _digest(paths) if paths else None
