"""All minimal dominating sets up to a given size or weight, for the packing bounds.

The search branches on the undominated target with the fewest candidates. With r sensors left to
choose, a candidate goes if it and the r - 1 best could not dominate the rest between them.
The largest gain goes first. With a `width`, only that many go at all, which makes a sample.

A set is a row of words. The kernel takes the length of a row as the length of a tuple, so that
it is compiled for that length and its loops over words vanish.
"""

from __future__ import annotations

import copy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.engine.crew import copied, in_order
from domatic.engine.incidence import Incidence, packed
from domatic.engine.member import Clock
from domatic.kernels.bits import bit, lowest, popcount, without_lowest
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.contract import Packing
from domatic.model.graph import IntArray

Words = tuple[int, ...]
# A row of sensors for each set. The *filler*, the number after the last sensor, pads short ones.
Sets = NDArray[np.uint16]

_LENGTHS = (1, 2, 4, 8, 16)
MOST_VERTICES = 64 * _LENGTHS[-1]
_WHOLE = 2**40
_FRACTIONS = _WHOLE // np.arange(MOST_VERTICES + 1).clip(min=1)
_FEW = 3  # with room for no more sensors than this, a second bound costs more than it saves
_ROOM = 4096  # sets in one call of the kernel


class BitTable(NamedTuple):
    """An instance as bit sets."""

    sensors: IntArray  # of each target
    targets: IntArray  # of each sensor
    words: Words

    @classmethod
    def of(cls, table: Incidence) -> BitTable:
        length = next(length for length in _LENGTHS if 64 * length >= max(table.n, table.m))
        return cls(*table.bit_rows(length), (0,) * length)

    def rows_of(self, sets: Sets) -> IntArray:
        """Lists of sensors as rows of words."""
        n, words = len(self.targets), len(self.words)
        single = packed(np.eye(n + 1, 64 * words, dtype=np.bool_))
        single[n] = 0
        rows = single[sets[:, 0]]
        for column in sets.T[1:]:
            rows |= single[column]
        return rows

    def row_of(self, mask: NDArray[np.bool_]) -> IntArray:
        padded = np.zeros((1, 64 * len(self.words)), dtype=np.bool_)
        padded[0, : len(mask)] = mask
        return packed(padded)


class _Stack(NamedTuple):
    undominated: IntArray  # one row for each depth
    candidates: IntArray
    branches: IntArray
    chosen: IntArray
    spare: IntArray  # the weight that each depth may add
    weights: IntArray
    turns: IntArray  # how many more branches each depth may take
    gains: IntArray  # for each depth: the undominated targets of each candidate
    with_gain: IntArray  # scratch, all 0 between nodes: the candidates with each gain
    reach: IntArray  # scratch, all 0 between nodes: the targets of the candidates with each gain
    fraction: IntArray  # 1 / gain, rounded down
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
    words, best, ticks, spare = len(bits.words), 0, 0, stack.spare[depth]
    for w in range(words):
        rest = stack.candidates[depth, w]
        ticks += popcount(rest) * (3 + words)
        while rest:
            v = 64 * w + lowest(rest)
            gain = common(bits.words, bits.targets, v, stack.undominated, depth)
            stack.gains[depth, v] = gain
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
            strong = stack.gains[depth, 64 * w + v] >= max(left, 1)
            kept |= bit(v) if strong & (stack.weights[64 * w + v] <= spare) else 0
            rest = without_lowest(rest)
        stack.candidates[depth, w] = kept
    return ticks + 2 * best


@inlined
def _too_costly(bits: BitTable, stack: _Stack, depth: int, room: int) -> bool:
    """Whether the targets cost more than `room`, each at 1 / the largest gain that can have it."""
    words, best, cost = len(bits.words), 0, 0
    for w in range(words):
        rest = stack.candidates[depth, w]
        stack.tally.ticks += popcount(rest) * (2 + words)
        while rest:
            v = 64 * w + lowest(rest)
            best = max(best, stack.gains[depth, v])
            for x in range(words):
                stack.reach[stack.gains[depth, v], x] |= bits.targets[v, x]
            rest = without_lowest(rest)
    for w in range(words):
        rest = stack.undominated[depth, w]
        for gain in range(best, 0, -1):
            cost += popcount(rest & stack.reach[gain, w]) * stack.fraction[gain]
            rest &= ~stack.reach[gain, w]
            stack.reach[gain, w] = 0
    return cost > room * _WHOLE


