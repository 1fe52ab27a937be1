"""Where a hunt stands, and the JSON file from which it can go on."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from domatic.errors import InputError
from domatic.formats.files import write_whole
from domatic.formats.graphs import graph6
from domatic.hunt.gauge import Find
from domatic.hunt.shapes import graph_of, shape_of
from domatic.kernels.sources import kernel_digest

_FORMAT, _VERSION = "domatic-hunt", 1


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


def keep_better(finds: dict[int, Find], find: Find | None) -> bool:
    """Enter a find unless its size has one as good. Says whether it was entered."""
    if find is None or (len(find.shape) in finds and finds[len(find.shape)].score >= find.score):
        return False
    finds[len(find.shape)] = find
    return True


def _stored(finds: dict[int, Find]) -> list[dict[str, Any]]:
    return [
        {"graph6": graph6.encode(graph_of(shape)), **dict(zip(Find._fields[1:], rest, strict=True))}
        for shape, *rest in finds.values()
    ]


def _restored(entries: list[dict[str, Any]]) -> dict[int, Find]:
    finds: dict[int, Find] = {}
    for entry in entries:
        shape = shape_of(graph6.decode(entry["graph6"]))
        sets = None if entry["sets"] is None else int(entry["sets"])
        score, work, effort = float(entry["score"]), int(entry["work"]), int(entry["effort"])
        keep_better(finds, Find(shape, score, work, sets, effort))
    return finds


def save(path: Path, settings: dict[str, Any], state: State) -> None:
    content = {
        "format": _FORMAT,
        "version": _VERSION,
        "settings": settings,
        "kernels": kernel_digest(),
        "steps": state.steps,
        "last_gain": state.last_gain,
        "finds": _stored(state.finds),
        "unfinished": _stored(state.unfinished),
    }
    write_whole(path, json.dumps(content, indent=1) + "\n", overwrite=True)


def load(path: Path, settings: dict[str, Any]) -> tuple[State, bool]:
    """The state of the hunt with these settings, and whether this code gave it its scores."""
    try:
        content = json.loads(path.read_bytes())
        if content["format"] != _FORMAT:
            raise ValueError
        version = int(content["version"])
        if version <= _VERSION:
            stored, same_code = dict(content["settings"]), content["kernels"] == kernel_digest()
            finds, unfinished = _restored(content["finds"]), _restored(content["unfinished"])
            state = State(int(content["steps"]), int(content["last_gain"]), finds, unfinished)
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(f"{path} is not the state of a hunt, or it is damaged") from None
    if version > _VERSION:
        raise InputError(f"{path} has format version {version}; it needs a newer domatic")
    for name, value in settings.items():
        if stored.get(name) != value:
            raise InputError(
                f"{path} belongs to a hunt with {name} = {stored.get(name)}, not {value}; "
                "give the same settings, or another file"
            )
    return state, same_code
