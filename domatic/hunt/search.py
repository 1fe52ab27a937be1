"""A whole hunt: rounds of climbs over every size up to n, or a scan of given graphs.

Effort doubles from round to round, so that a short hunt still reaches n. It is counted in work,
not seconds, and each climb has its own seed. The clock only decides where the hunt ends.
"""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any

from domatic.errors import InputError
from domatic.formats.graphs import graph6
from domatic.hunt import state as states
from domatic.hunt.climb import Climb, run_climb
from domatic.hunt.gauge import Find, Gauge, OutOfTime
from domatic.hunt.growth import gauge_for
from domatic.hunt.quarry import Quarry
from domatic.hunt.shapes import Shape, graph_of, shape_of
from domatic.hunt.state import FamilyState, State, keep_better
from domatic.hunt.workers import Workers
from domatic.kernels.bits import WORD
from domatic.kernels.sources import kernel_digest
from domatic.model.graph import Graph
from domatic.model.parameters import Parameter, resolve

PATIENCE = 20  # rounds without a gain, after which a hunt of no fixed length ends
_FIRST_EFFORT, _MOST_DOUBLINGS = 1_000_000, 6
_SCAN_BATCH = 256

_LIMITS = (
    Parameter("n", int, None, minimum=1, maximum=WORD),
    Parameter("max_degree", int, None, minimum=0),
    Parameter("seed", int, 0),
    Parameter("timeout", float, None, minimum=0),
    Parameter("rounds", int, None, minimum=1),
    Parameter("jobs", int, 1, minimum=1, maximum=256),
)


@dataclass(frozen=True)
class Catch:
    """The best graph of each size. `stopped` is "time-limit" if the deadline ended the hunt."""

    finds: dict[int, Find]
    stopped: str | None
    progress: dict[str, int]

    def as_graph6(self) -> str:
        return "".join(f"{graph6.encode(graph_of(find.shape))}\n" for find in self.finds.values())


@dataclass(frozen=True)
class _Batch:
    quarry: Quarry
    shapes: list[Shape]
    levels: dict[int, float]
    seed: str
    deadline: float


def _scan_batch(batch: _Batch) -> tuple[list[Find], int]:
    """The batch's best graph of each size, and how many graphs were looked at in time."""
    gauge, chance = gauge_for(batch.quarry, batch.deadline), Random(batch.seed)
    finds: dict[int, Find] = {}
    done = 0
    with suppress(OutOfTime):
        for shape in batch.shapes:
            n = len(shape)
            level = finds[n].score if n in finds else batch.levels.get(n, 0)
            if found := gauge.measure(shape, level, chance):
                keep_better(finds, gauge.confirmed(found, chance))
            done += 1
    return list(finds.values()), done


