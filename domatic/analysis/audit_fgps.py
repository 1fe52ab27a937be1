"""Run `fgps`, and at each node compare its measure with those of the children that it pushed."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.algorithms import fgps
from domatic.algorithms.ledger import Ledger, new_ledger, record
from domatic.analysis.recurrences import PAPER_WEIGHTS
from domatic.kernels.bits import members_of
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import inlined
from domatic.kernels.wide import members, popcount
from domatic.model.graph import Graph, IntArray

RULES = tuple(rule.name.lower().replace("_", "-") for rule in fgps.Rule if rule <= fgps.Rule.EDGES)

# The paper's alpha, rounded up. With the paper's weights, ALPHA^(1 + e4) = 1.76969.
ALPHA = 1.11745


class Notes(NamedTuple):
    weights: NDArray[np.float64]
    ledger: Ledger
    weakened: int


@inlined
def _measure(closed: IntArray, weights: NDArray[np.float64], cover: fgps.Cover) -> float:
    measure = float(popcount(cover.uncovered))
    for x in members(cover.available):
        measure += weights[min(popcount(closed[x] & cover.uncovered), 4)]
    return measure


@inlined
def _smallest_set(closed: IntArray, cover: fgps.Cover) -> int:
    smallest, least = -1, len(closed) + 1
    for x in members(cover.available):
        size = popcount(closed[x] & cover.uncovered)
        if 0 < size < least:
            smallest, least = x, size
    return smallest


@inlined
def _check(search: fgps.Search, visited: fgps.Visit, notes: Notes) -> bool:
    tally, closed, ledger = search.tally, search.closed, notes.ledger
    node, rule = visited.node, visited.rule.value
    if rule == notes.weakened:
        tally.waiting = visited.first
        fgps.branch_on_set(search, node, _smallest_set(closed, node))
    branches = tally.waiting - visited.first
    if branches:
        measure, share = _measure(closed, notes.weights, node), 0.0
        for branch in range(branches):
            child = fgps.node_at(search, tally.waiting - 1 - branch)
            ledger.pending[branch] = measure - _measure(closed, notes.weights, child)
            share += math.exp(-math.log(ALPHA) * ledger.pending[branch])
        if record(ledger, rule, share, branches):
            ledger.node[rule, 0], ledger.node[rule, 1] = node.uncovered, node.available
    return False


_advance = fgps.search_loop(_check)


def run(graph: Graph, weakened: int, budget: Budget) -> tuple[Ledger, Status]:
    """The rule numbered `weakened`, if any, takes or discards a smallest set instead."""
    search = fgps.new_search(graph)
    notes = Notes(np.array([0, *PAPER_WEIGHTS]), new_ledger(len(RULES), 2), weakened)
    return notes.ledger, budget.run(lambda fuel: _advance(search, notes, fuel, budget.work))


def describe(node: IntArray) -> dict[str, object]:
    return {"uncovered": members_of(int(node[0])), "available": members_of(int(node[1]))}
