"""Random formulas on which the SAT solvers are measured and audited."""

from random import Random

from domatic.model.graph import Graph

Clauses = list[list[int]]


def _deal(literals: list[int], lengths: list[int], apart: bool) -> Clauses | None:
    """Fill each clause with the first literals that fit it, or give None if none does."""
    met = {abs(literal): {abs(literal)} for literal in literals}
    clauses = []
    for length in lengths:
        clause: list[int] = []
        barred: set[int] = set()
        for _ in range(length):
            fitting = (place for place, a in enumerate(literals) if abs(a) not in barred)
            if (place := next(fitting, None)) is None:
                return None
            clause.append(literals.pop(place))
            barred |= met[abs(clause[-1])]
        for literal in clause if apart else ():
            met[abs(literal)].update(map(abs, clause))
        clauses.append(clause)
    return clauses


def three_times_each(variables: int, short_share: float, apart: bool, chance: Random) -> Clauses:
    """Every literal occurs three times: the worst case in the analyses of both solvers.

    About `short_share` of the clauses have two literals and the others three. If `apart`, no two
    variables meet twice, which leaves the reductions nothing to do after the first branching.
    Needs 6 variables, or 20 if `apart`.
    """
    occurrences = 6 * variables
    short = 3 * round(occurrences * short_share / (3 - short_share) / 3)
    lengths = [3] * ((occurrences - 2 * short) // 3) + [2] * short
    literals = [sign * v for v in range(1, variables + 1) for sign in (1, -1)] * 3
    while (clauses := _deal(chance.sample(literals, len(literals)), lengths, apart)) is None:
        pass
    return clauses


def doubled_nae(graph: Graph, chance: Random) -> Clauses:
    """The 2n clauses of Theorem 5, for a minimal dominating set found in a random order."""
    neighbourhoods, dominating = graph.neighbourhoods(), set(range(graph.n))
    for v in chance.sample(range(graph.n), graph.n):
        if all(len(dominating.intersection(neighbourhoods[u])) > 1 for u in neighbourhoods[v]):
            dominating.remove(v)
    clauses = [[u + 1 for u in closed if u not in dominating] for closed in neighbourhoods]
    return clauses + [[-literal for literal in clause] for clause in clauses]
