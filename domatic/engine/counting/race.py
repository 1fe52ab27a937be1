"""`enumerate --count` with `auto`: a product over components, and a race on each of them.

No estimate tells for sure whether tables or visiting will be the faster. So visiting, the search
for plans and the best plan of each kind take turns, and most turns go to the one that looks nearest
to its end. Turns are measured in ticks, never by the clock. The work is the search nodes plus the
pairs of entries.
"""

import math
from collections import Counter
from collections.abc import Generator
from dataclasses import dataclass, replace

from domatic.engine.counting.elimination import eliminate
from domatic.engine.counting.pairing import load_kernels
from domatic.engine.counting.planner import find_plans
from domatic.engine.counting.plans import Plan
from domatic.engine.counting.tables import Progress
from domatic.engine.listing import MinimalDominatingSets
from domatic.engine.member import Clock
from domatic.kernels.budget import Budget, Stop
from domatic.kernels.memory import available_bytes
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph

_ALWAYS_VISITED = 30  # vertices; up to here, visiting costs no more than planning
_OUTSIDER = 16  # the favourite has this many turns for each one of another runner
_LATE_PLANNING = 4  # and this many for each one of the search for plans, once that gains little
_TURN_TICKS = 2**20
_HEAD_START = 2**24  # ticks before visiting joins in; that often spares loading its kernel
_MEMORY_SHARE = 0.25  # of what is available, for the tables of one plan


@dataclass
class _Runner:
    """`steps` returns the count, or None if it gives up. `done` is its share of `estimate`."""

    steps: Generator[Progress, None, int | None]
    estimate: float
    spent: int = 0
    done: float = 0.0

    @property
    def remaining(self) -> float:
        """The ticks to come, at the pace so far. One with no pace is at most half way."""
        if self.done:
            return self.spent / self.done - self.spent
        return max(self.estimate - self.spent, self.spent)


def count_sets(graph: Graph, request: Request) -> Finding:
    """The counter `sets` has the count or, after a stop, a lower bound."""
    clock, work, powers = Clock(), 0, Counter[int]()
    known: dict[bytes, int] = {}
    stopped: Stop | None = None
    for component in _without_isolated(graph).components():
        key = component.offsets.tobytes() + component.members.tobytes()
        if key not in known:
            race = _Race(component, request, clock)
            stopped = race.run(request.budget.after(work))
            known[key], work = race.sets, work + race.work
        powers[known[key]] += 1
        if stopped:
            break
    sets = _product([count**times for count, times in powers.items()])
    return Finding(work, stopped=stopped, counters={"sets": sets}, untimed=clock.untimed)


def _without_isolated(graph: Graph) -> Graph:
    """An isolated vertex is in every set, and many would be slow to take as components."""
    if graph.min_degree:
        return graph
    number = (graph.degrees > 0).cumsum()
    return Graph.from_edges(int(number[-1]), number[graph.edges()] - 1)


def _product(factors: list[int]) -> int:
    """By halves, which is far faster for long numbers."""
    if len(factors) <= 2:
        return math.prod(factors)
    return _product(factors[::2]) * _product(factors[1::2])


class _Race:
    """The count for one connected graph. Until it ends, `sets` is a lower bound."""

    def __init__(self, graph: Graph, request: Request, clock: Clock) -> None:
        self.sets, self.work, self._clock = 1, 0, clock
        ticks = 2 ** (min(graph.n, 2000) / 2 + 3)  # sparse graphs have about 2^(n/2) sets
        self._runners = {"visits": _Runner(self._visit(graph, request), ticks, _HEAD_START)}
        if graph.n > _ALWAYS_VISITED:
            self._runners["plans"] = _Runner(self._plan(graph), math.inf)

    def run(self, budget: Budget) -> Stop | None:
        while self.work < budget.work:
            if self._clock.now() >= budget.deadline:
                return "time-limit"
            name = min(self._runners, key=self._claim)
            runner = self._runners[name]
            end = runner.spent + _TURN_TICKS
            try:
                while runner.spent < end:
                    work, ticks, done = next(runner.steps)
                    self.work += work
                    runner.spent += ticks
                    runner.done = done or runner.done
            except StopIteration as ended:
                if ended.value is not None:
                    self.sets = ended.value
                    return None
                del self._runners[name]
        return "work-limit"

    def _claim(self, name: str) -> int:
        """The runner for which this is least has the next turn."""
        runner, lowest = self._runners[name], min(one.remaining for one in self._runners.values())
        if name == "plans":  # this search is finite, and what it finds can save nearly everything
            return runner.spent * (1 if runner.spent < lowest / _OUTSIDER else _LATE_PLANNING)
        return runner.spent * (1 if runner.remaining == lowest else _OUTSIDER)

    def _visit(self, graph: Graph, request: Request) -> Generator[Progress, None, int]:
        listing = MinimalDominatingSets(graph, replace(request, budget=Budget()))
        found = listing.so_far()
        self._clock.untimed += found.untimed
        for ticks in listing.visit():
            before, found = found, listing.so_far()
            self.sets = max(found.counters["sets"], 1)
            yield Progress(found.work - before.work, ticks)
        return self.sets

    def _plan(self, graph: Graph) -> Generator[Progress, None, None]:
        for step in find_plans(graph.neighbourhoods()):
            if isinstance(step, int):
                yield Progress(0, step)
                continue
            kind, plan = step
            old = self._runners.get(kind)
            if old is None or plan.ticks[-1] < old.estimate * (1 - old.done):
                self._runners[kind] = _Runner(self._eliminate(plan), plan.ticks[-1])

    def _eliminate(self, plan: Plan) -> Generator[Progress, None, int | None]:
        with self._clock.paused():
            load_kernels()
        try:
            return (yield from eliminate(plan, int(_MEMORY_SHARE * available_bytes())))
        except MemoryError:
            return None
