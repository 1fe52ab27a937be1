"""Listing minimal dominating sets on any number of vertices, in memory linear in the graph.

The search is that of `narrow_lister`, with counters in place of bit sets: take a candidate of an
undominated vertex unless that leaves a chosen vertex without a private target, and later bar it.
An undominated vertex is its own first candidate. That choice never fails, so the first set comes
without backtracking however large the graph is.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from domatic.engine.incidence import Incidence, Indices, signed
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.cover import Variant
from domatic.model.graph import Graph, IntArray

_OUTPUT = 2**16
_LOOKAHEAD = 16  # the branching vertex is the best of this many

# `count` chosen vertices dominate this one, and `holders` is their xor. `private` counts the
# vertices that only this one dominates, and `barred` the vertices in N[v] that may not be chosen.
_VERTEX = np.dtype(
    [(name, np.uint32) for name in ("count", "holders", "private", "barred", "place", "is_barred")]
)

# What a decision did. A vertex that was handed over has its other branch on another thread.
_TAKEN, _HANDED_OVER, _BARRED = range(3)


class _Work(NamedTuple):
    vertices: Any
    undominated: Indices  # the first `tally.left` entries; `place` is the inverse
    decided: Indices
    decisions: Any
    output: Indices  # each set, followed by n
    tally: Tally


@inlined
def _take(table: Incidence, work: _Work, v: int) -> bool:
    """Choose v. False if that leaves a chosen vertex without a private target."""
    minimal = True
    for i in range(table.sensor_starts[v], table.sensor_starts[v + 1]):
        target = work.vertices[table.targets[i]]
        if target.count == 0:
            work.vertices[v].private += 1
            work.tally.left -= 1
            moved = work.undominated[work.tally.left]
            work.undominated[target.place], work.vertices[moved].place = moved, target.place
        elif target.count == 1:
            work.vertices[target.holders].private -= 1
            minimal &= work.vertices[target.holders].private != 0
        target.count += 1
        target.holders ^= v
    return minimal


@inlined
def _release_and_bar(table: Incidence, work: _Work, v: int) -> None:
    work.vertices[v].private, work.vertices[v].is_barred = 0, 1
    for i in range(table.sensor_starts[v], table.sensor_starts[v + 1]):
        target = work.vertices[table.targets[i]]
        target.count -= 1
        target.holders ^= v
        target.barred += 1
        if target.count == 0:
            work.undominated[work.tally.left], target.place = table.targets[i], work.tally.left
            work.tally.left += 1
        elif target.count == 1:
            work.vertices[target.holders].private += 1


@inlined
def _candidate(table: Incidence, work: _Work) -> int:
    """A candidate of an undominated vertex that has few, or -1 if one has none."""
    best = 2**62
    for place in range(max(work.tally.left - _LOOKAHEAD, 0), work.tally.left):
        t = work.undominated[place]
        size = signed(table.target_starts[t + 1] - table.target_starts[t])
        best = min(best, (size - work.vertices[t].barred) << 32 | t)
    t = best & 0xFFFFFFFF
    if not work.vertices[t].is_barred:
        return t
    for i in range(table.target_starts[t], table.target_starts[t + 1]):
        if not work.vertices[table.sensors[i]].is_barred:
            return signed(table.sensors[i])
    return -1


@inlined
def _emit(work: _Work) -> None:
    tally = work.tally
    for depth in range(tally.depth):
        work.output[tally.filled] = work.decided[depth]
        tally.filled += work.decisions[depth] != _BARRED
    work.output[tally.filled] = len(work.vertices)
    tally.filled += 1


@kernel
def _advance(table: Incidence, work: _Work, fuel: int, keep: bool, halt: IntArray) -> None:
    """Visit up to `fuel` nodes, and then raise `halt`. A full output ends the slice."""
    tally = work.tally
    tally.filled = 0
    while fuel and tally.filled < _OUTPUT and not halt[0]:
        if not tally.returning:
            v = _candidate(table, work)
            if v >= 0:
                work.decided[tally.depth], work.decisions[tally.depth] = v, _TAKEN
                tally.depth += 1
                tally.nodes += 1
                fuel -= 1
                if _take(table, work, v):
                    if tally.left:
                        continue
                    tally.sets += 1
                    if keep:
                        _emit(work)
            tally.returning = 1
        elif not tally.depth:
            break
        elif work.decisions[tally.depth - 1] == _BARRED:
            tally.depth -= 1
            v = work.decided[tally.depth]
            work.vertices[v].is_barred = 0
            for i in range(table.sensor_starts[v], table.sensor_starts[v + 1]):
                work.vertices[table.targets[i]].barred -= 1
        else:
            _release_and_bar(table, work, work.decided[tally.depth - 1])
            tally.returning = work.decisions[tally.depth - 1] == _HANDED_OVER
            work.decisions[tally.depth - 1] = _BARRED
    halt[0] = 1


class WideLister:
    """One thread's share of the search on a graph with at least one vertex."""

    def __init__(self, graph: Graph, table: Incidence | None = None) -> None:
        n = graph.n
        self._graph, self._table = graph, table or Incidence.of(Variant().cover(graph))
        self.slice_nodes = max(2**21 // (graph.max_degree + 16), 1)
        idle = table is not None
        self.tally = new_tally(depth=0, left=n, returning=idle, filled=0, nodes=0, sets=0)
        self._work = _Work(
            np.zeros(n, dtype=_VERTEX),
            np.arange(n, dtype=np.uint32),
            np.empty(n, dtype=np.uint32),
            np.empty(n, dtype=np.uint8),
            np.empty(_OUTPUT + n + 1, dtype=np.uint32),
            self.tally,
        )
        self._work.vertices["place"] = self._work.undominated

    @property
    def busy(self) -> bool:
        return bool(self.tally["depth"] or not self.tally["returning"])

    def advance(self, fuel: int, keep: bool, halt: IntArray) -> None:
        _advance(self._table, self._work, fuel, keep, halt)

    def found(self) -> list[list[int]]:
        """The sets of the last slice, if it kept them."""
        output = self._work.output[: self.tally["filled"]]
        members, ends = output.tolist(), np.flatnonzero(output == self._graph.n).tolist()
        return [sorted(members[start + 1 : end]) for start, end in pairwise([-1, *ends])]

    def partner(self) -> "WideLister":
        """An idle lister on the same graph."""
        return WideLister(self._graph, self._table)

    def share_with(self, idle: "WideLister") -> None:
        """Hand over the other branch of the highest decision that still has one."""
        decisions = self._work.decisions[: self.tally["depth"]]
        still_open = np.flatnonzero(decisions == _TAKEN)
        if not len(still_open):
            return
        for theirs, ours in zip(idle._work[:4], self._work[:4], strict=True):
            theirs[:] = ours
        idle._work.decisions[still_open[1:]] = _HANDED_OVER
        decisions[still_open[0]] = _HANDED_OVER
        idle.tally["depth"], idle.tally["left"] = self.tally["depth"], self.tally["left"]
