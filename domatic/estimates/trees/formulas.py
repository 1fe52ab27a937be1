"""The work of `nae-sat`: the nodes of the listing, and for each set those of its formula.

A SAT search ends at its first model, so its tree cannot be sampled. Instead the sets are, and the
formula of each drawn set is solved to the end. Every formula has a root; only what it has beyond
that comes from the draws.
"""

import math
from collections.abc import Sequence

import numpy as np

from domatic.algorithms import nae_sat
from domatic.estimates.agreement import agreed, refusal, with_counters
from domatic.estimates.guide import FloatArray
from domatic.estimates.meter import Meter
from domatic.estimates.result import Inquiry, WorkEstimate
from domatic.estimates.sampling import SAMPLES, Ends, Pass, Sampler
from domatic.estimates.strategy import TOO_LITTLE, concluded, exact_size, exactly, samples_of
from domatic.estimates.trees import listing
from domatic.estimates.trees.estimators import check_width, listing_run
from domatic.estimates.trees.litters import ran_to_the_end
from domatic.estimates.trees.products import Products
from domatic.kernels.bits import WORD
from domatic.kernels.budget import UNLIMITED
from domatic.kernels.jit import kernel
from domatic.kernels.rng import new_random_state
from domatic.kernels.wide import BitsArray, new_sets
from domatic.model.graph import Graph, IntArray

_FIRST_RUN = 3000
_PLANNED = 0.6  # of the effort for formulas; the rest lets a hard one finish
_MOST_DRAWS = 400  # for each sample; more would only repeat the sets
_SURELY_ONE_NODE = 1e-9  # how much less often a set with a short clause is drawn


class _Solver:
    """The algorithm's own kernel, on the whole listing or on one set."""

    def __init__(self, graph: Graph, sat: str) -> None:
        self._search, self._n = nae_sat.new_search(graph, sat), graph.n
        self._step_price = 0.004 if graph.n <= WORD else 0.006 if graph.n <= 256 else 0.012

    def _effort(self) -> float:
        listed, tree = self._search.listing.tally, self._search.tree
        steps = int(tree.log.tally.steps) + 4 * self._n * int(listed.sets)
        return 0.04 * int(listed.nodes) + self._step_price * steps

    def finish(self, meter: Meter) -> bool:
        return ran_to_the_end(
            lambda fuel: nae_sat.advance(self._search, None, True, fuel, UNLIMITED),
            self._effort,
            meter,
        )

    def count(self, meter: Meter) -> WorkEstimate | None:
        if not self.finish(meter):
            return None
        counters = nae_sat.counters_of(self._search)
        return exactly(counters["listing_nodes"] + counters["sat_nodes"], "counted", counters)

    def nodes_for(self, dominating: BitsArray, meter: Meter) -> int | None:
        """The SAT nodes for the one set in this array. The listing starts at its leaf."""
        listed, tree = self._search.listing, self._search.tree.tally
        listed.uncovered[:1], listed.taken[:1] = new_sets(1, self._n), dominating
        listed.tally.waiting, tree.waiting, before = 1, 0, int(tree.nodes)
        return int(tree.nodes) - before if self.finish(meter) else None

    def have_short_clauses(self, sets: BitsArray) -> IntArray:
        found = np.empty(len(sets), dtype=np.int64)
        _mark_short(self._search.listing.closed, sets, found)
        return found


@kernel
def _mark_short(closed: BitsArray, sets: BitsArray, found: IntArray) -> None:
    for place in range(len(sets)):
        found[place] = listing.has_short_clause(closed, sets[place])


