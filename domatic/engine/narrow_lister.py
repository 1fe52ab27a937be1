"""Listing minimal dominating sets when a set of vertices fits a few words.

The search is MMCS (Murakami and Uno, 2014): branch on an undominated target with few candidates,
and let each chosen vertex keep a private target. Here a candidate that would take the last
private target of a chosen vertex is struck out at once, so every branch that is entered is
minimal, and a candidate that dominates all that is left completes a set.

A node takes only a few dozen instructions, so mispredicted jumps would be most of its cost.
Hence nodes move in batches through short stages that have no jump but their loop: a stage writes
every result, and advances its output position only for those that it keeps. On sparse graphs
the last levels of the search come from `endings`.

The number of words is part of a node's type, so the kernel is compiled for it and the loops over
words vanish.
"""

from collections.abc import Collection
from functools import cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from domatic.engine.byte_tables import Tables, tables_of
from domatic.engine.endings import MOST_ENDINGS, Cache, look_up, write_sets
from domatic.engine.incidence import packed, unpacked
from domatic.kernels.bits import WORD, lowest, popcount, without_lowest
from domatic.kernels.jit import Tally, inlined, kernel, new_tally, set_apart
from domatic.model.graph import Graph, IntArray

# A node costs the square of the words, and above four `wide_lister` is the faster on most graphs.
MOST_VERTICES = 4 * WORD

_BATCH = 96  # nodes; with one word, they and the tables just fit a 32 kB cache
_STACK = 4096
_OUTPUT = 2**13  # sets; the output is full once it holds more, and has room for one further batch
_LOOKAHEAD = 4  # the branching target is the best of this many
_NODE_TICKS = 16  # roughly nanoseconds, with one word


@cache
def _node_type(words: int) -> np.dtype[Any]:
    """A node of the search.

    `private` holds the targets that exactly one chosen vertex dominates. On the stack, `pending`
    is the candidates still to branch on. In a batch it is first the targets that the `newest`
    vertex took from the private ones, and later the candidates that complete a set.
    """
    sets = ("chosen", "newest", "undominated", "private", "candidates", "pending")
    return np.dtype([(name, np.int64, (words,)) for name in sets])


class _Work(NamedTuple):
    stack: Any
    batch: Any
    active: Any  # places in the batch
    finished: Any
    output: IntArray
    cache: Cache
    tally: Tally


@inlined
def _at(array: Any, index: int) -> Any:
    """Indexing without numba's test for a negative index."""
    return array[np.uint64(index)]


@inlined
def _seeing_all(tables: Tables, words: int, targets: int, x: int, w: int) -> int:
    """Word w of the sensors that see all of `targets`, which is word x of a set."""
    sensors = -1
    for place in range(8):
        entry = 256 * (8 * x + place) + (targets >> 8 * place & 255)
        sensors &= tables.seeing_all[entry * words + w]
    return sensors


@inlined
def _strike(tables: Tables, node: Any, sensor: int) -> None:
    """Strike the candidates that see all the private targets of this chosen sensor."""
    words = len(node.chosen)
    for w in range(words):
        seeing = -1
        for x in range(words):
            own = _at(tables.targets, sensor * words + x) & node.private[x]
            seeing &= _seeing_all(tables, words, own, x, w)
        node.candidates[w] &= ~seeing


@inlined
def _first(members: IntArray) -> int:
    """The lowest member, or the number of bits if there is none."""
    first = 0
    for w in range(len(members)):
        first += lowest(members[w]) if first == WORD * w else 0
    return first


@inlined
def _pop(members: IntArray, taken: IntArray) -> bool:
    """Move the lowest member into a set of its own. Gives whether any is left."""
    wanted, left = -1, 0
    for w in range(len(members)):
        word = members[w]
        rest = without_lowest(word) if wanted else word
        members[w], taken[w] = rest, word ^ rest
        wanted = 0 if word else wanted
        left |= rest
    return left != 0


@inlined
def _copy(source: Any, node: Any) -> None:
    for w in range(len(node.chosen)):
        node.chosen[w], node.undominated[w] = source.chosen[w], source.undominated[w]
        node.private[w], node.candidates[w] = source.private[w], source.candidates[w]
        node.pending[w] = source.pending[w]


