"""Automorphisms of a table of sensors and targets, from bliss (Junttila and Kaski, 2007) in igraph.

A symmetry is one permutation of the n sensors and, numbered from n, the targets.
"""

import numpy as np

from domatic.engine.member import Clock
from domatic.model.graph import IntArray

_CALL_TICKS = 300_000
_ENTRY_TICKS = 300
_REFINEMENTS = 4


def generators(
    n: int, m: int, sensors: IntArray, targets: IntArray, clock: Clock
) -> tuple[IntArray, int]:
    """Symmetries that generate all, if `sensors[i]` sees `targets[i]` for each i, and the ticks."""
    none = np.empty((0, n + m), dtype=np.int64)
    if _all_differ(n, m, sensors, targets):
        return none, 30 * len(sensors)
    with clock.paused():
        import igraph
    graph = igraph.Graph(n + m, np.column_stack([sensors, targets + n]))
    found = graph.automorphism_group(color=[0] * n + [1] * m)
    maps = np.array(found, dtype=np.int64) if found else none
    moving = (maps[:, :n] != np.arange(n)).any(axis=1)
    return maps[moving], _CALL_TICKS + _ENTRY_TICKS * len(sensors) + 100 * maps.size


def _all_differ(n: int, m: int, sensors: IntArray, targets: IntArray) -> bool:
    """Whether degrees, degrees of neighbours and so on tell all sensors apart.

    They do in most graphs, which then need not wait for igraph to be imported.
    """
    marks = np.ones(n)
    for _ in range(_REFINEMENTS):
        seen = np.bincount(targets, marks[sensors], m) ** 2 % 1_000_003
        marks = (np.bincount(sensors, seen[targets], n) % 1_000_003 + marks) ** 2 % 1_000_003
    return len(np.unique(marks)) == n


def orbit_labels(maps: IntArray) -> IntArray:
    """For each point, the least one that the permutations can take it to."""
    labels = np.arange(maps.shape[1])
    while True:
        lower = np.minimum(labels, labels[maps].min(axis=0))
        lower = lower[lower]
        if (lower == labels).all():
            return labels
        labels = lower
