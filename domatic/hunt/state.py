"""Where a hunt stands, and the JSON file from which it can go on."""

import json
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from domatic.errors import InputError
from domatic.formats.files import write_whole
from domatic.formats.graphs import graph6
from domatic.formats.pattern import Pattern
from domatic.hunt.gauge import Find
from domatic.hunt.growth import Growth
from domatic.hunt.joints import linked_shape_of, pattern_of
from domatic.hunt.shapes import Shape, graph_of, shape_of

Entry = dict[str, Any]
Restored = TypeVar("Restored")

# Each format, with its version and the kind of hunt that it keeps.
_GRAPHS, _FAMILIES = "domatic-hunt", "domatic-family-hunt"
_VERSIONS = {_GRAPHS: 1, _FAMILIES: 1}
_KINDS = {_GRAPHS: "without --repeating", _FAMILIES: "with --repeating"}

_SAVE_SECONDS = 2.0
_MOST_CANDIDATES = 128


@dataclass
class State:
    """A step is the climbs at one size, and a round has a step for each size.

    What a step found before the deadline cut it off is kept apart in `unfinished`. It is
    reported, but later steps do not see it, so a resumed hunt goes the way of an unbroken one.
    """

    steps: int = 0
    last_gain: int = 0
    finds: dict[int, Find] = field(default_factory=dict)
    unfinished: dict[int, Find] = field(default_factory=dict)

    def best(self) -> dict[int, Find]:
        best = dict(self.finds)
        for find in self.unfinished.values():
            keep_better(best, find)
        return dict(sorted(best.items()))


class Candidate(NamedTuple):
    """A family, and the `effort` with which it was measured after its climb."""

    join: str
    find: Find
    growth: Growth
    effort: int = 0


@dataclass
class FamilyState:
    """`finds` has the climbs' best part for each join and size. The rest is as in `State`."""

    steps: int = 0
    last_gain: int = 0
    finds: dict[str, dict[int, Find]] = field(default_factory=dict)
    candidates: list[Candidate] = field(default_factory=list)
    unfinished: list[Candidate] = field(default_factory=list)

    def consider(self, candidate: Candidate) -> None:
        """Add a candidate. Where there are too many, the lowest of its kind makes room."""
        self.candidates.append(candidate)
        alike = [c for c in self.candidates if c.growth.how == candidate.growth.how]
        if len(alike) > _MOST_CANDIDATES:
            self.candidates.remove(min(alike, key=lambda c: c.growth.base))


def keep_better(finds: dict[int, Find], find: Find | None) -> bool:
    """Enter a find unless its size has one as good. Says whether it was entered."""
    if find is None or (len(find.shape) in finds and finds[len(find.shape)].score >= find.score):
        return False
    finds[len(find.shape)] = find
    return True


class Keeper:
    """Saves a state, if it has a path: at once, now and then, and however its block ends."""

    def __init__(self, path: Path | None, save: Callable[..., None], *content: Any) -> None:
        self._path, self._save, self._content = path, save, content
        self._now()

    def _now(self) -> None:
        if self._path is not None:
            self._save(self._path, *self._content)
        self._saved = time.time()

    def now_and_then(self) -> None:
        if time.time() > self._saved + _SAVE_SECONDS:
            self._now()

    def __enter__(self) -> "Keeper":
        return self

    def __exit__(self, *_: object) -> None:
        self._now()


def _numbers(find: Find) -> Entry:
    return dict(zip(Find._fields[1:], find[1:], strict=True))


def _find(shape: Shape, entry: Entry) -> Find:
    sets = None if entry["sets"] is None else int(entry["sets"])
    return Find(shape, float(entry["score"]), int(entry["work"]), sets, int(entry["effort"]))


def _stored(finds: dict[int, Find]) -> list[Entry]:
    return [{"graph6": graph6.encode(graph_of(f.shape)), **_numbers(f)} for f in finds.values()]