@dataclass(frozen=True)
class Hunt:
    """`timeout` starts once the kernels are compiled. Only a scan can do without `n`.

    If it is `repeating`, it only holds the limits of a `FamilyHunt`.
    """

    quarry: Quarry
    n: int | None
    seed: int = 0
    timeout: float | None = None
    rounds: int | None = None
    jobs: int = 1
    scheduler: str | None = None
    repeating: bool = False

    def __post_init__(self) -> None:
        space, algorithm = self.quarry.space, Gauge(self.quarry).task.algorithm
        given = {"max_degree": space.max_degree, **vars(self)}
        checked = resolve(_LIMITS, {limit.name: given[limit.name] for limit in _LIMITS}, "limit")
        for name in checked.keys() - {"max_degree"}:
            object.__setattr__(self, name, checked[name])
        if space.exact_degree and space.max_degree is None:
            raise InputError("--exact-degree needs --max-degree")
        if self.quarry.objective == "sat" and not self.repeating:
            raise InputError("the objective sat needs --repeating")
        if self.n is None:
            return
        algorithm.check_size(self.n)
        if self.repeating:
            return
        degree = self.n - 1 if space.max_degree is None else space.max_degree
        if space.exact_degree and degree >= self.n:
            raise InputError(f"no graph on {self.n} vertices has a vertex of degree {degree}")
        if space.connected and degree < min(self.n - 1, 2):
            raise InputError(f"no connected graph on {self.n} vertices has degrees up to {degree}")
        if algorithm.randomized and (self.n < 3 or degree < 2 or (degree == 2 and self.n % 3)):
            raise InputError(
                f"{algorithm.name} is hunted on graphs with three dominating sets, and none has "
                f"{self.n} vertices and degrees up to {degree}"
            )

    def deadline(self) -> float:
        return time.time() + (math.inf if self.timeout is None else self.timeout)

    def _start_clock(self) -> float:
        gauge_for(self.quarry).warm_up()
        return self.deadline()

    def code(self) -> str:
        """A digest of all that decides the scores."""
        return kernel_digest() + self.quarry.source

    def settings(self) -> dict[str, Any]:
        return {
            "algorithm": str(self.quarry.algorithm),
            "objective": self.quarry.objective,
            "options": dict(Gauge(self.quarry).task.options),
            **asdict(self.quarry.space),
            "n": self.n,
            "seed": self.seed,
        }

    def _resume(self, path: Path | None) -> State:
        if path is None or not path.exists():
            return State()
        state, same_code = states.load(path, self.settings(), self.code())
        if not same_code:  # work counts may have changed
            gauge, known = Gauge(self.quarry), state.best()
            state = State(state.steps, state.steps)
            for find in known.values():
                keep_better(state.finds, gauge.measure(find.shape, 0, Random(self.seed)))
        return state

    def _step(self, n: int, state: State, deadline: float, workers: Workers) -> bool:
        """Make the next step, and say whether it ended in time."""
        finished_rounds, place = divmod(state.steps, n)
        effort = _FIRST_EFFORT << min(finished_rounds, _MOST_DOUBLINGS)
        seeds = [f"{self.seed} {state.steps} {lane}" for lane in range(max(self.jobs, 2))]
        climbs = [
            Climb(self.quarry, place + 1, state.finds, seed, effort, lane > 0, deadline)
            for lane, seed in enumerate(seeds)
        ]
        results = workers.map(run_climb, climbs)
        in_time = all(ended for _, ended in results)
        for find, _ in results:
            if keep_better(state.finds if in_time else state.unfinished, find) and in_time:
                state.last_gain = state.steps
        state.steps += in_time
        return in_time

    def _take_in(self, starts: Iterable[Graph], state: State, deadline: float) -> None:
        gauge, chance = Gauge(self.quarry, deadline), Random(f"{self.seed} starts")
        with suppress(OutOfTime):
            for graph in starts:
                fits = 0 < graph.n <= (self.n or 0)
                found = gauge.measure(shape_of(graph), 0, chance) if fits else None
                if found and keep_better(state.finds, gauge.confirmed(found, chance)):
                    state.last_gain = state.steps

    def carry_on(
        self,
        state: State | FamilyState,
        steps_a_round: int,
        step: Callable[[Workers], bool],
        keeper: states.Keeper,
    ) -> bool:
        """Make steps until the rounds or the gains are at an end. Says whether time was left."""
        with Workers(self.jobs, self.scheduler) as workers:
            while state.steps < (
                steps_a_round * self.rounds
                if self.rounds
                else state.last_gain + steps_a_round * PATIENCE
            ):
                if not step(workers):
                    return False
                keeper.now_and_then()
        return True

    def search(self, path: Path | None = None, starts: Iterable[Graph] = ()) -> Catch:
        """Hunt from `starts`, if any, and from the state at `path`, which is kept up to date."""
        if self.n is None:
            raise InputError("give the number of vertices with -n, or graphs with --scan")
        n, state = self.n, self._resume(path)
        with states.Keeper(path, states.save, self.settings(), self.code(), state) as keeper:
            deadline = self._start_clock()
            self._take_in(starts, state, deadline)
            in_time = self.carry_on(state, n, partial(self._step, n, state, deadline), keeper)
        return Catch(state.best(), None if in_time else "time-limit", {"rounds": state.steps // n})

    def _shapes(self, graphs: Iterable[Graph]) -> Iterator[Shape]:
        for graph in graphs:
            if graph.n and self.n in (None, graph.n):
                if graph.n > WORD:
                    raise InputError(f"a hunt takes at most {WORD} vertices, not {graph.n:,}")
                yield shape_of(graph)

    def scan(self, graphs: Iterable[Graph]) -> Catch:
        """Measure each of the graphs, or each on n vertices. Of equal ones the first is kept."""
        finds: dict[int, Find] = {}
        shapes, deadline, scanned, width = self._shapes(graphs), self._start_clock(), 0, 0
        with Workers(self.jobs, self.scheduler) as workers:
            while scanned == width and (some := list(islice(shapes, _SCAN_BATCH * self.jobs))):
                levels = {n: find.score for n, find in finds.items()}
                size = -(-len(some) // self.jobs)
                batches = [
                    _Batch(
                        self.quarry,
                        some[i : i + size],
                        levels,
                        f"{self.seed} {width + i}",
                        deadline,
                    )
                    for i in range(0, len(some), size)
                ]
                width += len(some)
                for best, done in workers.map(_scan_batch, batches):
                    scanned += done
                    for find in best:
                        keep_better(finds, find)
        stopped = None if scanned == width else "time-limit"
        return Catch(dict(sorted(finds.items())), stopped, {"scanned": scanned})

    def facts(self, catch: Catch, n: int | None) -> dict[str, Any]:
        """What is reported about the best graph on n vertices."""
        find, gauge = catch.finds.get(n or 0), Gauge(self.quarry)
        facts: dict[str, Any] = {
            "algorithm": str(self.quarry.algorithm),
            "objective": self.quarry.objective,
            "vertices": n,
            "graph6": graph6.encode(graph_of(find.shape)) if find else None,
            "work": find.work if find else None,
            "work_unit": self.quarry.entry.work_unit,
        }
        if gauge.only_tree:
            facts["exact"] = find and find.score == find.work
        if gauge.lists:
            facts["count"] = find.sets if find else None
        if gauge.randomized:
            fresh = gauge.fresh_tries(find, Random(f"{self.seed} fresh")) if find else (None, None)
            facts["work"], facts["expected_tries"] = fresh
        return {**facts, "seed": self.seed, **catch.progress, "stopped": catch.stopped}
