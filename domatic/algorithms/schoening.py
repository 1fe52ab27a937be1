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

STEPS_PER_VERTEX = 3
OTHER_CLASSES = 2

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


def new_walk(graph: Graph, random: RandomState) -> Walk:
    colours, counts, violated, place = np.empty((4, graph.n), dtype=np.int64)
    tally = new_tally(tries=0, steps=0, steps_left=0, violated=0)
    return Walk(graph.offsets, graph.members, colours, counts, violated, place, random, tally)


@inlined
def one_of(colour: int) -> int:
    return 1 << (_FIELD_BITS * colour)


@inlined
def misses_a_class(counts: int) -> bool:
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
def recount(walk: Walk) -> None:
    """Find the violated constraints of the walk's colouring."""
    walk.tally.violated = 0
    for v in range(len(walk.colours)):
        counts = 0
        for place in range(walk.offsets[v], walk.offsets[v + 1]):
            counts += one_of(walk.colours[walk.members[place]])
        walk.counts[v] = counts
        if misses_a_class(counts):
            _mark_violated(walk, v)


@inlined
def _restart(walk: Walk) -> None:
    for v in range(len(walk.colours)):
        walk.colours[v] = below(walk.random, 3)
    recount(walk)


@inlined
def size_of(walk: Walk, constraint: int) -> int:
    size: int = walk.offsets[constraint + 1] - walk.offsets[constraint]
    return size


@inlined
def other_class(colour: int, which: int) -> int:
    other = colour + 1 + which
    return other - 3 if other >= 3 else other


@inlined
def move(walk: Walk, constraint: int, member: int, which: int) -> tuple[int, int]:
    """The vertex and its new class, for a step's three uniform choices."""
    u = walk.members[walk.offsets[constraint] + member]
    return u, other_class(walk.colours[u], which)


@inlined
def recolour(walk: Walk, u: int, colour: int) -> None:
    change = one_of(colour) - one_of(walk.colours[u])
    walk.colours[u] = colour
    for place in range(walk.offsets[u], walk.offsets[u + 1]):
        v = walk.members[place]
        was_violated = misses_a_class(walk.counts[v])
        walk.counts[v] += change
        if misses_a_class(walk.counts[v]) != was_violated:
            if was_violated:
                _mark_satisfied(walk, v)
            else:
                _mark_violated(walk, v)


@inlined
def step(walk: Walk) -> int:
    """Recolour one vertex of a violated constraint. Gives the size of its neighbourhood."""
    constraint = walk.violated[below(walk.random, walk.tally.violated)]
    member = below(walk.random, size_of(walk, constraint))
    u, colour = move(walk, constraint, member, below(walk.random, OTHER_CLASSES))
    recolour(walk, u, colour)
    return size_of(walk, u)


@kernel
def advance(walk: Walk, fuel: int, limit: int) -> Status:
    """Walk on. A try counts once it has ended, so a cut-off try never lowers the stated error."""
    tally = walk.tally
    while fuel > 0:
        if tally.steps_left:
            fuel -= step(walk)
            tally.steps += 1
            tally.steps_left -= 1
        elif tally.tries >= limit:
            return Status.OUT_OF_WORK
        else:
            _restart(walk)
            tally.steps_left = STEPS_PER_VERTEX * len(walk.colours)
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
    walk = new_walk(graph, new_random_state(request.seed))
    status = request.budget.run(lambda fuel: advance(walk, fuel, limit), fuel=4096)
    tries, counters = int(walk.tally.tries), {"steps": int(walk.tally.steps)}
    if status is Status.FOUND:
        return Finding(tries, walk.colours, counters=counters)
    return Finding(
        tries,
        stopped=stop_of(status, tries, planned),
        counters=counters,
        error_probability=math.exp(-tries * math.exp(-log_expected)),
    )
