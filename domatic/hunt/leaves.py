"""What multiplies when an algorithm runs on disjoint copies of a graph, counted on one copy.

These kernels only drive the algorithms' own branchings. hunt/laws.py says what follows.
"""

from typing import NamedTuple

import numpy as np

from domatic.algorithms import fgps, riege_rothe
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import Tally, kernel, new_tally
from domatic.model.graph import Graph, IntArray

FUEL = 1 << 16
_GAP_PRICE = 2  # a node's effort, in nodes of the listing


class Product(NamedTuple):
    """t copies take at least `factor` to the power t. `effort` is what counting it took.

    `parts` holds further counts on one copy that multiply in the same way.
    """

    factor: float
    effort: int
    parts: dict[str, float]


@kernel
def count_covers(search: fgps.Search, tally: Tally, fuel: int) -> Status:
    """Count the leaves that are covers, with the sets of each subset up to `tally.last`."""
    for _ in range(fuel):
        if not search.tally.waiting:
            if tally.subset == tally.last:
                return Status.EXHAUSTED
            tally.subset += 1
            fgps.push(search, fgps.Cover(tally.last, tally.subset, 0))
        tally.covers += fgps.visit(search).rule == fgps.Rule.COVERED
    return Status.PAUSED


def _covers(graph: Graph, budget: Budget, every_subset: bool) -> tuple[int, int, int] | None:
    search = fgps.new_search(graph)
    everyone = search.uncovered[0]
    tally = new_tally(subset=0 if every_subset else everyone, last=everyone, covers=0)
    search.tally.waiting = not every_subset
    if budget.run(lambda fuel: count_covers(search, tally, fuel), FUEL) is not Status.EXHAUSTED:
        return None
    return int(tally.covers), int(search.tally.sets), int(search.tally.nodes)


def of_sets(graph: Graph, budget: Budget) -> Product | None:
    """The minimal dominating sets. Like the others, it gives None when the time is up."""
    counted = _covers(graph, budget, every_subset=False)
    return counted and Product(counted[1], counted[2], {})


def of_listing(graph: Graph, budget: Budget) -> Product | None:
    """The leaves of `fgps`."""
    counted = _covers(graph, budget, every_subset=False)
    return counted and Product(counted[0], counted[2], {"sets": counted[1]})


def of_all_listings(graph: Graph, budget: Budget) -> Product | None:
    """The leaves of `lawler`'s listings, over the subsets that dominate, or else its roots."""
    counted = _covers(graph, budget, every_subset=True)
    return counted and Product(max(counted[0], 2**graph.n), counted[2], {})


@kernel
def _count_cuts(
    search: riege_rothe.Search, above: IntArray, changes: IntArray, scale: int, fuel: int
) -> Status:
    """Rank the nodes by their gaps. Each lies on the cuts between its rank and the one `above`."""
    tally = search.tally
    for _ in range(fuel):
        if not tally.waiting:
            return Status.EXHAUSTED
        tally.nodes += 1
        place = tally.waiting - 1
        choice, rank = riege_rothe.expand(search, place), above[place]
        if choice.maxgap != riege_rothe.URGENT:
            rank = min(choice.maxgap * scale + choice.sumgap, rank)
            changes[rank] += 1
            changes[above[place]] -= 1
        for child in range(place, tally.waiting):
            above[child] = rank
    return Status.PAUSED


def of_gaps(graph: Graph, budget: Budget) -> Product | None:
    """The widest cut through the tree of `riege-rothe`.

    It branches where the gap is largest, so all copies fall below a gap before any goes on.
    """
    search, widest_gap = riege_rothe.new_search(graph), graph.max_degree + 1
    scale = 3 * widest_gap + 1  # above every sum of gaps
    changes = np.zeros((widest_gap + 1) * scale + 1, dtype=np.int64)
    above = np.full(len(search.allowed), len(changes) - 1, dtype=np.int64)
    status = budget.run(lambda fuel: _count_cuts(search, above, changes, scale, fuel), FUEL)
    if status is not Status.EXHAUSTED:
        return None
    return Product(int(changes.cumsum().max()), _GAP_PRICE * int(search.tally.nodes), {})
