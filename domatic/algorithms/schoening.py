"""Schoening's walk for maximum degree D: Theorem 6 of Riege, Rothe, Spakowski and Yamamoto (2006).

Each vertex v gives one constraint: N[v] holds all three classes. A try starts from a uniformly
random colouring. Up to 3n times it takes a violated constraint (any will do; ours is random),
chooses a vertex of it uniformly, and gives that vertex one of the two other classes uniformly.

If there is a partition, a try finds one with probability at least (7/9) * (3D / (D+1))^-n.
docs/algorithms.md derives that constant; the error probability comes from it.

The unit of work is one try. The counter `steps` counts the recolourings.
"""

import math
from typing import NamedTuple

import numpy as np

from domatic.algorithms.table1 import walk_base
from domatic.algorithms.tries import stop_of, tries_for
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.kernels.rng import RandomState, below, new_random_state
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph, IntArray

_SUCCESS_FACTOR = 7 / 9

# The three class counts of a neighbourhood share one word, so a recolouring is one addition.
_FIELD_BITS = 20  # holds any count within the vertex limit
_FIELD = (1 << _FIELD_BITS) - 1


class Walk(NamedTuple):
    offsets: IntArray
    members: IntArray
    colours: IntArray
    counts: IntArray
    violated: IntArray  # the first `tally.violated` entries, in no order
    place: IntArray  # where a violated vertex stands in `violated`
    random: RandomState
    tally: Tally


@inlined
def _one_of(colour: int) -> int:
    return 1 << (_FIELD_BITS * colour)


@inlined
def _misses_a_class(counts: int) -> bool:
    return (
        (counts & _FIELD == 0)
        | (counts & (_FIELD << _FIELD_BITS) == 0)
        | (counts >> (2 * _FIELD_BITS) == 0)
    )


@inlined
def _mark_violated(walk: Walk, v: int) -> None:
    walk.violated[walk.tally.violated] = v
    walk.place[v] = walk.tally.violated
    walk.tally.violated += 1


@inlined
def _mark_satisfied(walk: Walk, v: int) -> None:
    walk.tally.violated -= 1
    last = walk.violated[walk.tally.violated]
    walk.violated[walk.place[v]] = last
    walk.place[last] = walk.place[v]


@inlined
def _restart(walk: Walk) -> None:
    n = len(walk.colours)
    for v in range(n):
        walk.colours[v] = below(walk.random, 3)
    walk.tally.violated = 0
    for v in range(n):
        counts = 0
        for place in range(walk.offsets[v], walk.offsets[v + 1]):
            counts += _one_of(walk.colours[walk.members[place]])
        walk.counts[v] = counts
        if _misses_a_class(counts):
            _mark_violated(walk, v)


@inlined
def _step(walk: Walk) -> int:
    """Recolour one vertex of a violated constraint. Gives the size of its neighbourhood."""
    constraint = walk.violated[below(walk.random, walk.tally.violated)]
    start = walk.offsets[constraint]
    u = walk.members[start + below(walk.random, walk.offsets[constraint + 1] - start)]
    colour = walk.colours[u] + 1 + below(walk.random, 2)
    colour -= 3 if colour >= 3 else 0
    change = _one_of(colour) - _one_of(walk.colours[u])
    walk.colours[u] = colour
    for place in range(walk.offsets[u], walk.offsets[u + 1]):
        v = walk.members[place]
        was_violated = _misses_a_class(walk.counts[v])
        walk.counts[v] += change
        if _misses_a_class(walk.counts[v]) != was_violated:
            if was_violated:
                _mark_satisfied(walk, v)
            else:
                _mark_violated(walk, v)
    size: int = walk.offsets[u + 1] - walk.offsets[u]
    return size


@kernel
def _advance(walk: Walk, fuel: int, limit: int) -> Status:
    """Walk on. A try counts once it has ended, so a cut-off try never lowers the stated error."""
    tally = walk.tally
    while fuel > 0:
        if tally.steps_left:
            fuel -= _step(walk)
            tally.steps += 1
            tally.steps_left -= 1
        elif tally.tries >= limit:
            return Status.OUT_OF_WORK
        else:
            _restart(walk)
            tally.steps_left = 3 * len(walk.colours)
        if not tally.violated:
            tally.tries += 1
            return Status.FOUND
        if not tally.steps_left:
            tally.tries += 1
    return Status.PAUSED


def solve(graph: Graph, request: Request) -> Finding:
    log_expected = graph.n * math.log(walk_base(graph.max_degree)) - math.log(_SUCCESS_FACTOR)
    planned = tries_for(-math.log(request.options["error"]), log_expected)
    limit = min(planned, request.budget.work)
    colours, counts, violated, place = np.empty((4, graph.n), dtype=np.int64)
    tally = new_tally(tries=0, steps=0, steps_left=0, violated=0)
    random = new_random_state(request.seed)
    walk = Walk(graph.offsets, graph.members, colours, counts, violated, place, random, tally)
    status = request.budget.run(lambda fuel: _advance(walk, fuel, limit), fuel=4096)
    tries, counters = int(tally.tries), {"steps": int(tally.steps)}
    if status is Status.FOUND:
        return Finding(tries, colours, counters=counters)
    return Finding(
        tries,
        stopped=stop_of(status, tries, planned),
        counters=counters,
        error_probability=math.exp(-tries * math.exp(-log_expected)),
    )
