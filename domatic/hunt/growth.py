"""The base of a repeating family, and how it is known.

A climb needs thousands of scores, so without a proof it only glances at a few small members.
That can be several percent off, and a search seeks out just such errors. So the best families are
measured again on as many members as the effort allows, and only that can give a recurrence.
"""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from random import Random
from typing import Literal

from domatic.errors import InputError
from domatic.fitting.recurrence import find_recurrence
from domatic.formats.pattern import Pattern
from domatic.hunt import annealing
from domatic.hunt.extrapolation import Term, log_factor, log_range
from domatic.hunt.gauge import ESTIMATOR_EFFORT, Find, Gauge, OutOfTime
from domatic.hunt.joints import Joints, pattern_of
from domatic.hunt.laws import Law, laws_of
from domatic.hunt.leaves import Product
from domatic.hunt.quarry import Quarry
from domatic.hunt.shapes import Shape, Space, shape_of
from domatic.kernels.budget import Budget
from domatic.model.graph import Graph
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

How = Literal["proved", "recurrence", "estimated", "extrapolated"]
_Way = Literal["leaves", "sets", "memo", "estimate", "run"]

_CALL_EFFORT = 3000
_GLANCE_EFFORT, _GLANCE_TERMS = 300_000, 6
_STRETCH = 10  # a glance may pass its effort so many times to reach its second member
_HOPELESS = 0.6  # of the score to reach, below which a glance ends early
_MOST_TERMS, _LARGEST = 60, 128
_SURE = 6  # terms that confirm a recurrence, after which no more are counted
_WIDEST = 2.0  # high over low, past which a sampled member says nothing about a base
# A user's function has no work limit, so a member is given up after 30 times its usual seconds.
_SECONDS_FOR_EFFORT, _LEAST_SECONDS = 1e-6, 1.0


@dataclass(frozen=True)
class Growth:
    """`low` and `high` equal an exact base, and are None for one that is only extrapolated."""

    base: float
    how: How
    low: float | None
    high: float | None
    evidence: str
    factors: Mapping[str, float] = field(default_factory=dict)

    @property
    def exact(self) -> bool:
        return self.how in ("proved", "recurrence")


def _holds(space: Space, law: Law) -> bool:
    """Whether the law's fixed graph may be part of a family in this space."""
    return law.fixed is None or Space(max_degree=space.max_degree).allows(shape_of(law.fixed))


