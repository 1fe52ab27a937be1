"""The table of sensors and targets in both directions, as the kernels take it."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from domatic.model.cover import Cover
from domatic.model.graph import IntArray

# Unsigned, so that numba leaves out its test for a negative index; narrow, to spare the cache.
Indices = NDArray[np.uint32]
# For arithmetic on such an index: numba makes a float of a mix of signed and unsigned.
signed = cast(Callable[[Any], int], np.int64)


class Incidence(NamedTuple):
    """Who sees whom.

    Target t is seen by `sensors[target_starts[t]:target_starts[t + 1]]`, and sensor v sees
    `targets[sensor_starts[v]:sensor_starts[v + 1]]`. The starts need not begin at 0, since the
    components of one instance share their arrays.
    """

    target_starts: Indices
    sensors: Indices
    sensor_starts: Indices
    targets: Indices

    @classmethod
    def of(cls, cover: Cover) -> Incidence:
        starts, sensors = cover.offsets.astype(np.uint32), cover.members.astype(np.uint32)
        if cover.symmetric:
            return cls(starts, sensors, starts, sensors)
        owners = np.repeat(np.arange(len(starts) - 1, dtype=np.uint32), cover.sizes)
        counts = np.bincount(cover.members + 1, minlength=len(cover.sensors) + 1)
        targets = owners[np.argsort(sensors, kind="stable")]
        return cls(starts, sensors, counts.cumsum().astype(np.uint32), targets)

    @classmethod
    def of_pairs(cls, n: int, m: int, sensors: IntArray, targets: IntArray) -> Incidence:
        """The table in which `sensors[i]` sees `targets[i]` for each i. Pairs may repeat."""
        keys = np.sort(targets * n + sensors)
        targets, sensors = np.divmod(keys[np.diff(keys, prepend=-1) != 0], n)
        arrays = (
            np.bincount(targets + 1, minlength=m + 1).cumsum(),
            sensors,
            np.bincount(sensors + 1, minlength=n + 1).cumsum(),
            np.sort(sensors * m + targets) % m,
        )
        return cls(*(array.astype(np.uint32) for array in arrays))

    @property
    def n(self) -> int:
        """The number of sensors."""
        return len(self.sensor_starts) - 1

    @property
    def m(self) -> int:
        """The number of targets."""
        return len(self.target_starts) - 1

    @property
    def size(self) -> int:
        return int(self.target_starts[-1]) - int(self.target_starts[0])

    @property
    def widest(self) -> int:
        """The most targets that one sensor sees."""
        return int((self.sensor_starts[1:] - self.sensor_starts[:-1]).max())

    def rows(self) -> list[list[int]]:
        """The sensors of each target, as plain lists."""
        return [self.sensors[a:b].tolist() for a, b in pairwise(self.target_starts.tolist())]

    def pairs(self) -> tuple[IntArray, IntArray]:
        """The sensor and the target of each entry."""
        starts = self.target_starts
        owners = np.repeat(np.arange(self.m), starts[1:] - starts[:-1])
        return self.sensors[starts[0] : starts[-1]].astype(np.int64), owners

    def bit_rows(self, words: int) -> tuple[IntArray, IntArray]:
        """The sensors of each target and the targets of each sensor, as rows of 64-bit words."""
        table = np.zeros((64 * words, 64 * words), dtype=np.bool_)
        sensors, targets = self.pairs()
        table[targets, sensors] = True
        return packed(table[: self.m]), packed(table.T[: self.n])


def packed(table: Any) -> IntArray:
    """Rows of truth values, a multiple of 64 long, as rows of words."""
    octets = np.ascontiguousarray(np.packbits(table, axis=1, bitorder="little"))
    return octets.view("<i8").astype(np.int64)


def unpacked(rows: IntArray, n: int) -> NDArray[np.uint8]:
    """Rows of words as rows of n zeros and ones."""
    return np.unpackbits(rows.astype("<i8").view(np.uint8), axis=1, count=n, bitorder="little")
