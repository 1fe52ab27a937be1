"""`auto`: cheap bounds, a short local search, and then a portfolio on what that leaves open.

Without k it climbs: short searches find roughly how many classes are easy, and the portfolio
then decides one more at a time. The unit of work is the tick; see `member`.
"""

from __future__ import annotations

import numpy as np

from domatic.engine import MEMBERS
from domatic.engine.arena import Arena
from domatic.engine.incidence import Incidence
from domatic.engine.lineup import lineup
from domatic.engine.local_search import LocalSearch
from domatic.engine.member import Clock, Step
from domatic.engine.race import Entrant, Race
from domatic.engine.reduction import Part, open_parts, without_implied
from domatic.kernels.budget import Stop
from domatic.kernels.rng import new_random_state
from domatic.model.contract import Finding, Packing, Proof, Request
from domatic.model.cover import Cover, Variant
from domatic.model.graph import Graph, IntArray
from domatic.model.two_sets import forest_sides

# The short search gets this many ticks for each entry of the table: a few steps for each vertex.
_SHORT_SEARCH = 60
# Many graphs reach their upper bound, so that is tried first where a failure costs little.
_TOP_FIRST = 100_000
# With this many classes a step costs a whole row for each equal target, so those go first.
_MANY_CLASSES = 64


class _Run:
    """The bounds so far, and the work that went into them."""

    def __init__(self, cover: Cover, request: Request) -> None:
        self.cover, self.request = cover, request
        self.table = Incidence.of(cover)
        self.clock = Clock()
        self.random = new_random_state(request.seed)
        self.work, self.counters = 0, dict.fromkeys(MEMBERS, 0)
        self.stopped: Stop | None = None
        self.colours: IntArray | None = None
        self.lower, self.upper = 0, int(cover.sizes.min())
        self.packing: Packing | None = None
        self.proof: Proof | None = None
        self.targets: IntArray | None = None  # those of `table`, once it has dropped some
        self.arenas: dict[int, Arena] = {}

    def solve(self) -> None:
        k, n = self.request.k, self.table.n
        least = -(-self.table.m // self.table.widest)
        self._bound(n // least, Packing(least))
        if k is not None and k > self.upper:
            return
        if k is None or k <= 2:
            if self.cover.plain and self.upper >= 2:
                self._found(forest_sides(self.cover.offsets, self.cover.members), 2)
            else:
                self._found(np.zeros(n, dtype=np.int64), 1)
        if self.lower < (k or self.upper) and self.upper > _MANY_CLASSES:
            self.table, self.targets, ticks = without_implied(self.table, self.clock)
            self._charge("reduction", ticks)
        if k is None:
            self._climb()
        elif self.lower < k and self._charge("local_search", 0):
            self._decide(k, self._try_briefly(k))

    def _climb(self) -> None:
        """Bisect with short searches, and then decide one more class at a time."""
        easy_at_most, failed = self.upper, None
        k = self.upper if self.table.size <= _TOP_FIRST else (self.lower + self.upper + 1) // 2
        while self.lower < easy_at_most and self._charge("local_search", 0):
            if search := self._try_briefly(k):
                failed, easy_at_most = search, k - 1
            k = (self.lower + easy_at_most + 1) // 2
        while self.lower < self.upper and self._charge("local_search", 0):
            self._decide(self.lower + 1, failed or self._try_briefly(self.lower + 1))
            failed = None

    def _try_briefly(self, k: int) -> LocalSearch | None:
        """Look for k classes. Gives the search if it found none."""
        search = LocalSearch(self.table, k, self.random)
        allowed = _SHORT_SEARCH * len(self.cover.members)
        for step in search.steps(self.clock):
            allowed -= step.ticks
            if not self._charge("local_search", step.ticks, step.colours is not None):
                break
            if step.colours is not None:
                self._found(step.colours, k)
                return None
            if allowed <= 0:
                break
        return search

    def _decide(self, k: int, failed: LocalSearch | None) -> None:
        """Race the members on each component that the short search left unserved."""
        if failed is None or self.stopped:
            return
        parts, ticks = open_parts(self.table, failed.unserved(), self.clock)
        if not self._charge("reduction", ticks):
            return
        arenas = [self._arena(part) for part in parts]

        def report(entrant: Entrant, step: Step) -> bool:
            decides = step.colours is not None or (step.upper is not None and step.upper < k)
            if not self._charge(entrant.name, step.ticks, decides):
                return False
            part, arena = parts[entrant.part], arenas[entrant.part]
            if step.colours is not None:
                arena.colours = step.colours
            if step.upper is not None and step.upper < self.upper:
                self._bound(step.upper, self._in_whole(step.packing, part))
                self.proof = self._placed(step.proof, part)
            arena.upper = self.upper
            return self.upper >= k

        entrants: list[Entrant] = []
        for number, (part, arena) in enumerate(zip(parts, arenas, strict=True)):
            if arena.colours is None or arena.colours.max() + 1 < k:
                places = lineup(arena, k, failed.colours[part.origins])
                for name, start, share, late, steps in places:
                    entrants.append(Entrant(start, len(entrants), name, number, share, late, steps))
        race = Race(entrants, report)
        race.run(self.request.threads)
        if not race.open_parts:
            self._join(failed.colours.astype(np.int64), k, parts, arenas)

    def _arena(self, part: Part) -> Arena:
        if part.number not in self.arenas:
            seed, request = self.request.seed + (part.number + 1 << 64), self.request
            arena = Arena(part.table, self.clock, seed, request.threads, request.certify)
            self.arenas[part.number] = arena
        self.arenas[part.number].upper = self.upper
        return self.arenas[part.number]

    def _join(self, colours: IntArray, k: int, parts: list[Part], arenas: list[Arena]) -> None:
        """Put the parts' classes into `colours`. If no other part has a target, all may count."""
        found = [arena.colours for arena in arenas if arena.colours is not None]
        if sum(part.table.m for part in parts) == (parts[0].part_of_target >= 0).sum():
            k = min(int(own.max()) + 1 for own in found)
        for part, own in zip(parts, found, strict=True):
            colours[part.origins] = np.minimum(own, k - 1)
        self._found(colours, k)

    def _placed(self, proof: Proof | None, part: Part) -> Proof | None:
        """A component's proof, with the sensors and targets that it is about."""
        if proof is None or not self.request.certify:
            return None
        targets = part.targets() if self.targets is None else self.targets[part.targets()]
        return proof._replace(sensors=part.origins.astype(np.int64), targets=targets)

    def _in_whole(self, packing: Packing | None, part: Part) -> Packing | None:
        """A component's proof as one for the whole: the other sensors weigh nothing."""
        if packing is None or (packing.weights is None and len(part.origins) == self.table.n):
            return packing
        weights = np.zeros(self.table.n, dtype=np.int64)
        weights[part.origins] = 1 if packing.weights is None else packing.weights
        return Packing(packing.least, weights)

    def _charge(self, name: str, ticks: int, decides: bool = False) -> bool:
        """Count a slice. Gives whether its result stands and the run goes on.

        A slice that passes the work limit is void, so a run under a limit is a prefix of the
        run without one. A slice that decides something stands even if it ends late.
        """
        budget, watcher = self.request.budget, self.request.watcher
        if watcher:
            watcher(max(self.lower, min(1 + self.cover.plain, self.upper)), self.upper)
        allowed = min(ticks, budget.work - self.work)
        self.work += allowed
        self.counters[name] += allowed
        if allowed < ticks:
            self.stopped = "work-limit"
        elif self.clock.now() >= budget.deadline and not decides:
            self.stopped = self.stopped or "time-limit"
        return self.stopped is None

    def _found(self, colours: IntArray, k: int) -> None:
        self.colours, self.lower = colours, k

    def _bound(self, upper: int, packing: Packing | None) -> None:
        if upper < self.upper:
            self.upper, self.packing = upper, packing


def solve(graph: Graph, request: Request) -> Finding:
    """Every target must have a sensor. Ctrl-C ends the run like a limit, with what it has."""
    run = _Run(request.cover or Variant().cover(graph), request)
    try:
        run.solve()
    except KeyboardInterrupt:
        run.stopped = "interrupt"
    return Finding(
        run.work,
        run.colours,
        run.upper,
        run.stopped,
        run.counters,
        packing=run.packing,
        untimed=run.clock.untimed,
        proof=run.proof,
    )
