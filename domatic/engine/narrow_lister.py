"""Listing minimal dominating sets when a set of vertices fits one word.

The search is MMCS (Murakami and Uno, 2014): branch on an undominated target with few candidates,
and let each chosen vertex keep a private target. Here a candidate that would take the last
private target of a chosen vertex is struck out at once, so every branch that is entered is
minimal, and a candidate that dominates all that is left completes a set.

A node takes only a few dozen instructions, so mispredicted jumps would be most of its cost.
Hence nodes move in batches through short stages that have no jump but their loop: a stage writes
every result, and advances its output position only for those that it keeps.
"""

from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from domatic.engine.incidence import unpacked
from domatic.graph import Graph, IntArray
from domatic.kernels.bits import WORD, first_members, lowest, popcount, without_lowest
from domatic.kernels.jit import Tally, inlined, kernel, new_tally

_BATCH = 96  # nodes; they and the tables just fit a 32 kB cache
_STACK = 4096
_OUTPUT = 2**14
_LOOKAHEAD = 4  # the branching target is the best of this many

# `private` holds the targets that exactly one chosen vertex dominates. `pending` is the candidates
# still to branch on, or within a batch the targets that have just stopped being private.
_FIELDS = [(name, np.int64) for name in ("chosen", "undominated", "private", "candidates")]
_NODE = np.dtype([*_FIELDS, ("pending", np.int64)])
_CHILD = np.dtype([("earlier", np.int64), *_FIELDS, ("pending", np.int64)])
_FINISHED = np.dtype([("chosen", np.int64), ("last", np.int64)])


class _Tables(NamedTuple):
    sensors: IntArray  # of each target; the entry after the last bit has all of them
    targets: IntArray  # of each sensor
    seeing_all: IntArray  # for each byte of a set of targets: the sensors that see all of them
    seen_by_any: IntArray  # for each byte of a set of sensors: the targets that any of them sees


class _Work(NamedTuple):
    stack: Any
    batch: Any
    active: Any
    finished: Any
    output: IntArray
    tally: Tally


@inlined
def _at(array: Any, index: int) -> Any:
    """Indexing without numba's test for a negative index."""
    return array[np.uint64(index)]


@inlined
def _seeing_all(tables: _Tables, targets: int) -> int:
    sensors = -1
    for place in range(8):
        sensors &= tables.seeing_all[256 * place + (targets >> 8 * place & 255)]
    return sensors


@inlined
def _seen_by_any(tables: _Tables, sensors: int) -> int:
    targets = 0
    for place in range(8):
        targets |= tables.seen_by_any[256 * place + (sensors >> 8 * place & 255)]
    return targets


@inlined
def _put(node: Any, chosen: int, undominated: int, private: int, candidates: int) -> None:
    node.chosen, node.undominated = chosen, undominated
    node.private, node.candidates = private, candidates


@inlined
def _branch(tables: _Tables, work: _Work, top: int, size: int) -> tuple[int, int]:
    """Take one branch of each top node into the batch. Gives the new top and the active nodes."""
    kept, active = top - size, 0
    for i in range(size):
        node = _at(work.stack, top - size + i)
        chosen, undominated, private = node.chosen, node.undominated, node.private
        taken, pending = node.pending & -node.pending, without_lowest(node.pending)
        candidates, seen = node.candidates ^ taken, _at(tables.targets, lowest(taken))
        rest = _at(work.stack, kept)
        _put(rest, chosen, undominated, private, candidates)
        rest.pending = pending
        kept += pending != 0
        own, child = seen & undominated, work.batch[i]
        candidates &= ~_seeing_all(tables, own)
        _put(child, chosen | taken, undominated ^ own, private & ~seen | own, candidates)
        child.pending, child.earlier = private & seen, chosen
        work.active[np.uint64(active)] = i
        active += private & seen != 0
    return kept, active


@inlined
def _protect(tables: _Tables, work: _Work, active: int) -> None:
    """For each vertex that lost private targets, strike the candidates that see all the rest."""
    while active:
        still = 0
        for i in range(active):
            node = work.batch[work.active[i]]
            lost = node.pending
            owner = lowest(_at(tables.sensors, lowest(lost)) & node.earlier)
            seen = _at(tables.targets, owner)
            node.candidates &= ~_seeing_all(tables, seen & node.private)
            node.pending = lost & ~seen
            work.active[np.uint64(still)] = work.active[i]
            still += lost & ~seen != 0
        active = still


@inlined
def _finish(tables: _Tables, work: _Work, size: int) -> tuple[int, int]:
    """Set aside the candidates that complete a set. Gives the finished and the active nodes."""
    finished = active = 0
    for i in range(size):
        node = work.batch[i]
        last = node.candidates & _seeing_all(tables, node.undominated)
        node.candidates ^= last
        done = _at(work.finished, finished)
        done.chosen, done.last = node.chosen, last
        finished += last != 0
        work.active[np.uint64(active)] = i
        active += node.undominated & ~_seen_by_any(tables, node.candidates) == 0
    return finished, active


