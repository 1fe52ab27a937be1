"""The last levels of `narrow_lister`'s search on a sparse graph of at most 64 vertices.

There the same few targets are left again and again. Their minimal covers, the *endings*, are found
once and kept in a cache of fixed size. A node then writes out its set with each ending that
consists of candidates and leaves every chosen vertex a private target. It tests 64 at once.

What a node gives depends on the node alone, and never on what the cache holds.
"""

from typing import Any, NamedTuple

import numpy as np

from domatic.engine.byte_tables import Tables
from domatic.kernels.bits import WORD, bit, lowest, without_lowest
from domatic.kernels.jit import Tally, inlined, new_tally, routine, set_apart
from domatic.model.graph import IntArray

_MOST_BLOCKS = 8  # of one entry; a node with more endings branches as usual
MOST_ENDINGS = _MOST_BLOCKS * WORD

_MOST_STEPS = 8 * MOST_ENDINGS  # in the search for them
_KEPT_BLOCKS = 2**13  # 13 MB, most of which few graphs ever touch
_LAST_TARGETS = range(8, 17)  # with fewer, a look-up costs more than the search that it spares
_MOST_SENSORS = 24  # of the last targets; with more, most endings fit no node


def _record(*fields: str, shape: tuple[int, ...] = ()) -> np.dtype[Any]:
    return np.dtype([(name, np.int64, shape) for name in fields])


# `length` is 0 until the endings are known, and -1 if they are too many. They start at `block`.
_ENTRY = _record("block", "length", "sensors")
# As bits, the `endings` of a block that are `using` each sensor, and `seeing` each other target.
_BLOCK = _record("endings", "using", "seeing", shape=(WORD,))
_FRAME = _record("chosen", "seen", "private", "candidates", "pending")


class Cache(NamedTuple):
    """It has an entry for each set of the targets from `tally.first` on."""

    entries: Any
    blocks: Any
    frames: Any
    endangered: IntArray
    tally: Tally

    @classmethod
    def of(cls, tables: Tables, n: int) -> "Cache":
        last = _last_targets(tables, n)
        return cls(
            np.zeros(2**last, dtype=_ENTRY),
            np.empty(min(2**last * _MOST_BLOCKS, _KEPT_BLOCKS), dtype=_BLOCK),
            set_apart(last + 1, _FRAME),
            set_apart(WORD + 1, np.dtype(np.int64)),
            new_tally(first=n - last, in_use=last > 0, blocks=0),
        )


