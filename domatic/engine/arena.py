"""One component, and what its members keep from one number of classes to the next."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from domatic.engine.crew import Job, Search
from domatic.engine.incidence import Incidence
from domatic.engine.member import Clock
from domatic.engine.small_sets import BitTable
from domatic.engine.symmetry import generators
from domatic.kernels.rng import RandomState, new_random_state
from domatic.model.graph import IntArray

Kept = TypeVar("Kept")

# bliss cannot be stopped, and up to here it takes some hundredths of a second.
_MOST_ENTRIES = 200_000
_MOST_SENSORS = 5000


class Arena:
    """`upper` bounds the classes that are worth looking for, and `colours` has the most so far."""

    def __init__(
        self, table: Incidence, clock: Clock, seed: int = 0, threads: int = 1, certify: bool = False
    ) -> None:
        self.table, self.clock, self.threads, self.certify = table, clock, threads, certify
        self.upper = table.n
        self.colours: IntArray | None = None
        self._seed = seed
        self._kept: dict[object, Any] = {}

    def new_random_state(self) -> RandomState:
        self._seed += 1 << 128
        return new_random_state(self._seed)

    def job(self, search: Search) -> Job[Search]:
        return Job(search, self.threads, self.clock)

    def kept(self, make: Callable[[Arena], Kept]) -> Kept:
        """What `make` gave when it was first asked for."""
        if make not in self._kept:
            self._kept[make] = make(self)
        kept: Kept = self._kept[make]
        return kept

    @cached_property
    def bits(self) -> BitTable:
        return BitTable.of(self.table)

    @cached_property
    def symmetries(self) -> IntArray:
        """Generators of the table's automorphisms; none for a large table."""
        table = self.table
        if table.size > _MOST_ENTRIES or table.n > _MOST_SENSORS:
            return np.empty((0, table.n + table.m), dtype=np.int64)
        return generators(table.n, table.m, *table.pairs(), self.clock)[0]
