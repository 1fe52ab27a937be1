"""The tables and the alternating sum of inclusion-exclusion, modulo several primes at once.

A *factor* stands for one class. Its table has a row for each subset X of the ground set: the
polynomial A_X(z) that counts, by size, the subsets of X that would make the class dominate.
Rows are stored from the smallest size that occurs, and cut off where no product can reach.

Residues are whole numbers held in doubles, which every processor multiplies several at a time.
With primes below 2^24 and residues centred on 0, a sum of 35 products stays below 2^52, so
nothing is ever rounded.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.graph import IntArray
from domatic.kernels.bits import lowest, popcount, without_lowest
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally

Sizes = NDArray[np.uint8]
Counts = NDArray[np.uint32]  # holds C(n, n/2) up to n = 34
Residues = NDArray[np.float64]

NOT_DOMINATING = 255
_CHUNK = 1 << 12  # rows that stay in the processor's cache while they are transformed
_LANES = 128  # subsets whose polynomials are multiplied side by side


class OutOfTime(Exception):
    """The deadline passed while a table was being built."""


class Terms(NamedTuple):
    tables: Counts  # [table, subset, degree]
    sizes: Sizes  # [table, subset]
    factors: IntArray  # the table of each factor
    degrees: IntArray  # the coefficient wanted from the product up to each factor; never rising
    primes: Residues
    sums: Residues  # [prime, factor]
    batch: IntArray
    signs: Residues
    counts: Residues  # [table, degree, lane], and likewise the next
    reduced: Residues
    product: Residues  # [degree, lane]
    row: Residues
    tally: Tally


def _chunks(rows: int, budget: Budget) -> Iterator[int]:
    for start in range(0, rows, _CHUNK):
        if budget.expired:
            raise OutOfTime
        yield start


@kernel
def _mark(closed: IntArray, undominated: int, start: int, sizes: Sizes) -> int:
    smallest = NOT_DOMINATING
    for offset in range(len(sizes)):
        rest, left = start + offset, undominated
        while rest and left:
            left &= ~closed[lowest(rest)]
            rest = without_lowest(rest)
        size = NOT_DOMINATING if left else popcount(start + offset)
        sizes[offset] = size
        smallest = min(smallest, size)
    return smallest


def mark_dominating(closed: IntArray, undominated: int, sizes: Sizes, budget: Budget) -> int:
    """Write |X| for each X that dominates `undominated`, and give the least such size."""
    return min(
        _mark(closed, undominated, start, sizes[start : start + _CHUNK])
        for start in _chunks(len(sizes), budget)
    )


@kernel
def _transform_chunk(sizes: Sizes, least: int, width: int, entries: Counts) -> None:
    for entry in range(len(entries)):
        entries[entry] = 0
    for subset in range(len(sizes)):
        if sizes[subset] - least < width:
            entries[subset * width + sizes[subset] - least] = 1
    half = width
    while half < len(entries):
        for start in range(half, len(entries), 2 * half):
            without, within = entries[start - half : start], entries[start : start + half]
            for entry in range(len(within)):
                within[entry] += without[entry]
        half *= 2


def zeta_transform(sizes: Sizes, least: int, table: Counts, budget: Budget) -> None:
    """Make `table[X, j]` the number of marked subsets of X that have `least + j` members."""
    rows, width = table.shape
    for start in _chunks(rows, budget):
        chunk = slice(start, start + _CHUNK)
        _transform_chunk(sizes[chunk], least, width, table[chunk].reshape(-1))
    vertex = _CHUNK
    while vertex < rows:
        for start in _chunks(rows, budget):
            if start & vertex:
                within = table[start : start + _CHUNK]
                within += table[start - vertex : start - vertex + len(within)]
        vertex *= 2


@inlined
def _centred(value: float, prime: float, inverse: float) -> float:
    nearest: float = np.rint(value * inverse)
    return value - prime * nearest


@inlined
def _gather(terms: Terms, end: int) -> int:
    """Copy the rows of the next subsets before `end` whose terms are not plainly 0."""
    tally, lanes = terms.tally, 0
    while tally.subset < end and lanes < _LANES:
        dominating = True
        for table in range(len(terms.sizes)):
            dominating &= terms.sizes[table, tally.subset] != NOT_DOMINATING
        terms.batch[lanes] = tally.subset
        lanes += dominating
        tally.subset += 1
    for lane in range(lanes):
        subset = terms.batch[lane]
        terms.signs[lane] = 1 - 2 * ((tally.ground - popcount(subset)) & 1)
        for table in range(len(terms.sizes)):
            for degree in range(terms.tables.shape[2]):
                terms.counts[table, degree, lane] = terms.tables[table, subset, degree]
    return lanes


@inlined
def _multiply(terms: Terms, factor: int, lanes: int, prime: float) -> None:
    """Multiply the product by one more factor, in place, from the highest degree down."""
    product, row, inverse = terms.product, terms.row, 1 / prime
    other = terms.reduced[terms.factors[factor]]
    for degree in range(terms.degrees[factor], -1, -1):
        for lane in range(lanes):
            row[lane] = 0
        for own in range(0, degree + 1 if factor else 1):
            left, right = product[own], other[degree - own]
            for lane in range(lanes):
                row[lane] += left[lane] * right[lane]
        for lane in range(lanes):
            product[degree, lane] = _centred(row[lane], prime, inverse)


@kernel
def _advance(terms: Terms, fuel: int) -> Status:
    rows = terms.sizes.shape[1]
    end = min(terms.tally.subset + fuel, rows)
    while terms.tally.subset < end:
        lanes = _gather(terms, end)
        for which in range(len(terms.primes)):
            prime = terms.primes[which]
            inverse = 1 / prime
            for table in range(len(terms.sizes)):
                for degree in range(terms.tables.shape[2]):
                    counts, reduced = terms.counts[table, degree], terms.reduced[table, degree]
                    for lane in range(lanes):
                        reduced[lane] = _centred(counts[lane], prime, inverse)
            for lane in range(lanes):
                terms.product[0, lane] = 1
            for factor in range(len(terms.factors)):
                _multiply(terms, factor, lanes, prime)
                total = terms.sums[which, factor]
                for lane in range(lanes):
                    total += terms.signs[lane] * terms.product[terms.degrees[factor], lane]
                terms.sums[which, factor] = _centred(total, prime, inverse)
    return Status.PAUSED if end < rows else Status.EXHAUSTED


def new_terms(
    ground: int,
    tables: Counts,
    sizes: Sizes,
    factors: Sequence[int],
    degrees: Sequence[int],
    primes: Sequence[int],
) -> Terms:
    """The sum over the subsets of `ground` vertices, before its first term."""
    count, _, width = tables.shape
    return Terms(
        tables,
        sizes,
        np.array(factors, dtype=np.int64),
        np.array(degrees, dtype=np.int64),
        np.array(primes, dtype=np.float64),
        np.zeros((len(primes), len(factors))),
        np.empty(_LANES, dtype=np.int64),
        np.empty(_LANES),
        np.empty((count, width, _LANES)),
        np.empty((count, width, _LANES)),
        np.empty((width, _LANES)),
        np.empty(_LANES),
        new_tally(subset=0, ground=ground),
    )


def add_up(terms: Terms, budget: Budget) -> None:
    """Add a term for each row of the tables to `terms.sums`."""
    if budget.run(lambda fuel: _advance(terms, fuel), fuel=1024) is Status.OUT_OF_TIME:
        raise OutOfTime
