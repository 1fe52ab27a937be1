"""The look-up tables of `narrow_lister`, which answer for eight members of a set at once."""

from typing import NamedTuple

import numpy as np

from domatic.engine.incidence import packed
from domatic.kernels.bits import WORD
from domatic.model.graph import Graph, IntArray


class Tables(NamedTuple):
    """Each is a flat array of sets. Sensors are numbered as in the graph, and targets anew."""

    sensors: IntArray  # of each target; the entry after the last bit has all of them
    targets: IntArray  # of each sensor
    seeing_all: IntArray  # for each byte of a set of targets: the sensors that see all of them
    seen_by_any: IntArray  # for each byte of a set of sensors: the targets that any of them sees


def tables_of(graph: Graph, words: int) -> Tables:
    neighbourhoods = graph.neighbourhoods()
    sees = np.zeros((WORD * words, WORD * words), dtype=np.bool_)
    for t, vertex in enumerate(_target_order(neighbourhoods)):
        sees[t, neighbourhoods[vertex]] = True
    sensors, targets = packed(sees), packed(sees.T)
    return Tables(
        np.append(sensors, [-1] * words),
        targets.ravel(),
        _by_byte(sensors, np.bitwise_and, -1),
        _by_byte(targets, np.bitwise_or, 0),
    )


def _target_order(neighbourhoods: list[list[int]]) -> list[int]:
    """Each next target brings the fewest new sensors, so that the search works its way across."""
    closed = [sum(1 << v for v in members) for members in neighbourhoods]
    order, unseen = [], -1
    left = sorted(range(len(closed)), key=lambda t: len(neighbourhoods[t]))
    while left:
        costs = [(closed[t] & unseen).bit_count() for t in left]
        order.append(left.pop(costs.index(min(costs))))
        unseen &= ~closed[order[-1]]
    return order


def _by_byte(sets: IntArray, combine: np.ufunc, neutral: int) -> IntArray:
    groups = sets.reshape(-1, 8, 1, sets.shape[1])
    table = np.full((len(groups), 256, sets.shape[1]), neutral, dtype=np.int64)
    for place in range(8):
        table[:, 1 << place : 2 << place] = combine(table[:, : 1 << place], groups[:, place])
    return table.ravel()
