"""Packing: k classes need enough small dominating sets, and those can be listed.

Size by size, list the minimal dominating sets. While there is none, each size lowers the bound
n / size, and symmetry may shorten the proof. Each later list goes to the linear program and, from
n / k on, to the search for k disjoint ones. Meanwhile the next size is listed, and columns are
generated. Once the search meets a branch that needs larger sets, local search tries to supply
them, which it does far more easily than finding the rare small ones.
"""

from collections.abc import Generator
from itertools import islice

import numpy as np

from domatic.engine.arena import Arena
from domatic.engine.crew import Crew, Job
from domatic.engine.fractional import generated_bounds, listed_bounds
from domatic.engine.incidence import Indices
from domatic.engine.local_search import LocalSearch
from domatic.engine.member import Member, Step
from domatic.engine.orbital import refute_size
from domatic.engine.set_packing import MOST_WORDS, SetPacking
from domatic.engine.small_sets import Sets, SmallSets
from domatic.kernels.bits import WORD
from domatic.kernels.budget import Status
from domatic.model.contract import Packing, Proof

_MOST_SETS = 2**22
_SUPPLYING = 12  # slices of local search: about a million ticks
# A search has this many ticks to itself. The other tasks then get two thirds of the ticks for a
# while, since a linear program that helps does so soon, and after that a third.
_SEARCH_ALONE = 1_000_000
_OTHERS_FIRST = 20_000_000
# Small tables are decided by listing and searching in less than this.
_PROGRAM_AFTER = 300_000
_COLUMNS_AFTER = 1_000_000
_SYMMETRY_AFTER = 20_000_000


class Shelf:
    """The longest complete list, the best bound from such lists, and the work on the next."""

    def __init__(self, arena: Arena) -> None:
        self._arena, self.crew, table = arena, Crew(), arena.table
        least = -(-table.m // table.widest)
        self.sets: Sets = np.empty((0, least - 1), dtype=np.uint16)
        self.bound = Step(0, upper=table.n // least, packing=Packing(least))
        self._symmetric: bool | None = None  # whether symmetry is in use; None before a try
        self._tasks = {"listing": self._listing()}
        self._spent = {"listing": 0, "program": 0, "columns": _COLUMNS_AFTER}

    def steps(self) -> Member:
        """Take turns among the tasks, for as long as any has something to offer."""
        while self._tasks:
            name = min(self._tasks, key=self._spent.__getitem__)
            if (step := next(self._tasks[name], None)) is None:
                del self._tasks[name]
                continue
            self._spent[name] += step.ticks // (2 if name == "columns" else 1)
            if step.upper is not None and step.upper < (self.bound.upper or 0):
                self.bound = step._replace(ticks=0)
            yield step

    def _listing(self) -> Member:
        arena = self._arena
        for size in range(self.sets.shape[1] + 1, min(arena.table.n, WORD) + 1):
            if self._symmetric and arena.table.n // (size + 1) >= arena.upper:
                continue  # it would not lower the bound, and the next size covers it
            job, cases = arena.job(SmallSets(arena.bits, size, _MOST_SETS)), None
            while not job.over and cases is None:
                if self._wants_symmetry(job):
                    cases = yield from refute_size(arena, size, self.crew)
                    self._symmetric = cases is not None
                else:
                    yield self.crew.work(job)
            if job.ender:
                return
            if job.whole.count:
                yield self._shelve(job.whole.sets())
                continue
            self.sets = np.empty((0, size), dtype=np.uint16)
            proof = Proof("orbits", {"cases": cases}) if cases else None
            yield Step(0, None, arena.table.n // (size + 1), Packing(size + 1), proof)

    def _wants_symmetry(self, job: Job[SmallSets]) -> bool:
        if len(self.sets) or job.whole.count:
            return False
        if self._symmetric is None and job.ticks > _SYMMETRY_AFTER:
            self._symmetric = len(self._arena.symmetries) > 0
        return bool(self._symmetric)

    def _shelve(self, sets: Sets) -> Step:
        if not len(self.sets):
            self._tasks["columns"] = generated_bounds(self._arena, sets.shape[1] + 1, self.crew)
            self._spent["columns"] += self._spent["listing"]
        if len(sets) > len(self.sets):
            self._tasks["program"] = listed_bounds(self._arena, sets)
            self._spent["program"] = self._spent["listing"] + _PROGRAM_AFTER
        self.sets = sets
        return Step(sets.size)


def packing(arena: Arena, k: int) -> Member:
    """Decide k classes, or give up. Each sensor must see a target."""
    shelf, searched, count = arena.kept(Shelf), 0, 0
    yield shelf.bound._replace(ticks=20 * arena.table.size)
    listing = shelf.steps()
    while True:
        sets = shelf.sets
        fits = 0 < len(sets) * len(arena.bits.words) <= MOST_WORDS
        if fits and searched < sets.shape[1] >= arena.table.n // k:
            start = yield from _searching(arena, sets, k, shelf.crew, listing)
            if start is not None and len(sets) > count:
                search = LocalSearch(arena.table, k, arena.new_random_state(), start)
                yield from islice(search.steps(arena.clock), _SUPPLYING)
            count, searched = sets.shape
        elif step := next(listing, None):
            yield step
        else:
            return


def helper(arena: Arena) -> Member:
    """A further thread for `packing`."""
    return arena.kept(Shelf).crew.helper()


def _searching(
    arena: Arena, sets: Sets, k: int, crew: Crew, listing: Member
) -> Generator[Step, None, Indices | None]:
    """Search, while the listing goes on. If inconclusive, gives a start for local search."""
    job, beside = arena.job(SetPacking(arena.bits, sets, k)), 0
    yield Step(10 * sets.size)
    while not job.over:
        late = job.ticks - _SEARCH_ALONE
        if beside < late // 2 + min(3 * late // 2, _OTHERS_FIRST) and (step := next(listing, None)):
            beside += step.ticks
            yield step
        else:
            yield crew.work(job)
    if job.ender is None:
        yield Step(0, upper=k - 1, proof=Proof("packing", {"listed": sets.shape[1]}))
    elif job.ender.status is Status.FOUND:
        yield Step(0, job.ender.colours())
    else:
        return job.ender.colours().astype(np.uint32)
    return None
