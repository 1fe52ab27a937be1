"""Two counters of minimal dominating sets that share no method with `auto`, for `board_counts.py`.

`by_orbits` searches, but only one of each class of sets under the board's symmetries.
`by_rows` is dynamic programming that follows private squares directly, without signs.
"""

from itertools import combinations

import numba
import numpy as np

from domatic.kernels.bits import lowest

_DECIDED = 24  # squares whose choices are taken up to symmetry; the search decides the others
_SCATTER = np.uint64(0x9E3779B97F4A7C15)
_CHOSEN, _OPEN, _ONCE, _FREE, _PENDING = range(5)


def by_orbits(closed: list[set[int]], symmetries: list[list[int]], search=None) -> int:
    """For at most 128 vertices. `symmetries` is a group of automorphisms.

    `search` counts the ways to go on from the chosen vertices, the undominated ones, those that
    are dominated once and those that may still be chosen.
    """
    search = search or _plain_search(closed)

    def completions(chosen: set[int], free: set[int], group: list[list[int]]) -> int:
        counts = [len(members & chosen) for members in closed]
        once, undominated = ({t for t, c in enumerate(counts) if c == k} for k in (1, 0))
        if not all(closed[v] & once for v in chosen):
            return 0
        if not undominated:
            return 1
        if len(group) == 1 or not free or len(closed) - len(free) >= _DECIDED:
            return search(chosen, undominated, once, free)
        orbit = max((sorted({g[v] for g in group}) for v in sorted(free)), key=len)
        total = 0
        for part in (c for size in range(len(orbit) + 1) for c in combinations(orbit, size)):
            images = [tuple(sorted(g[v] for v in part)) for g in group]
            if part == min(images):
                fixing = [g for g, image in zip(group, images, strict=True) if image == part]
                rest = completions(chosen | set(part), free - set(orbit), fixing)
                total += len(set(images)) * rest
        return total

    return completions(set(), set(range(len(closed))), symmetries)


def _plain_search(closed: list[set[int]]):
    words = 1 if len(closed) <= 64 else 2

    def as_words(sets):
        masks = (sum(1 << v for v in members).to_bytes(8 * words, "little") for members in sets)
        return np.array([np.frombuffer(mask, dtype="<i8") for mask in masks])

    search, rows = _searcher(words), as_words(closed)
    return lambda *sets: search(rows, as_words(sets))


def _searcher(words: int):
    @numba.njit(inline="always")
    def first(stack, depth, row):
        for w in range(words):
            if stack[depth, row, w]:
                return 64 * w + lowest(stack[depth, row, w])
        return -1

    @numba.njit(inline="always")
    def robs(rows, stack, depth, v):
        """Whether v left a vertex chosen before it with no target that is dominated once."""
        for w in range(words):
            lost = stack[depth, _ONCE, w] & rows[v, w]
            while lost:
                t, owner, kept = 64 * w + lowest(lost), 0, 0
                for x in range(words):
                    holder = rows[t, x] & stack[depth, _CHOSEN, x]
                    owner = 64 * x + lowest(holder) if holder else owner
                for x in range(words):
                    kept |= rows[owner, x] & stack[depth, _ONCE, x] & ~rows[v, x]
                if not kept:
                    return True
                lost &= ~rows[owner, w]
        return False

    @numba.njit(inline="always")
    def branch(rows, stack, depth):
        t = first(stack, depth, _OPEN)
        for w in range(words):
            stack[depth, _PENDING, w] = rows[t, w] & stack[depth, _FREE, w]

    @numba.njit
    def search(rows, start):
        stack = np.zeros((len(rows) + 2, 5, words), dtype=np.int64)
        for row in range(4):
            for w in range(words):
                stack[0, row, w] = start[row, w]
        branch(rows, stack, 0)
        depth = found = 0
        while depth >= 0:
            v = first(stack, depth, _PENDING)
            if v < 0:
                depth -= 1
                continue
            stack[depth, _PENDING, v >> 6] ^= 1 << (v & 63)
            stack[depth, _FREE, v >> 6] ^= 1 << (v & 63)
            if robs(rows, stack, depth, v):
                continue
            left = 0
            for w in range(words):
                undominated, once = stack[depth, _OPEN, w], stack[depth, _ONCE, w]
                stack[depth + 1, _OPEN, w] = undominated & ~rows[v, w]
                stack[depth + 1, _ONCE, w] = once & ~rows[v, w] | undominated & rows[v, w]
                stack[depth + 1, _CHOSEN, w] = stack[depth, _CHOSEN, w]
                stack[depth + 1, _FREE, w] = stack[depth, _FREE, w]
                left |= undominated & ~rows[v, w]
            if left:
                depth += 1
                stack[depth, _CHOSEN, v >> 6] |= 1 << (v & 63)
                branch(rows, stack, depth)
            else:
                found += 1
        return found

    return search


def by_rows(closed: list[set[int]]) -> int:
    """For a graph whose edges span at most 15 numbers, with a count below 2^124.

    The vertices are decided in order. A state has the dominated targets that are still open, the
    chosen vertices that are not yet sure of a private target, and the targets that those hope
    for. Each is a set of numbers modulo 32.
    """
    assert all(abs(u - v) <= 15 for v, members in enumerate(closed) for u in members)
    states = np.array([[0, 0, 1, 0]], dtype=np.int64)
    for v in range(len(closed)):
        near = np.zeros(32, dtype=np.int64)
        for u in range(max(v - 31, 0), v + 1):
            near[u % 32] = sum(1 << t % 32 for t in closed[u] if max(closed[t]) >= v)
        closing = sum(1 << t % 32 for t in closed[v] if max(closed[t]) == v)
        states = _decide(states, near, v % 32, closing)
    ((_, _, low, high),) = states.tolist()
    return low + (high << 62)


@numba.njit
def _decide(states, near, v, closing):
    """A row is the two sets of targets, the chosen vertices, and two digits of its count."""
    after = np.empty((2 * len(states), 4), dtype=np.int64)
    filled = 0
    index = np.zeros(3 * len(states), dtype=np.int32)
    for row in range(len(states)):
        for taken in range(2):
            dominated, hoped = states[row, 0] & 0xFFFFFFFF, states[row, 0] >> 32 & 0xFFFFFFFF
            unsure = states[row, 1]
            if taken:
                hoped = hoped & ~near[v] | near[v] & ~dominated
                dominated, unsure = dominated | near[v], unsure | 1 << v
            possible, rest = closing & ~dominated == 0, unsure
            while rest and possible:
                u, rest = lowest(rest), rest & rest - 1
                possible = hoped & near[u] != 0
                if hoped & near[u] & closing:
                    hoped, unsure = hoped & ~near[u], unsure ^ 1 << u
            if not possible:
                continue
            targets = hoped << 32 | dominated & ~closing
            mixed = np.uint64(targets ^ targets >> 29 ^ unsure * 0x2545F491) * _SCATTER
            spot = np.int64(mixed >> np.uint64(33)) * len(index) >> 31
            place = index[spot] - 1
            while place >= 0 and (after[place, 0] != targets or after[place, 1] != unsure):
                spot = spot + 1 if spot + 1 < len(index) else 0
                place = index[spot] - 1
            if place < 0:
                place, filled = filled, filled + 1
                index[spot] = filled
                after[place, 0], after[place, 1] = targets, unsure
                after[place, 2] = after[place, 3] = 0
            low = after[place, 2] + states[row, 2]
            after[place, 2] = low & 2**62 - 1
            after[place, 3] += states[row, 3] + (low >> 62)
    return after[:filled]
