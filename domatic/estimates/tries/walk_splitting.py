"""A population of Schoening's walks, run forwards and split as their violations shrink.

It serves where partitions abound, so that fewer violated constraints do mean a nearer partition.
"""

import math

import numpy as np

from domatic.algorithms.schoening import STEPS_PER_VERTEX, Walk, new_walk, recount, step
from domatic.estimates.tries.chance import ByteArray, Purse, log_sum
from domatic.estimates.tries.populations import split
from domatic.kernels.jit import kernel
from domatic.kernels.rng import RandomState
from domatic.model.graph import Graph, IntArray

_STAGES = 40
# The log weight that a neighbourhood's worth of vertices in violated constraints costs at first.
# It grows as the steps run out. This value gave the least noise on random regular graphs.
_FIRST_URGE = 0.25
_STAGE_TICKS, _MEMBER_TICKS, _STEP_TICKS = 60_000, 3, 20


@kernel
def _advance(
    walk: Walk, steps: int, old: ByteArray, parents: IntArray, new: ByteArray, touched: IntArray
) -> None:
    """Take a copy of each parent on, and count the vertices in its violated constraints."""
    for place, parent in enumerate(parents):
        for v in range(len(walk.colours)):
            walk.colours[v] = old[parent, v]
        recount(walk)
        for _ in range(steps):
            if walk.tally.violated:
                step(walk)
        for v in range(len(walk.colours)):
            new[place, v], walk.place[v] = walk.colours[v], 0  # `place` is free until `recount`
        touched[place] = 0
        for v in walk.violated[: walk.tally.violated]:
            for u in walk.members[walk.offsets[v] : walk.offsets[v + 1]]:
                touched[place] += 1 - walk.place[u]
                walk.place[u] = 1


def follow_forwards(graph: Graph, random: RandomState, width: int, purse: Purse) -> float | None:
    """The logarithm of an unbiased estimate of the chance; None if the purse runs out."""
    walk, length = new_walk(graph, random), STEPS_PER_VERTEX * graph.n
    rows = np.random.default_rng(int(random[0])).integers(3, size=(width, graph.n), dtype=np.uint8)
    weights, guesses = np.full(width, -math.log(width)), np.zeros(width)
    touched, size = np.empty(width, dtype=np.int64), len(graph.members) / graph.n
    left = length
    while left:
        steps = min(-(-length // _STAGES), -(-left // 3))
        left -= steps
        ticks = _STAGE_TICKS + width * size * (_MEMBER_TICKS * graph.n + _STEP_TICKS * steps)
        if not purse.affords(ticks):
            return None
        purse.pay(ticks)
        parents, weight = split(weights, width, random)
        old, rows = rows, np.empty_like(rows)
        _advance(walk, steps, old, parents, rows, touched)
        urge = _FIRST_URGE * math.sqrt(length / (left + 3))
        before, guesses = guesses[parents], -urge * touched / size
        weights = weight + guesses - before
    return log_sum(weights[touched == 0])
