"""The domatic number and the number of partitions in time and space 2^n.

After Bjoerklund, Husfeldt and Koivisto, as recalled. Let A_X(z) count the dominating sets inside
X by size. The number of ordered partitions of V into k dominating sets is

    p_k = sum over the subsets X of V of (-1)^(n - |X|) * [z^n] A_X(z)^k.

The sum is taken modulo primes whose product exceeds k^n, which p_k cannot, so it is exact.

The unit of work is one subset X, whose term is computed for every k and every prime at once.
A run that ends has therefore done 2^n units, each of a cost polynomial in n. A partition is then
read off by smaller sums of the same kind, whose terms the counter `recovery_terms` holds.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count

import numpy as np

from domatic.algorithms import subset_sums
from domatic.algorithms.subset_sums import OutOfTime, Terms
from domatic.kernels.budget import Budget
from domatic.kernels.memory import require_memory
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph, IntArray


@cache
def _prime_below(bound: int) -> int:
    candidates = count(bound - 1, -1)
    return next(p for p in candidates if all(p % q for q in range(2, math.isqrt(p) + 1)))


def _primes_for(largest: int) -> list[int]:
    """Primes whose residues tell apart all the numbers from 0 to `largest`."""
    primes = [_prime_below(1 << 24)]
    while math.prod(primes) <= largest:
        primes.append(_prime_below(primes[-1]))
    return primes


def _from_residues(residues: Sequence[int], primes: Sequence[int]) -> int:
    """The Chinese remainder theorem."""
    modulus = math.prod(primes)
    parts = (
        residue * (modulus // prime) * pow(modulus // prime, -1, prime)
        for residue, prime in zip(residues, primes, strict=True)
    )
    return sum(parts) % modulus


def _surely_there(graph: Graph) -> int:
    """Two sets by Ore's theorem, or more since any n - (minimum degree) vertices dominate."""
    return max(min(2, graph.min_degree + 1), graph.n // (graph.n - graph.min_degree))


def bytes_needed(graph: Graph, k: int | None) -> int:
    """At most this much memory: a row of 4-byte counts and one further byte for each subset."""
    least_size = -(-graph.n // (graph.max_degree + 1))
    fewest = k or _surely_there(graph)
    width = graph.n - fewest * min(least_size, graph.n // fewest) + 1
    return (4 * width + 1) << graph.n


def _pose_sum(graph: Graph, k: int | None, budget: Budget) -> Terms:
    """The sum for k classes, or for each number that the domatic number could be.

    Under a work limit the tables end early, and the sum is good only for counting the work.
    """
    n, rows = graph.n, min(1 << graph.n, budget.work)
    sizes = np.empty((1, rows), dtype=np.uint8)
    least = min(subset_sums.mark_dominating(graph.masks(), (1 << n) - 1, sizes[0], budget), n)
    fewest = k or _surely_there(graph)
    least = min(least, n // fewest)
    most = k or min(graph.min_degree + 1, n // least)
    degrees = [n - max(classes, fewest) * least for classes in range(1, most + 1)]
    tables = np.empty((1, rows, degrees[0] + 1), dtype=np.uint32)
    subset_sums.zeta_transform(sizes[0], least, tables[0], budget)
    return subset_sums.new_terms(n, tables, sizes, [0] * most, degrees, _primes_for(most**n))


class _Recovery:
    """Give the vertices their classes one by one, so that some partition always remains.

    The partitions that remain are counted modulo one prime, at which p_k is not 0. A count that
    is not 0 is the sum of the counts for the next vertex's classes, so one of those is not 0
    either. Each vertex with a class halves the sums.
    """

    def __init__(self, graph: Graph, budget: Budget) -> None:
        self._closed, self._budget = graph.masks(), budget
        self.terms = 0

    def _remains(self, ground: int, undominated: list[int], prime: int) -> bool:
        """Whether the first `ground` vertices can complete classes that lack these vertices."""
        kinds = sorted(set(undominated))
        factors = [kinds.index(lacking) for lacking in undominated]
        sizes = np.empty((len(kinds), 1 << ground), dtype=np.uint8)
        least = [
            subset_sums.mark_dominating(self._closed, lacking, marks, self._budget)
            for lacking, marks in zip(kinds, sizes, strict=True)
        ]
        self.terms += 1 << ground
        spare = ground - sum(least[kind] for kind in factors)
        if spare < 0:
            return False
        tables = np.empty((*sizes.shape, spare + 1), dtype=np.uint32)
        for marks, size, table in zip(sizes, least, tables, strict=True):
            subset_sums.zeta_transform(marks, size, table, self._budget)
        degrees = [spare] * len(factors)
        terms = subset_sums.new_terms(ground, tables, sizes, factors, degrees, [prime])
        return subset_sums.add_up(terms, self._budget)[-1] != [0]

    def _choices(self, v: int, undominated: list[int]) -> Iterator[int]:
        """One class of each kind, first those that gain most from v."""
        closed = int(self._closed[v])
        for lacking in sorted(set(undominated), key=lambda some: -(some & closed).bit_count()):
            yield undominated.index(lacking)

    def partition(self, k: int, partitions: int) -> IntArray:
        n = len(self._closed)
        prime = next(prime for prime in _primes_for(partitions) if partitions % prime)
        colours, undominated = np.empty(n, dtype=np.int64), [(1 << n) - 1] * k
        for v in reversed(range(n)):
            *doubtful, last = self._choices(v, undominated)
            for colour in (*doubtful, last):
                after = undominated.copy()
                after[colour] &= ~int(self._closed[v])
                if colour == last or self._remains(v, after, prime):
                    colours[v], undominated = colour, after
                    break
        return colours


def _count(graph: Graph, k: int | None, budget: Budget) -> tuple[int, list[int] | None]:
    """The work done, and p_1, p_2, ... if it was finished. Only those asked for are right."""
    terms = None
    try:
        terms = _pose_sum(graph, k, budget)
        sums = subset_sums.add_up(terms, budget)
    except OutOfTime:
        return int(terms.tally.subset) if terms else 0, None
    work, primes = int(terms.tally.subset), [int(prime) for prime in terms.primes]
    if work < 1 << graph.n:
        return work, None
    return work, [1, *(_from_residues(residues, primes) for residues in sums[1:])]


def solve(graph: Graph, request: Request) -> Finding:
    require_memory("inclusion-exclusion", graph.n, bytes_needed(graph, request.k))
    budget = request.budget
    work, counts = _count(graph, request.k, budget) if budget.work else (0, None)
    if counts is None:
        return Finding(work, stopped="work-limit" if work >= budget.work else "time-limit")
    possible = range(_surely_there(graph), len(counts) + 1)
    k = request.k or max(classes for classes in possible if counts[classes - 1])
    partitions, recovery = counts[k - 1], _Recovery(graph, budget)
    try:
        colours = recovery.partition(k, partitions) if partitions else None
    except OutOfTime:
        colours = None
    return Finding(
        work,
        colours,
        upper=k if request.k is None else None if partitions else k - 1,
        stopped="time-limit" if partitions and colours is None else None,
        counters={
            "partitions": partitions,
            "unordered_partitions": partitions // math.factorial(k),
            "recovery_terms": recovery.terms,
        },
    )
