"""All minimal dominating sets up to a given size, for the packing bounds.

The search branches on the undominated target with the fewest candidates. With r sensors left to
choose, a candidate goes if it and the r - 1 best could not dominate the rest between them.

A set is a row of words. The kernel takes the length of a row as the length of a tuple, so that
it is compiled for that length and its loops over words vanish.
"""

from typing import NamedTuple

import numpy as np

from domatic.engine.incidence import Incidence
from domatic.engine.member import Clock
from domatic.kernels.bits import bit, lowest, popcount, without_lowest
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.graph import IntArray

Words = tuple[int, ...]

_LENGTHS = (1, 2, 4, 16)
MOST_VERTICES = 64 * _LENGTHS[-1]
_MOST_WORDS = 2**22  # 32 MB of sets
_FIRST_ROOM = 1024


class BitTable(NamedTuple):
    """An instance as bit sets."""

    sensors: IntArray  # of each target
    targets: IntArray  # of each sensor
    words: Words

    @classmethod
    def of(cls, table: Incidence) -> "BitTable":
        length = next(length for length in _LENGTHS if 64 * length >= max(table.n, table.m))
        return cls(*table.bit_rows(length), (0,) * length)


class _Stack(NamedTuple):
    undominated: IntArray  # one row for each depth
    candidates: IntArray
    branches: IntArray
    chosen: IntArray
    gains: IntArray  # scratch: the undominated targets of each candidate
    with_gain: IntArray  # scratch, all 0 between nodes: the candidates with each gain
    tally: Tally


@inlined
def common(words: Words, a: IntArray, i: int, b: IntArray, j: int) -> int:
    """The number of members that row i of a shares with row j of b."""
    count = 0
    for w in range(len(words)):
        count += popcount(a[np.uint64(i), w] & b[np.uint64(j), w])
    return count


@inlined
def _branch_on_last(bits: BitTable, stack: _Stack, depth: int) -> int:
    """The last sensor must see all that is left."""
    words, ticks = len(bits.words), 0
    for w in range(words):
        stack.branches[depth, w] = stack.candidates[depth, w]
    for w in range(words):
        rest, alive = stack.undominated[depth, w], 1
        while rest and alive:
            t, alive = 64 * w + lowest(rest), 0
            for x in range(words):
                stack.branches[depth, x] &= bits.sensors[t, x]
                alive |= stack.branches[depth, x]
            rest = without_lowest(rest)
            ticks += 1 + words
    return ticks


@inlined
def _drop_weak(bits: BitTable, stack: _Stack, depth: int, room: int, left: int) -> int:
    """Drop the candidates that gain too little. Gains only fall, so they are gone for good."""
    words, best, ticks = len(bits.words), 0, 0
    for w in range(words):
        rest = stack.candidates[depth, w]
        ticks += popcount(rest) * (3 + words)
        while rest:
            v = 64 * w + lowest(rest)
            gain = common(bits.words, bits.targets, v, stack.undominated, depth)
            stack.gains[v] = gain
            stack.with_gain[gain] += 1
            best = max(best, gain)
            rest = without_lowest(rest)
    others = room - 1
    for gain in range(best, -1, -1):
        taken = min(others, stack.with_gain[gain])
        left -= taken * gain
        others -= taken
        stack.with_gain[gain] = 0
    for w in range(words):
        rest, kept = stack.candidates[depth, w] if left <= best else 0, 0
        while rest:
            v = lowest(rest)
            kept |= bit(v) if stack.gains[64 * w + v] >= max(left, 1) else 0
            rest = without_lowest(rest)
        stack.candidates[depth, w] = kept
    return ticks + 2 * best


@inlined
def _branch_on_rarest(bits: BitTable, stack: _Stack, depth: int) -> int:
    words, best, ticks = len(bits.words), 2**62, 0
    for w in range(words):
        rest = stack.undominated[depth, w]
        while rest and best >> 32:
            t = 64 * w + lowest(rest)
            best = min(best, common(bits.words, bits.sensors, t, stack.candidates, depth) << 32 | t)
            rest = without_lowest(rest)
            ticks += 1 + words
    for w in range(words):
        stack.branches[depth, w] = bits.sensors[best & 0xFFFFFFFF, w] & stack.candidates[depth, w]
    return ticks


