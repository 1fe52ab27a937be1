"""The keys of a join, where a key fits one word. Weights are left to the caller."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.kernels.jit import inlined, kernel
from domatic.model.graph import IntArray

Keys = NDArray[np.uint64]

_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio


class Rule(NamedTuple):
    """Masks: slots that must agree, low bits that carry, slots that must hold 2, and the rest."""

    shared: int
    carry: int
    full: int
    kept: int


class Pairs(NamedTuple):
    """Rows `left[i]` and `right[i]` give `keys[places[i]]`, as at most `most_alike` pairs do."""

    left: IntArray
    right: IntArray
    places: IntArray
    keys: Keys
    most_alike: int
    tried: int


def pair_up(large: Keys, small: Keys, rule: Rule) -> Pairs:
    """`small` must be sorted by its shared slots."""
    if rule.shared:
        agreed, wanted = small & rule.shared, large & rule.shared
        firsts, ends = agreed.searchsorted(wanted), agreed.searchsorted(wanted, "right")
    else:
        firsts, ends = np.zeros(len(large), dtype=np.intp), np.full(len(large), len(small))
    tried = int(ends.sum() - firsts.sum())
    left, right, places = np.empty((3, tried + 1), dtype=np.int64)
    keys = np.empty(tried + 1, dtype=np.uint64)
    masks = np.array(rule, dtype=np.uint64)
    remaining = _pair(large, small, firsts, ends, masks, left, right, keys)
    index = np.zeros(2 << remaining.bit_length(), dtype=np.uint32)
    distinct = _number(keys[:remaining], index, places)
    most_alike = int(np.bincount(places[:remaining]).max(initial=0))
    rows = (left[:remaining], right[:remaining], places[:remaining])
    return Pairs(*rows, keys[:distinct], most_alike, tried)


@cache
def load_kernels() -> None:
    one = np.zeros(1, dtype=np.uint64)
    pair_up(one, one, Rule(0, 0, 0, 0))


@kernel
def _pair(
    large: Keys,
    small: Keys,
    firsts: IntArray,
    ends: IntArray,
    masks: Keys,
    left: IntArray,
    right: IntArray,
    keys: Keys,
) -> int:
    """Write the pairs that remain, with their keys. Gives their number."""
    carry, full, kept, filled = masks[1], masks[2], masks[3], 0
    for i in range(len(large)):
        for j in range(firsts[i], ends[i]):
            key = large[i] | small[j] | (large[i] & small[j] & carry) << np.uint64(1)
            left[filled], right[filled], keys[filled] = i, j, key & kept
            filled += key & full == full
    return filled


@inlined
def _spot(keys: Keys, index: Any, key: np.uint64) -> int:
    """Where a hash table holds this key's place plus 1, or the empty spot where it belongs."""
    spot = np.int64(key * _SCATTER >> np.uint64(32)) * len(index) >> 32
    while index[spot] and keys[index[spot] - 1] != key:
        spot = (spot + 1) & (len(index) - 1)
    return int(spot)


@kernel
def _number(keys: Keys, index: Any, places: IntArray) -> int:
    """Move the distinct keys to the front, and say where each went. Gives their number."""
    distinct = 0
    for i in range(len(keys)):
        spot = _spot(keys, index, keys[i])
        if not index[spot]:
            keys[distinct] = keys[i]
            distinct += 1
            index[spot] = distinct
        places[i] = index[spot] - 1
    return distinct
