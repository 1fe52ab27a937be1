"""Three dominating sets in time 2.695^n: Theorem 5 of Riege, Rothe, Spakowski and Yamamoto (2006).

For each minimal dominating set D, the other vertices split into two dominating sets exactly when
no clause N[v] - D has all its variables equal. Adding the negation of every clause makes that a
SAT formula of 2n clauses. The listing costs 1.7697^n and, in the paper, each formula 1.234^(2n).
With `sat=hirsch` each formula costs 1.239^(2n), and the whole 2.716^n.

The unit of work is one search node of either the listing or the SAT solver. The counters give
the two apart.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from domatic.algorithms import fgps
from domatic.algorithms.sat import search as sat
from domatic.algorithms.sat.formula import Literals, put_clause
from domatic.algorithms.vertex_sets import colours_of
from domatic.kernels.budget import Status
from domatic.kernels.jit import inlined, kernel
from domatic.kernels.wide import Bits, BitsArray, new_sets, nothing
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph

FIRST_FUEL = 4096


class Search(NamedTuple):
    listing: fgps.Search
    tree: sat.Tree
    posed: BitsArray  # the one set D whose formula is in the tree
    solved: BitsArray  # the latest D whose formula had a model; the tree keeps that model


def new_search(graph: Graph, solver: str) -> Search:
    listing = fgps.new_search(graph)
    return Search(listing, sat.new_tree(graph.n, 2 * graph.n, solver), *new_sets((2, 1), graph.n))


@inlined
def _pose_formula(tree: sat.Tree, closed: BitsArray, dominating: Bits) -> None:
    """The NAE formula of D, doubled. An N[v] inside D gives the empty clause, which rejects D."""
    n, empty = len(closed), nothing(dominating)
    formula = sat.formula_at(tree, 0)
    for v in range(n):
        put_clause(formula, v, Literals(closed[v] & ~dominating, empty))
        put_clause(formula, n + v, Literals(empty, closed[v] & ~dominating))
    sat.start(tree, 2 * n)


def search_loop(observe: Callable[[sat.Tree, int, Any], None]) -> Callable[..., Status]:
    """The search as a kernel. `observe` sees each SAT node, and where its children begin."""

    @kernel
    def advance(search: Search, notes: Any, exhaustive: bool, fuel: int, limit: int) -> Status:
        listing, tree = search.listing, search.tree
        while fuel > 0:
            if not (tree.tally.waiting or listing.tally.waiting):
                return Status.EXHAUSTED
            if listing.tally.nodes + tree.tally.nodes >= limit:
                return Status.OUT_OF_WORK
            if tree.tally.waiting:
                fuel -= sat.NODE_FUEL
                first = tree.tally.waiting - 1
                satisfied = sat.visit(tree)
                observe(tree, first, notes)
                if satisfied:
                    search.solved[0] = search.posed[0]
                    if not exhaustive:
                        return Status.FOUND
            else:
                fuel -= 1
                visited = fgps.visit(listing)
                if visited.minimal:
                    search.posed[0] = visited.node.taken
                    _pose_formula(tree, listing.closed, visited.node.taken)
        return Status.PAUSED

    return advance


@inlined
def _unobserved(tree: sat.Tree, first: int, notes: None) -> None:
    pass


advance = search_loop(_unobserved)


def counters_of(search: Search) -> dict[str, int]:
    listing, tree = search.listing.tally, search.tree.tally
    return {
        "listing_nodes": int(listing.nodes),
        "sets": int(listing.sets),
        "sat_nodes": int(tree.nodes),
        "sat_branchings": int(tree.branchings),
        "sat_misses": int(tree.misses),
    }


def solve(graph: Graph, request: Request) -> Finding:
    search = new_search(graph, request.options["sat"])
    exhaustive, budget = request.options["exhaustive"], request.budget
    status = budget.run(
        lambda fuel: advance(search, None, exhaustive, fuel, budget.work), FIRST_FUEL
    )
    counters, first = counters_of(search), search.solved[0]
    found = colours_of(graph.n, first, search.tree.model[0]) if first else None
    work = counters["listing_nodes"] + counters["sat_nodes"]
    return Finding.of_search(status, work, found, **counters)
