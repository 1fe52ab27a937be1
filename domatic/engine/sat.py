"""CaDiCaL, for the instances on which learning clauses pays: large ones with few classes."""

from itertools import islice
from typing import Any

import numpy as np
import pysolvers
from pysat.solvers import Cadical195

from domatic.engine.encoding import clauses
from domatic.engine.incidence import Incidence
from domatic.engine.member import Member, Step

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


def clause_learning(table: Incidence, k: int) -> Member:
    """Decide k classes."""
    with Cadical195() as solver:
        remaining = clauses(table.rows(), table.n, k)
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
        else:
            yield Step(ticks, upper=k - 1)