class _Draws:
    """One sample's sets, and the mean number of SAT nodes beyond the root, draw by draw."""

    def __init__(self, sets: BitsArray, log_weights: FloatArray, short: IntArray) -> None:
        self._sets = sets
        weights = np.exp(log_weights - log_weights.max())
        self._weights = weights / weights.sum()
        chances = self._weights * np.where(short, _SURELY_ONE_NODE, 1) + 1e-300
        self._chances = chances / chances.sum()
        self._reach = np.cumsum(self._chances)
        self._nodes: dict[int, int] = {}
        self.beyond: list[float] = []

    def draw(self, solver: _Solver, chance: np.random.Generator, meter: Meter) -> bool:
        place = min(int(self._reach.searchsorted(chance.random())), len(self._reach) - 1)
        meter.spend(5)
        nodes = self._nodes.get(place) or solver.nodes_for(self._sets[place : place + 1], meter)
        if nodes:
            self._nodes[place] = nodes
            self.beyond.append((nodes - 1) * self._weights[place] / self._chances[place])
        return bool(nodes)


def _nodes_a_formula(
    ends: Sequence[Ends], solver: _Solver, chance: np.random.Generator, meter: Meter
) -> FloatArray | None:
    """Each sample's mean, or None if a formula is too hard.

    A drawn formula is never dropped for its cost, since that would favour the easy ones.
    """
    means = np.ones(SAMPLES)
    if not ends:
        return means
    nodes, samples, log_weights = map(np.concatenate, zip(*ends, strict=True))
    sets = np.ascontiguousarray(nodes[:, listing.TAKEN]).view(type(ends[0].nodes))
    short = solver.have_short_clauses(sets)
    draws = {
        sample: _Draws(sets[own], log_weights[own], short[own])
        for sample in range(SAMPLES)
        if (own := samples == sample).any()
    }
    whole = meter.left
    for rounds in range(1, _MOST_DRAWS + 1):
        if not all(one.draw(solver, chance, meter) for one in draws.values()):
            return None
        if (whole - meter.left) * (rounds + 1) / rounds > _PLANNED * whole:
            break
    for sample, one in draws.items():
        means[sample] += np.mean(one.beyond)
    return means


def _combined(listed: Pass, sets: Pass, means: FloatArray, pilots: list[float]) -> WorkEstimate:
    sat_nodes = sets.log_sizes + np.log(means)
    nodes = min(listed.narrowest, sets.narrowest, SAMPLES * _MOST_DRAWS)
    found = agreed(np.logaddexp(listed.log_sizes, sat_nodes), nodes, pilots)
    parts = {"listing_nodes": listed.log_sizes, "sets": sets.log_sizes, "sat_nodes": sat_nodes}
    return with_counters(found, {name: agreed(logs, nodes) for name, logs in parts.items()})


def _estimate(graph: Graph, inquiry: Inquiry, meter: Meter) -> WorkEstimate:
    solver = _Solver(graph, str(inquiry.options["sat"]))
    chance = np.random.default_rng(new_random_state(inquiry.seed))
    sampler = Sampler(listing.sampled_tree(graph), inquiry.seed)
    set_sampler = Sampler(listing.sampled_tree(graph, minimal=True), ~inquiry.seed, keeps_ends=True)
    memo = Products(listing.FGPS, graph)
    solver.have_short_clauses(new_sets(0, graph.n))  # so that even the least effort compiles it
    if found := solver.count(meter.part(0.05, most=_FIRST_RUN)):
        return found
    exact = exact_size(meter.part(0.25), sampler, memo, listing_run(graph))
    if exact and "sets" in exact.counters and (found := solver.count(meter.part(0.6))):
        return found
    if exact and exact.work:
        listed: Pass | None = Pass(np.full(SAMPLES, math.log(exact.work)), math.inf)
    else:
        listed = samples_of(sampler, meter.part(0.3))
    sets = listed and samples_of(set_sampler, meter.part(0.55))
    if listed is None or sets is None:
        return refusal(TOO_LITTLE)
    means = _nodes_a_formula(sets.ends, solver, chance, meter)
    if means is None:
        return refusal("the effort or the time ran out in the SAT search for one of the sets")
    return _combined(listed, sets, means, sampler.pilots + set_sampler.pilots)


def nae_sat_work(graph: Graph, inquiry: Inquiry) -> WorkEstimate:
    check_width("nae-sat", graph)
    meter = Meter(inquiry.budget)
    return concluded(_estimate(graph, inquiry, meter), meter)
