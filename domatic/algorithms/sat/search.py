"""The reduce-and-branch tree of the SAT solver, on an explicit stack.

The unit of work is one search node: a formula reduced, and split if that does not decide it.
The look-ahead inside a node takes polynomial time and is not counted.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from domatic.algorithms.sat import lookahead
from domatic.algorithms.sat.formula import (
    Formula,
    Literals,
    Log,
    assign,
    clause_at,
    model_from,
    negated,
    put_clause,
)
from domatic.errors import InputError
from domatic.graph import IntArray
from domatic.kernels.bits import WORD, members_of
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally, routine


class Tree(NamedTuple):
    """Level 0 holds the input, and each further level the reduced formula of a node on the path.

    A waiting node is its parent's level and the literals that its branch makes true.
    """

    positive: IntArray
    negative: IntArray
    clauses: IntArray
    log_entries: IntArray
    parents: IntArray
    decisions: Formula
    spare: Formula
    log: Log
    tally: Tally


def new_tree(variables: int, clauses: int) -> Tree:
    """Room to solve any number of formulas of at most this size, one after another."""

    def rows(length: int) -> Formula:
        return Formula(*np.empty((2, length), dtype=np.int64))

    levels = variables + 3  # the input, the root, one for each variable, and the look-ahead
    entries = levels * (clauses + 2)
    positive, negative = np.empty((2, levels, clauses), dtype=np.int64)
    sizes, log_entries, parents = np.zeros((3, levels), dtype=np.int64)
    log = Log(rows(entries), rows(entries), new_tally(entries=0))
    tally = new_tally(waiting=0, nodes=0, branchings=0, misses=0, model=0)
    return Tree(
        positive, negative, sizes, log_entries, parents, rows(levels), rows(clauses), log, tally
    )


@inlined
def formula_at(tree: Tree, level: int) -> Formula:
    return Formula(tree.positive[level], tree.negative[level])


@inlined
def _push(tree: Tree, parent: int, decision: Literals) -> None:
    tree.parents[tree.tally.waiting] = parent
    put_clause(tree.decisions, tree.tally.waiting, decision)
    tree.tally.waiting += 1


@inlined
def start(tree: Tree, m: int) -> None:
    """Begin on the m clauses that the caller has put in level 0."""
    tree.clauses[0] = m
    tree.tally.waiting = 0
    _push(tree, 0, Literals(0, 0))


@routine
def visit(tree: Tree) -> bool:
    """Visit the next node. If it is satisfied, keep the model and end this formula's search."""
    tally, log = tree.tally, tree.log
    tally.waiting -= 1
    tally.nodes += 1
    parent = tree.parents[tally.waiting]
    level = parent + 1
    formula = formula_at(tree, level)
    log.tally.entries = tree.log_entries[parent]
    decision = clause_at(tree.decisions, tally.waiting)
    m = assign(formula_at(tree, parent), tree.clauses[parent], decision, formula, log)
    m = lookahead.reduce(formula, m, tree.spare, log)
    if m == 0:
        tally.model = model_from(log)
        tally.waiting = 0
    elif m > 0:
        tree.clauses[level], tree.log_entries[level] = m, log.tally.entries
        literal, share = lookahead.choose(formula, m, formula_at(tree, level + 1), tree.spare, log)
        tally.branchings += 1
        tally.misses += share > 1
        _push(tree, level, negated(literal))
        _push(tree, level, literal)
    return m == 0


@kernel
def _advance(tree: Tree, m: int, fuel: int, limit: int) -> Status:
    if not tree.tally.nodes:
        start(tree, m)
    for _ in range(fuel):
        if not tree.tally.waiting:
            return Status.EXHAUSTED
        if tree.tally.nodes >= limit:
            return Status.OUT_OF_WORK
        if visit(tree):
            return Status.FOUND
    return Status.PAUSED


@dataclass(frozen=True)
class SatResult:
    """`model` holds the true variables when `status` is FOUND. EXHAUSTED means unsatisfiable."""

    status: Status
    model: frozenset[int] | None
    nodes: int
    branchings: int
    misses: int


def solve_cnf(clauses: Sequence[Sequence[int]], budget: Budget) -> SatResult:
    """Decide a formula whose literals are written 1, -1, 2, -2 and so on."""
    if any(not 1 <= abs(literal) <= WORD for clause in clauses for literal in clause):
        raise InputError(f"the SAT solver takes the variables 1 to {WORD}")
    proper = [set(clause) for clause in clauses if not any(-a in clause for a in clause)]
    tree = new_tree(WORD, len(proper))
    for side, sign in ((tree.positive, 1), (tree.negative, -1)):
        masks = [sum(1 << (abs(a) - 1) for a in clause if a * sign > 0) for clause in proper]
        side[0] = np.array(masks, dtype=np.uint64).view(np.int64)
    status = budget.run(lambda fuel: _advance(tree, len(proper), fuel, budget.work), fuel=4)
    tally = tree.tally
    true = frozenset(variable + 1 for variable in members_of(int(tally.model)))
    model = true if status is Status.FOUND else None
    return SatResult(status, model, int(tally.nodes), int(tally.branchings), int(tally.misses))
