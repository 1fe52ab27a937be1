"""Asking a command for k sets. It has answered when it exits, whatever it leaves running."""

import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from domatic.errors import InputError
from domatic.kernels.budget import Budget
from domatic.model.contract import Request
from domatic.model.graph import Graph
from domatic.solving.calls import OutOfTime, SolverFailed, seconds_left
from domatic.solving.processes import descendants, is_running, kill_descendants

# For each format that a command can be given: the file's ending and its first vertex number.
FORMATS = {"graph6": (".g6", 0), "sparse6": (".s6", 0), "dimacs": (".col", 1)}

_YES, _NO = 10, 20  # the statuses of SAT solvers
_MOST_BYTES = 2**28  # read from the end of the output; enough for a partition of any graph
_POLL_SECONDS = 0.005
_OBJECT = re.compile(r'\{\s*"')


@dataclass
class Command:
    """`untimed` is what the last call spent on looking for stray processes."""

    words: list[str]
    file_format: str
    home: Path
    untimed: float = 0.0

    def __call__(self, graph: Graph, request: Request) -> Any:
        from domatic.formats.graphs import graph_text

        ending, first_vertex = FORMATS[self.file_format]
        with tempfile.TemporaryDirectory(prefix="domatic-", ignore_cleanup_errors=True) as folder:
            file = Path(folder, f"instance{ending}")
            file.write_text(graph_text(graph, self.file_format))
            values = {"file": file, "k": request.k, "seed": request.seed, "python": sys.executable}
            words = [
                re.sub(r"\{(file|k|seed|python)\}", lambda found: str(values[found[1]]), word)
                for word in self.words
            ]
            reply = self._ask(words, request.budget)
        if (classes := reply["partition"]) is not None:
            try:
                reply["partition"] = [[int(v) - first_vertex for v in s] for s in classes]
            except (ValueError, TypeError, OverflowError):
                raise SolverFailed(
                    f"the `partition` from {self.words[0]} must be null or lists of vertex "
                    f"numbers, not {str(classes)[:200]}"
                ) from None
        return reply

    def _ask(self, words: list[str], budget: Budget) -> dict[str, Any]:
        before = time.perf_counter()
        earlier = descendants()
        self.untimed = time.perf_counter() - before
        # Files, not pipes: a pipe stays open for as long as any background process holds it.
        with tempfile.TemporaryFile("a+b") as out, tempfile.TemporaryFile("a+b") as err:
            try:
                status = self._run(words, out, err, budget)
                if status not in (0, _YES, _NO):
                    raise SolverFailed(f"{words[0]} exited with {status}: {_last_line(err)}")
                while (reply := _reply_in(_text(out))) is None and any(
                    is_running(process) for process in descendants() if process not in earlier
                ):  # a process that it started may yet print the answer
                    if budget.expired:
                        raise OutOfTime
                    time.sleep(_POLL_SECONDS)
            finally:
                before = time.perf_counter()
                kill_descendants(spared=earlier)
                self.untimed += time.perf_counter() - before
            if (reply := reply or _reply_in(_text(out))) is None:
                raise SolverFailed(
                    f"{self.words[0]} must print a JSON object with a `partition`, and its "
                    f"output ends with {_last_line(out)!r}"
                )
        if status == (_YES if reply["partition"] is None else _NO):
            raise SolverFailed(
                f"{self.words[0]} exited with {status}, which contradicts its `partition`: "
                f"{_YES} stands for yes and {_NO} for no"
            )
        return reply

    def _run(self, words: list[str], out: BinaryIO, err: BinaryIO, budget: Budget) -> int:
        try:
            process = subprocess.Popen(
                words, cwd=self.home, stdin=subprocess.DEVNULL, stdout=out, stderr=err
            )
        except OSError as error:
            raise InputError(f"cannot run {words[0]}: {error.strerror}") from error
        late = threading.Event()

        def cut_off() -> None:
            late.set()
            kill_descendants(process.pid)
            process.kill()

        # A wait with a timeout polls, and would add up to 50 ms to the time.
        timer = threading.Timer(seconds_left(budget) or threading.TIMEOUT_MAX, cut_off)
        timer.start()
        try:
            status = process.wait()
        finally:
            timer.cancel()
            timer.join()
        if late.is_set():
            raise OutOfTime
        return status


def _text(stream: BinaryIO) -> str:
    size = os.fstat(stream.fileno()).st_size
    start = max(size - _MOST_BYTES, 0)
    return os.pread(stream.fileno(), size - start, start).decode(errors="replace")


def _last_line(stream: BinaryIO) -> str:
    return "".join(_text(stream)[-4096:].strip().splitlines()[-1:])[:200]


def _reply_in(output: str) -> dict[str, Any] | None:
    """The last JSON object with a `partition`, wherever it stands."""
    decoder, reply, position = json.JSONDecoder(), None, 0
    last = output.rfind('"partition"')
    while found := _OBJECT.search(output, position, last + 1):
        try:
            value, position = decoder.raw_decode(output, found.start())
        except (ValueError, RecursionError):
            position = found.end()
        else:
            reply = value if "partition" in value else reply
    return reply
