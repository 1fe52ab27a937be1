"""CaDiCaL, for the instances on which learning clauses pays: large ones with few classes."""

from itertools import islice
from typing import Any

import numpy as np
import pysolvers
from pysat.solvers import Cadical195

from domatic.engine.arena import Arena
from domatic.engine.encoding import clauses, naming_order
from domatic.engine.member import Member, Step
from domatic.errors import CheckError
from domatic.model.contract import Proof

# CaDiCaL cannot watch our clock, so it gets this many conflicts between looks at it.
_SLICE_CONFLICTS = 500
_SLICE_CLAUSES = 5000

# Measured costs, in ticks.
_CLAUSE_TICKS = 1500
_CONFLICT_TICKS = 8000
_PROPAGATION_TICKS = 60


def solve_briefly(solver: Any) -> bool | None:
    """One slice of search: whether the clauses can be satisfied, or None if that is still open."""
    solver.conf_budget(_SLICE_CONFLICTS)
    # `solve_limited` would put a handler of its own on Ctrl-C, which jumps out of CaDiCaL and
    # leaves it broken. The last argument turns that off, so Python sees Ctrl-C after the slice.
    outcome = pysolvers.cadical195_solve_lim(solver.cadical, [], 0)
    satisfiable = solver.status = bool(outcome > 0) if outcome else None
    return satisfiable


def refutation(solver: Any) -> list[str]:
    """The DRAT lines up to the empty clause. Deletions logged after it trip some checkers."""
    lines: list[str] = solver.get_proof()
    if "0" not in lines:
        raise CheckError("CaDiCaL's proof does not end in the empty clause; upgrade python-sat")
    return lines[: lines.index("0") + 1]


def lemmas_of(lines: list[str]) -> dict[str, Any]:
    """DRAT lines as a certificate has them: the added clauses, and how long each is kept."""
    lemmas: list[int] = []
    lifetimes: list[int] = []
    alive: dict[frozenset[int], list[int]] = {}
    for line in lines:
        clause = [int(word) for word in line.removeprefix("d").split()]
        copies = alive.setdefault(frozenset(clause), [])
        if not line.startswith("d"):
            copies.append(len(lifetimes))
            lifetimes.append(0)
            lemmas += clause
        elif copies:
            number = copies.pop()
            lifetimes[number] = len(lifetimes) - number
    return {"lemmas": np.array(lemmas), "lifetimes": np.array(lifetimes)}


def clause_learning(arena: Arena, k: int) -> Member:
    """Decide k classes."""
    table = arena.table
    with Cadical195(with_proof=arena.certify) as solver:
        rows = table.rows()
        remaining = clauses(rows, table.n, k)
        while batch := list(islice(remaining, _SLICE_CLAUSES)):
            solver.append_formula(batch)
            yield Step(_CLAUSE_TICKS * len(batch))
        before = 0
        while True:
            satisfiable = solve_briefly(solver)
            counts = solver.accum_stats()
            total = (
                _CONFLICT_TICKS * counts["conflicts"] + _PROPAGATION_TICKS * counts["propagations"]
            )
            ticks, before = total - before + 1, total
            if satisfiable is not None:
                break
            yield Step(ticks)
        if satisfiable:
            model = np.reshape(solver.get_model()[: table.n * k], (-1, k))
            yield Step(ticks, model.argmax(axis=1))
        elif arena.certify:
            details = {"order": np.array(naming_order(rows, k)), **lemmas_of(refutation(solver))}
            yield Step(ticks, upper=k - 1, proof=Proof("clauses", details))
        else:
            yield Step(ticks, upper=k - 1)
