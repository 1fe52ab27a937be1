"""The record of one run, and files of one JSON object a line that survive a kill or a full disk."""

from __future__ import annotations

import json
import math
import os
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, get_args

from domatic.errors import InputError

FORMAT = 2  # the latest that we read. Only the record of an estimate needs it

Outcome = Literal["finished", "work-limit", "time-limit", "memory-limit", "crashed", "refused"]
Key = tuple[str, int, int, int]

_OUTCOMES = get_args(Outcome)
_SYNC_SECONDS = 1.0  # the most that a power cut can cost; a killed process loses nothing written


@dataclass(frozen=True)
class Record:
    """`index` numbers the instance within its size, and `instance` is the hash of its graph.

    `truth` is the exact answer to the run's question, from `auto`. `work` is None when it is
    not known: the run was killed, or the algorithm counts none. `start_up` is the time that a
    command takes on a triangle. `estimate` is None if the algorithm ran. Otherwise it has the
    fields of a `WorkEstimate`, and `work` is its rounded value, if it can be trusted and repeated.
    """

    series: str
    n: int
    index: int
    repeat: int
    instance: str
    max_degree: int
    outcome: Outcome
    work: int | None
    seconds: float
    environment: str
    cpu_seconds: float | None = None
    truth: str | None = None
    answer: str | None = None
    lower: int | None = None
    upper: int | None = None
    counters: Mapping[str, int] = field(default_factory=dict)
    note: str | None = None
    start_up: float | None = None
    estimate: Mapping[str, Any] | None = None

    @property
    def key(self) -> Key:
        return self.series, self.n, self.index, self.repeat

    @property
    def complete(self) -> bool:
        """Whether the run came to an answer. One that gave up did not, though it `finished`."""
        untrusted = self.estimate is not None and self.work is None
        return self.outcome == "finished" and self.answer != "unknown" and not untrusted

    @property
    def effort(self) -> int:
        """What the run cost, in the unit of its limits."""
        return int(self.estimate["effort"]) if self.estimate else self.work or 0

    def cost(self, measure: str) -> float | None:
        """The work, or the counter of that name, with no rounding."""
        if self.work is None or self.estimate is None:
            return None if self.work is None else self.counters.get(measure, self.work)
        parts = {**self.estimate["counters"], "work": self.estimate["work"]}
        cost: float | None = parts.get(measure)
        return cost

    def as_json(self) -> dict[str, Any]:
        kept = {key: v for key, v in vars(self).items() if v not in (None, {}) or key == "work"}
        return {"format": 2 if self.estimate else 1, **kept}

    def is_sound(self) -> bool:
        """Whether the values are of the kinds that the fields declare."""
        counts = (self.n, self.index, self.repeat, self.max_degree, *self.counters.values())
        optional = (self.work, self.lower, self.upper)
        return (
            all(type(count) is int and count >= 0 for count in counts)
            and all(count is None or (type(count) is int and count >= 0) for count in optional)
            and all(type(text) is str for text in (self.series, self.instance, self.environment))
            and 0 <= self.seconds < 1e12
            and all(0 <= (seconds or 0) < 1e12 for seconds in (self.cpu_seconds, self.start_up))
            and self.outcome in _OUTCOMES
            and self.truth in (None, "yes", "no")
            and (self.estimate is None or _is_sound_estimate(self.estimate, self.work))
        )


def _is_sound_estimate(estimate: Mapping[str, Any], work: int | None) -> bool:
    numbers = [estimate["effort"], *estimate["counters"].values()]
    if work is not None:
        numbers += [estimate["work"], estimate["low"], estimate["high"]]
    return type(estimate["exact"]) is bool and all(0 <= number < math.inf for number in numbers)


def check_format(stored: Any, latest: int, place: object) -> dict[str, Any]:
    """The stored object without its format version, once we know that we can read it."""
    if not isinstance(stored, dict) or type(stored.get("format")) is not int:
        raise InputError(f"{place}: not written by domatic, since it has no format version")
    if (version := stored.pop("format")) > latest:
        raise InputError(f"{place}: format {version} needs a later domatic; this reads {latest}")
    return stored


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def read_lines(path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each object with its place. A last line that was cut short never was a record."""
    if not path.exists():
        return
    with path.open("rb") as stream:
        for number, line in enumerate(stream, start=1):
            place = f"{path}, line {number}"
            if (stored := _parsed(line)) is not None:
                yield place, check_format(stored, FORMAT, place)
            elif line.endswith(b"\n") and line.strip():
                raise InputError(f"{place}: damaged. Delete the line, and `run` makes it again")


def read_records(path: Path) -> list[Record]:
    records: dict[Key, Record] = {}
    for place, stored in read_lines(path):
        try:
            record = Record(**stored)
            sound = record.is_sound()
        except (TypeError, AttributeError, KeyError):
            sound = False
        if not sound:
            raise InputError(f"{place}: not the record of a run: a key or a value is wrong")
        if records.setdefault(record.key, record) is not record:
            raise InputError(f"{place}: this run is recorded twice")
    return list(records.values())


class LineLog:
    """Appends whole lines or nothing. The caller holds the folder's lock."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._file = os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o666)
        self._synced = time.monotonic()
        whole, ending, last = path.read_bytes().rpartition(b"\n")
        self._length = len(whole + ending)
        if last:
            os.ftruncate(self._file, self._length)
            if (stored := _parsed(last)) is not None:
                self.append(stored)

    def append(self, stored: Mapping[str, Any]) -> None:
        line = json.dumps(stored, separators=(",", ":")).encode() + b"\n"
        try:
            written = 0
            while written < len(line):
                written += os.write(self._file, line[written:])
        except OSError as error:
            os.ftruncate(self._file, self._length)
            error.filename = str(self._path)
            raise
        self._length += len(line)
        if time.monotonic() - self._synced > _SYNC_SECONDS:
            os.fsync(self._file)
            self._synced = time.monotonic()

    def close(self) -> None:
        try:
            os.fsync(self._file)
        finally:
            os.close(self._file)
