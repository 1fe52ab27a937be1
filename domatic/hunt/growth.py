"""The base of a repeating family, and how it is known.

A climb needs thousands of scores, so it takes a quick look at a few small members. That can be
several percent off, and a search seeks out just such errors. So the best families are measured
again on as many members as the effort allows, and only that can give an exact base.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, islice, pairwise
from random import Random
from typing import Literal, NamedTuple

from domatic.fitting.recurrence import find_recurrence
from domatic.formats.pattern import Pattern
from domatic.hunt.gauge import ESTIMATOR_EFFORT, Find, Gauge, OutOfTime
from domatic.hunt.joints import pattern_of
from domatic.hunt.leaves import Product
from domatic.hunt.proofs import Law, law_of
from domatic.hunt.quarry import Quarry
from domatic.hunt.shapes import Shape, Space, graph_of, shape_of
from domatic.kernels.budget import Budget
from domatic.model.graph import Graph

How = Literal["proved", "recurrence", "estimated", "extrapolated"]

_CALL_EFFORT = 3000
_GLANCE_EFFORT, _GLANCE_TERMS = 300_000, 6
_STRETCH = 30  # a glance may pass its effort so many times to reach its second member
_MOST_TERMS, _LARGEST = 60, 256
_SURE = 6  # terms that confirm a recurrence, after which no more are counted
_MOST_POWER = 2  # of n, that an extrapolation allows for
_WIDEST = 2.0  # high over low, past which a sampled member says nothing about a base


@dataclass(frozen=True)
class Growth:
    """`low` and `high` equal an exact base, are a 95% interval if estimated, and else None."""

    base: float
    how: How
    low: float | None
    high: float | None
    evidence: str
    factors: Mapping[str, float] = field(default_factory=dict)

    @property
    def exact(self) -> bool:
        return self.how in ("proved", "recurrence")


class Term(NamedTuple):
    """The cost of one member. An int is exact."""

    copies: int
    n: int
    cost: float


def extrapolated(terms: Sequence[Term]) -> float:
    """The growth for each copy, from the last three terms, read in the way that gives least."""
    logs = [(term.copies, math.log(term.copies), math.log(term.cost)) for term in terms[-3:]]
    steps = [
        ((b[2] - a[2]) / (b[0] - a[0]), (b[1] - a[1]) / (b[0] - a[0])) for a, b in pairwise(logs)
    ]
    (early, early_bend), (late, late_bend) = steps[0], steps[-1]
    if early > late:  # as a power of n makes them fall
        late -= min((early - late) / (early_bend - late_bend), _MOST_POWER) * late_bend
    return math.exp(min(max(min(late, (early + late) / 2), 0), 700))


class FamilyGauge(Gauge):
    """Scores a part by the factor by which each further copy multiplies the cost."""

    def __init__(self, quarry: Quarry, deadline: float = math.inf) -> None:
        super().__init__(replace(quarry, space=Space()), deadline)
        self._space, self._join = quarry.space, quarry.join or "copies"
        options, self._counts_sets = self.task.options, quarry.objective == "count"
        self.law = law_of(str(quarry.algorithm), quarry.objective, options)
        if self.law and self.law.beside and not self._admits(self.law.beside):
            self.law = law_of(str(quarry.algorithm), quarry.objective, options, trapped=False)
        self.law = None if quarry.source else self.law
        estimable = self.task.algorithm.estimator and options.get("exhaustive", True)
        self._estimates = bool(estimable) and not self._counts_sets

    def _admits(self, beside: Graph) -> bool:
        return not self._space.connected and Space(False, self._space.max_degree).allows(
            shape_of(beside)
        )

    def warm_up(self) -> None:
        self.measure((0b110, 0b101, 0b011), 0, Random(0))

    def pattern(self, linked: Shape) -> Pattern:
        return pattern_of(linked, self._join, self.law.beside if self.law else None)

    def _product(self, law: Law, graph: Graph) -> Product:
        product = law.count(graph, Budget.starting_now(None, self._seconds_left()))
        if product is None:
            raise OutOfTime
        self.effort += _CALL_EFFORT + product.effort
        return product

    def _cost(self, graph: Graph, effort: int, law: Law | None) -> float | None:
        """None for a graph that is out of reach, or on which there is nothing to measure."""
        if law:
            return self._product(law, graph).factor if graph.n <= law.most_vertices else None
        if self._estimates:
            found = self.estimate(graph, max(effort // ESTIMATOR_EFFORT, 1))
            if not (found.work and found.low and found.high) or found.high > _WIDEST * found.low:
                return None
            return found.work if found.exact or found.work > 1e300 else float(found.work)
        if graph.n > (self.task.algorithm.max_vertices or _LARGEST):
            return None
        run = super().measure(shape_of(graph), 0, Random(0))
        return run and run.score

    def _terms(self, pattern: Pattern, effort: int, law: Law | None) -> Iterator[Term]:
        """Members of growing size, until the next one is likely to pass the effort."""
        stop, last, copies = self.effort + effort, None, pattern.fewest_copies
        bounded = self._estimates and not law
        for done in count(1):
            before = self.effort
            cost = self._cost(pattern.graph(copies), effort // 4, law)
            if not cost:
                return
            yield Term(copies, pattern.size(copies), cost)
            spent = self.effort - before
            rise = cost / last if last else min(cost ** (1 / copies), 3**pattern.part.n)
            expected = 0 if bounded else spent * min(rise, 1e18)
            if self.effort + expected > stop + (done == 1) * _STRETCH * effort:
                return
            sampled = bounded and not isinstance(cost, int)
            last, copies = cost, copies + (-(-copies // 3) if sampled else 1)
            if pattern.size(copies) > _LARGEST:
                return

    def _allows(self, pattern: Pattern) -> bool:
        """A ring of one length may be connected where the next is not."""
        if self._space == Space():
            return True
        return all(self._space.allows(shape_of(pattern.graph(copies))) for copies in (4, 5))

    def measure(self, shape: Shape, level: float, chance: Random) -> Find | None:
        before, score = self.effort, 0.0
        if self.law and self._join == "copies":
            if self._space.allows(shape):
                score = self._product(self.law, graph_of(shape)).factor
        elif self._allows(pattern := pattern_of(shape, self._join)):
            terms = list(islice(self._terms(pattern, _GLANCE_EFFORT, self.law), _GLANCE_TERMS))
            score = extrapolated(terms) if len(terms) > 1 else 0
        if not score or score < level:
            return None
        return Find(shape, score, round(score), None, self.effort - before)

    def confirmed(self, find: Find, chance: Random) -> Find:
        return find

    def at_a_glance(self, find: Find) -> Growth:
        """What the climb's own measurement shows."""
        size = len(find.shape)
        if self.law and self._join == "copies":
            proof = self.law.proof(self._product(self.law, graph_of(find.shape)), size)
            return Growth(
                proof.base, "proved", proof.base, proof.base, proof.argument, proof.factors
            )
        evidence = f"at most {_GLANCE_TERMS} small members"
        return Growth(find.score ** (1 / size), "extrapolated", None, None, evidence)

    def growth(self, find: Find, effort: int) -> Growth:
        """The base by a recurrence if the counts confirm one, else by a fit, else extrapolated."""
        terms, recurrence = list[Term](), None
        for term in islice(self._terms(self.pattern(find.shape), effort, None), _MOST_TERMS):
            terms.append(term)
            if isinstance(term.cost, int) and all(isinstance(t.cost, int) for t in terms):
                recurrence = find_recurrence([t.n for t in terms], [int(t.cost) for t in terms])
                if recurrence and recurrence.confirmed >= _SURE:
                    break
        if recurrence:
            evidence = f"{recurrence}, confirmed on {recurrence.confirmed} further members"
            return Growth(recurrence.base, "recurrence", recurrence.base, recurrence.base, evidence)
        return _inexact(terms, len(find.shape)) or self.at_a_glance(find)


def _inexact(terms: Sequence[Term], part_size: int) -> Growth | None:
    from domatic.fitting.fit import fit_runs
    from domatic.fitting.samples import Run

    if len(terms) < 2:
        return None
    evidence = f"{len(terms)} members of up to {terms[-1].n} vertices"
    fit = fit_runs([Run(term.n, term.cost) for term in terms])
    if fit.estimate and fit.growth == "exponential" and not fit.exact:
        base, low, high = fit.estimate.base, fit.estimate.low, fit.estimate.high
        return Growth(base, "estimated", low, high, f"a fit to {evidence}")
    return Growth(extrapolated(terms) ** (1 / part_size), "extrapolated", None, None, evidence)


def gauge_for(quarry: Quarry, deadline: float = math.inf) -> Gauge:
    return (FamilyGauge if quarry.join else Gauge)(quarry, deadline)
