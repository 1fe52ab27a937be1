"""A hunt for a family: a part of up to n vertices, and a way to repeat it.

A round takes the sizes in turn. At each, climbs look for a better part for every way of joining,
and then the most promising families so far are measured with care. As in any hunt, effort is
counted in work and each climb has its own seed.
"""

import shlex
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from domatic.errors import InputError, unknown_name
from domatic.formats.pattern import JOINS, Pattern
from domatic.hunt import state as states
from domatic.hunt.climb import Climb, run_climb
from domatic.hunt.gauge import Find, OutOfTime
from domatic.hunt.growth import FamilyGauge, Growth
from domatic.hunt.quarry import Quarry
from domatic.hunt.search import Hunt
from domatic.hunt.shapes import shape_of
from domatic.hunt.state import Candidate, FamilyState, keep_better
from domatic.hunt.workers import Workers
from domatic.model.graph import Graph

_FIRST_EFFORT, _MOST_DOUBLINGS = 2_000_000, 6
_CARE = 4  # a careful measurement gets the effort of so many climbs
# Where copies have a proved base they lose nothing in the limit, since any member of another
# family is itself a part. They are also far cheaper to score, so the others get few turns.
_TURN_OF_OTHERS = 6
_TIE, _VISIBLE = 1 + 1e-9, 1.005
# The best of many inexact bases is too high. One must pass an exact base by a margin to replace it.
_MARGIN, _MARGIN_WITHOUT_RANGE = 1.01, 1.2
_EXAMPLE_COPIES = 10


class Found(NamedTuple):
    pattern: Pattern
    growth: Growth


@dataclass(frozen=True)
class FamilyCatch:
    """The best family, and a `lead`: one that looks better still, but could not be confirmed."""

    best: Found | None
    lead: Found | None
    stopped: str | None
    progress: dict[str, int]


@dataclass(frozen=True)
class _Check:
    quarry: Quarry
    find: Find
    effort: int
    deadline: float


def _run_check(check: _Check) -> Growth | None:
    with suppress(OutOfTime):
        gauge = FamilyGauge(check.quarry, check.deadline)
        return gauge.growth(check.find, check.effort) or gauge.at_a_glance(check.find)
    return None


def _credit(candidate: Candidate) -> float:
    """The base that a family can be trusted to have."""
    growth = candidate.growth
    if growth.exact:
        return growth.base
    return growth.low / _MARGIN if growth.low else growth.base / _MARGIN_WITHOUT_RANGE


def _best_of(candidates: Iterable[Candidate]) -> Candidate | None:
    """Of equals, the simplest."""
    best = None
    for candidate in sorted(candidates, key=lambda c: (JOINS.index(c.join), len(c.find.shape))):
        if best is None or _credit(candidate) > _credit(best) * _TIE:
            best = candidate
    return best


