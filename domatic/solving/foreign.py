"""Other people's solvers, a Python function or a command, behind the contract of our own.

Either is asked for k sets and answers with a partition or none. Each partition is verified.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from domatic.errors import CheckError, InputError
from domatic.kernels.budget import Budget
from domatic.model.contract import Algorithm, Finding, Request
from domatic.model.graph import Graph
from domatic.model.parameters import Parameter, Values, resolve
from domatic.model.search_tree import SearchTree
from domatic.solving.calls import OutOfTime, SolverFailed, alarm, blaming, seconds_left
from domatic.solving.commands import FORMATS, Command
from domatic.solving.loading import Parcel, load, source_of
from domatic.verify.partitions import partition_fault

# The unit of a function that names none. It need not count.
ANY_WORK = "units of work"

# What the first call, on a triangle, may take beyond the time limit, to fill its caches.
_FIRST_CALL_SECONDS = {"function": 5.0, "command": 1.0}

_FACTS = (
    Parameter("work_unit", str, ""),
    Parameter("bound", float, None, minimum=1),
    Parameter("citation", str, ""),
    Parameter("randomized", bool, False),
)
_KEYS = (
    Parameter("python", str, None),
    Parameter("command", str, None),
    Parameter("format", str, "dimacs", choices=tuple(FORMATS)),
    *_FACTS,
)


def declared_algorithm(name: str, declaration: Values, home: Path) -> Algorithm:
    """The algorithm of a study's `[algorithms.NAME]` table. No code of it runs yet."""
    command = declaration.get("command")
    values = resolve(_KEYS, {**declaration, "command": None}, "key")
    if (command is None) == (values["python"] is None):
        raise InputError("give either `python` or `command`")
    ask: _Function | Command
    if command is None:
        if ":" not in (target := values["python"]):
            raise InputError('`python` must be "file.py:function" or "module:function"')
        ask = _Function(target, cache(partial(load, target, home)), values["randomized"])
    elif command and isinstance(command, list) and all(isinstance(w, str) for w in command):
        ask = Command(command, values["format"], home)
    else:
        raise InputError('`command` must be a list of words, such as ["./solver", "{file}"]')
    return _algorithm(name, "declared in the study", ask, values)


def own_algorithm(name: str, thing: Any, work_unit: str = ANY_WORK) -> Algorithm:
    """The algorithm of a `SearchTree`, or of a function, whose attributes may give its facts."""
    if isinstance(thing, SearchTree):
        bound = resolve(_FACTS, {"bound": thing.bound}, "attribute")["bound"]
        return Algorithm(name, "a search tree", "search nodes", bound=bound, estimator=thing)
    if not callable(thing):
        raise InputError(
            f"an algorithm is a name, a function or a SearchTree, and {name} is {thing!r:.80}"
        )
    given = {fact.name: getattr(thing, fact.name, None) for fact in _FACTS}
    facts = resolve(_FACTS, given | {"work_unit": given["work_unit"] or work_unit}, "attribute")
    return _algorithm(
        name, "a function", _Function(name, lambda: thing, facts["randomized"]), facts
    )


def stored_algorithm(name: str, declaration: Values, home: Path) -> Algorithm:
    """A study's own algorithm: declared, named as "file.py:name", or handed over from Python."""
    if "pickled" in declaration:
        return own_algorithm(name, Parcel(name, declaration["pickled"]).opened(home))
    if "object" in declaration:
        return own_algorithm(name, load(declaration["object"], home))
    return declared_algorithm(name, declaration, home)


def source_files(declaration: Values, home: Path) -> list[Path]:
    """The files that a declaration names, or the file of the module that it names."""
    if target := declaration.get("python") or declaration.get("object"):
        return [source] if (source := source_of(target, home)) else []
    words = declaration.get("command", ())
    return [home / word for word in words if os.path.isfile(home / word)]  # noqa: PTH113 (never raises)