@inlined
def _keep_if_minimal(bits: BitTable, stack: _Stack, size: int, found: IntArray) -> None:
    needed = 0
    for w in range(len(bits.words)):
        once = twice = 0
        for i in range(size):
            twice |= once & bits.targets[stack.chosen[i], w]
            once |= bits.targets[stack.chosen[i], w]
        for i in range(size):
            needed |= bit(i) if bits.targets[stack.chosen[i], w] & ~twice else 0
        found[stack.tally.sets, w] = 0
    if popcount(needed) == size:
        for i in range(size):
            found[stack.tally.sets, stack.chosen[i] >> 6] |= bit(stack.chosen[i] & 63)
        stack.tally.sets += 1


@kernel
def _advance(bits: BitTable, stack: _Stack, found: IntArray, fuel: int) -> int:
    """Search until the fuel is spent or `found` is full."""
    words, tally, most = len(bits.words), stack.tally, len(stack.chosen)
    depth, ticks, fresh = tally.depth, 0, tally.ticks < 0
    while depth >= 0 and (fresh or (ticks < fuel and tally.sets < len(found))):
        if fresh:
            fresh, left = (
                False,
                common(bits.words, stack.undominated, depth, stack.undominated, depth),
            )
            if not left:
                _keep_if_minimal(bits, stack, depth, found)
                ticks += 5 * depth * words
                depth -= 1
            elif depth == most - 1:
                ticks += _branch_on_last(bits, stack, depth)
            else:
                ticks += _drop_weak(bits, stack, depth, most - depth, left)
                ticks += _branch_on_rarest(bits, stack, depth)
            ticks += 25
            continue
        w = 0
        while w < words and not stack.branches[depth, w]:
            w += 1
        if w == words:
            depth -= 1
            continue
        v = 64 * w + lowest(stack.branches[depth, w])
        stack.branches[depth, w] ^= bit(v & 63)
        stack.candidates[depth, w] ^= bit(v & 63)
        stack.chosen[depth] = v
        for w in range(words):
            stack.undominated[depth + 1, w] = stack.undominated[depth, w] & ~bits.targets[v, w]
            stack.candidates[depth + 1, w] = stack.candidates[depth, w]
        depth += 1
        fresh = True
    tally.depth, tally.ticks = depth, ticks
    return Status.PAUSED.value if depth >= 0 else Status.EXHAUSTED.value


class SmallSets:
    """The minimal dominating sets of at most `most` <= 64 sensors, found slice by slice."""

    def __init__(self, bits: BitTable, most: int) -> None:
        words, n, m = len(bits.words), len(bits.targets), len(bits.sensors)
        self._bits = bits
        self._found = np.empty((_FIRST_ROOM, words), dtype=np.int64)
        undominated, candidates, branches = np.zeros((3, most + 1, words), dtype=np.int64)
        undominated[0] = np.bitwise_or.reduce(bits.targets)
        candidates[0] = np.bitwise_or.reduce(bits.sensors)
        self._stack = _Stack(
            undominated,
            candidates,
            branches,
            np.zeros(most, dtype=np.int64),
            np.zeros(n, dtype=np.int64),
            np.zeros(m + 1, dtype=np.int64),
            new_tally(depth=0, sets=0, ticks=-1),
        )
        self.complete = False
        self.too_many = False

    @property
    def sets(self) -> IntArray:
        return self._found[: self._stack.tally["sets"]]

    def advance(self, fuel: int, clock: Clock) -> int:
        """One slice. Gives its ticks."""
        words = len(self._bits.words)
        status = clock.call(_advance, self._bits, self._stack, self._found, fuel, words=words)
        self.complete = status == Status.EXHAUSTED
        if not self.complete and len(self.sets) == len(self._found):
            self.too_many = self._found.size >= _MOST_WORDS
            if not self.too_many:
                self._found = np.resize(self._found, (4 * len(self._found), words))
        return int(self._stack.tally["ticks"])
