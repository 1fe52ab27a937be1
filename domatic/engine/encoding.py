"""The question as clauses: for CaDiCaL in the portfolio, for export and for proofs."""

from collections.abc import Iterator, Sequence
from itertools import combinations

# Up to here "at most one class" is a clause for each pair, and above it a ladder.
_MOST_PAIRWISE = 12


def variable_count(n: int, k: int) -> int:
    return n * k if k <= _MOST_PAIRWISE else 2 * n * k


def naming_order(rows: Sequence[Sequence[int]], k: int) -> Sequence[int]:
    """Classes can be renamed, so they must first appear in order along the shortest row."""
    return min(rows, key=len, default=())[: 2 * k]


def clauses(rows: Sequence[Sequence[int]], n: int, k: int) -> Iterator[list[int]]:
    """Clauses that can be satisfied iff n sensors split into k classes that each meet every row.

    Variable v*k + i + 1 says that sensor v is in class i, both counted from 0.
    """
    for v in range(n):
        own = range(v * k + 1, v * k + k + 1)
        yield list(own)
        if k <= _MOST_PAIRWISE:
            yield from ([-a, -b] for a, b in combinations(own, 2))
            continue
        for x in own[:-1]:  # variable n*k + x says that v is in x's class or an earlier one
            yield from ([-x, n * k + x], [-(n * k + x), n * k + x + 1], [-(n * k + x), -(x + 1)])
    for row in rows:
        yield from ([v * k + i for v in row] for i in range(1, k + 1))
    shortest = naming_order(rows, k)
    for place, v in enumerate(shortest):
        for i in range(1, k):
            yield [-(v * k + i + 1), *(u * k + i for u in shortest[:place])]