class FamilyGauge(Gauge):
    """Scores a part by the factor by which each further copy multiplies the cost.

    `law` is what multiplies for this algorithm, and `proves` says whether it covers this join.
    """

    def __init__(self, quarry: Quarry, deadline: float = math.inf) -> None:
        super().__init__(replace(quarry, space=Space()), deadline)
        self._space, self._join = quarry.space, quarry.join or "copies"
        options, name = self.task.options, "" if quarry.source else str(quarry.algorithm)
        laws = [law for law in laws_of(name, quarry.objective, options) if _holds(self._space, law)]
        if quarry.objective == "sat" and not laws:
            raise InputError("the objective sat needs a maximum degree of 8 or more")
        # A trap that takes no links is no hub, and would leave a chain disconnected.
        apart = self._join == "hub" or self._space.connected
        laws = [law for law in laws if not (law.fixed and apart and self._join not in law.joins)]
        self.law = laws[0] if laws else None
        self.proves = self.law is not None and self._join in self.law.joins
        self.moves = self._space if self.proves and self._join == "copies" else self._joints()

    def _joints(self) -> Joints:
        if self.law and self.proves:
            return Joints(self._space, self._join, self.law.hub, any_order=False)
        stops_early = self._way(careful=False) == "run" and not self.randomized
        return Joints(self._space, self._join, dead_end=stops_early and not self._space.connected)

    def openings(self, n: int, effort: int, chance: Random) -> Iterator[Shape]:
        listing = self.law and self.law.is_listing and self._join == "copies"
        stop, only_sets = self.effort + effort, self._quarry.objective == "count"
        while listing and n <= annealing.MOST_VERTICES and self.effort < stop:
            start = self._space.at_random(n, chance)
            budget = Budget.starting_now(effort, self._seconds_left())
            found = annealing.annealed(start, self._space.max_degree, only_sets, budget, chance)
            if found is None:
                raise OutOfTime
            self.effort += found[1]
            yield found[0]

    def warm_up(self) -> None:
        next(self.openings(3, 100, Random(0)), None)
        self.measure((0b110, 0b101, 0b011), 0, Random(0))

    def pattern(self, linked: Shape) -> Pattern:
        return pattern_of(linked, self._join, self.law.fixed if self.law else None)

    def _product(self, law: Law, pattern: Pattern) -> Product | None:
        if pattern.part.n > law.most_vertices:
            return None
        product = law.count(pattern, Budget.starting_now(None, self._seconds_left()))
        if product is None:
            raise OutOfTime
        self.effort += _CALL_EFFORT + product.effort
        return product

    def _run(self, graph: Graph, effort: int) -> float | None:
        if graph.n > (self.task.algorithm.max_vertices or _LARGEST):
            return None
        deadline, seconds = self._deadline, max(effort * _SECONDS_FOR_EFFORT, _LEAST_SECONDS)
        if self._quarry.source:
            self._deadline, self._timed_tasks = min(deadline, time.time() + seconds), {}
        try:
            run = super().measure(shape_of(graph), 0, Random(0))
        except OutOfTime:
            if time.time() >= deadline or self._deadline == deadline:
                raise
            self.effort += 30 * effort
            return None
        finally:
            self._deadline = deadline
        return run.score if run else 0

    def _sets(self, graph: Graph, effort: int) -> int | None:
        limits = (self._seconds_left(), effort)
        counted = Task(find_algorithm("auto"), None, *limits).count(graph, visit=False)
        if counted.stopped == "time-limit":
            raise OutOfTime
        self.effort += ESTIMATOR_EFFORT * (_CALL_EFFORT + counted.work)
        return None if counted.stopped else counted.count

    def _estimated(self, graph: Graph, effort: int) -> tuple[float | None, float]:
        found = self.estimate(graph, max(effort // ESTIMATOR_EFFORT, 1))
        if found.exact:
            return found.work, 0
        if not (found.work and found.low and found.high) or found.high > 1e300:
            return None, 0
        doubt = math.log(found.high / found.low)
        return float(found.work) if doubt <= math.log(_WIDEST) else None, doubt / 2

    def _cost(self, graph: Graph, effort: int, way: _Way) -> tuple[float | None, float]:
        """The cost, or None if the graph is out of reach, and the doubt in its logarithm."""
        if way == "leaves" and self.law:
            product = self._product(self.law, Pattern(graph, fixed=self.law.fixed))
            return product.factor if product else None, 0
        if way == "memo":
            return self.count_tree(graph, effort // ESTIMATOR_EFFORT), 0
        if way == "sets":
            return self._sets(graph, effort // ESTIMATOR_EFFORT), 0
        if way == "estimate":
            return self._estimated(graph, effort // 4)
        return self._run(graph, effort), 0

    def _way(self, careful: bool) -> _Way:
        """Leaves suit a glance, as they have no power of n to mislead it."""
        if self.law and not (careful or self.randomized):
            return "leaves"
        if self._quarry.objective == "count":
            return "sets"
        if self.only_tree:
            return "memo"
        exhaustive = self.task.options.get("exhaustive", True)
        return "estimate" if self.task.algorithm.estimator and exhaustive else "run"

    def _terms(self, pattern: Pattern, effort: int, careful: bool) -> Iterator[Term]:
        """Members of growing size, until the next one is likely to pass the effort.

        Rings that are too short to be members still show what the next will cost.
        """
        stop, way, copies = self.effort + effort, self._way(careful), 1
        last_cost, last_spent = 0.0, 0
        while pattern.size(copies) <= _LARGEST:
            before, graph = self.effort, pattern.graph(copies)
            stretch = _STRETCH if copies <= pattern.fewest_copies + 1 and not careful else 1
            cost, doubt = self._cost(graph, stretch * effort, way)
            if cost is None and way == "memo" and careful:
                way, stop = "estimate", stop + effort
                continue
            if cost is None or not (cost or copies < 3):  # the ends of a short chain may decide it
                return
            if cost and copies >= pattern.fewest_copies:
                yield Term(copies, graph.n, cost, doubt)
            spent = expected = self.effort - before
            if way in ("leaves", "run"):  # these have no limit but this forecast
                rise = cost / last_cost if last_cost else min(max(cost, 2), 3**pattern.part.n)
                expected = round(spent * min(rise, 1e18))
            elif last_spent and not doubt:
                expected = spent * spent // last_spent
            wanted = copies <= pattern.fewest_copies
            if self.effort + expected > stop + wanted * _STRETCH * effort:
                return
            last_cost, last_spent, copies = cost, spent, copies + (-(-copies // 3) if doubt else 1)

    def _glance(self, pattern: Pattern, level: float) -> float:
        terms, score = [], 0.0
        for term in islice(self._terms(pattern, _GLANCE_EFFORT, careful=False), _GLANCE_TERMS):
            terms.append(term)
            score = math.exp(log_factor(terms)) if len(terms) > 1 else 0
            if len(terms) > 1 and score < level * _HOPELESS:
                break
        return score

    def _allows(self, pattern: Pattern) -> bool:
        """A ring of one length may be connected where the next is not."""
        if self._space == Space():
            return True
        return all(self._space.allows(shape_of(pattern.graph(copies))) for copies in (4, 5))

    def measure(self, shape: Shape, level: float, chance: Random) -> Find | None:
        before, score, pattern = self.effort, 0.0, self.pattern(shape)
        if not self._allows(pattern):
            return None
        if self.law and self.proves:
            product = self._product(self.law, pattern)
            score = product.factor if product else 0
        else:
            score = self._glance(pattern_of(shape, self._join), level)
        if not score or score < level:
            return None
        return Find(shape, score, round(score), None, self.effort - before)

    def confirmed(self, find: Find, chance: Random) -> Find:
        return find

    def at_a_glance(self, find: Find) -> Growth:
        """What the climb's own measurement shows."""
        pattern = self.pattern(find.shape)
        if self.law and self.proves and (product := self._product(self.law, pattern)):
            proof = self.law.proof(pattern, product)
            base = proof.base
            return Growth(base, "proved", base, base, proof.argument, proof.factors)
        base = find.score ** (1 / pattern.part.n)
        return Growth(base, "extrapolated", None, None, "a glance at the first members")

    def growth(self, find: Find, effort: int) -> Growth | None:
        """The base by a recurrence if the counts confirm one, and else from their trend."""
        terms, recurrence = list[Term](), None
        for term in islice(self._terms(self.pattern(find.shape), effort, True), _MOST_TERMS):
            terms.append(term)
            if all(isinstance(known.cost, int) for known in terms):
                recurrence = find_recurrence([t.n for t in terms], [int(t.cost) for t in terms])
                if recurrence and recurrence.confirmed >= _SURE:
                    break
        if recurrence and recurrence.end == terms[-1].n:
            evidence = f"{recurrence}, confirmed on {recurrence.confirmed} further members"
            return Growth(recurrence.base, "recurrence", recurrence.base, recurrence.base, evidence)
        return _from_trend(terms, len(find.shape)) if len(terms) > 1 else None


def _from_trend(terms: Sequence[Term], part_size: int) -> Growth:
    base = math.exp(log_factor(terms) / part_size)
    evidence = f"{len(terms)} members of up to {terms[-1].n} vertices"
    if (ends := log_range(terms)) is None:
        return Growth(base, "extrapolated", None, None, evidence)
    low, high = (math.exp(min(end / part_size, 700)) for end in ends)
    return Growth(base, "estimated", low, high, evidence)


def gauge_for(quarry: Quarry, deadline: float = math.inf) -> Gauge:
    return (FamilyGauge if quarry.join else Gauge)(quarry, deadline)
