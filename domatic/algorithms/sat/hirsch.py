"""Hirsch's SAT algorithm, 1.239^m for m clauses (J. Automated Reasoning 24(4), 2000).

REDUCE applies unit clauses, the black and white rule, and resolution wherever that does not
lengthen the formula. SPLIT tries every variable for a branching as good as (6,7,6,7), and failing
that every second variable on each side of a fixed first one. The paper proves that one exists.
A formula is a set of clauses here, so equal clauses count once.
"""

import math
from typing import NamedTuple

from domatic.algorithms.sat.formula import (
    CONTRADICTION,
    Formula,
    Literals,
    Log,
    assign,
    black_and_white,
    clause_at,
    first_literal,
    holds_clause,
    negated,
    no_literals,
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
from domatic.kernels.wide import lowest, members, only
from domatic.model.graph import IntArray

# The branching number of (6,7,6,7), rounded up so that this vector itself passes.
BASE = 1.2388164


class Scratch(NamedTuple):
    """Room for clauses, and for an index of the formula by literal.

    Variable x has the literals 2x and 2x + 1. Literal a is in the clauses `places[:counts[a], a]`.
    """

    clauses: Formula
    counts: IntArray
    places: IntArray


@inlined
def _drop_repeats(formula: Formula, m: int) -> int:
    kept = 0
    for i in range(m):
        if not holds_clause(formula, kept, clause_at(formula, i)):
            put_clause(formula, kept, clause_at(formula, i))
            kept += 1
    return min(m, kept)


@inlined
def _index(formula: Formula, m: int, scratch: Scratch) -> None:
    counts = scratch.counts
    for a in range(len(counts)):
        counts[a] = 0
    for i in range(m):
        for x in members(formula.positive[i]):
            scratch.places[counts[2 * x], 2 * x] = i
            counts[2 * x] += 1
        for x in members(formula.negative[i]):
            scratch.places[counts[2 * x + 1], 2 * x + 1] = i
            counts[2 * x + 1] += 1


@inlined
def _is_indexed(formula: Formula, clause: Literals, scratch: Scratch) -> bool:
    if not variables(clause):
        return False
    a = 2 * lowest(clause.positive) if clause.positive else 2 * lowest(clause.negative) + 1
    for place in range(scratch.counts[a]):
        other = clause_at(formula, scratch.places[place, a])
        if other.positive == clause.positive and other.negative == clause.negative:
            return True
    return False


@inlined
def _new_resolvents(formula: Formula, x: int, most: int, scratch: Scratch) -> int:
    """How many clauses resolution on x adds, or `most + 1` if that is more than `most`."""
    variable, added = only(x, formula.positive[0]), 0
    for i in range(scratch.counts[2 * x]):
        clause = clause_at(formula, scratch.places[i, 2 * x])
        for j in range(scratch.counts[2 * x + 1]):
            joined = union(clause, clause_at(formula, scratch.places[j, 2 * x + 1]))
            resolvent = without(joined, Literals(variable, variable))
            if resolvent.positive & resolvent.negative:
                continue
            if holds_clause(scratch.clauses, added, resolvent):
                continue
            if not _is_indexed(formula, resolvent, scratch):
                if added == most:
                    return most + 1
                put_clause(scratch.clauses, added, resolvent)
                added += 1
    return added


@inlined
def _best_resolution(formula: Formula, m: int, scratch: Scratch) -> Literals:
    """The literal whose resolution saves most clauses, then the rarest; none if all add some."""
    best, best_gain, best_count = no_literals(formula), 0, m + 1
    empty = best.positive
    _index(formula, m, scratch)
    for x in members(present(formula, m).positive):
        own, opposite = scratch.counts[2 * x], scratch.counts[2 * x + 1]
        most = own + opposite - best_gain
        if most < 0:
            continue
        gain = own + opposite - _new_resolvents(formula, x, most, scratch)
        if gain > best_gain or (gain == best_gain and min(own, opposite) < best_count):
            literal = Literals(only(x, empty), empty)
            best = literal if own <= opposite else negated(literal)
            best_gain, best_count = gain, min(own, opposite)
    return best


@routine
def reduce(formula: Formula, m: int, scratch: Scratch, log: Log) -> int:
    """REDUCE: repeat its three steps until a round changes nothing."""
    changed = True
    while changed and m > 0:
        changed = False
        while m > 0:
            units = unit_literals(formula, m)
            if not variables(units):
                break
            m = assign(formula, m, units, formula, log)
        log.tally.steps += m * m // 8
        m = _drop_repeats(formula, m)
        white = black_and_white(formula, m, take_census(formula, m))
        if variables(white):
            m, changed = _drop_repeats(formula, assign(formula, m, white, formula, log)), True
        while m > 0:
            log.tally.steps += 25 * m
            literal = _best_resolution(formula, m, scratch)
            if not variables(literal):
                break
            m, changed = resolve(formula, m, literal, scratch.clauses, log), True
            if holds_clause(formula, m, no_literals(formula)):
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
    scratch: Scratch,
    log: Log,
) -> tuple[Literals, float]:
    """The variable of F[given] whose two children have the least share of the potential of F.

    The search ends at the first share that is `enough`.
    """
    entries = log.tally.entries
    untried = present(child, assign(formula, m, given, child, log))
    best, best_share = no_literals(formula), math.inf
    while variables(untried) and best_share > enough:
        literal = first_literal(untried)
        untried = without(untried, literal)
        share = 0.0
        for true in (literal, negated(literal)):
            log.tally.entries = entries
            left = reduce(child, assign(formula, m, union(given, true), child, log), scratch, log)
            share += math.pow(BASE, max(left, 0) - m)
        if share < best_share:
            best, best_share = literal, share
    log.tally.entries = entries
    return best, best_share
