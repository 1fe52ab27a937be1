"""Proving that no dominating set is small, in a symmetric table.

Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011): either a set holds a given
sensor, or it may be assumed to hold none of that sensor's orbit. The orbits are those of what is
left to do, which can be more symmetric than the whole. `verify/orbits.py` follows the same cases.
"""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.engine.arena import Arena
from domatic.engine.crew import Crew
from domatic.engine.incidence import unpacked
from domatic.engine.member import Step
from domatic.engine.small_sets import SmallSets
from domatic.engine.symmetry import generators, orbit_labels
from domatic.model.graph import IntArray

Mask = NDArray[np.bool_]
Entry = dict[str, Any] | None

_TRIAL_TICKS = 1_000_000  # a case that ends sooner is not worth a look at its symmetries
_CASE_TICKS = 60_000


class _Case(NamedTuple):
    allowed: Mask
    open: Mask
    room: int


def refute_size(arena: Arena, most: int, crew: Crew) -> Generator[Step, None, list[Entry] | None]:
    """The cases that show that no dominating set has `most` sensors, or None if one has."""
    n, m = arena.table.n, arena.table.m
    sees = unpacked(arena.bits.sensors, n).astype(np.bool_)
    cases = [_Case(np.ones(n, dtype=np.bool_), np.ones(m, dtype=np.bool_), most)]
    entries: list[Entry] = []
    while cases:
        case = cases.pop()
        entries.append(None)
        if not case.open.any():
            return None
        if not case.room:
            continue
        job = arena.job(SmallSets(arena.bits, case.room, 1, start=(case.allowed, case.open)))
        yield Step(_CASE_TICKS + job.work(_TRIAL_TICKS).ticks)
        if not job.over and (needs := sees[case.open] & case.allowed).any(axis=1).all():
            maps, ticks = _symmetries(arena, needs)
            yield Step(ticks)
            if len(maps):
                take, parts = _split(sees, case, orbit_labels(maps))
                entries[-1] = {"maps": maps.ravel(), "take": take} if arena.certify else None
                cases += reversed(parts)
                continue
        yield from crew.finish(job)
        if job.ender:
            return None
    return entries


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
