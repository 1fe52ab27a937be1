"""`enumerate` with `auto`. The unit of work is a search node.

Each thread has a lister. They work in rounds of one slice each, and between rounds an idle one
takes over part of a busy one's search. So memory stays constant, and the order of the sets
depends only on the graph and the number of threads.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from domatic.engine.member import Clock
from domatic.engine.narrow_lister import MOST_VERTICES, NarrowLister
from domatic.engine.wide_lister import WideLister
from domatic.kernels.budget import UNLIMITED, Stop
from domatic.kernels.jit import set_apart
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph, IntArray

# The first round is short, since it has only one lister to run.
_FIRST_NODES = 2**13


def _new_flag() -> IntArray:
    return set_apart(1, np.dtype(np.int64))


class MinimalDominatingSets:
    """The minimal dominating sets of a graph with at least one vertex, as a stream."""

    def __init__(self, graph: Graph, request: Request) -> None:
        self._request, self._clock = request, Clock()
        self._stopped: Stop | None = None
        self._listers: list[Any] = [
            NarrowLister(graph) if graph.n <= MOST_VERTICES else WideLister(graph)
        ]
        with self._clock.paused():
            self._listers[0].advance(0, False, _new_flag())  # loads the kernel

    def _total(self, counter: str) -> int:
        return sum(int(lister.tally[counter]) for lister in self._listers)

    def _rounds(self, keep: bool) -> Iterator[list[Any]]:
        """Run round after round, and give the listers that took part in each."""
        budget, threads, nodes = self._request.budget, self._request.threads, _FIRST_NODES
        with ThreadPoolExecutor(max(threads - 1, 1)) as pool:
            while busy := [lister for lister in self._listers if lister.busy]:
                allowed = budget.work - self._total("nodes")
                if not allowed or self._clock.now() >= budget.deadline:
                    self._stopped = "time-limit" if allowed else "work-limit"
                    return
                busy = busy[:allowed]
                fuel = min(nodes, allowed // len(busy))
                # Where only the total counts, the first to end its slice ends the round for all.
                shared = _new_flag()
                together = not keep and budget.work == UNLIMITED
                others = [
                    pool.submit(lister.advance, fuel, keep, shared if together else _new_flag())
                    for lister in busy[1:]
                ]
                busy[0].advance(fuel, keep, shared)
                for other in others:
                    other.result()
                yield busy
                nodes = busy[0].slice_nodes
                self._share_out(threads)

    def _share_out(self, threads: int) -> None:
        givers = [lister for lister in self._listers if lister.busy]
        while givers and len(self._listers) < threads:
            self._listers.append(givers[0].partner())
        for turn, idle in enumerate(lister for lister in self._listers if not lister.busy):
            if givers:
                givers[turn % len(givers)].share_with(idle)
                givers += [idle] * idle.busy

    def __iter__(self) -> Iterator[list[int]]:
        for listers in self._rounds(keep=True):
            for lister in listers:
                yield from lister.found()

    def visit(self) -> Iterator[int]:
        """Go over the sets without building them. Yields each round's ticks on one thread."""
        spent = 0
        for _ in self._rounds(keep=False):
            before, spent = spent, sum(lister.ticks for lister in self._listers)
            yield (spent - before) // len(self._listers)

    def count(self) -> Finding:
        for _ in self._rounds(keep=False):
            pass
        return self.so_far()

    def so_far(self) -> Finding:
        counters, untimed = {"sets": self._total("sets")}, self._clock.untimed
        return Finding(
            self._total("nodes"), stopped=self._stopped, counters=counters, untimed=untimed
        )
