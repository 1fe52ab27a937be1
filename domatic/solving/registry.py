"""Algorithms by name: ours, and other packages' from the entry-point group `domatic.algorithms`."""

from functools import cache

from domatic.algorithms.catalogue import PUBLISHED
from domatic.engine import AUTO
from domatic.errors import unknown_name
from domatic.model.contract import Algorithm

BUILT_IN = (AUTO, *PUBLISHED)
BY_NAME = {algorithm.name: algorithm for algorithm in BUILT_IN}


@cache
def plug_ins() -> dict[str, str]:
    """Where each plug-in's function lives. None can replace an algorithm of ours."""
    from importlib.metadata import entry_points

    entries = entry_points(group="domatic.algorithms")
    return {entry.name: entry.value for entry in entries if entry.name not in BY_NAME}


@cache
def find_algorithm(name: str) -> Algorithm:
    if name in BY_NAME:
        return BY_NAME[name]
    if name not in plug_ins():
        raise unknown_name("algorithm", name, [*BY_NAME, *plug_ins()])
    from domatic.solving.external import plug_in_algorithm

    return plug_in_algorithm(name, plug_ins()[name])
