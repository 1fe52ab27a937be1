"""The tables and the alternating sum of inclusion-exclusion, modulo several primes at once.

A *factor* stands for one class. Its table has a row for each subset X of the ground set: the
polynomial A_X(z) that counts, by size, the subsets of X that would make the class dominate.
Rows are stored from the smallest size that occurs, and cut off where no product can reach.

Residues are whole numbers held in doubles, which every processor multiplies several at a time.
With primes below 2^24 and residues centred on 0, a sum of 35 products stays below 2^52, so
nothing is ever rounded.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from domatic.kernels.bits import lowest, popcount, without_lowest
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.graph import IntArray

Sizes = NDArray[np.uint8]
Counts = NDArray[np.uint32]  # holds C(n, n/2) up to n = 34
Residues = NDArray[np.float64]

NOT_DOMINATING = 255
_CHUNK = 1 << 12  # rows that stay in the processor's cache while they are transformed
_LANES = 64  # subsets whose polynomials are multiplied side by side
_GROUP = 32  # lanes whose sums fit in the registers


class OutOfTime(Exception):
    """The deadline passed while a table was being built."""


class Terms(NamedTuple):
    tables: Counts  # [table, subset, degree]
    sizes: Sizes  # [table, subset]
    factors: IntArray  # the table of each factor
    degrees: IntArray  # the coefficient wanted from the product up to each factor; never rising
    primes: Residues
    sums: Residues  # [prime, factor, lane]
    batch: IntArray
    signs: Residues
    counts: Residues  # [table, degree, lane], and likewise the next
    reduced: Residues
    product: Residues  # [degree, lane]
    ones: Residues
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


def _emit_convolution(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    group = ir.VectorType(ir.DoubleType(), _GROUP)
    pairs, prime = arguments[3:]

    def address(argument: int, offset: Any) -> Any:
        array = context.make_array(signature.args[argument])(context, builder, arguments[argument])
        return builder.bitcast(builder.gep(array.data, [offset]), group.as_pointer())

    def everywhere(number: Any) -> Any:
        first = builder.insert_element(group(None), number, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), _GROUP)(None))

    sums = cgutils.alloca_once_value(builder, group(None))
    with cgutils.for_range(builder, pairs) as loop:
        offset = builder.mul(loop.index, pairs.type(_LANES))
        left = builder.load(address(1, offset), align=8)
        right = builder.load(address(2, builder.neg(offset)), align=8)
        builder.store(builder.fadd(builder.load(sums), builder.fmul(left, right)), sums)
    total = builder.load(sums)
    quotient = builder.fmul(total, everywhere(builder.fdiv(prime.type(1), prime)))
    rounder = everywhere(prime.type(1.5 * 2**52))  # adding it drops the fraction
    nearest = builder.fsub(builder.fadd(quotient, rounder), rounder)
    residue = builder.fsub(total, builder.fmul(nearest, everywhere(prime)))
    builder.store(residue, address(0, pairs.type(0)), align=8)
    return context.get_dummy_value()


def _declare(typing_context: Any, out: Any, up: Any, down: Any, pairs: Any, prime: Any) -> Any:
    return types.none(out, up, down, types.int64, types.float64), _emit_convolution


# For one group of lanes: out = the sum over i < pairs of up[i] * down[-i], centred modulo prime,
# where i steps through rows of `_LANES` numbers. It is written in LLVM's terms to keep the sums in
# vector registers, which numba does not do for an outer loop.
_convolve = intrinsic(_declare)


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
    for lane in range(lanes, _LANES):
        terms.signs[lane] = 0
    for lane in range(lanes):
        subset = terms.batch[lane]
        terms.signs[lane] = 1 - 2 * ((tally.ground - popcount(subset)) & 1)
        for table in range(len(terms.sizes)):
            for degree in range(terms.tables.shape[2]):
                terms.counts[table, degree, lane] = terms.tables[table, subset, degree]
    return lanes


@inlined
def _add_terms(terms: Terms, lanes: int, which: int) -> None:
    """Add the terms of the gathered subsets, modulo one of the primes."""
    product, prime = terms.product, terms.primes[which]
    for lane in range(0, lanes, _GROUP):
        for table in range(len(terms.sizes)):
            for degree in range(len(product)):
                counts = terms.counts[table, degree, lane:]
                _convolve(terms.reduced[table, degree, lane:], terms.ones, counts, 1, prime)
        for factor in range(len(terms.factors)):
            other = terms.reduced[terms.factors[factor]]
            so_far = product[0, lane:] if factor else terms.signs[lane:]
            # In place, so from the highest degree down.
            for degree in range(terms.degrees[factor], -1, -1):
                pairs = degree + 1 if factor else 1
                _convolve(product[degree, lane:], so_far, other[degree, lane:], pairs, prime)
            wanted, sums = product[terms.degrees[factor], lane:], terms.sums[which, factor, lane:]
            for member in range(_GROUP):
                sums[member] += wanted[member]


@kernel
def _advance(terms: Terms, fuel: int) -> Status:
    rows = terms.sizes.shape[1]
    end = min(terms.tally.subset + fuel, rows)
    while terms.tally.subset < end:
        lanes = _gather(terms, end)
        for which in range(len(terms.primes)):
            _add_terms(terms, lanes, which)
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
        np.zeros((len(primes), len(factors), _LANES)),
        np.empty(_LANES, dtype=np.int64),
        np.empty(_LANES),
        np.zeros((count, width, _LANES)),
        np.zeros((count, width, _LANES)),
        np.zeros((width, _LANES)),
        np.ones(_LANES),
        new_tally(subset=0, ground=ground),
    )


def add_up(terms: Terms, budget: Budget) -> list[list[int]]:
    """For the product up to each factor, the alternating sum modulo each prime."""
    totals = np.zeros(terms.sums.shape[:2], dtype=np.int64)
    for status in budget.slices(lambda fuel: _advance(terms, fuel), fuel=1024):
        if status is Status.OUT_OF_TIME:
            raise OutOfTime
        # A slice has at most 2^24 terms, so its sums are exact, and so are 2^34 terms in all.
        totals += terms.sums.sum(axis=2).astype(np.int64)
        terms.sums[:] = 0
    residues: list[list[int]] = (totals.T % terms.primes.astype(np.int64)).tolist()
    return residues