def _restored(entries: list[Entry]) -> dict[int, Find]:
    finds: dict[int, Find] = {}
    for entry in entries:
        keep_better(finds, _find(shape_of(graph6.decode(entry["graph6"])), entry))
    return finds


def _stored_part(join: str, find: Find) -> Entry:
    return {"pattern": pattern_of(find.shape, join).parameters(), **_numbers(find)}


def _restored_part(entry: Entry) -> tuple[str, Find]:
    pattern = Pattern.of(**entry["pattern"])
    return pattern.join, _find(linked_shape_of(pattern), entry)


def _stored_candidates(candidates: list[Candidate]) -> list[Entry]:
    return [
        {**_stored_part(c.join, c.find), "growth": asdict(c.growth), "care": c.effort}
        for c in candidates
    ]


def _restored_candidates(entries: list[Entry]) -> list[Candidate]:
    candidates = []
    for entry in entries:
        growth = Growth(**{**entry["growth"], "base": float(entry["growth"]["base"])})
        candidates.append(Candidate(*_restored_part(entry), growth, int(entry["care"])))
    return candidates


def _write(path: Path, kind: str, settings: Entry, code: str, content: Entry) -> None:
    head = {"format": kind, "version": _VERSIONS[kind], "settings": settings, "kernels": code}
    write_whole(path, json.dumps(head | content, indent=1) + "\n", overwrite=True)


def _read(
    path: Path, kind: str, settings: Entry, code: str, restore: Callable[[Entry], Restored]
) -> tuple[Restored, bool]:
    """The state of the hunt with these settings, and whether this code gave it its scores."""
    try:
        content = json.loads(path.read_bytes())
        found, version = _KINDS[content["format"]], int(content["version"])
        if content["format"] == kind and version <= _VERSIONS[kind]:
            stored, same_code = dict(content["settings"]), content["kernels"] == code
            state = restore(content)
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(f"{path} is not the state of a hunt, or it is damaged") from None
    if content["format"] != kind:
        raise InputError(f"{path} belongs to a hunt {found}; give another file")
    if version > _VERSIONS[kind]:
        raise InputError(f"{path} has format version {version}; it needs a newer domatic")
    for name, value in settings.items():
        if stored.get(name) != value:
            raise InputError(
                f"{path} belongs to a hunt with {name} = {stored.get(name)}, not {value}; "
                "give the same settings, or another file"
            )
    return state, same_code


def save(path: Path, settings: Entry, code: str, state: State) -> None:
    content = {"steps": state.steps, "last_gain": state.last_gain}
    finds = {"finds": _stored(state.finds), "unfinished": _stored(state.unfinished)}
    _write(path, _GRAPHS, settings, code, {**content, **finds})


def load(path: Path, settings: Entry, code: str) -> tuple[State, bool]:
    def restore(content: Entry) -> State:
        finds, unfinished = _restored(content["finds"]), _restored(content["unfinished"])
        return State(int(content["steps"]), int(content["last_gain"]), finds, unfinished)

    return _read(path, _GRAPHS, settings, code, restore)


def save_families(path: Path, settings: Entry, code: str, state: FamilyState) -> None:
    finds = [(join, find) for join, by_size in state.finds.items() for find in by_size.values()]
    content = {
        "steps": state.steps,
        "last_gain": state.last_gain,
        "finds": [_stored_part(join, find) for join, find in finds],
        "candidates": _stored_candidates(state.candidates),
        "unfinished": _stored_candidates(state.unfinished),
    }
    _write(path, _FAMILIES, settings, code, content)


def load_families(path: Path, settings: Entry, code: str) -> tuple[FamilyState, bool]:
    def restore(content: Entry) -> FamilyState:
        state = FamilyState(int(content["steps"]), int(content["last_gain"]))
        for join, find in map(_restored_part, content["finds"]):
            keep_better(state.finds.setdefault(join, {}), find)
        state.candidates = _restored_candidates(content["candidates"])
        state.unfinished = _restored_candidates(content["unfinished"])
        return state

    return _read(path, _FAMILIES, settings, code, restore)
