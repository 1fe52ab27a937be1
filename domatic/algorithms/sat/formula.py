"""Formulas as arrays of bit sets, and the operations that reduction rules are made of.

An operation takes a formula and its number m of clauses, works in place and gives the new m.
None of them makes a formula longer. What an operation removes is written to a log, from which
a model of the reduced formula becomes a model of the original.

An (i,j)-literal occurs i times while its negation occurs j times.
"""

from typing import NamedTuple

from domatic.kernels.jit import Tally, inlined, routine
from domatic.kernels.wide import Bits, BitsArray, lowest, nothing, only, popcount

CONTRADICTION = -1  # in place of m, for a formula that holds the empty clause
MANY = 5  # occurrences are counted up to here, so (3, MANY) as a range means "3+"


class Literals(NamedTuple):
    """A clause, or any other set of literals: the variables that it holds in each sign."""

    positive: Bits
    negative: Bits


class Formula(NamedTuple):
    positive: BitsArray
    negative: BitsArray


class Log(NamedTuple):
    """Entries that say, read backwards: unless `guard` is satisfied, make `remedy` true.

    The tally's `steps` roughly counts the clauses that reductions have looked at.
    """

    guard: Formula
    remedy: Formula
    tally: Tally


# Entry i of each tuple holds the variables that occur at least i times in that sign.
Thresholds = tuple[Bits, Bits, Bits, Bits, Bits, Bits, Bits]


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
def no_literals(formula: Formula) -> Literals:
    """The empty set, as wide as the formula's. There is always a row 0."""
    return Literals(nothing(formula.positive[0]), nothing(formula.positive[0]))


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
def variables(literals: Literals) -> Bits:
    return literals.positive | literals.negative


@inlined
def meets(some: Literals, others: Literals) -> bool:
    return bool(variables(common(some, others)))


@inlined
def length(clause: Literals) -> int:
    return popcount(variables(clause))


@inlined
def first_literal(literals: Literals) -> Literals:
    """The literal of the lowest variable, the positive one if both are there."""
    empty = nothing(literals.positive)
    variable = only(lowest(variables(literals)), empty)
    return Literals(variable, empty) if literals.positive & variable else Literals(empty, variable)


@inlined
def _thresholds(occurrences: BitsArray, m: int) -> Thresholds:
    one = two = three = four = five = empty = nothing(occurrences[0])
    for i in range(m):
        five |= four & occurrences[i]
        four |= three & occurrences[i]
        three |= two & occurrences[i]
        two |= one & occurrences[i]
        one |= occurrences[i]
    return ~empty, one, two, three, four, five, empty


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
def present(formula: Formula, m: int) -> Literals:
    """The positive literal of each variable in the formula."""
    found = no_literals(formula)
    for i in range(m):
        found = Literals(found.positive | variables(clause_at(formula, i)), found.negative)
    return found


@inlined
def unit_literals(formula: Formula, m: int) -> Literals:
    units = no_literals(formula)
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
    return white if always_beside(formula, m, negated(white), white) else no_literals(formula)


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
    _note(log, no_literals(source), true)
    log.tally.steps += m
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
            is_tautology = bool(resolvent.positive & resolvent.negative)
            if not is_tautology and not holds_clause(formula, kept, resolvent):
                put_clause(formula, kept, resolvent)
                kept += 1
    _note(log, no_literals(formula), negated(literal))
    return kept


@inlined
def model_from(log: Log) -> Bits:
    """The true variables in a model of the original formula, once no clause is left."""
    true = no_literals(log.guard).positive
    for entry in range(log.tally.entries - 1, -1, -1):
        if not meets(clause_at(log.guard, entry), Literals(true, ~true)):
            remedy = clause_at(log.remedy, entry)
            true = (true | remedy.positive) & ~remedy.negative
    return true
