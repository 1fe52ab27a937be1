"""What multiplies when an algorithm runs on disjoint copies of a graph, counted on one copy.

These kernels only drive the algorithms' own branchings. hunt/proofs.py says what follows.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from domatic.algorithms import fgps, nae_sat, riege_rothe
from domatic.algorithms.sat import search as sat
from domatic.formats.graphs import graph6
from domatic.formats.pattern import Pattern
from domatic.kernels.budget import UNLIMITED, Budget, Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.graph import Graph, IntArray

_FUEL = 1 << 16
_GAP_PRICE, _SAT_PRICE = 2, 200  # a node's effort, in nodes of the listing


class Product(NamedTuple):
    """t copies take at least `factor` to the power t. `effort` is what counting it took.

    `parts` holds further counts on one copy that multiply in the same way.
    """

    factor: int
    effort: int
    parts: dict[str, int]


@dataclass(frozen=True)
class Trap:
    """A graph without three dominating sets, in which a SAT solver must branch to see that.

    The formula of the minimal dominating set `chosen` reduces to so many `clauses`, one of them
    of two literals, and both branches on its first variable are contradictory.
    """

    line: str
    chosen: int
    clauses: int

    @cached_property
    def graph(self) -> Graph:
        return graph6.decode(self.line)


# The chosen set subdivides most edges of a K4 or a K5, so that each gives a clause on its ends.
# Hirsch's rules resolve the K4 away.
TRAPS = {
    "lookahead": Trap("G`iRA_", 0b1111_0000, 12),
    "hirsch": Trap("K`EccP_SAOD?", 0b1111111_00000, 22),
}


@kernel
def _count_covers(search: fgps.Search, tally: Tally, fuel: int) -> Status:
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
    if budget.run(lambda fuel: _count_covers(search, tally, fuel), _FUEL) is not Status.EXHAUSTED:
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
    status = budget.run(lambda fuel: _count_cuts(search, above, changes, scale, fuel), _FUEL)
    if status is not Status.EXHAUSTED:
        return None
    return Product(int(changes.cumsum().max()), _GAP_PRICE * int(search.tally.nodes), {})


@inlined
def _note_escape(tree: sat.Tree, first: int, tally: Tally) -> None:
    """Count the SAT nodes at which only the trap is left, in all and for the hardest formula."""
    if tree.tally.waiting > first:
        level = tree.parents[first]
        escaped = tree.clauses[level] == tally.clauses
        tally.escapes += escaped
        tally.latest = escaped + (tally.latest if level > 1 else 0)
        tally.most = max(tally.most, tally.latest)


_count_escapes = nae_sat.search_loop(_note_escape)


def of_formulas(graph: Graph, budget: Budget, solver: str) -> Product | None:
    """The ways in which the SAT solver gets past the graph to a trap that is numbered after it."""
    trap, everyone = TRAPS[solver], (1 << graph.n) - 1
    search = nae_sat.new_search(Pattern(graph, fixed=trap.graph).graph(1), solver)
    search.listing.uncovered[0] = search.listing.available[0] = everyone
    search.listing.taken[0] = trap.chosen << graph.n
    tally = new_tally(clauses=trap.clauses, escapes=0, latest=0, most=0)
    status = budget.run(lambda fuel: _count_escapes(search, tally, True, fuel, UNLIMITED), _FUEL)
    listed = of_listing(graph, budget)
    if status is not Status.EXHAUSTED or listed is None:
        return None
    parts = {"listing": listed.factor, "sets": listed.parts["sets"], "hardest": int(tally.most)}
    effort = 2 * listed.effort + _SAT_PRICE * int(search.tree.tally.nodes)
    return Product(int(tally.escapes), effort, parts)
