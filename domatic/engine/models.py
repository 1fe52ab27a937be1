"""The question in the formats of other solvers, and a proof that others can check."""

import json
from collections.abc import Iterator, Sequence

from domatic.engine.encoding import clauses, variable_count
from domatic.engine.incidence import Incidence
from domatic.errors import CheckError
from domatic.kernels.budget import Budget
from domatic.model.cover import Cover

_TERMS_A_LINE = 10  # some readers of the LP format stop at 255 characters


def _legend(cover: Cover, mark: str) -> Iterator[str]:
    for v, label in enumerate(cover.sensors):
        yield f"{mark} vertex {v} is {json.dumps(str(label))}"


def cnf_lines(cover: Cover, k: int) -> Iterator[str]:
    """DIMACS clauses that can be satisfied iff there are k disjoint dominating sets."""
    yield f"c variable v*{k} + i + 1: vertex v is in set i, both counted from 0"
    yield from _legend(cover, "c")
    yield from bare_cnf_lines(cover, k)


def bare_cnf_lines(cover: Cover, k: int) -> Iterator[str]:
    """The same without comments, which not every proof checker skips."""
    rows, n = Incidence.of(cover).rows(), len(cover.sensors)
    yield f"p cnf {variable_count(n, k)} {sum(1 for _ in clauses(rows, n, k))}"
    for clause in clauses(rows, n, k):
        yield " ".join(map(str, [*clause, 0]))


def _wrapped(terms: Sequence[str], sign: str = " + ") -> str:
    starts = range(0, len(terms), _TERMS_A_LINE)
    return f"\n {sign}".join(sign.join(terms[i : i + _TERMS_A_LINE]) for i in starts)


def lp_lines(cover: Cover, k: int | None) -> Iterator[str]:
    """A 0-1 program in the CPLEX LP format: for the most sets, or for exactly k."""
    classes, n = range(k or max(int(cover.sizes.min()), 1)), len(cover.sensors)
    used = [f"y_{i}" for i in classes]
    yield "\\ x_v_i: vertex v is in set i; y_i: set i dominates; both counted from 0"
    yield from _legend(cover, "\\")
    yield from ("Maximize", f" sets: {_wrapped(used)}", "Subject To")
    for v in range(n):
        yield f" one_{v}: {_wrapped([f'x_{v}_{i}' for i in classes])} = 1"
    for t, row in enumerate(Incidence.of(cover).rows()):
        for i in classes:
            yield f" seen_{t}_{i}: {_wrapped([f'x_{v}_{i}' for v in row])} - y_{i} >= 0"
    for i in classes[1:]:
        yield f" order_{i}: y_{i - 1} - y_{i} >= 0"
    if k:
        yield f" wanted: y_{k - 1} = 1"
    yield "Binary"
    yield f" {_wrapped([*used, *(f'x_{v}_{i}' for v in range(n) for i in classes)], ' ')}"
    yield "End"


def drat_lines(cover: Cover, k: int, budget: Budget) -> list[str] | None:
    """CaDiCaL's refutation of the clauses for k, or None if the time runs out first."""
    from pysat.solvers import Cadical195

    from domatic.engine.sat import refutation, solve_briefly

    with Cadical195(with_proof=True) as solver:
        solver.append_formula(clauses(Incidence.of(cover).rows(), len(cover.sensors), k))
        while (satisfiable := solve_briefly(solver)) is None:
            if budget.expired:
                return None
        if satisfiable:
            raise CheckError(f"CaDiCaL found {k} sets where there were said to be none")
        return refutation(solver)
