"""Listing minimal dominating sets on any number of vertices, in memory linear in the graph.

The search is that of `narrow_lister`, on the counters of `wide_state`. A frame takes the
candidates of one target in turn, those of high degree first: they end a set soonest, and are the
dearest to take again and again. It starts with one that is itself undominated. Such a choice never
fails, so the first set comes without backtracking however large the graph is.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from domatic.engine import wide_state
from domatic.engine.incidence import Indices, signed
from domatic.engine.wide_state import Adjacency, State
from domatic.kernels.jit import inlined, kernel
from domatic.model.graph import Graph, IntArray

_OUTPUT = 2**16
_SLICE_STEPS = 2**22  # a node can cost a few steps or millions, so slices are measured in steps
_STEP_TICKS = 4

# `cursor` runs over the target's neighbourhood. The trail had length `entered` when the frame
# began and `marked` when it took its vertex. A `last` frame tries no further one: it has none,
# or another thread does that.
_FRAME = np.dtype(
    [(name, np.int64) for name in ("target", "cursor", "taken", "entered", "marked", "last")]
)

# What the search does next.
_OPEN, _TRY, _RETURN = range(3)


class _Work(NamedTuple):
    frames: Any
    output: Indices  # each set, followed by n


@inlined
def _open(graph: Adjacency, state: State, frame: Any) -> None:
    frame.target = wide_state.tightest_target(state)
    frame.cursor, frame.entered = graph.starts[frame.target], state.tally.barred
    frame.last, frame.taken = 0, -1


@inlined
def _next_candidate(graph: Adjacency, state: State, frame: Any) -> int:
    if frame.taken < 0:
        for i in range(graph.starts[frame.target], graph.starts[frame.target + 1]):
            state.tally.steps += 1
            vertex = state.vertices[graph.members[i]]
            if not vertex.barred and not vertex.count:
                return signed(graph.members[i])
    while state.vertices[graph.members[frame.cursor]].barred:
        frame.cursor += 1
        state.tally.steps += 1
    return signed(graph.members[frame.cursor])


@inlined
def _emit(state: State, work: _Work) -> None:
    tally = state.tally
    for depth in range(tally.depth):
        work.output[tally.filled + depth] = work.frames[depth].taken
    work.output[tally.filled + tally.depth] = len(state.undominated)
    tally.filled += tally.depth + 1


@inlined
def _try(graph: Adjacency, state: State, work: _Work, keep: bool) -> int:
    """Visit the next child of the top frame, and say what comes after it."""
    frame = work.frames[state.tally.depth - 1]
    frame.taken = v = _next_candidate(graph, state, frame)
    frame.last = not wide_state.bar(graph, state, v)  # for its own search and its siblings'
    if wide_state.completes(graph, state, v):
        state.tally.sets += 1
        if keep:
            _emit(state, work)
        return _TRY
    frame.marked = state.tally.barred
    return _OPEN if wide_state.take(graph, state, v) else _RETURN


@kernel
def _advance(
    graph: Adjacency, state: State, work: _Work, fuel: int, keep: bool, halt: IntArray
) -> None:
    """Visit up to `fuel` nodes, and then raise `halt`. A full output ends the slice."""
    tally = state.tally
    tally.filled, end = 0, tally.steps + _SLICE_STEPS
    while fuel and tally.filled < _OUTPUT and tally.steps < end and not halt[0]:
        if tally.next == _OPEN:
            _open(graph, state, work.frames[tally.depth])
            tally.depth += 1
            tally.next = _TRY
        if not tally.depth:
            break
        frame = work.frames[tally.depth - 1]
        if tally.next == _RETURN:
            wide_state.unbar(graph, state, frame.marked)
            wide_state.release(graph, state, frame.taken)
            tally.next = _TRY
        elif frame.last:
            wide_state.unbar(graph, state, frame.entered)
            tally.depth -= 1
            tally.next = _RETURN
        else:
            tally.next = _try(graph, state, work, keep)
            tally.nodes += 1
            fuel -= 1
    halt[0] = 1


class WideLister:
    """One thread's share of the search on a graph with at least one vertex."""

    slice_nodes = _SLICE_STEPS

    def __init__(self, graph: Graph, adjacency: Adjacency | None = None) -> None:
        self._graph, self._adjacency = graph, adjacency or Adjacency.of(graph)
        self._state = State.initial(
            self._adjacency,
            depth=0,
            next=_RETURN if adjacency else _OPEN,
            filled=0,
            nodes=0,
            sets=0,
        )
        self.tally = self._state.tally
        self._work = _Work(
            np.empty(graph.n, dtype=_FRAME), np.empty(_OUTPUT + graph.n + 1, dtype=np.uint32)
        )

    @property
    def busy(self) -> bool:
        return bool(self.tally["depth"] or self.tally["next"] == _OPEN)

    @property
    def ticks(self) -> int:
        return _STEP_TICKS * int(self.tally["steps"])

    def advance(self, fuel: int, keep: bool, halt: IntArray) -> None:
        _advance(self._adjacency, self._state, self._work, fuel, keep, halt)

    def found(self) -> list[list[int]]:
        """The sets of the last slice, if it kept them."""
        output = self._work.output[: self.tally["filled"]]
        members = self._adjacency.original.take(output, mode="clip").tolist()
        ends = np.flatnonzero(output == self._graph.n).tolist()
        return [sorted(members[start + 1 : end]) for start, end in pairwise([-1, *ends])]

    def partner(self) -> "WideLister":
        """An idle lister on the same graph."""
        return WideLister(self._graph, self._adjacency)

    def share_with(self, idle: "WideLister") -> None:
        """Hand over the further candidates of the highest frame that has any."""
        under_way = max(self.tally["depth"] - (self.tally["next"] == _TRY), 0)
        frames = self._work.frames[:under_way]
        still_open = np.flatnonzero(frames["last"] == 0)
        if not len(still_open):
            return
        self._state.copy_to(idle._state)
        idle._work.frames[: self.tally["depth"]] = self._work.frames[: self.tally["depth"]]
        idle._work.frames["last"][still_open[0] + 1 : self.tally["depth"]] = 1
        frames["last"][still_open[0]] = 1
        idle.tally["depth"] = self.tally["depth"]
        idle.tally["next"] = _TRY if self.tally["next"] == _TRY else _RETURN
