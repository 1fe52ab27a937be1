"""Algorithms by name: `auto` and the published ones."""

from functools import cache

from domatic.algorithms.catalogue import PUBLISHED
from domatic.algorithms.contract import Algorithm
from domatic.engine import AUTO
from domatic.errors import unknown_name

BUILT_IN = (AUTO, *PUBLISHED)


@cache
def algorithms() -> dict[str, Algorithm]:
    return {algorithm.name: algorithm for algorithm in BUILT_IN}


def find_algorithm(name: str) -> Algorithm:
    known = algorithms()
    if name not in known:
        raise unknown_name("algorithm", name, known)
    return known[name]