@inlined
def _branch(tables: Tables, work: _Work, top: int, size: int) -> tuple[int, int]:
    """Take one branch of each top node into the batch. Gives the new top and the active nodes."""
    kept, active = top - size, 0
    for i in range(size):
        node, child = _at(work.stack, top - size + i), work.batch[i]
        words, lost = len(node.chosen), 0
        more = _pop(node.pending, child.newest)
        v = _first(child.newest)
        for w in range(words):
            seen, newest = _at(tables.targets, v * words + w), child.newest[w]
            undominated, private = node.undominated[w], node.private[w]
            node.candidates[w] = child.candidates[w] = node.candidates[w] ^ newest
            child.chosen[w], child.undominated[w] = node.chosen[w] | newest, undominated & ~seen
            child.private[w], child.pending[w] = (
                private & ~seen | undominated & seen,
                private & seen,
            )
            lost |= private & seen
        _strike(tables, child, v)
        _copy(node, _at(work.stack, kept))
        kept += more
        work.active[np.uint64(active)] = i
        active += lost != 0
    return kept, active


@inlined
def _protect(tables: Tables, work: _Work, active: int) -> None:
    """Strike candidates for each vertex that lost private targets."""
    while active:
        still = 0
        for i in range(active):
            place = work.active[i]
            node = work.batch[place]
            words, t, owner, left = len(node.chosen), _first(node.pending), 0, 0
            for w in range(words):
                holder = _at(tables.sensors, t * words + w) & (node.chosen[w] ^ node.newest[w])
                owner += lowest(holder) if owner == WORD * w else 0
            for w in range(words):
                node.pending[w] &= ~_at(tables.targets, owner * words + w)
                left |= node.pending[w]
            _strike(tables, node, owner)
            work.active[np.uint64(still)] = place
            still += left != 0
        active = still


@inlined
def _finish(tables: Tables, work: _Work, size: int) -> tuple[int, int]:
    """Set aside the candidates that complete a set. Gives the finished and the active nodes."""
    finished = active = 0
    for i in range(size):
        node = work.batch[i]
        words, completes, hopeless = len(node.chosen), 0, 0
        for w in range(words):
            last = node.candidates[w]
            for x in range(words):
                last &= _seeing_all(tables, words, node.undominated[x], x, w)
            node.candidates[w] ^= last
            node.pending[w] = last
            completes |= last
        for w in range(words):
            seen = 0
            for x in range(words):
                for place in range(8):
                    entry = 256 * (8 * x + place) + (node.candidates[x] >> 8 * place & 255)
                    seen |= tables.seen_by_any[entry * words + w]
            hopeless |= node.undominated[w] & ~seen
        work.finished[np.uint64(finished)] = work.active[np.uint64(active)] = i
        finished += completes != 0
        active += hopeless == 0
    return finished, active


@inlined
def _conclude(tables: Tables, work: _Work, active: int, filled: int) -> tuple[int, int]:
    """Finish the nodes that have few targets left. Gives the active nodes and the output's fill."""
    still = 0
    for i in range(active):
        place = work.active[i]
        node = work.batch[place]
        if lowest(node.undominated[0]) >= work.cache.tally.first:
            entry = look_up(tables, work.cache, node.undominated[0])
            if entry.length >= 0:
                end = write_sets(tables, work.cache, entry, node, work.output, filled)
                work.tally.owed += end - filled
                filled = end
                continue
        work.active[np.uint64(still)] = place
        still += 1
    return still, filled


@inlined
def _push(tables: Tables, work: _Work, top: int, active: int) -> None:
    for i in range(active):
        node, pushed = work.batch[work.active[i]], _at(work.stack, top + i)
        words, best = len(node.chosen), 2**62
        _copy(node, pushed)
        for _ in range(_LOOKAHEAD):
            t, count = _first(node.undominated), 0  # once none is left, t loses every tie
            _pop(node.undominated, node.newest)
            for w in range(words):
                count += popcount(_at(tables.sensors, t * words + w) & pushed.candidates[w])
            best = min(best, count << 16 | t)
        for w in range(words):
            pushed.pending[w] = tables.sensors[(best & 0xFFFF) * words + w] & pushed.candidates[w]


@inlined
def _emit(work: _Work, filled: int, finished: int) -> int:
    """Write out each set. Gives the number that the output now holds."""
    while finished:
        still = 0
        for i in range(finished):
            place = work.finished[i]
            node = work.batch[place]
            words, more = len(node.chosen), _pop(node.pending, node.newest)
            for w in range(words):
                work.output[np.uint64((filled + i) * words + w)] = node.chosen[w] | node.newest[w]
            work.finished[np.uint64(still)] = place
            still += more
        filled += finished
        finished = still
    return filled


