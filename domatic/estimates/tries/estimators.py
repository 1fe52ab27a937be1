"""The estimators of `degree-random` and `schoening`: the first method that the effort allows.

An exact computation comes first, then real tries if they succeed often enough, then populations.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import combinations
from typing import NamedTuple

from domatic.estimates.result import Inquiry, WorkEstimate
from domatic.estimates.tries import guess_tree, hitting
from domatic.estimates.tries.chance import (
    LEAST_CHANCE,
    NO_PARTITION,
    TOO_LITTLE,
    TOO_MANY,
    Chance,
    Purse,
    Untrusted,
    kinds_of,
)
from domatic.estimates.tries.guess_paths import Guesses
from domatic.estimates.tries.partitions import Partitions
from domatic.estimates.tries.populations import (
    FromNothing,
    FromPartitions,
    Populations,
    better_of,
    by_populations,
)
from domatic.estimates.tries.trials import Runner, Trials, guessing, walking
from domatic.estimates.tries.walk_paths import Walks
from domatic.estimates.tries.walk_splitting import follow_forwards
from domatic.kernels.budget import Budget
from domatic.kernels.rng import RandomState, new_random_state
from domatic.model.graph import Graph

# Shares of the effort that is left.
_TREE_SHARE, _CHAIN_SHARE, _PILOT_SHARE, _TRUNK_SHARE = 0.6, 0.9, 0.05, 0.2

_PAIR_TICKS = 100  # for each pair of vertices; less would not pay for the narrowest populations
_PILOT_SUCCESSES = 4  # promise about 80 in all, and so an interval of a factor of 1.6
_CONTRADICTION = 1e-3  # the level at which the pilot's tries refute the populations


def _guess_populations(graph: Graph, random: RandomState, purse: Purse) -> Populations:
    guesses, partitions = Guesses(graph, random), Partitions(graph, purse.part(_TRUNK_SHARE))
    aimed = FromPartitions("splitting towards random partitions", partitions, guesses, random, 0.5)
    return better_of(aimed, FromNothing("splitting", guesses.follow_blindly), purse)


def _walk_populations(graph: Graph, random: RandomState, purse: Purse) -> Populations:
    walks, partitions = Walks(graph, random), Partitions(graph, purse.part(_TRUNK_SHARE))
    method = "splitting backwards from random partitions"
    backwards = FromPartitions(method, partitions, walks, random, 0.2)
    forwards = FromNothing("splitting", partial(follow_forwards, graph, random))
    return better_of(backwards, forwards, purse)


class _Sampler(NamedTuple):
    """The two ways to sample one algorithm."""

    runner: Callable[[Graph, RandomState], Runner]
    populations: Callable[[Graph, RandomState, Purse], Populations]


_GUESSES, _WALKS = _Sampler(guessing, _guess_populations), _Sampler(walking, _walk_populations)


def _sampled(sampler: _Sampler, graph: Graph, random: RandomState, purse: Purse) -> Chance:
    trials = Trials(sampler.runner(graph, random))
    trials.make(purse.part(_PILOT_SHARE))
    if trials.successes >= _PILOT_SUCCESSES:
        trials.make(purse)
        return trials.chance()
    if not purse.affords(_PAIR_TICKS * graph.n**2):
        raise Untrusted(TOO_LITTLE)
    chance = by_populations(sampler.populations(graph, random, purse), purse)
    seen = trials.chance(_CONTRADICTION)
    if chance.high < seen.low or chance.low > seen.high:
        raise Untrusted("the sample and real tries disagree; more effort may help")
    return chance


@cache
def _compile(sampler: _Sampler) -> None:
    """Reach every kernel once, so that none is compiled on the clock of a later estimate."""
    clique = Graph.from_edges(6, list(combinations(range(6), 2)))  # has enough partitions to thin
    random, purse = new_random_state(0), Purse(Budget())
    sampler.runner(clique, random)(1)
    sampler.populations(clique, random, purse)
    if sampler is _GUESSES:
        guess_tree.exact_chance(clique, purse)
    else:
        hitting.exact_chance([(clique, 1)], purse)


def _guesses(graph: Graph, random: RandomState, purse: Purse) -> list[tuple[Chance, int]]:
    """`degree-random` takes the components in turn, so their expected tries add up."""
    kinds, found = kinds_of(graph), []
    left = sum(component.n for component, _ in kinds)
    for component, copies in kinds:
        share = purse.part(component.n / left)
        left -= component.n
        exact = guess_tree.exact_chance(component, share.part(_TREE_SHARE))
        found.append((exact or _sampled(_GUESSES, component, random, share), copies))
    return found


def _walks(graph: Graph, random: RandomState, purse: Purse) -> list[tuple[Chance, int]]:
    kinds = kinds_of(graph)
    if exact := hitting.exact_chance(kinds, purse.part(_CHAIN_SHARE)):
        return [(exact, 1)]
    checks = purse.part(_PILOT_SHARE)
    for component, _ in kinds[:-1]:
        if checks.affords():
            Partitions(component, checks)  # a small one may show at once that there is none
    return [(_sampled(_WALKS, graph, random, purse), 1)]


def _estimate(
    chances: Callable[[Graph, RandomState, Purse], Sequence[tuple[Chance, int]]],
    graph: Graph,
    inquiry: Inquiry,
) -> WorkEstimate:
    """The sum of the expected tries of some parts, each with its number of copies."""
    purse = Purse(inquiry.budget)
    try:
        if graph.min_degree < 2:
            raise Untrusted(NO_PARTITION)
        parts = chances(graph, new_random_state(inquiry.seed), purse)
        if any(chance.low < LEAST_CHANCE for chance, _ in parts):
            raise Untrusted(TOO_MANY)
    except Untrusted as reason:
        return WorkEstimate(
            None, None, None, False, "none", purse.spent, note=str(reason), stopped=purse.stopped
        )
    return WorkEstimate(
        sum(copies / chance.value for chance, copies in parts),
        sum(copies / chance.high for chance, copies in parts),
        sum(copies / chance.low for chance, copies in parts),
        all(chance.exact for chance, _ in parts),
        "; ".join(sorted({chance.method for chance, _ in parts})),
        purse.spent,
        stopped=purse.stopped,
    )


def by_splitting(algorithm: str, graph: Graph, inquiry: Inquiry) -> WorkEstimate:
    """An estimate from populations alone, to hold against the other methods where those work.

    For `degree-random` the graph must be connected.
    """
    sampler = {"degree-random": _GUESSES, "schoening": _WALKS}[algorithm]

    def chances(graph: Graph, random: RandomState, purse: Purse) -> list[tuple[Chance, int]]:
        return [(by_populations(sampler.populations(graph, random, purse), purse), 1)]

    _compile(sampler)
    return _estimate(chances, graph, inquiry)


def degree_random(graph: Graph, inquiry: Inquiry) -> WorkEstimate:
    """The expected tries of `degree-random`, if it never gave up."""
    _compile(_GUESSES)
    return _estimate(_guesses, graph, inquiry)


def schoening(graph: Graph, inquiry: Inquiry) -> WorkEstimate:
    """The expected tries of `schoening`, if it never gave up."""
    _compile(_WALKS)
    return _estimate(_walks, graph, inquiry)
