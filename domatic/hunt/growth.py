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
from domatic.hunt.extrapolation import Term, log_factor, log_range
from domatic.hunt.gauge import ESTIMATOR_EFFORT, Find, Gauge, OutOfTime
from domatic.hunt.joints import Joints, pattern_of
from domatic.hunt.leaves import Product
from domatic.hunt.proofs import Law, laws_of
from domatic.hunt.quarry import Quarry
from domatic.hunt.shapes import Shape, Space, shape_of
from domatic.kernels.budget import Budget
from domatic.model.graph import Graph

How = Literal["proved", "recurrence", "estimated", "extrapolated"]

_CALL_EFFORT = 3000
_GLANCE_EFFORT, _GLANCE_TERMS = 300_000, 6
_STRETCH = 10  # a glance may pass its effort so many times to reach its second member
_MOST_TERMS, _LARGEST = 60, 256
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
        estimable = self.task.algorithm.estimator and options.get("exhaustive", True)
        self._estimates = bool(estimable) and quarry.objective == "work"
        hub = self.law.hub if self.law else 0
        self.moves = self._space
        if self._join != "copies":
            self.moves = Joints(self._space, max(hub, 1) * (self._join == "hub"), self.proves)

    def warm_up(self) -> None:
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

    def _cost(self, graph: Graph, effort: int, law: Law | None) -> tuple[float | None, float]:
        """The cost, or None if the graph is out of reach, and the doubt in its logarithm."""
        if law:
            product = self._product(law, Pattern(graph, fixed=law.fixed))
            return product.factor if product else None, 0
        if not self._estimates:
            return self._run(graph, effort), 0
        found = self.estimate(graph, max(effort // 4 // ESTIMATOR_EFFORT, 1))
        if found.exact:
            return found.work, 0
        if not (found.work and found.low and found.high) or found.high > 1e300:
            return None, 0
        doubt = math.log(found.high / found.low)
        return float(found.work) if doubt <= math.log(_WIDEST) else None, doubt / 2

    def _terms(self, pattern: Pattern, effort: int, law: Law | None) -> Iterator[Term]:
        """Members of growing size, until the next one is likely to pass the effort.

        Rings that are too short to be members still show what the next will cost.
        """
        stop, last, copies = self.effort + effort, 0.0, 1
        while pattern.size(copies) <= _LARGEST:
            before, member = self.effort, copies >= pattern.fewest_copies
            cost, doubt = self._cost(pattern.graph(copies), effort, law)
            if cost is None or not (cost or copies < 3):  # the ends of a short chain may decide it
                return
            if cost and member:
                yield Term(copies, pattern.size(copies), cost, doubt)
            rise = cost / last if last else min(max(cost, 2), 3**pattern.part.n)
            bounded = self._estimates and not law
            expected = 0 if bounded else (self.effort - before) * min(rise, 1e18)
            if (
                self.effort + expected
                > stop + (copies <= pattern.fewest_copies) * _STRETCH * effort
            ):
                return
            last, copies = cost, copies + (-(-copies // 3) if doubt else 1)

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
        else:  # leaves have no power of n to mislead a glance
            law = None if self.randomized else self.law
            bare = pattern_of(shape, self._join)
            terms = list(islice(self._terms(bare, _GLANCE_EFFORT, law), _GLANCE_TERMS))
            score = math.exp(log_factor(terms)) if len(terms) > 1 else 0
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
        for term in islice(self._terms(self.pattern(find.shape), effort, None), _MOST_TERMS):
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