@inlined
def _gain_at(bits: BitTable, stack: _Stack, depth: int, t: int) -> int:
    """The gains of a target's candidates, in all."""
    total = 0
    for w in range(len(bits.words)):
        rest = bits.sensors[t, w] & stack.candidates[depth, w]
        stack.tally.ticks += 2 * popcount(rest)
        while rest:
            total += stack.gains[depth, 64 * w + lowest(rest)]
            rest = without_lowest(rest)
    return total


@inlined
def _branch_on_rarest(bits: BitTable, stack: _Stack, depth: int, choosy: bool) -> int:
    """If `choosy`, ties go to the least gain, where waste comes to light soonest."""
    words, best, ticks = len(bits.words), 2**62, 0
    for w in range(words):
        rest = stack.undominated[depth, w]
        while rest and best >> 48:
            t = 64 * w + lowest(rest)
            count = common(bits.words, bits.sensors, t, stack.candidates, depth)
            gain = _gain_at(bits, stack, depth, t) if choosy and count <= best >> 48 else 0
            best = min(best, count << 48 | gain << 16 | t)
            rest = without_lowest(rest)
            ticks += 1 + words
    for w in range(words):
        stack.branches[depth, w] = bits.sensors[best & 0xFFFF, w] & stack.candidates[depth, w]
    return ticks


@inlined
def _keep_if_minimal(bits: BitTable, stack: _Stack, size: int, found: Sets) -> None:
    needed = 0
    for w in range(len(bits.words)):
        once = twice = 0
        for i in range(size):
            twice |= once & bits.targets[stack.chosen[i], w]
            once |= bits.targets[stack.chosen[i], w]
        for i in range(size):
            needed |= bit(i) if bits.targets[stack.chosen[i], w] & ~twice else 0
    if popcount(needed) == size:
        for i in range(len(stack.chosen)):
            found[stack.tally.sets, i] = stack.chosen[i] if i < size else len(bits.targets)
        stack.tally.sets += 1


@inlined
def _best_branch(bits: BitTable, stack: _Stack, depth: int) -> int:
    best = 0
    for w in range(len(bits.words)):
        rest = stack.branches[depth, w]
        stack.tally.ticks += 2 * popcount(rest)
        while rest:
            v = 64 * w + lowest(rest)
            best = max(best, stack.gains[depth, v] << 32 | v)
            rest = without_lowest(rest)
    return best & 0xFFFFFFFF


@kernel
def _advance(bits: BitTable, stack: _Stack, found: Sets, width: int, fuel: int) -> int:
    """Search until the fuel is spent or `found` is full."""
    words, tally, lightest = len(bits.words), stack.tally, stack.tally.lightest
    depth, ticks, fresh = tally.depth, 0, tally.ticks < 0
    tally.ticks = 0
    while depth >= tally.floor and (fresh or (ticks < fuel and tally.sets < len(found))):
        if fresh:
            fresh, left = (
                False,
                common(bits.words, stack.undominated, depth, stack.undominated, depth),
            )
            if not left:
                _keep_if_minimal(bits, stack, depth, found)
                ticks += 5 * depth * words
                depth -= 1
            elif stack.spare[depth] < 2 * lightest:
                ticks += _branch_on_last(bits, stack, depth)
            else:
                room = stack.spare[depth] // lightest
                ticks += _drop_weak(bits, stack, depth, room, left)
                if room > _FEW and _too_costly(bits, stack, depth, room):
                    depth -= 1
                else:
                    ticks += _branch_on_rarest(bits, stack, depth, room > _FEW)
                    stack.turns[depth] = width
            ticks += 25
            continue
        w = 0
        while w < words and not stack.branches[depth, w]:
            w += 1
        if w == words:
            depth -= 1
            continue
        v = 64 * w + lowest(stack.branches[depth, w])
        if stack.spare[depth] >= (2 if width else 3) * lightest:
            if width and depth and not stack.turns[depth]:
                tally.narrowed = 1
                depth -= 1
                continue
            stack.turns[depth] -= 1
            v = _best_branch(bits, stack, depth)
            w = v >> 6
        stack.branches[depth, w] ^= bit(v & 63)
        stack.candidates[depth, w] ^= bit(v & 63)
        if stack.weights[v] > stack.spare[depth]:
            continue
        stack.chosen[depth] = v
        stack.spare[depth + 1] = stack.spare[depth] - stack.weights[v]
        for w in range(words):
            stack.undominated[depth + 1, w] = stack.undominated[depth, w] & ~bits.targets[v, w]
            stack.candidates[depth + 1, w] = stack.candidates[depth, w]
        depth += 1
        fresh = True
    tally.depth, tally.ticks = depth, tally.ticks + ticks + 1
    return Status.PAUSED.value if depth >= tally.floor else Status.EXHAUSTED.value