@kernel
def _advance(tables: Tables, work: _Work, fuel: int, keep: bool, halt: IntArray) -> None:
    """Visit up to `fuel` nodes, and then raise `halt`. A full output is kept or written over.

    Each set from an ending counts as a node. Those beyond the fuel are `owed` to the next slice.
    """
    tally, top, filled = work.tally, work.tally.top, 0
    while (top or tally.owed) and fuel and not halt[0]:
        if tally.owed:
            paid = min(tally.owed, fuel)
            tally.owed, tally.nodes, fuel = tally.owed - paid, tally.nodes + paid, fuel - paid
            continue
        if filled > _OUTPUT:
            if keep:
                break
            filled = 0
        # One node at a time is depth-first search, which needs at most a place for each vertex.
        size = min(_BATCH, top, fuel, max(1, _STACK - 2 * MOST_VERTICES - top))
        if top < 0:  # the root is in the batch already
            top, size = 0, 1
        else:
            top, active = _branch(tables, work, top, size)
            _protect(tables, work, active)
        finished, active = _finish(tables, work, size)
        before = filled
        if len(work.batch[0].chosen) == 1 and work.cache.tally.in_use:
            active, filled = _conclude(tables, work, active, filled)
        _push(tables, work, top, active)
        filled = _emit(work, filled, finished)
        top += active
        fuel -= size
        tally.sets += filled - before
        tally.nodes += size
    tally.top, tally.filled, halt[0] = top, filled, 1


class NarrowLister:
    """One thread's share of the search on a graph of 1 to MOST_VERTICES vertices."""

    def __init__(self, graph: Graph, tables: Tables | None = None) -> None:
        words = -(-graph.n // WORD)
        self._graph, self._words, self._tables = graph, words, tables or tables_of(graph, words)
        self.slice_nodes = 2**20 // words**2
        self.tally = new_tally(top=0, filled=0, nodes=0, sets=0, owed=0)
        self._work = _Work(
            np.empty(_STACK, dtype=_node_type(words)),
            set_apart(_BATCH, _node_type(words)),
            set_apart(_BATCH, np.dtype(np.uint8)),
            set_apart(_BATCH, np.dtype(np.uint8)),
            np.empty((_OUTPUT + _BATCH * (MOST_VERTICES + MOST_ENDINGS)) * words, dtype=np.int64),
            Cache.of(self._tables, graph.n),
            self.tally,
        )
        if tables is None:
            self.start_from((), range(graph.n))

    def start_from(self, chosen: Collection[int], candidates: Collection[int]) -> None:
        """Search for the sets that add candidates to the chosen vertices, which do not dominate.

        Each chosen vertex must keep a private target when any one candidate joins them.
        """
        targets, root = self._tables.targets.reshape(-1, self._words), self._work.batch[0]
        root["undominated"], root["private"] = np.bitwise_or.reduce(targets), 0
        for v in chosen:
            root["private"] = root["private"] & ~targets[v] | root["undominated"] & targets[v]
            root["undominated"] &= ~targets[v]
        table = np.zeros((2, WORD * self._words), dtype=np.bool_)
        table[0, list(chosen)] = table[1, list(candidates)] = True
        root["chosen"], root["candidates"] = packed(table)
        self.tally["top"] = -1

    @property
    def busy(self) -> bool:
        return bool(self.tally["top"] or self.tally["owed"])

    @property
    def ticks(self) -> int:
        return _NODE_TICKS * self._words**2 * int(self.tally["nodes"])

    def advance(self, fuel: int, keep: bool, halt: IntArray) -> None:
        _advance(self._tables, self._work, fuel, keep, halt)

    def found(self) -> list[list[int]]:
        """The sets of the last slice, if it kept them."""
        rows = self._work.output.reshape(-1, self._words)[: self.tally["filled"]]
        table = unpacked(rows, self._graph.n)
        members = table.nonzero()[1].tolist()
        ends = accumulate(table.sum(axis=1).tolist(), initial=0)
        return [members[start:end] for start, end in pairwise(ends)]

    def partner(self) -> "NarrowLister":
        """An idle lister on the same graph."""
        return NarrowLister(self._graph, self._tables)

    def share_with(self, idle: "NarrowLister") -> None:
        """Hand over every other waiting node.

        The largest searches wait at the bottom. They go on top, so that they break up and the next
        split is an even one. Rows of plain words copy far faster than records.
        """
        ours, theirs = (one._work.stack.view(np.int64).reshape(_STACK, -1) for one in (self, idle))
        waiting = ours[: self.tally["top"]][::-1].copy()
        for lister, stack, nodes in ((self, ours, waiting[::2]), (idle, theirs, waiting[1::2])):
            stack[: len(nodes)] = nodes
            lister.tally["top"] = len(nodes)
