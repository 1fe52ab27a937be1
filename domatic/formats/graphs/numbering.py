"""From millions of names to vertex numbers by array operations. A dict would miss the cache."""

import re
from array import array
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from domatic.formats.graphs.listing import WHOLE
from domatic.model.graph import IntArray, check_size

is_plain_whole = re.compile(WHOLE).fullmatch

_MIXER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, as in Fibonacci hashing


def by_value(numbers: IntArray) -> tuple[list[str], IntArray]:
    """The distinct whole numbers in order, as text, and the place among them of each one given."""
    highest = int(numbers.max(initial=0))
    if highest > 4 * numbers.size:
        names, places = np.unique(numbers, return_inverse=True)
    else:
        used = np.zeros(highest + 1, np.bool_)
        used[numbers] = True
        names = np.flatnonzero(used)
        gapless = len(names) == highest + 1 - names[0]
        places = numbers - names[0] if gapless else (used.cumsum() - 1)[numbers]
    check_size(len(names))
    return list(map(str, names.tolist())), places


def of_names(pairs: Iterable[tuple[str, str]]) -> tuple[list[str], IntArray]:
    """The labels and the ends of pairs of names. A name paired with "" is a vertex and no edge."""
    index: dict[str, int] = {}
    ends = array("q")
    for first, second in pairs:
        v = index.setdefault(first, len(index))
        if second:
            ends.extend((v, index.setdefault(second, len(index))))
    return in_order(list(index), np.asarray(ends, dtype=np.int64))


def in_order(labels: list[str], ends: IntArray) -> tuple[list[str], IntArray]:
    """Vertices that are all numbered go by their numbers, and others stay as they came."""
    if not labels or not all(map(is_plain_whole, labels)):
        return labels, ends
    ordered, places = by_value(np.array(list(map(int, labels))))
    return ordered, places[ends]


def by_appearance(names: NDArray[np.bytes_]) -> tuple[list[str], IntArray] | None:
    """Likewise for UTF-8 names, in order of first appearance. None if two share a hash."""
    words = names.astype(f"S{-(-names.itemsize // 8) * 8}").view(np.uint64).reshape(len(names), -1)
    hashes = words[:, 0].copy()
    for column in words.T[1:]:
        hashes *= _MIXER
        hashes ^= hashes >> np.uint64(32)
        hashes += column
    order = hashes.argsort()
    hashes.sort()
    starts = np.flatnonzero(np.concatenate([[True], hashes[1:] != hashes[:-1]]))
    check_size(len(starts))
    firsts = np.minimum.reduceat(order, starts)
    places = np.empty(len(names), np.int64)
    places[order] = np.repeat(firsts.argsort().argsort(), np.diff(starts, append=len(names)))
    distinct = names[np.sort(firsts)]
    if words.shape[1] > 1 and (distinct[places] != names).any():
        return None
    return [name.decode() for name in distinct.tolist()], places
