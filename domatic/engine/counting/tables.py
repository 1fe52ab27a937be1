"""The tables of `elimination`, and the one operation on them: the join.

A table maps keys to signed whole numbers of any size. A key has a slot of two bits for each node
that is in play, and a slot holds 0, 1 or 2 as that many bits: 00, 01 or 11. Sums stop at 2.

A small table is a dict, whose keys may have any length. A large one whose keys fit a word is two
arrays, which are joined about ten times as fast.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.engine.counting.pairing import Rule, pair_up

# Measured costs of one pair of entries, in ticks of roughly a nanosecond.
_DICT_TICKS = 250
_ARRAY_TICKS = 25
_JOIN_TICKS = 8000  # of a join, however small

_FEW_PAIRS = 400  # below this, numpy's overhead outweighs its speed
_PIECE = 2**15  # pairs that are joined at once; they fit the processor's cache
_SCATTER = np.uint64(0xD1342543DE82EF95)  # an odd multiplier, unrelated to that of `pairing`
_LARGEST = 2**63 - 1


class Columns(NamedTuple):
    """`weights` holds machine words while they suffice, and then Python's integers."""

    keys: NDArray[np.uint64]
    weights: NDArray[Any]


@dataclass(slots=True)
class Table:
    """`values` masks the slots of vertices' values, and `sums` the low bits of the other slots.

    `vertices` counts those whose values have been summed over, which limits the weights' length.
    """

    entries: dict[int, int] | Columns
    values: int = 0
    sums: int = 0
    vertices: int = 0

    def __len__(self) -> int:
        return len(self.entries.keys if isinstance(self.entries, Columns) else self.entries)

    @property
    def bytes(self) -> int:
        return len(self) * _entry_bytes(self, self.vertices)


class Progress(NamedTuple):
    """A piece of a count: its work, its cost, and the share now done."""

    work: int
    ticks: int
    done: float = 0.0  # 0 where it is not known


_UNIT = Columns(np.zeros(1, dtype=np.uint64), np.ones(1, dtype=np.int64))


def join(one: Table, other: Table, leaving: int, room: int) -> Generator[Progress, None, Table]:
    """Pair the entries that agree on values, add their sums and multiply their weights.

    The slot `leaving` is then dropped. If it is a sum, only entries in which that is 2 remain.
    Raises MemoryError if the result outgrows `room` bytes.
    """
    large, small = (one, other) if len(one) >= len(other) else (other, one)
    values, sums = one.values | other.values, one.sums | other.sums
    used = values | 3 * sums
    rule = Rule(one.values & other.values, one.sums & other.sums, leaving & ~values, used ^ leaving)
    result = Table({}, values & ~leaving, sums & ~leaving, one.vertices + other.vertices)
    if used >> 64 or len(large) * len(small) < _FEW_PAIRS:
        yield from _join_dicts(as_dict(large), as_dict(small), rule, result, room)
    else:
        unchanged = (large.values | 3 * large.sums) & ~(3 * small.sums) & rule.kept
        columns = _as_columns(large), _as_columns(small)
        yield from _join_columns(*columns, rule, unchanged, result, room)
    return result


def as_dict(table: Table) -> dict[int, int]:
    if isinstance(table.entries, Columns):
        return dict(zip(table.entries.keys.tolist(), table.entries.weights.tolist(), strict=True))
    return table.entries


def _as_columns(table: Table) -> Columns:
    if isinstance(table.entries, Columns):
        return table.entries
    weights = list(table.entries.values())
    kind = np.int64 if max(map(abs, weights)) <= _LARGEST else object
    return Columns(np.fromiter(table.entries, np.uint64), np.array(weights, dtype=kind))


def _entry_bytes(table: Table, vertices: int) -> int:
    """Allows one bit of a weight for each vertex; the counts of most graphs need half of that."""
    if not isinstance(table.entries, Columns):
        return 150 + (table.sums.bit_length() + vertices) // 7
    return 56 + vertices // 7 if table.entries.weights.dtype == object else 16


def _check_room(needed: int, room: int) -> None:
    if 2 * needed > room:  # a result is copied once
        raise MemoryError