@dataclass(frozen=True)
class FamilyHunt:
    """`hunt` has the quarry and the limits, and its n is the most vertices in a part."""

    hunt: Hunt
    only: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for join in self.only:
            if join not in JOINS:
                raise unknown_name("join", join, JOINS)
        for join in self.only or (() if self.joins else JOINS):
            if reason := self._bar(join):
                raise InputError(f"--join {join} is not possible here: {reason}")

    def _bar(self, join: str) -> str | None:
        quarry = self.hunt.quarry
        if join == "copies" and quarry.space.connected:
            return "copies are not connected"
        if join == "hub" and quarry.space.max_degree is not None:
            return "a hub has no maximum degree"
        if quarry.objective == "sat" and not self._gauge(join).proves:
            return "the objective sat needs a proof"
        return None

    @cached_property
    def joins(self) -> tuple[str, ...]:
        return tuple(join for join in JOINS if join in (self.only or JOINS) and not self._bar(join))

    @cached_property
    def _proved_joins(self) -> list[str]:
        """Those with a proved base that others cannot beat, if parts may be of any size."""
        gauges = {join: self._gauge(join) for join in self.joins}
        return [join for join, gauge in gauges.items() if gauge.proves and not gauge.randomized]

    def _quarry(self, join: str) -> Quarry:
        return replace(self.hunt.quarry, join=join)

    def _gauge(self, join: str, deadline: float = float("inf")) -> FamilyGauge:
        return FamilyGauge(self._quarry(join), deadline)

    def _enter(self, state: FamilyState, join: str, find: Find | None) -> None:
        if find and keep_better(state.finds.setdefault(join, {}), find):
            state.last_gain = state.steps
            state.consider(Candidate(join, find, self._gauge(join).at_a_glance(find)))

    def _turn(self, join: str, finished_rounds: int) -> int | None:
        """How many rounds this join has had, or None if it has no part in the present one."""
        if join in self._proved_joins or not self._proved_joins:
            return finished_rounds
        turn, wait = divmod(finished_rounds + 1, _TURN_OF_OTHERS)
        return None if wait else turn - 1

    def _climb(
        self, size: int, rounds: int, state: FamilyState, deadline: float, workers: Workers
    ) -> bool:
        climbs = []
        for join in self.joins:
            if (turn := self._turn(join, rounds)) is None:
                continue
            doublings, finds = min(turn, _MOST_DOUBLINGS), state.finds.get(join, {})
            effort, stamina = _FIRST_EFFORT << doublings, 1 + doublings // 2
            for lane in range(max(self.hunt.jobs, 2)):
                seed = f"{self.hunt.seed} {state.steps} {join} {lane}"
                limits = (effort, lane > 0, deadline, stamina)
                climbs.append(Climb(self._quarry(join), size, finds, seed, *limits))
        results = workers.map(run_climb, climbs)
        in_time = all(ended for _, ended in results)
        for climb, (find, _) in zip(climbs, results, strict=True):
            join = str(climb.quarry.join)
            if in_time:
                self._enter(state, join, find)
            elif find:
                state.unfinished.append(Candidate(join, find, self._gauge(join).at_a_glance(find)))
        return in_time

    def _check(self, rounds: int, state: FamilyState, deadline: float, workers: Workers) -> bool:
        """Measure the families that may beat the best exact one, if more effort is now allowed."""
        bar = max((c.growth.base for c in state.candidates if c.growth.exact), default=0) * _TIE
        due = []
        for place, candidate in enumerate(state.candidates):
            turn = self._turn(candidate.join, rounds)
            if turn is None or candidate.growth.exact or candidate.growth.base <= bar:
                continue
            if candidate.effort < (effort := _CARE * _FIRST_EFFORT << min(turn, _MOST_DOUBLINGS)):
                due.append((place, candidate._replace(effort=effort)))
        due = sorted(due, key=lambda pair: -pair[1].growth.base)[: max(self.hunt.jobs, 2)]
        checks = [_Check(self._quarry(c.join), c.find, c.effort, deadline) for _, c in due]
        growths = [growth for growth in workers.map(_run_check, checks) if growth]
        if len(growths) < len(due):
            return False
        for (place, candidate), growth in zip(due, growths, strict=True):
            state.candidates[place] = candidate._replace(growth=growth)
        return True

    def _step(self, n: int, state: FamilyState, deadline: float, workers: Workers) -> bool:
        """Make the next step, and say whether it ended in time. Each size has two."""
        rounds, place = divmod(state.steps, 2 * n)
        if place % 2:
            in_time = self._check(rounds, state, deadline, workers)
        else:
            in_time = self._climb(place // 2 + 1, rounds, state, deadline, workers)
        state.steps += in_time
        return in_time

    def _catch(self, state: FamilyState, in_time: bool, **progress: int) -> FamilyCatch:
        """A proof yields only to another exact base, and a glance to any careful measurement."""
        everyone = [*state.candidates, *state.unfinished]
        if any(c.join in self._proved_joins for c in everyone):
            fit = [c for c in everyone if c.growth.exact]
        else:
            fit = [c for c in everyone if c.effort or c.growth.exact] or everyone
        best = _best_of(fit)
        bar = (best.growth.high or best.growth.base) * _VISIBLE if best else 0
        lead = _best_of(c for c in everyone if not c.growth.exact and c.growth.base > bar)
        found = [
            c and Found(self._gauge(c.join).pattern(c.find.shape), c.growth) for c in (best, lead)
        ]
        return FamilyCatch(found[0], found[1], None if in_time else "time-limit", progress)

    def _settings(self) -> dict[str, Any]:
        return {**self.hunt.settings(), "joins": list(self.joins)}

    def _resume(self, path: Path | None) -> FamilyState:
        if path is None or not path.exists():
            return FamilyState()
        state, same_code = states.load_families(path, self._settings(), self.hunt.code())
        if not same_code:  # work counts may have changed
            known = [(c.join, c.find) for c in (*state.candidates, *state.unfinished)]
            known += [(join, f) for join, finds in state.finds.items() for f in finds.values()]
            state = FamilyState(state.steps, state.steps)
            for join, shape in dict.fromkeys((join, find.shape) for join, find in known):
                self._enter(state, join, self._gauge(join).measure(shape, 0, Random(0)))
        return state

    def _start_clock(self) -> float:
        self._gauge("copies").warm_up()
        return self.hunt.deadline()

    def _take_in(self, starts: Iterable[Graph], state: FamilyState, deadline: float) -> None:
        gauge = self._gauge("copies", deadline)
        with suppress(OutOfTime):
            for graph in starts:
                if 0 < graph.n <= (self.hunt.n or 0):
                    self._enter(state, "copies", gauge.measure(shape_of(graph), 0, Random(0)))

    def search(self, path: Path | None = None, starts: Iterable[Graph] = ()) -> FamilyCatch:
        """As `Hunt.search`. The graphs of `starts` are tried as parts for copies."""
        hunt = self.hunt
        if hunt.n is None:
            raise InputError("give the most vertices of a part with -n, or parts with --scan")
        n, state, settings = hunt.n, self._resume(path), self._settings()
        with states.Keeper(path, states.save_families, settings, hunt.code(), state) as keeper:
            deadline = self._start_clock()
            self._take_in(starts, state, deadline)
            in_time = hunt.carry_on(state, 2 * n, partial(self._step, n, state, deadline), keeper)
        return self._catch(state, in_time, rounds=state.steps // (2 * n))

    def scan(self, graphs: Iterable[Graph]) -> FamilyCatch:
        """Try each of the graphs, or each of up to n vertices, as a part for copies."""
        if self.only not in ((), ("copies",)) or "copies" not in self.joins:
            raise InputError("--scan tries each graph as disjoint copies, with no other join")
        hunt, state = replace(self.hunt, quarry=self._quarry("copies"), n=None), FamilyState()
        catch = hunt.scan(graph for graph in graphs if graph.n <= (self.hunt.n or graph.n))
        for find in catch.finds.values():
            self._enter(state, "copies", find)
        with Workers(1) as workers:
            in_time = not catch.stopped and self._check(
                _MOST_DOUBLINGS, state, hunt.deadline(), workers
            )
        return self._catch(state, in_time, **catch.progress)

    def facts(self, catch: FamilyCatch) -> dict[str, Any]:
        """What is reported. All about the family is null if none was measured."""
        quarry = self.hunt.quarry
        return {
            "algorithm": str(quarry.algorithm),
            "objective": quarry.objective,
            **(_facts_of(catch.best) if catch.best else dict.fromkeys(_FAMILY_FACTS)),
            "work_unit": quarry.entry.work_unit,
            "lead": catch.lead and _facts_of(catch.lead),
            "seed": self.hunt.seed,
            **catch.progress,
            "stopped": catch.stopped,
        }


_FAMILY_FACTS = (
    *("base", "how", "low", "high", "evidence", "factors"),
    *("vertices", "graph6", "family", "parameters", "sizes", "generate", "command"),
)


def _facts_of(found: Found) -> dict[str, Any]:
    pattern, parameters = found.pattern, found.pattern.parameters()
    settings = [word for pair in parameters.items() for word in ("--set", "=".join(pair))]
    arguments = ["repeating", *settings, "-n", str(pattern.size(_EXAMPLE_COPIES))]
    return {
        **asdict(found.growth),
        "vertices": pattern.part.n,
        "graph6": parameters["part"],
        "family": "repeating",
        "parameters": parameters,
        "sizes": {"from": pattern.size(pattern.fewest_copies), "step": pattern.part.n},
        "generate": arguments,
        "command": shlex.join(["domatic", "generate", *arguments]),
    }
