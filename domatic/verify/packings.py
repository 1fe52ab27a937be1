"""No k disjoint dominating sets, by a search through the small ones.

If there are k, there are k minimal ones. List those of at most `listed` sensors, and try every
way to take disjoint ones from the list. Wherever that stops, each set that is still wanted is
larger, so the free sensors must be enough for that.
"""

from typing import NamedTuple

import numpy as np

from domatic.kernels.jit import inlined, kernel
from domatic.verify.fields import Fault, Numbers, TooLong
from domatic.verify.light_sets import LightSets
from domatic.verify.machine import Rows, bit_rows, interruptibly, shared, spell_out, subtract, zeros

_MOST_WORDS = 2**26  # of all sets together
_WHOLE = 2**40

_REFUTED, _POSSIBLE, _OUT_OF_STEPS = -1, -2, -3


class _Search(NamedTuple):
    sensors: Numbers  # of each target
    sets: Numbers  # those that may still be taken at a depth are the first `fitting[depth]`
    fitting: Numbers
    free: Numbers  # for each depth
    # Scratch, for each sensor:
    members: Numbers
    smallest: Numbers
    holders: Numbers
    example: Numbers


@inlined
def _next_set(s: _Search, depth: int, wanted: int, listed: int) -> int:
    """The set to branch on, or whether the free sensors might hold `wanted` more without one.

    Give each sensor of a set of j sensors a share of 1/j. The shares in `wanted` disjoint sets
    add up to `wanted`, so the largest shares that the free sensors could have must reach that.
    """
    free = s.free[depth]
    for t in range(len(s.sensors)):
        if shared(s.sensors[t], free) < wanted:
            return _REFUTED
    if wanted == 0:
        return _POSSIBLE
    small = min(listed, shared(free, free) // wanted)
    s.smallest[:], s.holders[:] = small + 1, 0
    for i in range(s.fitting[depth]):
        size = shared(s.sets[i], s.sets[i])
        if size <= small:
            for v in s.members[: spell_out(s.sets[i], s.members)]:
                s.holders[v] += 1
                if size < s.smallest[v]:
                    s.smallest[v], s.example[v] = size, i
    shares, fewest, choice = 0, len(s.sets) + 1, _POSSIBLE
    for v in s.members[: spell_out(free, s.members)]:
        shares += _WHOLE // s.smallest[v] + 1  # rounded up
        if 0 < s.holders[v] < fewest:
            fewest, choice = s.holders[v], s.example[v]
    return _REFUTED if shares < wanted * _WHOLE else choice


@inlined
def _swap(sets: Numbers, i: int, j: int) -> None:
    for w in range(sets.shape[1]):
        sets[i, w], sets[j, w] = sets[j, w], sets[i, w]


@kernel
def _search(s: _Search, k: int, listed: int, steps: int) -> int:
    """First take the chosen set, and then go on without it."""
    depth = 0
    while depth >= 0:
        steps -= 1 + s.fitting[depth] // 8
        if steps <= 0:
            return _OUT_OF_STEPS
        choice = _next_set(s, depth, k - depth, listed)
        if choice == _POSSIBLE:
            return _POSSIBLE
        if choice == _REFUTED:
            depth -= 1
            continue
        s.fitting[depth] -= 1
        last = s.fitting[depth]
        _swap(s.sets, choice, last)
        subtract(s.free[depth + 1], s.free[depth], s.sets[last])
        depth += 1
        s.fitting[depth] = 0
        for i in range(last):
            if not shared(s.sets[i], s.sets[last]):
                _swap(s.sets, i, s.fitting[depth])
                s.fitting[depth] += 1
    return _REFUTED


def check_packing(rows: Rows, n: int, k: int, listed: int, steps: int) -> None:
    lister, listed = LightSets(rows, [1] * n, steps), min(listed, n)
    most = _MOST_WORDS // lister.sensors.shape[1]
    sets = lister.find(listed, range(n), range(len(rows)), most)
    if len(sets) == most:
        raise TooLong
    free = np.repeat(bit_rows([range(n)], n), k + 1, axis=0)
    fitting = np.full(k + 1, len(sets), dtype=np.int64)
    s = _Search(lister.sensors, sets, fitting, free, *(zeros(n) for _ in range(4)))
    outcome = interruptibly(_search, s, k, listed, lister.steps)
    if outcome == _OUT_OF_STEPS:
        raise TooLong
    if outcome != _REFUTED:
        raise Fault(f"the dominating sets of at most {listed} vertices do not rule out {k} sets")
