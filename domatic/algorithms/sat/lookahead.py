"""Reductions and look-ahead branching for SAT in 1.2226^m, for m clauses.

The five reductions and the split into good and bad formulas are after Chu, Xiao and Zhang
(arXiv 2007.03829), as recalled. Their case analysis is replaced by a look-ahead of our own:
give each reduced formula a potential, and branch on the first variable whose two children have
no more potential than their parent. Where there is none, the best variable is taken and the
branching counts as a miss. The answer is right either way, and a run without a miss has proved
that its own tree has at most 2.19 * 1.2226^m leaves.

This stands in for Yamamoto's 1.234^m algorithm, whose rules we do not have.
"""

import math

from domatic.algorithms.sat.formula import (
    MANY,
    Census,
    Formula,
    Literals,
    Log,
    always_beside,
    assign,
    black_and_white,
    clause_at,
    common,
    first_literal,
    length,
    meets,
    negated,
    no_literals,
    occurring,
    of_type,
    present,
    put_clause,
    resolve,
    take_census,
    union,
    unit_literals,
    variables,
    without,
)
from domatic.kernels.jit import inlined, routine

# Both constants are those of the amortised analysis.
BASE = 1.2226
_BAD_DISCOUNT = 0.9136


@routine
def _drop_subsumed(formula: Formula, m: int) -> int:
    """Delete each clause that contains another. Of equal clauses the last stays."""
    kept = 0
    for i in range(m):
        clause = clause_at(formula, i)
        inside = 0
        for j in range(kept):
            inside += not variables(without(clause_at(formula, j), clause))
        for j in range(i + 1, m):
            inside += not variables(without(clause_at(formula, j), clause))
        if not inside:
            put_clause(formula, kept, clause)
            kept += 1
    return kept


@inlined
def _four_three_beside_three(formula: Formula, m: int, census: Census) -> Literals:
    """The (4,3)-literals that share a clause with a (3,3+)-literal."""
    three = of_type(census, (3, 3), (3, MANY))
    beside = no_literals(formula)
    for i in range(m):
        if meets(clause_at(formula, i), three):
            beside = union(beside, clause_at(formula, i))
    return common(beside, of_type(census, (4, 4), (3, 3)))


@routine
def _autarky(formula: Formula, m: int, census: Census) -> Literals:
    """The literals that reduction 4, or else reduction 5, makes true."""
    white = black_and_white(formula, m, census)
    if variables(white):
        return white
    chosen = _four_three_beside_three(formula, m, census)
    if always_beside(formula, m, negated(chosen), of_type(census, (4, 4), (3, 3))):
        return chosen
    return no_literals(formula)


@routine
def reduce(formula: Formula, m: int, spare: Formula, log: Log) -> int:
    """Apply the first of the five reductions that fits, until none does."""
    while m > 0:
        log.tally.steps += 4 * m
        census = take_census(formula, m)
        true = union(unit_literals(formula, m), of_type(census, (1, MANY), (0, 0)))
        if not variables(true):
            log.tally.steps += m * m // 4
            kept = _drop_subsumed(formula, m)
            if kept < m:
                m = kept
                continue
            resolvable = union(occurring(census, 1, 1), of_type(census, (2, 2), (2, 2)))
            if variables(resolvable):
                m = resolve(formula, m, first_literal(resolvable), spare, log)
                continue
            true = _autarky(formula, m, census)
            if not variables(true):
                break
        m = assign(formula, m, true, formula, log)
    return m


@routine
def is_bad(formula: Formula, m: int) -> bool:
    """Whether a reduced formula is of the one kind on which (3,3) may be the best branching."""
    census = take_census(formula, m)
    allowed = of_type(census, (3, 3), (3, 4))
    if variables(occurring(census, 1, MANY)) & ~variables(allowed):
        return False
    for i in range(m):
        if length(clause_at(formula, i)) == 2:
            return False
        for j in range(i):
            if length(common(clause_at(formula, i), clause_at(formula, j))) >= 2:
                return False
    return not variables(_four_three_beside_three(formula, m, census))


@inlined
def potential(formula: Formula, m: int) -> float:
    """The number of leaves that the analysis allows below a reduced formula."""
    if m <= 0:
        return 1.0
    return 2 * BASE**m / (_BAD_DISCOUNT if is_bad(formula, m) else 1.0)


@routine
def choose(
    formula: Formula, m: int, child: Formula, spare: Formula, log: Log
) -> tuple[Literals, float]:
    """The literal to branch on, and its children's potential as a share of their parent's."""
    allowance = potential(formula, m)
    entries = log.tally.entries
    best, best_share = no_literals(formula), math.inf
    untried = present(formula, m)
    while variables(untried) and best_share > 1:
        literal = first_literal(untried)
        untried = without(untried, literal)
        share = 0.0
        for true in (literal, negated(literal)):
            left = reduce(child, assign(formula, m, true, child, log), spare, log)
            share += potential(child, left) / allowance
            log.tally.entries = entries
        if share < best_share:
            best, best_share = literal, share
    return best, best_share