def _join_dicts(
    large: dict[int, int], small: dict[int, int], rule: Rule, result: Table, room: int
) -> Iterator[Progress]:
    shared, carry, full, kept = rule
    partners = defaultdict(list)
    for entry in small.items():
        partners[entry[0] & shared].append(entry)
    entries: dict[int, int] = {}
    size, pairs = _entry_bytes(result, result.vertices), 0
    for key, weight in large.items():
        matches = partners.get(key & shared, ())
        for other, factor in matches:
            joined = key | other | (key & other & carry) << 1
            if joined & full == full:
                joined &= kept
                entries[joined] = entries.get(joined, 0) + weight * factor
        pairs += len(matches)
        if pairs * size > 64 * _PIECE:
            _check_room(len(entries) * size, room)
            yield Progress(pairs, pairs * (_DICT_TICKS + size // 2))
            pairs = 0
    result.entries = {key: weight for key, weight in entries.items() if weight}
    _check_room(len(entries) * size, room)
    yield Progress(pairs, pairs * (_DICT_TICKS + size // 2) + _JOIN_TICKS)


def _join_columns(
    large: Columns, small: Columns, rule: Rule, unchanged: int, result: Table, room: int
) -> Iterator[Progress]:
    small = _rows(small, np.argsort(small.keys & rule.shared))
    most_partners = int(np.unique(small.keys & rule.shared, return_counts=True)[1].max())
    step = max(_PIECE // most_partners, 1)
    done, held = [], 0
    for part in _independent_parts(large, unchanged, 2 * len(large.keys) // step):
        pieces: list[Columns] = []
        for start in range(0, len(part.keys), step):
            pairs, piece = _joined(_rows(part, slice(start, start + step)), small, rule)
            pieces.append(piece)
            waiting = sum(len(piece.keys) for piece in pieces)
            last = start + step >= len(part.keys)
            if start and (last or waiting > 2 * len(pieces[0].keys) + _PIECE):
                pieces = [_joined(_stacked(pieces), _UNIT, Rule(0, 0, 0, rule.kept))[1]]
            size = _entry_bytes(Table(pieces[0]), result.vertices)
            _check_room((held + waiting) * size, room)
            yield Progress(pairs, pairs * (_ARRAY_TICKS + size - 16) + 10 * _JOIN_TICKS)
        done += pieces
        held += sum(len(piece.keys) for piece in pieces)
    result.entries = _stacked(done)


def _independent_parts(table: Columns, unchanged: int, wanted: int) -> Iterator[Columns]:
    """Split by the slots that a join leaves unchanged, so that no two parts lead to one key."""
    if wanted < 2:
        yield table
        return
    bits = min(wanted.bit_length(), 16)
    labels = ((table.keys & unchanged) * _SCATTER >> 64 - bits).astype(np.uint16)
    order = np.argsort(labels, kind="stable")
    for rows in np.split(order, np.bincount(labels).cumsum()[:-1]):
        yield _rows(table, rows)


def _joined(large: Columns, small: Columns, rule: Rule) -> tuple[int, Columns]:
    """The number of pairs that agree, and their table, without the entries of weight 0."""
    pairs = pair_up(large.keys, small.keys, rule)
    weights = large.weights
    if weights.dtype != object:
        largest = int(np.abs(weights).max(initial=0)) * int(np.abs(small.weights).max())
        if largest * pairs.most_alike > _LARGEST:
            weights = weights.astype(object)
    terms = weights[pairs.left] * small.weights[pairs.right]
    sums = np.zeros(len(pairs.keys), dtype=terms.dtype)
    np.add.at(sums, pairs.places, terms)
    return pairs.tried, _rows(Columns(pairs.keys, sums), np.flatnonzero(sums))


def _rows(table: Columns, rows: Any) -> Columns:
    return Columns(table.keys[rows], table.weights[rows])


def _stacked(tables: list[Columns]) -> Columns:
    keys, weights = zip(*tables, strict=True)
    return Columns(np.concatenate(keys), np.concatenate(weights))
