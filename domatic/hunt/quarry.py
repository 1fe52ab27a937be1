"""What is hunted: one of our algorithms or a user's, and among which graphs."""

import gc
import hashlib
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from pathlib import Path
from types import FrameType
from typing import Any

from domatic.errors import InputError, unknown_name
from domatic.hunt.shapes import Space
from domatic.hunt.wording import LINES
from domatic.model.contract import Algorithm
from domatic.model.parameters import Values, resolve
from domatic.solving.foreign import ForeignSolver, own_algorithm
from domatic.solving.loading import Parcel, load, source_of
from domatic.solving.registry import BY_NAME, Portable, find_algorithm, plug_ins
from domatic.solving.task import Task

OBJECTIVES = ("work", "count", "sat")

_FIRST_CALL_SECONDS = 10.0  # for a user's function to find three sets in a triangle


@dataclass(frozen=True)
class Quarry:
    """With a `join`, a graph stands for the family that repeats it in that way.

    `source` is a digest of a user's code, and empty for ours.
    """

    algorithm: Portable
    objective: str
    options: Values
    space: Space
    join: str | None = None
    source: str = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        if self.objective not in OBJECTIVES:
            raise unknown_name("objective", self.objective, OBJECTIVES)
        if not self.source:
            object.__setattr__(self, "source", _digest(self.algorithm))
        resolve(self.entry.parameters, self.options, f"option of {self.entry.name}")
        if self.objective == "count" and not self.entry.lister:
            raise InputError(f"{self.algorithm} lists no sets, so its only objective is work")
        if self.objective == "sat" and self.algorithm != "nae-sat":
            raise InputError(f"{self.algorithm} has no SAT step; the objective sat is for nae-sat")

    @property
    def entry(self) -> Algorithm:
        return _entry(self.algorithm, self.source)


def _target(name: str) -> str:
    return plug_ins().get(name, name)


def _digest(algorithm: Portable) -> str:
    if isinstance(algorithm, Parcel):
        code = algorithm.pickled.encode()
    elif algorithm in BY_NAME:
        return ""
    else:
        file = source_of(_target(algorithm), Path())
        code = file.read_bytes() if file else b""
    return hashlib.sha256(code).hexdigest()[:16]


@lru_cache(maxsize=16)
def _entry(given: Portable, source: str) -> Algorithm:
    """Loaded once, so that an edit in mid-hunt cannot mix the scores of two algorithms."""
    algorithm = find_algorithm(given)
    if _digest(given) != source:
        raise InputError(f"{given} was edited after the hunt began, or a node has another copy")
    if not isinstance(algorithm.solver, ForeignSolver):
        return algorithm
    Task(algorithm, 3, _FIRST_CALL_SECONDS).warm_up()
    if algorithm.solver.counts:
        return algorithm
    function = given.opened(Path()) if isinstance(given, Parcel) else load(_target(given), Path())
    return own_algorithm(algorithm.name, _counting_lines(function))


def _counting_lines(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a function that counts no work. Unlike seconds, the lines that it runs repeat."""

    @wraps(function)
    def counted(*arguments: Any, **keywords: Any) -> dict[str, Any]:
        lines = 0

        def trace(frame: FrameType, event: str, argument: Any) -> Any:
            nonlocal lines
            lines += event == "line"
            return trace

        before, collecting = sys.gettrace(), gc.isenabled()
        gc.disable()  # a collection would run other code's finalisers, at no fixed moment
        sys.settrace(trace)
        try:
            reply = function(*arguments, **keywords)
        finally:
            sys.settrace(before)
            if collecting:
                gc.enable()
        return {**(reply if isinstance(reply, Mapping) else {"partition": reply}), "work": lines}

    vars(counted)["work_unit"] = LINES
    return counted
