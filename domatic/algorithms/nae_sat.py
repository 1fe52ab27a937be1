"""Three dominating sets in time 2.695^n: Theorem 5 of Riege, Rothe, Spakowski and Yamamoto (2006).

For each minimal dominating set D, the other vertices split into two dominating sets exactly when
no clause N[v] - D has all its variables equal. Adding the negation of every clause makes that a
SAT formula of 2n clauses. The listing costs 1.7697^n and, in the paper, each formula 1.234^(2n).
With `sat=hirsch` each formula costs 1.239^(2n), and the whole 2.716^n.

The unit of work is one search node of either the listing or the SAT solver. The counters give
the two apart.
"""

from domatic.algorithms import fgps
from domatic.algorithms.sat import search as sat
from domatic.algorithms.sat.formula import Literals, put_clause
from domatic.algorithms.three_sets import colours_of
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph, IntArray


@inlined
def pose_formula(tree: sat.Tree, closed: IntArray, dominating: int) -> None:
    """The NAE formula of D, doubled. An N[v] inside D gives the empty clause, which rejects D."""
    n = len(closed)
    formula = sat.formula_at(tree, 0)
    for v in range(n):
        put_clause(formula, v, Literals(closed[v] & ~dominating, 0))
        put_clause(formula, n + v, Literals(0, closed[v] & ~dominating))
    sat.start(tree, 2 * n)


@kernel
def _advance(
    listing: fgps.Search, tree: sat.Tree, tally: Tally, exhaustive: bool, fuel: int, limit: int
) -> Status:
    while fuel > 0:
        if not (tree.tally.waiting or listing.tally.waiting):
            return Status.EXHAUSTED
        if listing.tally.nodes + tree.tally.nodes >= limit:
            return Status.OUT_OF_WORK
        if tree.tally.waiting:
            fuel -= sat.NODE_FUEL
            if sat.visit(tree):
                tally.first, tally.second = tally.dominating, tree.tally.model
                if not exhaustive:
                    return Status.FOUND
        else:
            fuel -= 1
            tally.dominating = fgps.visit(listing)
            if tally.dominating:
                pose_formula(tree, listing.closed, tally.dominating)
    return Status.PAUSED


def solve(graph: Graph, request: Request) -> Finding:
    listing = fgps.new_search(graph)
    tree = sat.new_tree(graph.n, 2 * graph.n, request.options["sat"])
    tally = new_tally(dominating=0, first=0, second=0)
    exhaustive, budget = request.options["exhaustive"], request.budget
    status = budget.run(
        lambda fuel: _advance(listing, tree, tally, exhaustive, fuel, budget.work), fuel=4096
    )
    return Finding.of_search(
        status,
        listing.tally.nodes + tree.tally.nodes,
        colours_of(graph.n, tally.first, tally.second) if tally.first else None,
        listing_nodes=listing.tally.nodes,
        sets=listing.tally.sets,
        sat_nodes=tree.tally.nodes,
        sat_branchings=tree.tally.branchings,
        sat_misses=tree.tally.misses,
    )
