"""The solvers that people use today, each on one core and on the same encoding.

The encoding has one variable for each vertex and class, exactly one class for each vertex, a
clause for each class and closed neighbourhood, and classes forced to appear in order on the
smallest neighbourhood. A peer's time is that of its search alone: building and loading the model
is left out, in the peer's favour.
"""

import multiprocessing
import time
from itertools import combinations

from domatic.model.graph import Graph

PEERS = ("CaDiCaL 3.0", "Kissat 4.0", "CP-SAT")

Run = tuple[str, float]  # yes, no or unknown, and the seconds


def _encoding(graph: Graph, k: int) -> tuple[list[range], list[list[int]]]:
    """The groups of which exactly one variable is true, and the other clauses."""
    rows = graph.neighbourhoods()
    groups = [range(v * k + 1, v * k + k + 1) for v in range(graph.n)]
    clauses = [[v * k + i for v in row] for row in rows for i in range(1, k + 1)]
    smallest = min(rows, key=len)
    for place, v in enumerate(smallest):
        for i in range(1, k):
            clauses.append([-(v * k + i + 1), *(u * k + i for u in smallest[:place])])
    return groups, clauses


def _sat_search(peer: str, groups: list[range], clauses: list[list[int]]):
    from pysat.solvers import Cadical300, Kissat404

    solver = Cadical300() if peer == PEERS[0] else Kissat404()
    for group in groups:
        solver.append_formula([list(group), *([-a, -b] for a, b in combinations(group, 2))])
    solver.append_formula(clauses)
    return lambda: "yes" if solver.solve() else "no"


def _cp_sat_search(groups: list[range], clauses: list[list[int]]):
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    solver.parameters.num_workers = 1
    variables = {x: model.new_bool_var("") for group in groups for x in group}
    for group in groups:
        model.add_exactly_one(variables[x] for x in group)
    for clause in clauses:
        model.add_bool_or(variables[x] if x > 0 else ~variables[-x] for x in clause)
    answers = {cp_model.OPTIMAL: "yes", cp_model.FEASIBLE: "yes", cp_model.INFEASIBLE: "no"}
    return lambda: answers.get(solver.solve(model), "unknown")


def _serve(pipe, peer: str, graph: Graph, k: int) -> None:
    encoding = _encoding(graph, k)
    search = _cp_sat_search(*encoding) if peer == "CP-SAT" else _sat_search(peer, *encoding)
    pipe.send("ready")
    started = time.perf_counter()
    answer = search()
    pipe.send((answer, time.perf_counter() - started))


def run_peer(peer: str, graph: Graph, k: int, limit: float) -> Run:
    """In a process of its own, since Kissat cannot be stopped in any other way."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs, peer, graph, k))
    process.start()
    theirs.close()
    try:
        ours.recv()
        answer, seconds = ours.recv() if ours.poll(limit) else ("unknown", limit)
    finally:
        process.kill()
        process.join()
    return (answer, seconds) if seconds < limit else ("unknown", limit)
