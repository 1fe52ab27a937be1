"""What `solve` and `enumerate` print."""

import json
import sys
import time
from collections.abc import Hashable, Iterable

from domatic.formats.results import FORMAT
from domatic.solving.task import Solution

_QUIET_SECONDS = 0.5  # an answer that comes sooner needs no progress lines


def as_json(solution: Solution) -> str:
    return json.dumps({**vars(solution), "format": FORMAT})


def word(label: Hashable) -> str:
    """A label as typed, or in quotes where it would otherwise not read as one word."""
    text = str(label)
    if text and text.isprintable() and " " not in text and '"' not in text:
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())


def words(labels: Iterable[Hashable]) -> str:
    return " ".join(map(word, labels))


def _bounds(lower: int, upper: int) -> str:
    return str(lower) if lower == upper else f"between {lower} and {upper}"


def headline(solution: Solution) -> str:
    total = "total " if solution.variant and solution.variant["total"] else ""
    if solution.k is not None:
        return f"{solution.k} {total}dominating set{'s' * (solution.k != 1)}: {solution.answer}"
    return f"{total}domatic number: {_bounds(solution.lower, solution.upper)}"


def as_text(solution: Solution) -> str:
    lines = [headline(solution)]
    if solution.answer != "yes":
        lines.append(f"at most {solution.upper}: {solution.reason}")
    if solution.stopped == "interrupt":
        lines.append("stopped by Ctrl-C")
    elif solution.stopped:
        lines.append(f"stopped at the {solution.stopped.replace('-', ' ')}")
    if solution.error_probability is not None:
        lines.append(f"a partition is missed with probability <= {solution.error_probability:.3g}")
    for number, members in enumerate(solution.partition or (), start=1):
        lines.append(f"set {number}: {words(members)}")
    lines.append(f"{solution.algorithm}: work {solution.work:,}, {solution.seconds:.3g} s")
    return "\n  ".join(lines)


def isolation_hint(solution: Solution) -> str | None:
    """A word on `--drop-isolated`, where an isolated vertex decides the answer."""
    if solution.answer != "yes" and solution.reason.endswith(" is isolated"):
        return f"{solution.reason}, which decides the answer; --drop-isolated leaves it out"
    return None


class Progress:
    """Shows the bounds of a long run on standard error, each time that they move."""

    def __init__(self) -> None:
        self._quiet_until = time.perf_counter() + _QUIET_SECONDS
        self._shown: tuple[int, int] | None = None

    def __call__(self, lower: int, upper: int) -> None:
        if (lower, upper) != self._shown and time.perf_counter() >= self._quiet_until:
            self._shown = (lower, upper)
            print(f"domatic: so far {_bounds(lower, upper)} sets", file=sys.stderr, flush=True)
