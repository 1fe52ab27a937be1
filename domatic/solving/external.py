"""Other people's solvers, a Python function or a command, behind the contract of our own.

Either is asked for k sets and answers with a partition or none. Each partition is verified.
"""

from __future__ import annotations

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from numbers import Integral
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np
import psutil

from domatic.errors import CheckError, DomaticError, InputError
from domatic.model.contract import Algorithm, Finding, Request
from domatic.model.graph import Graph
from domatic.model.parameters import Parameter, Values, resolve
from domatic.verify.partitions import partition_fault

# For each format that a command can be given: the file's ending and its first vertex number.
_FORMATS = {"graph6": (".g6", 0), "sparse6": (".s6", 0), "dimacs": (".col", 1)}

_FACTS = (
    Parameter("work_unit", str, ""),
    Parameter("bound", float, None, minimum=1),
    Parameter("citation", str, ""),
    Parameter("randomized", bool, False),
)
_KEYS = (
    Parameter("python", str, None),
    Parameter("command", str, None),
    Parameter("format", str, "dimacs", choices=tuple(_FORMATS)),
    *_FACTS,
)


class SolverFailed(DomaticError):
    """Another's solver raised an error, or gave something that is no answer."""


class _OutOfTime(BaseException):
    """Not an Exception, so that a solver's own handlers let it pass."""


def declared_algorithm(name: str, declaration: Values, home: Path) -> Algorithm:
    """The algorithm of a study's `[algorithms.NAME]` table. No code of it runs yet."""
    command = declaration.get("command")
    values = resolve(_KEYS, {**declaration, "command": None}, "key")
    if (command is None) == (values["python"] is None):
        raise InputError("give either `python` or `command`")
    if command is None:
        if ":" not in values["python"]:
            raise InputError('`python` must be "file.py:function" or "module:function"')
        ask: Callable[[Graph, Request], Any] = _Function(values["python"], home, values)
    elif command and isinstance(command, list) and all(isinstance(w, str) for w in command):
        ask = _Command(command, values["format"], home)
    else:
        raise InputError('`command` must be a list of words, such as ["./solver", "{file}"]')
    return _algorithm(name, "declared in the study", ask, values)


def plug_in_algorithm(name: str, target: str) -> Algorithm:
    """The algorithm of an entry point. The function's attributes may give its facts."""
    function = _load(target, Path())
    given = {fact.name: getattr(function, fact.name, None) for fact in _FACTS}
    values = resolve(_FACTS, given, "attribute")
    return _algorithm(name, f"from {target}", _Function(target, Path(), values), values)


def source_files(declaration: Values, home: Path) -> list[Path]:
    """The files that a declaration names, or the file of the module that it names."""
    words = declaration.get("command") or [declaration["python"].rpartition(":")[0]]
    if "python" in declaration and not words[0].endswith(".py"):
        with suppress(ImportError, ValueError, AttributeError):  # loading it will say why
            words = [getattr(find_spec(words[0]), "origin", None) or ""]
    return [home / word for word in words if os.path.isfile(home / word)]  # noqa: PTH113 (never raises)


def _algorithm(
    name: str, summary: str, ask: Callable[[Graph, Request], Any], facts: Values
) -> Algorithm:
    def solve(graph: Graph, request: Request) -> Finding:
        if request.k is None:
            raise InputError(f"{name} decides a given k; it does not find the domatic number")
        try:
            return _finding(name, graph, request.k, ask(graph, request), facts)
        except _OutOfTime:
            return Finding(0, stopped="time-limit")

    own = {fact.name: facts[fact.name] for fact in _FACTS}
    return Algorithm(name, summary, solver=solve, any_k=True, **own)


def _finding(name: str, graph: Graph, k: int, reply: Any, facts: Values) -> Finding:
    if not isinstance(reply, Mapping):
        reply = {"partition": reply}
    work = reply.get("work") if facts["work_unit"] else 0
    if not isinstance(work, Integral) or work < 0 or "partition" not in reply:
        wanted = "a `partition` and a whole `work`" if facts["work_unit"] else "a `partition`"
        raise SolverFailed(f"{name} must give {wanted}, not {str(reply)[:200]}")
    if reply["partition"] is None:
        if reply.get("answer") == "yes":
            raise CheckError(f"{name} says yes without a partition")
        undecided = facts["randomized"] or reply.get("answer") == "unknown"
        return Finding(int(work), upper=None if undecided else k - 1)
    try:
        classes = [list(members) for members in reply["partition"]]
        fault = partition_fault(range(graph.n), graph.edges().tolist(), classes)
    except TypeError:
        raise SolverFailed(f"{name} must give sets of vertices or None as its partition") from None
    if fault or len(classes) < k:
        raise CheckError(f"{name} gave a wrong partition: {fault or f'fewer than {k} classes'}")
    colours = np.empty(graph.n, dtype=np.int64)
    for colour, members in enumerate(classes):
        colours[[int(v) for v in members]] = colour
    return Finding(int(work), colours)


