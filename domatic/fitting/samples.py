"""Measured costs, and the order statistics that keep repeats from counting as independent."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


class Run(NamedTuple):
    """One measurement. The true cost of a `censored` run is larger than `cost`.

    Runs of one size that name the same `instance` are repeats. None is an instance of its own.
    A count is best given as an int, which keeps the digits that a recurrence needs.
    """

    n: int
    cost: float
    censored: bool = False
    instance: Hashable = None


@dataclass(frozen=True)
class Sample:
    """Independent observations of log cost, one for each instance."""

    n: Floats
    log_cost: Floats
    censored: Flags
    instances: Sequence[Hashable] = ()

    @classmethod
    def of_runs(cls, runs: Iterable[Run]) -> Sample:
        """Each instance's median, in an order that the order of the runs does not affect."""
        repeats: defaultdict[tuple[int, Hashable], list[tuple[float, bool]]] = defaultdict(list)
        rows: list[tuple[int, float, bool, Hashable]] = []
        for run in runs:
            if run.instance is None:
                rows.append((run.n, math.log(run.cost), run.censored, None))
            else:
                repeats[run.n, run.instance].append((math.log(run.cost), run.censored))
        rows += [(n, *quantile(values, 0.5), name) for (n, name), values in repeats.items()]
        return cls._of_rows(sorted(rows, key=lambda row: row[:3]))

    @classmethod
    def _of_rows(cls, rows: Sequence[tuple[float, float, bool, Hashable]]) -> Sample:
        n, log_cost, censored = np.array([row[:3] for row in rows], dtype=float).reshape(-1, 3).T
        return cls(n, log_cost, censored.astype(bool), [row[3] for row in rows])

    def __len__(self) -> int:
        return len(self.n)

    @cached_property
    def sizes(self) -> Floats:
        """The sizes at which some instance finished. Only those pin a curve down."""
        return np.unique(self.n[~self.censored])

    @cached_property
    def values_per_size(self) -> float:
        """How many different costs the finished instances of a size have, on average."""
        values = np.unique(np.column_stack([self.n, self.log_cost])[~self.censored], axis=0)
        return len(values) / len(self.sizes)

    def where(self, keep: Flags) -> Sample:
        return Sample(self.n[keep], self.log_cost[keep], self.censored[keep])

    def larger_half(self) -> Sample:
        return self.where(self.n >= np.median(self.sizes))

    def quantile_by_size(self, level: float, least: int = 1) -> Sample:
        """One observation for each size that has at least `least` instances."""
        rows = []
        for n in np.unique(self.n):
            here = self.n == n
            if here.sum() >= least:
                values = zip(
                    self.log_cost[here].tolist(), self.censored[here].tolist(), strict=True
                )
                rows.append((float(n), *quantile(list(values), level), None))
        return Sample._of_rows(rows)


def quantile(values: list[tuple[float, bool]], level: float) -> tuple[float, bool]:
    """The interpolated quantile, and whether a censored value makes it only a lower bound."""
    if len(values) == 1:
        return values[0]
    ordered = sorted(values)
    position = level * (len(ordered) - 1)
    below, above = ordered[math.floor(position)][0], ordered[math.ceil(position)][0]
    censored = any(cut for _, cut in ordered[: math.ceil(position) + 1])
    return below + (above - below) * (position % 1), censored