@inlined
def _push(tables: _Tables, work: _Work, top: int, active: int) -> None:
    for i in range(active):
        node, pushed = work.batch[work.active[i]], _at(work.stack, top + i)
        rest, best = node.undominated, 2**62
        for _ in range(_LOOKAHEAD):
            t = lowest(rest)  # WORD once none is left, which loses every tie
            best = min(best, popcount(_at(tables.sensors, t) & node.candidates) << 8 | t)
            rest = without_lowest(rest)
        _put(pushed, node.chosen, node.undominated, node.private, node.candidates)
        pushed.pending = tables.sensors[best & 255] & node.candidates


@inlined
def _emit(work: _Work, filled: int, finished: int) -> int:
    """Write out each set. Gives the new length of the output."""
    while finished:
        still = 0
        for i in range(finished):
            chosen, last = work.finished[i].chosen, work.finished[i].last
            work.output[np.uint64(filled + i)] = chosen | last & -last
            done = _at(work.finished, still)
            done.chosen, done.last = chosen, without_lowest(last)
            still += without_lowest(last) != 0
        filled += finished
        finished = still
    return filled


@kernel
def _advance(tables: _Tables, work: _Work, fuel: int, keep: bool) -> None:
    """Visit up to `fuel` nodes. A full output ends the slice if it is to be kept."""
    tally, top, filled = work.tally, work.tally.top, 0
    while top and fuel:
        if filled > _OUTPUT - _BATCH * WORD:
            if keep:
                break
            filled = 0
        # One node at a time is depth-first search, which needs at most WORD more places.
        size = min(_BATCH, top, fuel, max(1, _STACK - 2 * WORD - top))
        if top < 0:  # the root is in the batch already
            top, size = 0, 1
        else:
            top, active = _branch(tables, work, top, size)
            _protect(tables, work, active)
        finished, active = _finish(tables, work, size)
        _push(tables, work, top, active)
        before, filled = filled, _emit(work, filled, finished)
        top += active
        fuel -= size
        tally.sets += filled - before
        tally.nodes += size
    tally.top, tally.filled = top, filled


def _target_order(closed: list[int]) -> list[int]:
    """Each next target brings the fewest new sensors, so that the search works its way across."""
    order, left, seen = [], list(range(len(closed))), 0
    while left:
        costs = [((closed[t] & ~seen).bit_count(), closed[t].bit_count()) for t in left]
        order.append(left.pop(costs.index(min(costs))))
        seen |= closed[order[-1]]
    return order


def _by_byte(sets: IntArray, combine: np.ufunc, neutral: int) -> IntArray:
    table = np.full((8, 256), neutral, dtype=np.int64)
    for place, members in enumerate(sets[:WORD].reshape(8, 8).T):
        table[:, 1 << place : 2 << place] = combine(table[:, : 1 << place], members[:, None])
    return table.ravel()


def _tables(graph: Graph) -> _Tables:
    closed = graph.masks()
    order = _target_order(closed.view(np.uint64).tolist())
    sensors, targets = np.full(WORD + 1, -1, dtype=np.int64), np.zeros(WORD, dtype=np.int64)
    sensors[: graph.n] = closed[order]
    ranks = np.int64(1) << np.argsort(order)
    targets[: graph.n] = np.bitwise_or.reduceat(ranks[graph.members], graph.offsets[:-1])
    seeing_all = _by_byte(sensors, np.bitwise_and, -1)
    return _Tables(sensors, targets, seeing_all, _by_byte(targets, np.bitwise_or, 0))


class NarrowLister:
    """One thread's share of the search on a graph of 1 to 64 vertices."""

    slice_nodes = 2**19

    def __init__(self, graph: Graph, tables: _Tables | None = None) -> None:
        self._graph, self._tables = graph, tables or _tables(graph)
        self.tally = new_tally(top=0, filled=0, nodes=0, sets=0)
        self._work = _Work(
            np.empty(_STACK, dtype=_NODE),
            np.empty(_BATCH, dtype=_CHILD),
            np.empty(_BATCH, dtype=np.uint8),
            np.empty(_BATCH, dtype=_FINISHED),
            np.empty(_OUTPUT, dtype=np.int64),
            self.tally,
        )
        if tables is None:
            everything = first_members(graph.n)
            self._work.batch[0] = (0, 0, everything, 0, everything, 0)
            self.tally["top"] = -1

    @property
    def busy(self) -> bool:
        return bool(self.tally["top"])

    def advance(self, fuel: int, keep: bool) -> None:
        _advance(self._tables, self._work, fuel, keep)

    def found(self) -> list[list[int]]:
        """The sets of the last slice, if it kept them."""
        table = unpacked(self._work.output[: self.tally["filled"], None], self._graph.n)
        members = table.nonzero()[1].tolist()
        ends = accumulate(table.sum(axis=1).tolist(), initial=0)
        return [members[start:end] for start, end in pairwise(ends)]

    def partner(self) -> "NarrowLister":
        """An idle lister on the same graph."""
        return NarrowLister(self._graph, self._tables)

    def share_with(self, idle: "NarrowLister") -> None:
        """Hand over every other waiting node."""
        waiting = self._work.stack[: self.tally["top"]].copy()
        for lister, nodes in ((self, waiting[::2]), (idle, waiting[1::2])):
            lister._work.stack[: len(nodes)] = nodes
            lister.tally["top"] = len(nodes)