def _last_targets(tables: Tables, n: int) -> int:
    """How many of the last targets have few sensors between them, or 0 for no cache."""
    most = min(2 * n // 5, _LAST_TARGETS[-1])  # the search before them must be the larger part
    if n > WORD or most not in _LAST_TARGETS:
        return 0
    sensors = np.bitwise_or.accumulate(tables.sensors[:n][::-1]).view(np.uint64)
    last = min(int((np.bitwise_count(sensors) <= _MOST_SENSORS).sum()), most)
    return last if last in _LAST_TARGETS else 0


@inlined
def _each_keeps_one(tables: Tables, chosen: int, private: int) -> bool:
    while chosen and tables.targets[lowest(chosen)] & private:
        chosen = without_lowest(chosen)
    return not chosen


@inlined
def _mark(rows: IntArray, members: int, place: int) -> None:
    while members:
        rows[np.uint64(lowest(members))] |= bit(place)
        members = without_lowest(members)


@inlined
def _record_ending(cache: Cache, entry: Any, chosen: int, seen: int) -> None:
    block, place = cache.blocks[entry.block + entry.length // WORD], entry.length % WORD
    if not place:
        for member in range(WORD):
            block.using[member] = block.seeing[member] = 0
    block.endings[place] = chosen
    _mark(block.using, chosen, place)
    _mark(block.seeing, seen, place)
    entry.sensors |= chosen
    entry.length += 1


@routine
def _search(tables: Tables, cache: Cache, entry: Any, wanted: int) -> None:
    """Fill the entry of the `wanted` targets."""
    frame = cache.frames[0]
    frame.chosen = frame.seen = frame.private = 0
    frame.candidates, frame.pending = -1, tables.sensors[lowest(wanted)]
    entry.block, entry.sensors = cache.tally.blocks, 0
    depth = steps = 0
    while depth >= 0:
        frame = cache.frames[depth]
        if not frame.pending:
            depth -= 1
            continue
        steps += 1
        if steps > _MOST_STEPS or entry.length == MOST_ENDINGS:
            entry.length = -1
            return
        v = lowest(frame.pending)
        frame.pending ^= bit(v)
        frame.candidates ^= bit(v)
        chosen, seen = frame.chosen | bit(v), frame.seen | tables.targets[v]
        private = frame.private & ~tables.targets[v] | wanted & seen & ~frame.seen
        if not _each_keeps_one(tables, frame.chosen, private):
            continue
        if wanted & ~seen:
            depth += 1
            child = cache.frames[depth]
            child.chosen, child.seen, child.private = chosen, seen, private
            child.candidates = frame.candidates
            child.pending = tables.sensors[lowest(wanted & ~seen)] & frame.candidates
        else:
            _record_ending(cache, entry, chosen, seen & ~wanted)
    cache.tally.blocks += -(-entry.length // WORD)


@inlined
def look_up(tables: Tables, cache: Cache, undominated: int) -> Any:
    """The entry with the endings for these targets."""
    entry = cache.entries[np.uint64(undominated) >> np.uint64(cache.tally.first)]
    if not entry.length:
        if cache.tally.blocks > len(cache.blocks) - _MOST_BLOCKS:
            cache.tally.blocks = 0
            for place in range(len(cache.entries)):
                cache.entries[place].length = 0
        _search(tables, cache, entry, undominated)
    return entry


@inlined
def _note_endangered(tables: Tables, cache: Cache, node: Any, candidates: int) -> int:
    """Note the private targets of each chosen vertex that the candidates could rob of them all."""
    seen = 0
    for place in range(8):
        seen |= tables.seen_by_any[np.uint64(256 * place + (candidates >> 8 * place & 255))]
    count, exposed = 0, node.private[0] & seen
    while exposed:
        owner = lowest(tables.sensors[np.uint64(lowest(exposed))] & node.chosen[0])
        own = tables.targets[np.uint64(owner)] & node.private[0]
        exposed &= ~own
        cache.endangered[np.uint64(count)] = own
        count += own & ~seen == 0
    return count


@inlined
def _unfit(cache: Cache, block: Any, barred: int, endangered: int) -> int:
    """The endings of a block that use a barred sensor, or rob an endangered vertex."""
    unfit = 0
    while barred:
        unfit |= block.using[np.uint64(lowest(barred))]
        barred = without_lowest(barred)
    for i in range(endangered):
        robbing, own = -1, cache.endangered[i]
        while own:
            robbing &= block.seeing[np.uint64(lowest(own))]
            own = without_lowest(own)
        unfit |= robbing
    return unfit


@inlined
def write_sets(
    tables: Tables, cache: Cache, entry: Any, node: Any, output: IntArray, at: int
) -> int:
    """Write the sets that the entry's endings give a node. Returns the place after the last."""
    endangered = _note_endangered(tables, cache, node, entry.sensors & node.candidates[0])
    chosen, barred = node.chosen[0], entry.sensors & ~node.candidates[0]
    for done in range(0, entry.length, WORD):
        block, left = cache.blocks[np.uint64(entry.block + done // WORD)], entry.length - done
        fitting = ~(-1 << left) if left < WORD else -1
        fitting &= ~_unfit(cache, block, barred, endangered)
        while fitting:
            output[np.uint64(at)] = chosen | block.endings[np.uint64(lowest(fitting))]
            fitting = without_lowest(fitting)
            at += 1
    return at
