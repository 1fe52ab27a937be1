"""Hirsch's SAT algorithm, 1.239^m for m clauses (J. Automated Reasoning 24(4), 2000).

REDUCE applies unit clauses, the black and white rule, and resolution wherever that does not
lengthen the formula. SPLIT tries every variable for a branching as good as (6,7,6,7), and failing
that every second variable on each side of a fixed first one. The paper proves that one exists.
A formula is a set of clauses here, so equal clauses count once.
"""

import math

from domatic.algorithms.sat.formula import (
    CONTRADICTION,
    MANY,
    Formula,
    Literals,
    Log,
    assign,
    black_and_white,
    clause_at,
    first_literal,
    holds_clause,
    meets,
    negated,
    occurring,
    put_clause,
    resolve,
    take_census,
    union,
    unit_literals,
    variables,
    without,
)
from domatic.kernels.jit import inlined, routine

# The branching number of (6,7,6,7), rounded up so that this vector itself passes.
BASE = 1.2388164


@inlined
def _drop_repeats(formula: Formula, m: int) -> int:
    kept = 0
    for i in range(m):
        if not holds_clause(formula, kept, clause_at(formula, i)):
            put_clause(formula, kept, clause_at(formula, i))
            kept += 1
    return min(m, kept)


@inlined
def _occurrences(formula: Formula, m: int, literal: Literals) -> int:
    count = 0
    for i in range(m):
        count += meets(clause_at(formula, i), literal)
    return count


@inlined
def _new_resolvents(formula: Formula, m: int, literal: Literals, most: int, spare: Formula) -> int:
    """How many clauses resolution on `literal` adds, or `most + 1` if that is more than `most`."""
    both, added = union(literal, negated(literal)), 0
    for i in range(m):
        if not meets(clause_at(formula, i), literal):
            continue
        for j in range(m):
            if not meets(clause_at(formula, j), negated(literal)):
                continue
            resolvent = without(union(clause_at(formula, i), clause_at(formula, j)), both)
            if resolvent.positive & resolvent.negative or holds_clause(spare, added, resolvent):
                continue
            if not holds_clause(formula, m, resolvent):
                if added == most:
                    return most + 1
                put_clause(spare, added, resolvent)
                added += 1
    return added


@inlined
def _present(formula: Formula, m: int) -> Literals:
    """The positive literal of each variable in the formula."""
    return Literals(variables(occurring(take_census(formula, m), 1, MANY)), 0)


@inlined
def _best_resolution(formula: Formula, m: int, spare: Formula) -> Literals:
    """The literal whose resolution saves most clauses, then the rarest; none if all add some."""
    best, best_gain, best_count = Literals(0, 0), 0, m + 1
    untried = _present(formula, m)
    while variables(untried):
        literal = first_literal(untried)
        untried = without(untried, literal)
        own, opposite = (
            _occurrences(formula, m, literal),
            _occurrences(formula, m, negated(literal)),
        )
        most = own + opposite - best_gain
        if most < 0:
            continue
        gain = own + opposite - _new_resolvents(formula, m, literal, most, spare)
        if gain > best_gain or (gain == best_gain and min(own, opposite) < best_count):
            best = literal if own <= opposite else negated(literal)
            best_gain, best_count = gain, min(own, opposite)
    return best


@routine
def reduce(formula: Formula, m: int, spare: Formula, log: Log) -> int:
    """REDUCE: repeat its three steps until a round changes nothing."""
    changed = True
    while changed and m > 0:
        changed = False
        while m > 0:
            units = unit_literals(formula, m)
            if not variables(units):
                break
            m = assign(formula, m, units, formula, log)
        m = _drop_repeats(formula, m)
        white = black_and_white(formula, m, take_census(formula, m))
        if variables(white):
            m, changed = _drop_repeats(formula, assign(formula, m, white, formula, log)), True
        while m > 0:
            literal = _best_resolution(formula, m, spare)
            if not variables(literal):
                break
            m, changed = resolve(formula, m, literal, spare, log), True
            if holds_clause(formula, m, Literals(0, 0)):
                m = CONTRADICTION
    return m


@inlined
def potential(m: int) -> float:
    """The number of leaves that the analysis allows below a reduced formula."""
    return math.pow(BASE, max(m, 0))


@routine
def best_split(
    formula: Formula,
    m: int,
    given: Literals,
    enough: float,
    child: Formula,
    spare: Formula,
    log: Log,
) -> tuple[Literals, float]:
    """The variable of F[given] whose two children have the least share of the potential of F.

    The search ends at the first share that is `enough`.
    """
    entries = log.tally.entries
    untried = _present(child, assign(formula, m, given, child, log))
    best, best_share = Literals(0, 0), math.inf
    while variables(untried) and best_share > enough:
        literal = first_literal(untried)
        untried = without(untried, literal)
        share = 0.0
        for true in (literal, negated(literal)):
            log.tally.entries = entries
            left = reduce(child, assign(formula, m, union(given, true), child, log), spare, log)
            share += math.pow(BASE, max(left, 0) - m)
        if share < best_share:
            best, best_share = literal, share
    log.tally.entries = entries
    return best, best_share
