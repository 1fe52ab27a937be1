"""A study's folder: `study.json`, `runs.jsonl` and `environments.jsonl`. It has one writer."""

from __future__ import annotations

import fcntl
import json
import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from domatic.errors import DomaticError, InputError
from domatic.formats.files import write_whole
from domatic.model.parameters import Values
from domatic.study.definition import Study
from domatic.study.records import LineLog, Record, check_format, read_lines, read_records

FORMAT = 2  # the latest that we read

MANIFEST, RUNS, ENVIRONMENTS = "study.json", "runs.jsonl", "environments.jsonl"
# What `fit` and `report` write. In a study's folder they may replace these.
DERIVED = (
    "fits.json",
    "summary.json",
    "fits.csv",
    "report.html",
    "report.md",
    "table.tex",
    "figures",
)

# Given back when the disk fills, so that the runs already finished can still be written.
_RESERVE, _RESERVE_BYTES = ".reserve", 256 * 1024
_LOCK = ".lock"


@dataclass(frozen=True)
class Stored:
    """`home` is the folder of the study file, where its own solvers and files lie."""

    study: Study
    home: Path
    records: list[Record]
    environments: dict[str, Values]


def load(folder: Path, moved_home: Path | None = None) -> Stored:
    manifest = folder / MANIFEST
    if not manifest.is_file():
        raise InputError(f"{folder} is not a study's folder: it has no {MANIFEST}")
    try:
        stored = check_format(json.loads(manifest.read_bytes()), FORMAT, manifest)
        study, home = Study.from_json(stored), folder.resolve() / stored["home"]
        environments: dict[str, Values] = {
            line["id"]: line for _, line in read_lines(folder / ENVIRONMENTS)
        }
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise InputError(f"{manifest} or {ENVIRONMENTS} is damaged: {error!r}") from None
    found = read_records(folder / RUNS)
    if strangers := {record.series for record in found} - {one.name for one in study.series}:
        raise InputError(
            f"{folder / RUNS} has runs of {min(strangers)!r}, which is not in the study"
        )
    if unknown := {record.environment for record in found} - environments.keys():
        raise InputError(
            f"{folder / ENVIRONMENTS} lacks the environment {min(unknown)} of some runs"
        )
    return Stored(study, (moved_home or home).resolve(), found, environments)


class Store:
    """Adds to a folder that `open_store` has locked."""

    def __init__(self, folder: Path, stored: Stored, runs: LineLog, environments: LineLog) -> None:
        self.stored = stored
        self._reserve, self._runs, self._environments = folder / _RESERVE, runs, environments

    def add(self, record: Record, environment: Values) -> None:
        try:
            self._append(record, environment)
        except OSError as error:
            self._reserve.unlink(missing_ok=True)
            with suppress(OSError):
                self._append(record, environment)
            raise DomaticError(
                f"{error.filename}: {error.strerror}. {len(self.stored.records):,} runs are "
                "recorded; once there is room, the same command goes on from there"
            ) from None

    def _append(self, record: Record, environment: Values) -> None:
        if record.environment not in self.stored.environments:
            self._environments.append({"format": 1, **environment})
            self.stored.environments[record.environment] = environment
        self._runs.append(record.as_json())
        self.stored.records.append(record)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """NFS carries a lock to other machines only if it is on a file that is open for writing."""
    path = folder / _LOCK
    while True:
        with path.open("ab") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"another process is running a study in {folder}") from None
            except OSError as error:
                raise InputError(
                    f"{folder} cannot be locked against a second writer ({error.strerror}). "
                    "Choose an --out on a file system that has locks"
                ) from None
            # The last holder may have removed this file while we opened it.
            if path.exists() and os.path.samestat(os.fstat(lock.fileno()), path.stat()):
                try:
                    yield
                finally:
                    path.unlink(missing_ok=True)
                return


@contextmanager
def open_store(folder: Path, study: Study, home: Path | None) -> Iterator[Store]:
    """Begin or resume a study. A built-in one has no `home`."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; a study needs a folder")
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        stack.enter_context(_locked(folder))
        stored = _settle_manifest(folder, study, home)
        stack.callback((folder / _RESERVE).unlink, missing_ok=True)
        with suppress(OSError):
            (folder / _RESERVE).write_bytes(os.urandom(_RESERVE_BYTES))
        logs = [stack.enter_context(closing(LineLog(folder / f))) for f in (RUNS, ENVIRONMENTS)]
        yield Store(folder, stored, *logs)


def _settle_manifest(folder: Path, study: Study, home: Path | None) -> Stored:
    """What the folder holds, once its manifest is this study's."""
    old = load(folder) if (folder / MANIFEST).exists() else None
    if old:
        if old.records and (change := study.change_from(old.study)):
            raise InputError(
                f"{folder} holds the runs of a different study: {change}. Choose another --out"
            )
    else:
        for name in (RUNS, ENVIRONMENTS, *DERIVED):
            if (folder / name).exists():
                raise InputError(f"{folder / name} is not from a study. Choose another --out")
    way_home = os.path.relpath(home.resolve(), folder.resolve()) if home else "."
    text = json.dumps({"format": None, "home": way_home, **study.as_json()}) + "\n"
    if old and (folder / MANIFEST).read_text() == text:
        return old
    write_whole(folder / MANIFEST, text, overwrite=True)
    return load(folder)
