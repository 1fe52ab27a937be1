"""Run `fgps`, and at each node compare its measure with those of the children that it pushed."""

import math

import numpy as np
from numpy.typing import NDArray

from domatic.algorithms import fgps
from domatic.algorithms.ledger import Ledger, new_ledger, record
from domatic.analysis.recurrences import PAPER_WEIGHTS
from domatic.kernels.bits import lowest, members_of, popcount, without_lowest
from domatic.kernels.budget import Budget, Status
from domatic.kernels.jit import inlined, kernel
from domatic.model.graph import Graph, IntArray

RULES = tuple(rule.name.lower().replace("_", "-") for rule in fgps.Rule if rule <= fgps.Rule.EDGES)

# The paper's alpha, rounded up. With the paper's weights, ALPHA^(1 + e4) = 1.76969.
ALPHA = 1.11745


@inlined
def _measure(closed: IntArray, weights: NDArray[np.float64], cover: fgps.Cover) -> float:
    measure, rest = float(popcount(cover.uncovered)), cover.available
    while rest:
        measure += weights[min(popcount(closed[lowest(rest)] & cover.uncovered), 4)]
        rest = without_lowest(rest)
    return measure


@inlined
def _smallest_set(closed: IntArray, cover: fgps.Cover) -> int:
    smallest, least, rest = -1, len(closed) + 1, cover.available
    while rest:
        size = popcount(closed[lowest(rest)] & cover.uncovered)
        if 0 < size < least:
            smallest, least = lowest(rest), size
        rest = without_lowest(rest)
    return smallest


@kernel
def _advance(
    search: fgps.Search,
    weights: NDArray[np.float64],
    ledger: Ledger,
    weakened: int,
    fuel: int,
    limit: int,
) -> Status:
    tally, closed = search.tally, search.closed
    for _ in range(fuel):
        if not tally.waiting:
            return Status.EXHAUSTED
        if tally.nodes >= limit:
            return Status.OUT_OF_WORK
        tally.nodes += 1
        tally.waiting -= 1
        first = tally.waiting
        node = fgps.node_at(search, first)
        rule = fgps.expand(search, node).value
        if rule == weakened:
            tally.waiting = first
            fgps.branch_on_set(search, node, _smallest_set(closed, node))
        branches = tally.waiting - first
        if not branches:
            continue
        measure, share = _measure(closed, weights, node), 0.0
        for branch in range(branches):
            child = fgps.node_at(search, tally.waiting - 1 - branch)
            ledger.pending[branch] = measure - _measure(closed, weights, child)
            share += math.exp(-math.log(ALPHA) * ledger.pending[branch])
        if record(ledger, rule, share, branches):
            ledger.node[rule, 0], ledger.node[rule, 1] = node.uncovered, node.available
    return Status.PAUSED


def run(graph: Graph, weakened: int, budget: Budget) -> tuple[Ledger, Status]:
    """The rule numbered `weakened`, if any, takes or discards a smallest set instead."""
    search, weights, ledger = (
        fgps.new_search(graph),
        np.array([0, *PAPER_WEIGHTS]),
        new_ledger(len(RULES), 2),
    )
    status = budget.run(lambda fuel: _advance(search, weights, ledger, weakened, fuel, budget.work))
    return ledger, status


def describe(node: IntArray) -> dict[str, object]:
    return {"uncovered": members_of(int(node[0])), "available": members_of(int(node[1]))}
