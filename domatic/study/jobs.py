"""What a worker is asked to do, and what comes back. Both cross processes as JSON."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from domatic.model.parameters import Values
from domatic.study.definition import Series, Study
from domatic.study.records import Key, Record


@dataclass(frozen=True)
class Job:
    """One run. With n = 0 the worker only gets the algorithm ready.

    `sources` and `inputs`, if given, are the hashes that the worker's copies of the solver's and
    the family's files must have.
    """

    series: str
    n: int
    index: int
    repeat: int
    algorithm: str
    declaration: Values
    options: Values
    listing: bool
    k: int | None
    family: str
    parameters: Values
    instance_seed: int
    seed: int
    work_limit: int | None
    seconds: float
    memory_mb: int
    home: str
    method: str
    foreign: bool
    sources: str | None
    inputs: str | None

    @classmethod
    def of(cls, study: Study, series: Series, home: Path, n: int, index: int, repeat: int) -> Job:
        foreign = study.algorithms.get(series.algorithm)
        return cls(
            series.name,
            n,
            index,
            repeat,
            series.algorithm,
            foreign.declaration if foreign else {},
            series.options,
            series.listing,
            series.k,
            series.family,
            series.parameters,
            study.instance_seed(index),
            study.run_seed(n, index, repeat),
            series.run_work,
            series.run_seconds,
            series.memory_mb,
            str(home),
            series.method,
            foreign is not None,
            foreign.sources if foreign else None,
            series.inputs,
        )

    @property
    def key(self) -> Key:
        return self.series, self.n, self.index, self.repeat

    def generate_command(self) -> str:
        """How a user gets this job's graph."""
        words = ["domatic", "generate", self.family, "-n", self.n, "--seed", self.instance_seed]
        for name, value in self.parameters.items():
            words += ["--set", f"{name}={value}"]
        return shlex.join(map(str, words))


@dataclass(frozen=True)
class Reply:
    """`record` is None if the family has no such graph, or the job was to get ready."""

    record: Record | None
    environment: Values


class Pool(Protocol):
    def run(self, jobs: Sequence[Job], receive: Callable[[Job, Reply], None]) -> None:
        """Do the jobs, beginning in order, and hand over each reply as it comes, one at a time."""
