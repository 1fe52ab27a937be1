"""Who dominates whom. Every variant of the problem is one such table, so no search knows of them.

The vertices to split are the *sensors*, and the vertices to dominate are the *targets*.
In the plain problem each vertex is both, and a target's sensors are its closed neighbourhood.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from domatic.errors import InputError
from domatic.model.graph import MAX_EDGES, Graph, IntArray
from domatic.model.parameters import Parameter

_RADIUS = Parameter("radius", int, 1, minimum=1)
_TOTAL = Parameter("total", bool, False)


class Cover(NamedTuple):
    """The sensors of target t are `members[offsets[t]:offsets[t + 1]]`: `sizes[t]`, sorted.

    `symmetric` says that the table is its own transpose, and `plain` that Ore's theorem
    applies: two sets exist unless a target has a single sensor.
    """

    offsets: IntArray
    members: IntArray
    sizes: IntArray
    sensors: Sequence[Hashable]
    targets: Sequence[Hashable]
    symmetric: bool
    plain: bool


@dataclass(frozen=True)
class Variant:
    """What it takes to dominate a vertex.

    With `total` a vertex does not dominate itself. With `radius` it dominates all within that
    many hops. With `targets` only those need dominating, and only the others are split.
    """

    total: bool = False
    radius: int = 1
    targets: tuple[Hashable, ...] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "total", _TOTAL.convert(self.total))
        object.__setattr__(self, "radius", _RADIUS.convert(self.radius))
        if self.targets is not None and not self.targets:
            raise InputError("there are no targets; name at least one vertex")

    @property
    def usual(self) -> bool:
        return not self.total and self.radius == 1 and self.targets is None

    def record(self) -> dict[str, Any] | None:
        """The variant as a result states it."""
        if self.usual:
            return None
        targets = None if self.targets is None else list(self.targets)
        return {"total": self.total, "radius": self.radius, "targets": targets}

    def cover(self, graph: Graph) -> Cover:
        labels, sizes = graph.labels, graph.offsets[1:] - graph.offsets[:-1]
        if self.usual or (not graph.n and self.targets is None):
            return Cover(graph.offsets, graph.members, sizes, labels, labels, True, True)
        is_target = self._target_mask(graph)
        rows, columns = _within(graph, np.flatnonzero(is_target), self.radius)
        is_sensor = is_target if self.targets is None else ~is_target
        kept = is_sensor[columns] & ((rows != columns) | (not self.total))
        sizes = np.bincount(rows[kept], minlength=graph.n)[is_target]
        offsets = np.concatenate([[0], np.cumsum(sizes)])
        members = (np.cumsum(is_sensor) - 1)[columns[kept]]
        if self.targets is None:
            return Cover(offsets, members, sizes, labels, labels, True, not self.total)
        sensors, targets = (
            [labels[v] for v in np.flatnonzero(mask).tolist()] for mask in (is_sensor, is_target)
        )
        return Cover(offsets, members, sizes, sensors, targets, False, False)

    def _target_mask(self, graph: Graph) -> Any:
        mask = np.full(graph.n, self.targets is None)
        if self.targets is not None:
            index = {label: v for v, label in enumerate(graph.labels)}
            for target in self.targets:
                if target not in index:
                    raise InputError(f"target {target!r} is not a vertex of the graph")
                mask[index[target]] = True
        return mask


def _within(graph: Graph, starts: IntArray, radius: int) -> tuple[IntArray, IntArray]:
    """All pairs of a start and a vertex at most `radius` hops from it, sorted."""
    n, sizes = graph.n, graph.degrees + 1
    reached = rim = starts * (n + 1)  # the pair (start, vertex) is start * n + vertex
    for _ in range(radius):
        rows, ends = np.divmod(rim, n)
        counts = sizes[ends]
        total = int(counts.sum())
        if total > 2 * MAX_EDGES + n:
            raise InputError(f"radius {radius} joins more than {MAX_EDGES:,} pairs of vertices")
        places = np.repeat(graph.offsets[ends] - np.cumsum(counts) + counts, counts)
        pairs = np.sort(np.repeat(rows, counts) * n + graph.members[places + np.arange(total)])
        pairs = pairs[np.diff(pairs, prepend=-1) != 0]
        rim = np.setdiff1d(pairs, reached, assume_unique=True)
        if not len(rim):
            break
        reached = np.sort(np.concatenate([reached, rim]))
    return reached // n, reached % n
