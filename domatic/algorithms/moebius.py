"""Three dominating sets in time (2^(D+1) - 2)^(n/(D+1)), by trimmed Moebius inversion.

The bound, for maximum degree D, is that of Bjoerklund, Husfeldt, Kaski and Koivisto (arXiv
0802.2834). We had only its abstract, so this form for k = 3 is our own.

Let F hold the sets X such that both X and V - X dominate. A dominating subset of a member is a
member, so the transforms lose nothing if they are confined to F. Let A_X(z) count the members
inside X by size. The Moebius inverse of A_X(z)^2 has at z^|X| the number of splits of X into two
dominating sets, and each split makes a partition with V - X.

The unit of work is one member of F, which costs a polynomial in n. Disjoint cliques on D + 1
vertices attain the bound. Space is exponential too.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domatic.algorithms.vertex_sets import colours_of
from domatic.errors import InputError
from domatic.kernels.bits import bit, lowest, popcount
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.kernels.memory import available_bytes
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph, IntArray

# A row for each member. Its entries wrap, but a set of at most 32 vertices has under 2^32 splits.
Table = NDArray[np.uint32]

_ALWAYS_FIT = 1 << 17  # members; asking the system for its memory would cost more than they do


@inlined
def _one_sided(closed: IntArray, subset: int) -> int:
    """The first neighbourhood that lies wholly inside the subset or wholly outside it, or 0."""
    for neighbourhood in closed:
        inside = neighbourhood & subset
        if inside == 0 or inside == neighbourhood:
            return int(neighbourhood)
    return 0


@kernel
def _list(closed: IntArray, members: IntArray, tally: Tally, limit: int, fuel: int) -> Status:
    """Count F in ascending order, and store as much of it as `members` holds.

    A one-sided neighbourhood rules out all subsets up to the next change in one of its vertices.
    `closed` starts with those that skip most, so this is a backtracking search. By Finner's
    inequality none of its levels has more nodes than the bound.
    """
    for _ in range(fuel):
        if tally.subset >> len(closed):
            return Status.EXHAUSTED
        neighbourhood = _one_sided(closed, tally.subset)
        if neighbourhood:
            tally.subset = (tally.subset | (bit(lowest(neighbourhood)) - 1)) + 1
            continue
        if tally.count >= limit:
            return Status.OUT_OF_WORK
        if tally.count < len(members):
            members[tally.count] = tally.subset
        tally.count += 1
        tally.least = min(tally.least, popcount(tally.subset))
        tally.subset += 1
    return Status.PAUSED


@kernel
def _sweep(members: IntArray, table: Table, v: int, sign: int, tally: Tally, fuel: int) -> Status:
    """Add the row of X - v, times the sign, to that of each X. Both ascend, so one pass does."""
    stop = min(tally.row + fuel, len(members))
    below = tally.below
    for row in range(tally.row, stop):
        if members[row] & bit(v):
            while members[below] < members[row] ^ bit(v):
                below += 1
            if members[below] == members[row] ^ bit(v):
                for rank in range(table.shape[1]):
                    table[row, rank] += sign * table[below, rank]
    tally.row, tally.below = stop, below
    return Status.EXHAUSTED if stop == len(members) else Status.PAUSED


@kernel
def _square(table: Table, tally: Tally, fuel: int) -> Status:
    """From the highest rank down, so that each row can be overwritten."""
    stop = min(tally.row + fuel, len(table))
    for row in range(tally.row, stop):
        for rank in range(table.shape[1] - 1, -1, -1):
            total = np.int64(0)
            for part in range(rank + 1):
                total += np.int64(table[row, part]) * np.int64(table[row, rank - part])
            table[row, rank] = total
    tally.row = stop
    return Status.EXHAUSTED if stop == len(table) else Status.PAUSED


def _ranks(n: int, least: int) -> int:
    """A class has at least `least` vertices, so two together have from 2 least to n - least."""
    return max(n - 3 * least + 1, 1)


def _most_members(graph: Graph) -> int:
    """How many fit into memory, each with its row and some words of its own."""
    if 1 << graph.n <= _ALWAYS_FIT:
        return _ALWAYS_FIT
    least = -(-graph.n // (graph.max_degree + 1))
    return available_bytes() // (4 * _ranks(graph.n, least) + 40)


def _listed(graph: Graph, members: IntArray, limit: int, budget: Budget) -> tuple[Status, Tally]:
    closed = graph.masks()
    closed = closed[np.argsort(-(closed & -closed), kind="stable")]
    tally = new_tally(subset=0, count=0, least=graph.n)
    return budget.run(lambda fuel: _list(closed, members, tally, limit, fuel)), tally


def _splits(n: int, members: IntArray, least: int, budget: Budget) -> NDArray[np.uint32] | None:
    """For each member, its ordered splits into two dominating sets. None if the time runs out."""

    def completes(step: Callable[..., Status], *arguments: Any) -> bool:
        tally = new_tally(row=0, below=0)
        return budget.run(lambda fuel: step(*arguments, tally, fuel)) is Status.EXHAUSTED

    def transforms(sign: int) -> bool:
        return all(completes(_sweep, members, table, v, sign) for v in range(n))

    sizes = np.bitwise_count(members).astype(np.int16)
    table = np.zeros((len(members), _ranks(n, least)), dtype=np.uint32)
    rows = np.flatnonzero(sizes - least < table.shape[1])
    table[rows, sizes[rows] - least] = 1
    if not (transforms(1) and completes(_square, table) and transforms(-1)):
        return None
    splits = np.zeros(len(members), dtype=np.uint32)
    rows = np.flatnonzero(sizes >= 2 * least)
    splits[rows] = table[rows, sizes[rows] - 2 * least]
    return splits


def _partition(n: int, members: IntArray, splittable: int) -> IntArray:
    inside = members[members & ~splittable == 0]
    first = int(inside[np.isin(inside ^ splittable, inside).argmax()])
    return colours_of(n, first, splittable ^ first)


def solve(graph: Graph, request: Request) -> Finding:
    """F is counted before it is stored, so that a table too large is refused and never begun."""
    budget, room = request.budget, _most_members(graph)
    status, tally = _listed(graph, np.empty(0, dtype=np.int64), min(budget.work, room), budget)
    work = int(tally.count)
    if status is Status.OUT_OF_WORK and room < budget.work:
        raise InputError(
            f"moebius needs more memory for this graph of {graph.n} vertices than the "
            f"{available_bytes() / 1e9:,.2f} GB that are available; auto needs no such table"
        )
    if status is not Status.EXHAUSTED:
        return Finding(work, stopped=status.stop)
    members = np.empty(work, dtype=np.int64)
    status, _ = _listed(graph, members, work, budget)
    if status.stop or (splits := _splits(graph.n, members, int(tally.least), budget)) is None:
        return Finding(work, stopped="time-limit")
    partitions = int(splits.sum(dtype=np.int64))
    found = _partition(graph.n, members, int(members[splits.argmax()])) if partitions else None
    return Finding.of_search(status, work, found, partitions=partitions)