def _load(target: str, home: Path) -> Any:
    place, _, name = target.rpartition(":")
    try:
        if not place.endswith(".py"):
            return resolve_name(target)
        path = (home / place).resolve()
        sys.path.append(str(path.parent))  # for the files that it imports from beside it
        spec = spec_from_file_location(f"domatic_study_{path.stem}", path)
        assert spec is not None
        assert spec.loader is not None
        module = sys.modules[spec.name] = module_from_spec(spec)
        spec.loader.exec_module(module)
        return getattr(module, name)
    except Exception as error:
        raise InputError(f"cannot load {target}: {type(error).__name__}: {error}") from error


def _seconds_left(request: Request) -> float | None:
    left = request.budget.deadline - time.perf_counter()
    return max(left, 1e-6) if left < 1e8 else None


@dataclass
class _Function:
    target: str
    home: Path
    facts: Values

    @cached_property
    def _function(self) -> Any:
        return _load(self.target, self.home)

    def __call__(self, graph: Graph, request: Request) -> Any:
        given, function = graph.to_networkx(), self._function
        seed = {"seed": request.seed} if self.facts["randomized"] else {}
        try:
            with _alarm(_seconds_left(request)):
                return function(given, request.k, **seed)
        except MemoryError:
            raise
        except Exception as error:
            raise SolverFailed(f"{self.target} raised {type(error).__name__}: {error}") from error


@contextmanager
def _alarm(seconds: float | None) -> Iterator[None]:
    """Interrupt Python code when the time is up. A study kills the process if that fails."""

    def ring(*_: object) -> None:
        raise _OutOfTime

    if seconds is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


@dataclass
class _Command:
    words: list[str]
    file_format: str
    home: Path

    def __call__(self, graph: Graph, request: Request) -> Any:
        from domatic.formats.graphs import graph_text

        ending, first_vertex = _FORMATS[self.file_format]
        with tempfile.TemporaryDirectory(prefix="domatic-") as folder:
            file = Path(folder, f"instance{ending}")
            file.write_text(graph_text(graph, self.file_format))
            values = {"file": file, "k": request.k, "seed": request.seed, "python": sys.executable}
            words = [
                re.sub(r"\{(file|k|seed|python)\}", lambda found: str(values[found[1]]), word)
                for word in self.words
            ]
            last_line = self._run(words, _seconds_left(request)).strip().rpartition("\n")[2]
        try:
            reply = dict(json.loads(last_line))
            if reply["partition"] is not None:
                reply["partition"] = [
                    [int(v) - first_vertex for v in s] for s in reply["partition"]
                ]
        except (ValueError, TypeError, KeyError):
            raise SolverFailed(
                f"the last line from {self.words[0]} must be a JSON object with a `partition`, "
                f"not {last_line[:200]!r}"
            ) from None
        return reply

    def _run(self, words: list[str], seconds: float | None) -> str:
        pipe = subprocess.PIPE
        try:
            process = subprocess.Popen(
                words, cwd=self.home, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe
            )
        except OSError as error:
            raise InputError(f"cannot run {words[0]}: {error.strerror}") from error
        with process:
            try:
                out, err = process.communicate(timeout=seconds)
            except subprocess.TimeoutExpired:
                kill_tree(process.pid)
                raise _OutOfTime from None
        if process.returncode:
            said = err.decode(errors="replace").strip().rpartition("\n")[2][:200]
            raise SolverFailed(f"{self.words[0]} exited with {process.returncode}: {said}")
        return out.decode(errors="replace")


def process_tree(pid: int, descendants: bool = True) -> list[psutil.Process]:
    """A process and its descendants, or nothing if it has gone."""
    try:
        root = psutil.Process(pid)
        return [root, *root.children(recursive=True)] if descendants else [root]
    except psutil.Error:
        return []


def kill_tree(pid: int) -> None:
    for process in process_tree(pid):
        with suppress(psutil.Error):
            process.kill()