class SmallSets:
    """The minimal dominating sets of at most `most` <= 64 sensors, found slice by slice.

    The search ends as FOUND once it has `enough` of them. `start` has masks of the sensors that
    may be used and of the targets to dominate. `narrowed` says that the `width` cut something off.
    `lighter` admits only sets that weigh less than its `least`, and no larger set may do so.
    """

    def __init__(
        self,
        bits: BitTable,
        most: int,
        enough: int,
        start: tuple[NDArray[np.bool_], NDArray[np.bool_]] | None = None,
        width: int = 0,
        lighter: Packing | None = None,
    ) -> None:
        words, n, m = len(bits.words), len(bits.targets), len(bits.sensors)
        self._bits, self._enough, self._width = bits, enough, width
        self._found = np.empty((min(_ROOM, enough), most), dtype=np.uint16)
        self._output: list[Any] = [self._found[:0]]
        self._shared = {"count": 0, "narrowed": 0}  # by all pieces
        undominated, candidates, branches = np.zeros((3, most + 1, words), dtype=np.int64)
        undominated[0] = bits.row_of(start[1]) if start else np.bitwise_or.reduce(bits.targets)
        candidates[0] = bits.row_of(start[0]) if start else np.bitwise_or.reduce(bits.sensors)
        least, weights = lighter or Packing(most + 1)
        weights = np.ones(n, dtype=np.int64) if weights is None else weights
        lightest = int(weights.min())
        self._stack = _Stack(
            undominated,
            candidates,
            branches,
            np.zeros(most, dtype=np.int64),
            np.full(most + 1, least - 1, dtype=np.int64),
            weights,
            np.zeros(most, dtype=np.int64),
            np.zeros((most, n), dtype=np.int64),
            np.zeros(m + 1, dtype=np.int64),
            np.zeros((m + 1, words), dtype=np.int64),
            _FRACTIONS,
            new_tally(depth=0, sets=0, ticks=-1, floor=0, narrowed=0, lightest=lightest),
        )
        self.status = Status.PAUSED

    @property
    def count(self) -> int:
        return self._shared["count"]

    @property
    def narrowed(self) -> bool:
        return bool(self._shared["narrowed"])

    def sets(self) -> Sets:
        return np.concatenate(list(in_order(self._output)))

    def advance(self, fuel: int, clock: Clock) -> int:
        """One slice. Gives its ticks."""
        tally, words = self._stack.tally, len(self._bits.words)
        arguments = (self._bits, self._stack, self._found, self._width, fuel)
        self.status = Status(clock.call(_advance, *arguments, words=words))
        self._shared["narrowed"] |= int(tally["narrowed"])
        if count := int(tally["sets"]):
            self._output.append(self._found[:count].copy())
            self._shared["count"] += count
            tally["sets"] = 0
            if self.count >= self._enough:
                self.status = Status.FOUND
        return int(tally["ticks"])

    def split(self) -> SmallSets | None:
        tally = self._stack.tally
        if tally["depth"] == tally["floor"]:
            return None
        subtree = copy.copy(self)
        subtree._stack = copied(self._stack)
        subtree._stack.tally["floor"] += 1
        subtree._found, subtree._output = np.empty_like(self._found), []
        self._output.append(subtree._output)
        tally["depth"] = tally["floor"]
        return subtree
