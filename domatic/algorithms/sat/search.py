"""The reduce-and-branch tree of both SAT solvers, on an explicit stack.

The unit of work is one search node: a formula reduced, and split if that does not decide it.
The look-ahead inside a node takes polynomial time and is not counted.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any, NamedTuple, cast

import numpy as np
from numba.extending import overload

from domatic.algorithms.sat import hirsch, lookahead
from domatic.algorithms.sat.formula import (
    Formula,
    Literals,
    Log,
    assign,
    clause_at,
    model_from,
    negated,
    no_literals,
    put_clause,
    union,
)
from domatic.errors import InputError
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import Function, Tally, inlined, kernel, new_tally
from domatic.kernels.wide import WIDEST, BitsArray, members_at, new_sets, sets_from
from domatic.model.graph import IntArray

# Fuel for one SAT node, against 1 for a listing node. With equal prices a slice sized on a
# stretch of listing could run for seconds once it reaches formulas that need look-ahead.
NODE_FUEL = 256


class Tree(NamedTuple):
    """Level 0 holds the input, and each further level the reduced formula of a node on the path.

    A waiting node is its parent's level and the literals that its branch makes true.
    """

    positive: BitsArray
    negative: BitsArray
    clauses: IntArray
    log_entries: IntArray
    parents: IntArray
    decisions: Formula
    scratch: hirsch.Scratch
    log: Log
    model: BitsArray  # one set: the true variables of the latest model
    tally: Tally


class HirschTree(Tree):
    """A tree that Hirsch's rules grow."""


_TREES = {"lookahead": Tree, "hirsch": HirschTree}