def _algorithm(name: str, summary: str, ask: _Function | Command, facts: Values) -> Algorithm:
    own = {fact.name: facts[fact.name] for fact in _FACTS}
    return Algorithm(name, summary, solver=ForeignSolver(name, ask, own), any_k=True, **own)


@dataclass
class _Function:
    name: str
    loaded: Callable[[], Any]
    randomized: bool
    untimed = 0.0

    def __call__(self, graph: Graph, request: Request) -> Any:
        given, function = graph.to_networkx(), self.loaded()
        if isinstance(function, SearchTree):
            raise InputError(f'a SearchTree needs no declaration: write algorithm = "{self.name}"')
        seed = {"seed": request.seed} if self.randomized else {}
        with blaming(self.name), alarm(seconds_left(request.budget)):
            return function(given, request.k, **seed)


@dataclass(eq=False)
class ForeignSolver:
    """`counts` says whether its last answer gave the work."""

    name: str
    ask: _Function | Command
    facts: Values
    counts: bool = False
    _tried: bool = False

    def __call__(self, graph: Graph, request: Request) -> Finding:
        if not self._tried:
            return self._first_call(graph, request)
        if request.k is not None:
            return self._decide(graph, request)
        best = Finding(0)
        while (k := 3 if best.colours is None else int(best.colours.max()) + 2) <= (
            graph.min_degree + 1
        ):
            step = self._decide(graph, replace(request, k=k))
            if step.colours is None:
                return replace(step, work=best.work + step.work, colours=best.colours)
            best = replace(step, work=best.work + step.work)
        return best

    def _first_call(self, triangle: Graph, request: Request) -> Finding:
        """`Task.warm_up` makes it. Loading is not on its clock."""
        seconds = seconds_left(request.budget)
        if isinstance(self.ask, _Function):
            self.ask.loaded()
        if seconds is not None:
            seconds += _FIRST_CALL_SECONDS["command" if type(self.ask) is Command else "function"]
        finding = self._decide(
            triangle, replace(request, budget=Budget.starting_now(None, seconds))
        )
        if finding.stopped:
            raise SolverFailed(
                f"{self.name} gave no answer for a triangle within {seconds:.2g} s: it hangs, or "
                "needs a higher time limit to start"
            )
        self._tried = True
        return finding

    def _decide(self, graph: Graph, request: Request) -> Finding:
        assert request.k is not None
        try:
            finding = self._finding(graph, request.k, self.ask(graph, request))
        except OutOfTime:
            finding = Finding(0, stopped="time-limit")
        return replace(finding, untimed=self.ask.untimed)

    def _finding(self, graph: Graph, k: int, reply: Any) -> Finding:
        name, unit = self.name, self.facts["work_unit"]
        if not isinstance(reply, Mapping):
            reply = {"partition": reply}
        self.counts = "work" in reply if unit == ANY_WORK else bool(unit)
        work = reply.get("work") if self.counts else 0
        if not isinstance(work, Integral) or work < 0 or "partition" not in reply:
            wanted = "a `partition` and a whole `work`" if self.counts else "a `partition`"
            raise SolverFailed(f"{name} must give {wanted}, not {str(reply)[:200]}")
        if reply["partition"] is None:
            if reply.get("answer") == "yes":
                raise CheckError(f"{name} says yes without a partition")
            undecided = self.facts["randomized"] or reply.get("answer") == "unknown"
            return Finding(int(work), upper=None if undecided else k - 1)
        try:
            classes = [list(members) for members in reply["partition"]]
            fault = partition_fault(range(graph.n), graph.edges().tolist(), classes)
        except TypeError:
            raise SolverFailed(
                f"{name} must give sets of vertices or None as its partition, or a dict with "
                f"`partition` and `work`, not {str(reply['partition'])[:200]}"
            ) from None
        if fault or len(classes) < k:
            raise CheckError(f"{name} gave a wrong partition: {fault or f'fewer than {k} classes'}")
        colours = np.empty(graph.n, dtype=np.int64)
        for colour, members in enumerate(classes):
            colours[[int(v) for v in members]] = colour
        return Finding(int(work), colours)
