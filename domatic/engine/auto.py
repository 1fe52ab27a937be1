"""CaDiCaL behind the degree bound. The unit of work is one conflict."""

from itertools import combinations

import numpy as np
import pysolvers
from pysat.solvers import Cadical195

from domatic.algorithms.contract import Finding, Request
from domatic.algorithms.two_sets import two_sets
from domatic.graph import Graph
from domatic.kernels.budget import Budget

# CaDiCaL cannot watch our clock, so it gets this many conflicts between looks at it.
_SLICE_CONFLICTS = 2000


def _encode(graph: Graph, k: int) -> list[list[int]]:
    """Variable v*k + i + 1 says that v is in class i."""
    clauses = []
    for v, neighbourhood in enumerate(graph.neighbourhoods()):
        own = range(v * k + 1, v * k + k + 1)
        clauses += [list(own), *([-a, -b] for a, b in combinations(own, 2))]
        clauses += [[u * k + i + 1 for u in neighbourhood] for i in range(k)]
    smallest = graph.neighbourhoods()[int(graph.degrees.argmin())]
    for place, v in enumerate(smallest):
        for i in range(1, k):
            clauses.append([-(v * k + i + 1), *(u * k + i for u in smallest[:place])])
    return clauses


def _decide(graph: Graph, k: int, budget: Budget) -> Finding:
    work = 0
    with Cadical195(bootstrap_with=_encode(graph, k)) as solver:
        while work < budget.work and not budget.expired:
            solver.conf_budget(min(_SLICE_CONFLICTS, budget.work - work))
            try:
                satisfiable = solver.solve_limited()
            except pysolvers.error:  # python-sat's own handler took the Ctrl-C
                raise KeyboardInterrupt from None
            work = solver.accum_stats()["conflicts"]
            if satisfiable:
                return Finding(work, np.reshape(solver.get_model(), (-1, k)).argmax(axis=1))
            if satisfiable is not None:
                return Finding(work, upper=k - 1)
    return Finding(work, stopped="work-limit" if work >= budget.work else "time-limit")


def solve(graph: Graph, request: Request) -> Finding:
    if request.k is not None and request.k > 2:
        return _decide(graph, request.k, request.budget)
    colours, work = two_sets(graph), 0
    for k in range(3, graph.min_degree + 2 if request.k is None else 0):
        finding = _decide(graph, k, request.budget.after(work))
        work += finding.work
        if finding.colours is None:
            return Finding(work, colours, finding.upper, finding.stopped)
        colours = finding.colours
    return Finding(work, colours)
