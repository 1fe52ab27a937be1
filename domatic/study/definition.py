"""A study as it is stored with its records: complete, so that reading them needs nothing else."""

from __future__ import annotations

import hashlib
from dataclasses import asdict, dataclass, fields
from typing import Any

from domatic.model.parameters import Values

# Instance i of a study with seed s is what `domatic generate --seed` gives for s * this + i.
SEEDS_PER_STUDY = 1_000_000


@dataclass(frozen=True)
class Series:
    """One algorithm on one family. `k` is None for the domatic number, and for a listing.

    With the `method` "estimate", `run_work` and `series_work` limit the effort. `inputs` is a hash
    of the user's files that the graphs come from, where there are any and it was recorded.
    """

    name: str
    algorithm: str
    options: Values
    listing: bool
    k: int | None
    family: str
    parameters: Values
    sizes: list[int]
    instances: int
    repeats: int
    run_work: int | None
    run_seconds: float
    series_work: int | None
    series_seconds: float
    memory_mb: int
    measure: str
    expect: float | None
    power: list[float] | None
    note: str
    method: str = "run"
    inputs: str | None = None


@dataclass(frozen=True)
class Foreign:
    """An algorithm that is not ours. A plug-in has an empty `declaration`.

    A declaration is a table of the study file, or has the `object` that a series names, or has
    it `pickled`. `sources` is a hash of the files that it names.
    """

    declaration: Values
    sources: str
    work_unit: str
    bound: float | None
    citation: str
    randomized: bool


@dataclass(frozen=True)
class Study:
    title: str
    seed: int
    series: list[Series]
    algorithms: dict[str, Foreign]

    def as_json(self) -> dict[str, Any]:
        """With the oldest format that holds it, so that older releases open what they can."""
        stored, version = asdict(self), 1
        for series in stored["series"]:
            for key, usual in (("method", "run"), ("inputs", None)):
                if series[key] == usual:
                    del series[key]
                else:
                    version = 2
        if any({"object", "pickled"} & set(one.declaration) for one in self.algorithms.values()):
            version = 2
        return {"format": version, **stored}

    @classmethod
    def from_json(cls, stored: Values) -> Study:
        return cls(
            stored["title"],
            stored["seed"],
            [Series(**series) for series in stored["series"]],
            {name: Foreign(**foreign) for name, foreign in stored["algorithms"].items()},
        )

    def instance_seed(self, index: int) -> int:
        return self.seed * SEEDS_PER_STUDY + index

    def run_seed(self, n: int, index: int, repeat: int) -> int:
        key = f"{self.seed} {n} {index} {repeat}".encode()
        return int.from_bytes(hashlib.sha256(key).digest()[:4], "little") >> 1

    def change_from(self, old: Study) -> str | None:
        """The first difference that would change a run or its meaning. Titles and notes do not."""
        if self.seed != old.seed:
            return f"the seed was {old.seed} and is {self.seed}"
        before, after = ({series.name: series for series in study.series} for study in (old, self))
        for name in sorted(before.keys() ^ after.keys()):
            return f"the series {name!r} is {'new' if name in after else 'gone'}"
        for name, series in after.items():
            if before[name].inputs not in (None, series.inputs):
                return f"the file that the graphs of {name!r} come from has changed"
            for key in (f.name for f in fields(Series) if f.name not in ("note", "inputs")):
                if (was := getattr(before[name], key)) != (now := getattr(series, key)):
                    return f"{key} of {name!r} was {was} and is {now}"
        for name, foreign in self.algorithms.items():
            if foreign != old.algorithms.get(name):
                return f"the declaration or the source of {name!r} has changed"
        return None


def listed(values: Values) -> str:
    """Settings as they follow a name: " (degree=3, exhaustive)"."""
    words = [key if value is True else f"{key}={value}" for key, value in values.items()]
    return f" ({', '.join(words)})" if words else ""
