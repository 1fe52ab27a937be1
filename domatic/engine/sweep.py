"""A greedy sweep, for long and thin tables, whose partitions repeat like a crystal.

Local search grows such a pattern in many places, and the patches do not fit together. A sweep
grows it from one place: each sensor gets the class that its targets lack most. Around a ring the
pattern must meet itself in step, so later sweeps pass over a few sensors at random.
"""

from typing import NamedTuple

import numpy as np

from domatic.engine.arena import Arena
from domatic.engine.incidence import Incidence, signed
from domatic.engine.member import Member, Step
from domatic.kernels.jit import inlined, kernel
from domatic.kernels.rng import RandomState, below
from domatic.model.graph import IntArray

_MOST_TICKS = 30_000_000  # of one call, which cannot pause
_MOST_GAPS = 10  # for each class: more than a seam explains
_SWEEPS = 60  # for each class


class _State(NamedTuple):
    order: IntArray
    colours: IntArray
    lacks: IntArray  # for each target and class
    lacking: IntArray  # of each target: how many classes
    waiting: IntArray  # of each target: the sensors that the sweep has yet to reach
    random: RandomState


@kernel
def _arrange(table: Incidence, order: IntArray, pull: IntArray) -> None:
    """Each next sensor shares the most targets with those before it, and one with the last."""
    v = spare = 0
    for place in range(len(order)):
        while v < 0:
            v, spare = spare if pull[spare] >= 0 else -1, spare + 1
        order[place], pull[v], best = v, -(2**62), -1
        for t in table.targets[table.sensor_starts[v] : table.sensor_starts[v + 1]]:
            for u in table.sensors[table.target_starts[t] : table.target_starts[t + 1]]:
                pull[u] += 1
                if pull[u] > (0 if best < 0 else pull[best]):
                    best = signed(u)
        v = best


@inlined
def _most_lacking(table: Incidence, state: _State, v: int) -> int:
    """Targets count the more, the fewer sensors they have left."""
    best, best_score = 0, -1
    for colour in range(state.lacks.shape[1]):
        score = 0
        for t in table.targets[table.sensor_starts[v] : table.sensor_starts[v + 1]]:
            score += state.lacks[t, colour] * (1 + (2**20 >> min(state.waiting[t], 20)))
        if score > best_score:
            best, best_score = colour, score
    return best


@kernel
def _sweep(table: Incidence, state: _State, skips: int) -> int:
    """Gives the classes that targets still lack. About `skips` sensors serve no purpose."""
    for t in range(len(state.lacking)):
        state.lacks[t], state.lacking[t] = 1, state.lacks.shape[1]
        state.waiting[t] = table.target_starts[t + 1] - table.target_starts[t]
    for v in state.order:
        targets = table.targets[table.sensor_starts[v] : table.sensor_starts[v + 1]]
        skipped = below(state.random, len(state.order)) < skips
        for t in targets:
            skipped &= state.waiting[t] > state.lacking[t]
        colour = state.colours[v] = _most_lacking(table, state, v)
        for t in targets:
            state.waiting[t] -= 1
            if not skipped:
                state.lacking[t] -= state.lacks[t, colour]
                state.lacks[t, colour] = 0
    gaps = 0
    for lacking in state.lacking:
        gaps += lacking
    return gaps


def sweeps(arena: Arena, k: int) -> Member:
    """Look for k classes. Gives up after one sweep, unless that nearly succeeded."""
    table, n, m = arena.table, arena.table.n, arena.table.m
    ticks = table.size * (k + 4)
    if max(ticks, table.size * table.widest) > _MOST_TICKS:
        return
    order, colours, lacks, lacking, waiting = (
        np.zeros(shape, dtype=np.int64) for shape in (n, n, (m, k), m, m)
    )
    state = _State(order, colours, lacks, lacking, waiting, arena.new_random_state())
    arena.clock.call(_arrange, table, state.order, np.zeros(n, dtype=np.int64))
    yield Step(2 * table.size * table.widest)
    for sweep in range(_SWEEPS * k):
        gaps = arena.clock.call(_sweep, table, state, sweep % (2 * k))
        yield Step(ticks, None if gaps else state.colours)
        if not gaps or (not sweep and gaps > _MOST_GAPS * k):
            return
