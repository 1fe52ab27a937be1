"""Formulas as arrays of bit sets, and the operations that reduction rules are made of.

An operation takes a formula and its number m of clauses, works in place and gives the new m.
None of them makes a formula longer. What an operation removes is written to a log, from which
a model of the reduced formula becomes a model of the original.

An (i,j)-literal occurs i times while its negation occurs j times.
"""

from typing import NamedTuple

from domatic.kernels.bits import bit, lowest, popcount
from domatic.kernels.jit import Tally, inlined, routine
from domatic.model.graph import IntArray

CONTRADICTION = -1  # in place of m, for a formula that holds the empty clause
MANY = 5  # occurrences are counted up to here, so (3, MANY) as a range means "3+"


class Literals(NamedTuple):
    """A clause, or any other set of literals: the variables that it holds in each sign."""

    positive: int
    negative: int


class Formula(NamedTuple):
    positive: IntArray
    negative: IntArray


class Log(NamedTuple):
    """Entries that say, read backwards: unless `guard` is satisfied, make `remedy` true."""

    guard: Formula
    remedy: Formula
    tally: Tally


# Entry i of each tuple holds the variables that occur at least i times in that sign.
Thresholds = tuple[int, int, int, int, int, int, int]


class Census(NamedTuple):
    positive: Thresholds
    negative: Thresholds


@inlined
def clause_at(formula: Formula, i: int) -> Literals:
    return Literals(formula.positive[i], formula.negative[i])


@inlined
def put_clause(formula: Formula, i: int, clause: Literals) -> None:
    formula.positive[i], formula.negative[i] = clause


@inlined
def negated(literals: Literals) -> Literals:
    return Literals(literals.negative, literals.positive)


@inlined
def union(some: Literals, others: Literals) -> Literals:
    return Literals(some.positive | others.positive, some.negative | others.negative)


@inlined
def common(some: Literals, others: Literals) -> Literals:
    return Literals(some.positive & others.positive, some.negative & others.negative)


@inlined
def without(some: Literals, others: Literals) -> Literals:
    return Literals(some.positive & ~others.positive, some.negative & ~others.negative)


@inlined
def variables(literals: Literals) -> int:
    return literals.positive | literals.negative


@inlined
def meets(some: Literals, others: Literals) -> bool:
    return variables(common(some, others)) != 0


@inlined
def length(clause: Literals) -> int:
    return popcount(variables(clause))


@inlined
def first_literal(literals: Literals) -> Literals:
    """The literal of the lowest variable, the positive one if both are there."""
    variable = bit(lowest(variables(literals)))
    return Literals(variable, 0) if literals.positive & variable else Literals(0, variable)


@inlined
def _thresholds(occurrences: IntArray, m: int) -> Thresholds:
    one = two = three = four = five = 0
    for i in range(m):
        five |= four & occurrences[i]
        four |= three & occurrences[i]
        three |= two & occurrences[i]
        two |= one & occurrences[i]
        one |= occurrences[i]
    return -1, one, two, three, four, five, 0


@routine
def take_census(formula: Formula, m: int) -> Census:
    return Census(_thresholds(formula.positive, m), _thresholds(formula.negative, m))


@inlined
def occurring(census: Census, least: int, most: int) -> Literals:
    """The literals that occur between `least` and `most` times."""
    return Literals(
        census.positive[least] & ~census.positive[most + 1],
        census.negative[least] & ~census.negative[most + 1],
    )


@inlined
def of_type(census: Census, own: tuple[int, int], opposite: tuple[int, int]) -> Literals:
    """The (i,j)-literals with i in the range `own` and j in the range `opposite`."""
    return common(
        occurring(census, own[0], own[1]), negated(occurring(census, opposite[0], opposite[1]))
    )


@inlined
def unit_literals(formula: Formula, m: int) -> Literals:
    units = Literals(0, 0)
    for i in range(m):
        if length(clause_at(formula, i)) == 1:
            units = union(units, clause_at(formula, i))
    return units


@inlined
def always_beside(formula: Formula, m: int, some: Literals, others: Literals) -> bool:
    """Whether every clause that holds one of `some` also holds one of `others`."""
    for i in range(m):
        if meets(clause_at(formula, i), some) and not meets(clause_at(formula, i), others):
            return False
    return True


@inlined
def black_and_white(formula: Formula, m: int, census: Census) -> Literals:
    """Hirsch's autarky: the (3+,2)-literals, if one stands beside every (2,3+)-literal."""
    white = of_type(census, (3, MANY), (2, 2))
    return white if always_beside(formula, m, negated(white), white) else Literals(0, 0)


@inlined
def _note(log: Log, guard: Literals, remedy: Literals) -> None:
    put_clause(log.guard, log.tally.entries, guard)
    put_clause(log.remedy, log.tally.entries, remedy)
    log.tally.entries += 1


@routine
def assign(source: Formula, m: int, true: Literals, target: Formula, log: Log) -> int:
    """Write F[true] to `target`, which may be `source` itself."""
    if true.positive & true.negative:
        return CONTRADICTION
    _note(log, Literals(0, 0), true)
    kept = 0
    for i in range(m):
        if not meets(clause_at(source, i), true):
            rest = without(clause_at(source, i), negated(true))
            if not variables(rest):
                return CONTRADICTION
            put_clause(target, kept, rest)
            kept += 1
    return kept


@inlined
def holds_clause(formula: Formula, m: int, clause: Literals) -> bool:
    for i in range(m):
        if formula.positive[i] == clause.positive and formula.negative[i] == clause.negative:
            return True
    return False


@routine
def resolve(formula: Formula, m: int, literal: Literals, spare: Formula, log: Log) -> int:
    """Replace the clauses that hold `literal` or its negation by their resolvents.

    The caller sees to it that there is room for the resolvents. Two unit clauses resolve to the
    empty clause, which stays in the formula.
    """
    both = union(literal, negated(literal))
    kept = removed = 0
    for i in range(m):
        clause = clause_at(formula, i)
        if meets(clause, both):
            put_clause(spare, removed, clause)
            removed += 1
        else:
            put_clause(formula, kept, clause)
            kept += 1
    for i in range(removed):
        if not meets(clause_at(spare, i), literal):
            continue
        _note(log, clause_at(spare, i), literal)
        for j in range(removed):
            if meets(clause_at(spare, j), literal):
                continue
            resolvent = without(union(clause_at(spare, i), clause_at(spare, j)), both)
            is_tautology = resolvent.positive & resolvent.negative
            if not is_tautology and not holds_clause(formula, kept, resolvent):
                put_clause(formula, kept, resolvent)
                kept += 1
    _note(log, Literals(0, 0), negated(literal))
    return kept


@inlined
def model_from(log: Log) -> int:
    """The true variables in a model of the original formula, once no clause is left."""
    true = 0
    for entry in range(log.tally.entries - 1, -1, -1):
        if not meets(clause_at(log.guard, entry), Literals(true, ~true)):
            remedy = clause_at(log.remedy, entry)
            true = (true | remedy.positive) & ~remedy.negative
    return true
