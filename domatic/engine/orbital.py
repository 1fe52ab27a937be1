"""Proving that no dominating set is small, in a symmetric table.

Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011): either a set holds a given
sensor, or it may be assumed to hold none of that sensor's orbit. The orbits are those of what is
left to do, which can be more symmetric than the whole. `verify/orbits.py` follows the same cases.
"""

from __future__ import annotations

import copy
from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.engine.arena import Arena
from domatic.engine.crew import Crew, in_order
from domatic.engine.incidence import unpacked
from domatic.engine.member import Clock, Step
from domatic.engine.small_sets import SmallSets
from domatic.engine.symmetry import generators, orbit_labels
from domatic.kernels.budget import Status
from domatic.model.graph import IntArray

Mask = NDArray[np.bool_]
Entry = dict[str, Any] | None

_TRIAL_TICKS = 1_000_000  # a case that ends sooner is not worth a look at its symmetries
_CASE_TICKS = 60_000


class _Case(NamedTuple):
    allowed: Mask
    open: Mask
    room: int


class _Cases:
    """Cases to refute, the next one last. Ends as FOUND if a set is small enough."""

    def __init__(self, arena: Arena, most: int) -> None:
        n, m = arena.table.n, arena.table.m
        self._arena, self._sees = arena, unpacked(arena.bits.sensors, n).astype(np.bool_)
        self._cases = [_Case(np.ones(n, dtype=np.bool_), np.ones(m, dtype=np.bool_), most)]
        self._search: SmallSets | None = None  # of a case without symmetry
        self.output: list[Any] = []  # each entry in a tuple
        self.status = Status.PAUSED

    def advance(self, fuel: int, clock: Clock) -> int:
        ticks = self._search.advance(fuel, clock) if self._search else self._begin(clock)
        if self._search and self._search.status is not Status.PAUSED:
            if self._search.status is Status.FOUND:
                self.status = Status.FOUND
            self._search = None
        if self.status is Status.PAUSED and not (self._search or self._cases):
            self.status = Status.EXHAUSTED
        return ticks

    def _begin(self, clock: Clock) -> int:
        """Try the next case briefly, and then split it by its orbits or leave it to its search."""
        case, ticks = self._cases.pop(), _CASE_TICKS
        needs, entry = self._sees[case.open] & case.allowed, None
        if not len(needs):
            self.status = Status.FOUND
        elif case.room and needs.any(axis=1).all():
            self._search = SmallSets(self._arena.bits, case.room, 1, (case.allowed, case.open))
            ticks += self._search.advance(_TRIAL_TICKS, clock)
        if self._search and self._search.status is Status.PAUSED:
            maps, cost = _symmetries(self._arena, needs)
            ticks += cost
            if len(maps):
                take, parts = _split(self._sees, case, orbit_labels(maps))
                entry = {"maps": maps.ravel(), "take": take} if self._arena.certify else None
                self._cases += reversed(parts)
                self._search = None
        self.output.append((entry,))
        return ticks

    def split(self) -> _Cases | None:
        subtree = copy.copy(self)
        if self._cases and (self._search or len(self._cases) > 1):
            self._cases, subtree._cases, self._search = self._cases[:1], self._cases[1:], None
        elif self._search and (part := self._search.split()):
            subtree._cases, subtree._search = [], part
        else:
            return None
        subtree.output = []
        self.output.append(subtree.output)
        return subtree


def refute_size(arena: Arena, most: int, crew: Crew) -> Generator[Step, None, list[Entry] | None]:
    """The cases that show that no dominating set has `most` sensors, or None if one has."""
    job = arena.job(_Cases(arena, most))
    yield from crew.finish(job)
    return None if job.ender else [entry for (entry,) in in_order(job.whole.output)]


def _symmetries(arena: Arena, needs: Mask) -> tuple[IntArray, int]:
    """Permutations of all sensors that keep the rows of `needs`, and the ticks."""
    useful = np.flatnonzero(needs.any(axis=0))
    distinct = np.array(list({row.tobytes(): row for row in needs[:, useful]}.values()))
    targets, sensors = np.nonzero(distinct)
    found, ticks = generators(len(useful), len(distinct), sensors, targets, arena.clock)
    maps = np.tile(np.arange(needs.shape[1]), (len(found), 1))
    maps[:, useful] = useful[found[:, : len(useful)]]
    return maps, ticks + 5 * needs.size


def _split(sees: Mask, case: _Case, orbit: IntArray) -> tuple[IntArray, list[_Case]]:
    """Branch on the open target whose sensors gain least in all, the largest gain first."""
    needs = sees[case.open] & case.allowed
    gain = needs.sum(axis=0)
    take = np.unique(orbit[needs[(needs @ gain).argmin()]])
    take = take[np.lexsort((-np.bincount(orbit)[take], -gain[take]))]
    allowed, parts = case.allowed, []
    for v in take:
        others = allowed & (np.arange(len(allowed)) != v)
        parts.append(_Case(others, case.open & ~sees[:, v], case.room - 1))
        allowed = allowed & (orbit != v)
    return take, [*parts, _Case(allowed, case.open, case.room)]
