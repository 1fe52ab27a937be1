"""A study of one family that is described by Python's arguments, not by a file."""

import os
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from itertools import count, islice
from pathlib import Path
from typing import Any

from domatic.errors import InputError
from domatic.formats.progress import progress_bar
from domatic.model.families import find_family
from domatic.model.parameters import Values
from domatic.solving.calls import SolverFailed
from domatic.solving.instances import ANSWER
from domatic.solving.loading import Parcel, name_of
from domatic.solving.registry import BY_NAME, Named
from domatic.study.definition import Study
from domatic.study.file import MOST_SIZES, study_of
from domatic.study.folder import Stored
from domatic.study.runner import run_study

_TOP_KEYS = ("title", "seed")


def _as_in_a_file(value: Any) -> Any:
    """Ranges, tuples and arrays become lists, and paths text."""
    if isinstance(value, Mapping):
        return {key: _as_in_a_file(item) for key, item in value.items() if item is not None}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [_as_in_a_file(item) for item in islice(value, MOST_SIZES + 1)]
    return value


def described_study(algorithms: Named | Iterable[Named], keys: Values) -> Study:
    """`keys` are those of a `[[series]]`, and the study's `title` and `seed`."""
    if not isinstance(keys["family"], str):
        raise InputError(
            f"a family is a name that `domatic list` shows, not {keys['family']!r:.80}"
        )
    for parameter in (*find_family(keys["family"]).parameters, ANSWER):
        if (name := parameter.name) in keys:
            raise InputError(f"{name} is the family's; write parameters={ {name: keys[name]} }")
    names: list[str] = []
    handed: dict[str, Values] = {}
    for given in algorithms if isinstance(algorithms, list | tuple) else [algorithms]:
        if not isinstance(given, str):
            stem = name_of(given)
            candidates = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
            name = next(free for free in candidates if free not in (*BY_NAME, *handed))
            handed[name], given = {"pickled": Parcel.of(given).pickled}, name
        names.append(given)
    series = _as_in_a_file(keys) | {"algorithm": names}
    top = {key: series.pop(key) for key in _TOP_KEYS if key in series}
    title = f"{', '.join(names)} on {keys['family']}"
    return study_of(top | {"series": [series]}, Path.cwd(), title, handed, placed=False)


def run_described(
    study: Study, out: Path | None, jobs: int | None, scheduler: str | None, progress: bool
) -> tuple[Path, Stored]:
    """Run it into `out` or a temporary folder. A series that gives nothing to fit is an error."""
    folder = out or Path(tempfile.mkdtemp(prefix="domatic-study-"))
    try:
        with progress_bar() if progress else nullcontext(lambda *_: None) as bar:
            stored = run_study(study, Path.cwd(), folder, jobs, scheduler, bar).stored
        _check_outcomes(stored)
    except BaseException as error:
        if (folder / "runs.jsonl").is_file() and (folder / "runs.jsonl").stat().st_size:
            error.add_note(f"The finished runs are kept: domatic.load_study({str(folder)!r})")
        raise
    return folder, stored


def _check_outcomes(stored: Stored) -> None:
    for series in stored.study.series:
        records = sorted((r for r in stored.records if r.series == series.name), key=lambda r: r.n)
        if not records:
            raise InputError(f"{series.name}: the family has no graph of these sizes")
        if crashed := [record for record in records if record.outcome == "crashed"]:
            raise SolverFailed(f"{series.name}, at n = {crashed[0].n}: {crashed[0].note}")
        if not (cut_off := [record for record in records if not record.complete]):
            continue
        first = cut_off[0]
        cause = {
            "time-limit": f"did not end within run_seconds = {series.run_seconds:g}",
            "work-limit": f"did not end within run_work = {series.run_work}",
            "finished": (first.estimate or {}).get("note") or "gave no answer",
        }.get(first.outcome, first.note or first.outcome)
        if len(cut_off) == len(records):
            raise SolverFailed(f"{series.name}: no run gave a result. At n = {first.n}: {cause}")
        warnings.warn(
            f"{series.name}: {len(cut_off)} of {len(records)} runs gave no result. The first, at "
            f"n = {first.n}: {cause}",
            stacklevel=4,
        )
