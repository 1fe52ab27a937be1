"""Run a SAT solver, and at each branching reduce the children that it pushed and weigh them.

The solver's own look-ahead and its count of misses are not consulted.
"""

from collections.abc import Sequence

from domatic.algorithms import nae_sat
from domatic.algorithms.ledger import Ledger, new_ledger, record
from domatic.algorithms.sat import hirsch, lookahead
from domatic.algorithms.sat import search as sat
from domatic.algorithms.sat.formula import Formula, Literals, clause_at, first_literal
from domatic.errors import InputError
from domatic.kernels.bits import WORD, members_of
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import inlined
from domatic.model.graph import Graph, IntArray

RULES = {"lookahead": ("good-formula", "bad-formula"), "hirsch": ("two-way", "four-way")}


def _lookahead_child(tree: sat.Tree, formula: Formula, m: int) -> tuple[int, float]:
    m = lookahead.reduce(formula, m, tree.scratch.clauses, tree.log)
    return m, lookahead.potential(formula, m)


def _hirsch_child(tree: sat.Tree, formula: Formula, m: int) -> tuple[int, float]:
    m = hirsch.reduce(formula, m, tree.scratch, tree.log)
    return m, hirsch.potential(m)


def _lookahead_parent(tree: sat.Tree, formula: Formula, m: int, ways: int) -> tuple[int, float]:
    return int(lookahead.is_bad(formula, m)), lookahead.potential(formula, m)


def _hirsch_parent(tree: sat.Tree, formula: Formula, m: int, ways: int) -> tuple[int, float]:
    return int(ways == 4), hirsch.potential(m)


_size_and_potential = sat.by_solver(_lookahead_child, _hirsch_child)
_rule_and_potential = sat.by_solver(_lookahead_parent, _hirsch_parent)


@inlined
def _check(tree: sat.Tree, first: int, notes: tuple[Ledger, int]) -> None:
    """Check the branching whose children wait from place `first` on, if there is one."""
    if tree.tally.waiting <= first:
        return
    ledger, weakened = notes
    level = tree.parents[first]
    formula, m = sat.formula_at(tree, level), tree.clauses[level]
    rule, allowed = _rule_and_potential(tree, formula, m, tree.tally.waiting - first)
    if rule == weakened:
        tree.tally.waiting = first
        sat.branch(tree, level, Literals(0, 0), first_literal(clause_at(formula, 0)))
    branches, share = tree.tally.waiting - first, 0.0
    for branch in range(branches):
        below, size = sat.enter(tree, tree.tally.waiting - 1 - branch)
        size, potential = _size_and_potential(tree, sat.formula_at(tree, below), size)
        ledger.pending[branch] = m - max(size, 0)
        share += potential / allowed
    if record(ledger, rule, share, branches):
        node = ledger.node[rule]
        node[0] = m
        for i in range(m):
            node[2 * i + 1], node[2 * i + 2] = clause_at(formula, i)


_advance = nae_sat.search_loop(_check)


def _run(search: nae_sat.Search, weakened: int, budget: Budget) -> tuple[Ledger, Status]:
    ledger = new_ledger(2, 2 * search.tree.positive.shape[1] + 1)
    return ledger, budget.run(
        lambda fuel: _advance(search, (ledger, weakened), True, fuel, budget.work),
        nae_sat.FIRST_FUEL,
    )


def run(graph: Graph, solver: str, weakened: int, budget: Budget) -> tuple[Ledger, Status]:
    """All the formulas of an exhaustive `nae-sat`.

    The rule numbered `weakened`, if any, branches on the first variable of the first clause.
    """
    return _run(nae_sat.new_search(graph, solver), weakened, budget)


def run_formula(
    clauses: Sequence[Sequence[int]], solver: str, weakened: int, budget: Budget
) -> tuple[Ledger, Status]:
    if any(abs(literal) > WORD for clause in clauses for literal in clause):
        raise InputError(f"an audit takes the variables 1 to {WORD}")
    search = nae_sat.new_search(Graph.from_edges(1, []), solver)
    search.listing.tally.waiting = 0
    return _run(search._replace(tree=sat.tree_for(clauses, solver)), weakened, budget)


def describe(node: IntArray) -> dict[str, object]:
    """The reduced formula. Variable v + 1 stands for vertex v."""
    signs = node[1 : 2 * node[0] + 1].reshape(-1, 2).tolist()
    clauses = [
        [v + 1 for v in members_of(positive)] + [-v - 1 for v in members_of(negative)]
        for positive, negative in signs
    ]
    return {"clauses": clauses}
