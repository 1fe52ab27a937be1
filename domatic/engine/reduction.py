"""Making an instance smaller before the hard search: implied targets go, and the rest falls apart.

A target that has all the sensors of another one is dominated whenever that one is. Dropping it
often disconnects more than the graph's own components would.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.engine.incidence import Incidence, Indices, signed
from domatic.engine.member import Clock
from domatic.kernels.jit import inlined, kernel
from domatic.model.graph import IntArray

_UNSEEN = -1
_IMPLIED = -2

# The search for implied targets stops after this many comparisons for each entry of the table.
_EFFORT = 30


class Part(NamedTuple):
    """A component, with the number that each of its sensors has in the whole."""

    table: Incidence
    origins: Indices
    number: int
    part_of_target: NDArray[np.int32]

    def targets(self) -> IntArray:
        """The numbers that its targets have in the whole, in no particular order."""
        return np.flatnonzero(self.part_of_target == self.number)


class _Split(NamedTuple):
    table: Incidence  # the components one after another, each numbered from 0
    origins: Indices
    sensor_number: NDArray[np.int32]
    target_number: NDArray[np.int32]
    part_of_target: NDArray[np.int32]
    firsts: NDArray[np.int32]  # for each component, its first sensor and its first target


@inlined
def _matched(table: Incidence, small: int, large: int) -> tuple[bool, int]:
    """Whether `large` has every sensor of `small`, and the comparisons that it took."""
    i, end = signed(table.target_starts[small]), signed(table.target_starts[small + 1])
    start, stop = signed(table.target_starts[large]), signed(table.target_starts[large + 1])
    j = start
    while i < end and end - i <= stop - j and table.sensors[j] <= table.sensors[i]:
        i += table.sensors[j] == table.sensors[i]
        j += 1
    return i == end, j - start + 1


@inlined
def _drop_implied(table: Incidence, number: NDArray[np.int32]) -> int:
    """Only a target that is still there drops another, so one of equal targets stays."""
    effort = 0
    for t in range(len(number)):
        if number[t] == _IMPLIED or effort > _EFFORT * len(table.sensors):
            continue
        rarest, fewest = 0, len(number) + 1
        for i in range(table.target_starts[t], table.target_starts[t + 1]):
            v = signed(table.sensors[i])
            seen = signed(table.sensor_starts[v + 1] - table.sensor_starts[v])
            if seen < fewest:
                rarest, fewest = v, seen
        for i in range(table.sensor_starts[rarest], table.sensor_starts[rarest + 1]):
            other = signed(table.targets[i])
            if other != t and number[other] != _IMPLIED:
                implied, comparisons = _matched(table, t, other)
                effort += comparisons
                if implied:
                    number[other] = _IMPLIED
    return effort


@kernel
def _split(whole: Incidence, split: _Split) -> int:
    """Copy the components in breadth-first order. Gives the ticks."""
    effort = _drop_implied(whole, split.target_number)
    new = split.table
    parts = n = m = done = sensor_entries = target_entries = 0
    for root in range(len(split.origins)):
        if split.sensor_number[root] != _UNSEEN:
            continue
        first_sensor, first_target = n, m
        split.origins[n], split.sensor_number[root] = root, 0
        n += 1
        while done < n:
            v = split.origins[done]
            for i in range(whole.sensor_starts[v], whole.sensor_starts[v + 1]):
                t = whole.targets[i]
                if split.target_number[t] == _UNSEEN:
                    split.target_number[t], split.part_of_target[t] = m - first_target, parts
                    for j in range(whole.target_starts[t], whole.target_starts[t + 1]):
                        u = whole.sensors[j]
                        if split.sensor_number[u] == _UNSEEN:
                            split.origins[n], split.sensor_number[u] = u, n - first_sensor
                            n += 1
                        new.sensors[sensor_entries] = split.sensor_number[u]
                        sensor_entries += 1
                    m += 1
                    new.target_starts[m] = sensor_entries
                if split.target_number[t] != _IMPLIED:
                    new.targets[target_entries] = split.target_number[t]
                    target_entries += 1
            done += 1
            new.sensor_starts[done] = target_entries
        parts += 1
        split.firsts[parts, 0], split.firsts[parts, 1] = n, m
    return 4 * effort + 8 * len(whole.sensors)


def _reduce(whole: Incidence, clock: Clock) -> tuple[_Split, int]:
    """Each target of `whole` must have a sensor, and list its sensors in order."""
    n, m = whole.n, whole.m
    table = Incidence(
        np.zeros(m + 1, dtype=np.uint32),
        np.empty_like(whole.sensors),
        np.zeros(n + 1, dtype=np.uint32),
        np.empty_like(whole.targets),
    )
    split = _Split(
        table,
        np.empty(n, dtype=np.uint32),
        np.full(n, _UNSEEN, dtype=np.int32),
        np.full(m, _UNSEEN, dtype=np.int32),
        np.full(m, _IMPLIED, dtype=np.int32),
        np.zeros((n + 1, 2), dtype=np.int32),
    )
    return split, clock.call(_split, whole, split)


def without_implied(whole: Incidence, clock: Clock) -> tuple[Incidence, IntArray, int]:
    """The same sensors with only the targets that no other implies, those, and the ticks."""
    split, ticks = _reduce(whole, clock)
    kept = split.target_number != _IMPLIED
    sizes, seen = np.diff(whole.target_starts), kept[whole.targets]
    arrays = (
        np.append(0, sizes[kept].cumsum(dtype=np.int64)),
        whole.sensors[np.repeat(kept, sizes)],
        np.append(0, seen.cumsum())[whole.sensor_starts],
        (kept.cumsum() - 1)[whole.targets[seen]],
    )
    return Incidence(*(array.astype(np.uint32) for array in arrays)), np.flatnonzero(kept), ticks


def open_parts(whole: Incidence, unserved: IntArray, clock: Clock) -> tuple[list[Part], int]:
    """The components that hold one of the unserved targets, smallest first, and the ticks."""
    split, ticks = _reduce(whole, clock)
    table, parts = split.table, []
    for number in sorted(set(split.part_of_target[unserved].tolist()) - {_IMPLIED}):
        (v, t), (v_end, t_end) = split.firsts[number : number + 2].tolist()
        starts, sensor_starts = (
            table.target_starts[t : t_end + 1],
            table.sensor_starts[v : v_end + 1],
        )
        own = Incidence(starts, table.sensors, sensor_starts, table.targets)
        parts.append(Part(own, split.origins[v:v_end], number, split.part_of_target))
    return sorted(parts, key=lambda part: len(part.origins)), ticks
