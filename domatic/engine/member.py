"""What the members of the portfolio share: their shape, their slices and the clock.

A member is a generator. Each `next` does one slice of work and reports it as a `Step`; a member
that has nothing more to offer ends. Work is counted in ticks, of very roughly a nanosecond.
No member looks at the time, so a run on one thread is the same on every machine.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

import numba

from domatic.model.contract import Packing, Proof
from domatic.model.graph import IntArray

Result = TypeVar("Result")

# The first slice is about as long as the Python around it, and the last a few milliseconds.
_FIRST_SLICE = 2**14
_LAST_SLICE = 2**22

_loaded: dict[tuple[object, int], Callable[..., Any]] = {}


class Step(NamedTuple):
    """One slice: its work, and a partition or an upper bound if it found one.

    A partition may have more classes than were asked for.
    """

    ticks: int
    colours: IntArray | None = None
    upper: int | None = None
    packing: Packing | None = None
    proof: Proof | None = None


# The step of a member that has to wait for another thread.
IDLE = Step(0)

Member = Generator[Step, None, None]


def slices() -> Iterator[int]:
    """The ticks for one slice after another. Each adds about a quarter to those before it."""
    ticks = _FIRST_SLICE
    while True:
        yield ticks
        ticks = min(ticks + ticks // 4, _LAST_SLICE)


class Clock:
    """The time of one run. It stands still while a module is imported or a kernel compiled."""

    def __init__(self) -> None:
        self.untimed = 0.0
        self._running = threading.Lock()

    def now(self) -> float:
        """Waits out a pause, so that no other thread works while the clock stands."""
        with self._running:
            return time.perf_counter() - self.untimed

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._running:
            started = time.perf_counter()
            try:
                yield
            finally:
                self.untimed += time.perf_counter() - started

    def call(self, kernel: Callable[..., Result], *arguments: Any, words: int = 0) -> Result:
        """Call a kernel, after loading it if need be. There is one version for each `words`.

        Later calls skip numba's look at the arguments, so those must keep their types, and all
        arrays must be contiguous.
        """
        if (kernel, words) not in _loaded:
            with self.paused():
                load = getattr(kernel, "compile", None)  # absent where numba is switched off
                _loaded[kernel, words] = (
                    load(tuple(map(numba.typeof, arguments))) if load else kernel
                )
        result: Result = _loaded[kernel, words](*arguments)
        return result
