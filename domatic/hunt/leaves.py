"""What multiplies when an algorithm runs on disjoint copies of a graph, counted on one copy.

These kernels only drive the algorithms' own branchings. hunt/proofs.py says what follows.
"""

from typing import NamedTuple

import numpy as np

from domatic.algorithms import fgps, nae_sat
from domatic.algorithms.sat import search as sat
from domatic.formats.graphs import graph6
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import Tally, kernel, new_tally
from domatic.model.graph import Graph, IntArray

_FUEL = 1 << 16


class Product(NamedTuple):
    """t copies take at least `factor` to the power t. `nodes` is what counting it took.

    `parts` holds further counts on one copy that multiply in the same way.
    """

    factor: int
    nodes: int
    parts: dict[str, int]


class Trap(NamedTuple):
    """A graph without three dominating sets, in which a SAT solver must branch to see that.

    The formula of the minimal dominating set `chosen` reduces to so many `clauses`, one of them
    of two literals, and both branches on its first variable are contradictory.
    """

    line: str
    chosen: int
    clauses: int

    @property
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
        tally.covers += not search.uncovered[search.tally.waiting - 1]
        fgps.visit(search)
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
def _count_escapes(
    listing: fgps.Search, tree: sat.Tree, closed: IntArray, tally: Tally, fuel: int
) -> Status:
    """Count the SAT nodes at which only the trap is left, over the part's minimal sets."""
    for _ in range(fuel):
        if tree.tally.waiting:
            level = tree.parents[tree.tally.waiting - 1] + 1
            sat.visit(tree)
            escaped = tree.clauses[level] == tally.clauses
            tally.escapes += escaped
            tally.latest += escaped
            tally.most = max(tally.most, tally.latest)
        elif listing.tally.waiting:
            tally.covers += not listing.uncovered[listing.tally.waiting - 1]
            dominating = fgps.visit(listing)
            if dominating:
                tally.latest = 0
                nae_sat.pose_formula(tree, closed, dominating | tally.chosen)
        else:
            return Status.EXHAUSTED
    return Status.PAUSED


def of_formulas(graph: Graph, budget: Budget, solver: str) -> Product | None:
    """The ways in which the SAT solver gets past the graph to a trap that is numbered after it."""
    trap, listing = TRAPS[solver], fgps.new_search(graph)
    closed = np.concatenate([graph.masks(), trap.graph.masks() << graph.n])
    tree = sat.new_tree(len(closed), 2 * len(closed), solver)
    chosen = trap.chosen << graph.n
    tally = new_tally(chosen=chosen, clauses=trap.clauses, covers=0, escapes=0, latest=0, most=0)
    status = budget.run(lambda fuel: _count_escapes(listing, tree, closed, tally, fuel), 1024)
    if status is not Status.EXHAUSTED:
        return None
    parts = {"listing": tally.covers, "sets": listing.tally.sets, "hardest": tally.most}
    nodes = listing.tally.nodes + sat.NODE_FUEL * tree.tally.nodes
    return Product(int(tally.escapes), int(nodes), {name: int(v) for name, v in parts.items()})
