"""From whatever names an algorithm to its entry: ours, a plug-in's, "file.py:name" or an object."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from domatic.algorithms.catalogue import PUBLISHED
from domatic.engine import AUTO
from domatic.errors import InputError, unknown_name
from domatic.model.contract import Algorithm
from domatic.model.search_tree import SearchTree
from domatic.solving.loading import Parcel, load, name_of, source_of

BUILT_IN = (AUTO, *PUBLISHED)
BY_NAME = {algorithm.name: algorithm for algorithm in BUILT_IN}

# What users may give for an algorithm, and the forms of it that can go to another process.
Named = str | Callable[..., Any] | SearchTree
Portable = str | Parcel


@cache
def plug_ins() -> dict[str, str]:
    """Where each function of the group `domatic.algorithms` lives. None can replace ours."""
    from importlib.metadata import entry_points

    entries = entry_points(group="domatic.algorithms")
    return {entry.name: entry.value for entry in entries if entry.name not in BY_NAME}


def portable(algorithm: Named | Parcel) -> Portable:
    """Hashable and picklable, for `find_algorithm` in any process. `str` gives its name."""
    return algorithm if isinstance(algorithm, Portable) else Parcel.of(algorithm)


def find_algorithm(given: Named | Parcel) -> Algorithm:
    if isinstance(given, str) and given in BY_NAME:
        return BY_NAME[given]
    if isinstance(given, Parcel) or (isinstance(given, str) and given in plug_ins()):
        return _loaded(given, None)
    if not isinstance(given, str):
        from domatic.solving.foreign import own_algorithm

        return own_algorithm(name_of(given), given)
    if given.endswith(".py"):
        raise InputError(f"name the function too, as in {given}:solve")
    if ":" not in given:
        raise unknown_name("algorithm", given, [*BY_NAME, *plug_ins()])
    source = source_of(given, Path())
    return _loaded(given, source and (source.resolve(), source.read_bytes()))


@lru_cache(maxsize=64)
def _loaded(given: Portable, source: tuple[Path, bytes] | None) -> Algorithm:
    """`source` is part of the key, so that a file is loaded again once it is edited."""
    from domatic.solving.foreign import own_algorithm

    if isinstance(given, Parcel):
        return own_algorithm(given.name, given.opened(Path()))
    if target := plug_ins().get(given):
        plug_in = own_algorithm(given, load(target, Path()), work_unit="")
        return replace(plug_in, summary=f"from {target}")
    return own_algorithm(given, load(given, Path()))