def new_tree(variables: int, clauses: int, solver: str) -> Tree:
    """Room to solve any number of formulas of at most this size, one after another."""

    def rows(length: int) -> Formula:
        return Formula(*new_sets((2, length), variables, cleared=False))

    levels = variables + 3  # the input, the root, one for each variable, and the look-ahead
    clauses = max(clauses, 1)
    entries = levels * (clauses + 2)
    positive, negative = new_sets((2, levels, clauses), variables, cleared=False)
    sizes, log_entries = np.zeros((2, levels), dtype=np.int64)
    parents = np.zeros(2 * levels, dtype=np.int64)  # four branches on two variables leave three
    log = Log(rows(entries), rows(entries), new_tally(entries=0, steps=0))
    tally = new_tally(waiting=0, nodes=0, branchings=0, misses=0)
    index = np.empty((clauses + 1, 2 * variables), dtype=np.int64)
    scratch = hirsch.Scratch(rows(clauses), index[0], index[1:])
    decisions, model = rows(len(parents)), new_sets(1, variables)
    return _TREES[solver](
        positive, negative, sizes, log_entries, parents, decisions, scratch, log, model, tally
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
    _push(tree, 0, no_literals(tree.decisions))


@inlined
def enter(tree: Tree, place: int) -> tuple[int, int]:
    """Write the waiting node at `place` one level below its parent. Gives that level, and m."""
    parent = tree.parents[place]
    tree.log.tally.entries = tree.log_entries[parent]
    source, target = formula_at(tree, parent), formula_at(tree, parent + 1)
    decision = clause_at(tree.decisions, place)
    return parent + 1, assign(source, tree.clauses[parent], decision, target, tree.log)


@inlined
def _settle(tree: Tree, level: int, m: int) -> None:
    """Count a node whose reduced formula has m clauses. With none, this formula's search ends."""
    tree.tally.nodes += 1
    tree.tally.waiting -= 1
    tree.tally.branchings += m > 0
    tree.clauses[level], tree.log_entries[level] = m, tree.log.tally.entries
    if m == 0:
        tree.model[0] = model_from(tree.log)
        tree.tally.waiting = 0


@inlined
def branch(tree: Tree, level: int, given: Literals, literal: Literals) -> None:
    _push(tree, level, union(given, negated(literal)))
    _push(tree, level, union(given, literal))


def _visit_with_lookahead(tree: Tree) -> bool:
    level, m = enter(tree, tree.tally.waiting - 1)
    formula, child = formula_at(tree, level), formula_at(tree, level + 1)
    m = lookahead.reduce(formula, m, tree.scratch.clauses, tree.log)
    _settle(tree, level, m)
    if m > 0:
        literal, share = lookahead.choose(formula, m, child, tree.scratch.clauses, tree.log)
        tree.tally.misses += share > 1
        branch(tree, level, no_literals(formula), literal)
    return m == 0


def _visit_after_hirsch(tree: Tree) -> bool:
    level, m = enter(tree, tree.tally.waiting - 1)
    formula, child = formula_at(tree, level), formula_at(tree, level + 1)
    scratch, log, nothing = tree.scratch, tree.log, no_literals(formula)
    m = hirsch.reduce(formula, m, scratch, log)
    _settle(tree, level, m)
    if m <= 0:
        return m == 0
    a, share = hirsch.best_split(formula, m, nothing, 1.0, child, scratch, log)
    if share > 1:
        b, with_a = hirsch.best_split(formula, m, a, 0.0, child, scratch, log)
        c, without_a = hirsch.best_split(formula, m, negated(a), 1 - with_a, child, scratch, log)
        if with_a + without_a <= 1:
            branch(tree, level, negated(a), c)
            branch(tree, level, a, b)
            return False
        tree.tally.misses += 1
    branch(tree, level, nothing, a)
    return False


def by_solver(with_lookahead: Function, after_hirsch: Function) -> Function:
    """One function for kernels to call, of which the type of the tree picks the version.

    A flag would make every user of one solver wait for the other to compile.
    """

    @wraps(with_lookahead)
    def either(tree: Tree, *arguments: Any) -> Any:
        version = after_hirsch if isinstance(tree, HirschTree) else with_lookahead
        return version(tree, *arguments)

    @overload(either, jit_options={"_nrt": False, "error_model": "numpy"}, strict=False)  # type: ignore[untyped-decorator]
    def _pick(tree: Any, *arguments: Any) -> Function:
        return after_hirsch if tree.instance_class is HirschTree else with_lookahead

    return cast(Function, either)


# Visit the next node, and say whether it satisfies the formula.
visit = by_solver(_visit_with_lookahead, _visit_after_hirsch)


@kernel
def _advance(tree: Tree, fuel: int, limit: int) -> Status:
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


def tree_for(clauses: Sequence[Sequence[int]], solver: str) -> Tree:
    """A tree that stands at the root of a formula whose literals are written 1, -1, 2, -2, ..."""
    if any(not 1 <= abs(literal) <= WIDEST for clause in clauses for literal in clause):
        raise InputError(f"the SAT solver takes the variables 1 to {WIDEST}")
    proper = [set(clause) for clause in clauses if not any(-a in clause for a in clause)]
    variables = max((abs(literal) for clause in proper for literal in clause), default=1)
    tree = new_tree(variables, len(proper), solver)
    for side, sign in ((tree.positive, 1), (tree.negative, -1)):
        masks = (sum(1 << (abs(a) - 1) for a in clause if a * sign > 0) for clause in proper)
        side[0, : len(proper)] = sets_from(masks, variables)
    tree.clauses[0] = len(proper)
    tree.decisions.positive[:1] = tree.decisions.negative[:1] = new_sets(1, variables)
    tree.tally.waiting = 1
    return tree


def solve_cnf(
    clauses: Sequence[Sequence[int]], budget: Budget, solver: str = "lookahead"
) -> SatResult:
    tree = tree_for(clauses, solver)
    status = budget.run(lambda fuel: _advance(tree, fuel, budget.work), fuel=4)
    tally = tree.tally
    true = frozenset(variable + 1 for variable in members_at(tree.model, 0))
    model = true if status is Status.FOUND else None
    return SatResult(status, model, int(tally.nodes), int(tally.branchings), int(tally.misses))
