"""Exact work by memoising alone, for those who have no use for an estimate."""

from typing import Any

from domatic.estimates.memo import Memo
from domatic.estimates.meter import Meter
from domatic.estimates.trees import gaps, listing
from domatic.estimates.trees.degrees import Subtrees
from domatic.estimates.trees.estimators import lawler_products
from domatic.estimates.trees.products import Products
from domatic.kernels.budget import Budget
from domatic.model.graph import Graph


def _memoised(memo: Memo[Any] | None, meter: Meter) -> int | None:
    value = memo and memo.advance(meter)
    return memo.nodes(value) if memo and value else None


def exact_work(graph: Graph, algorithm: str, effort: int) -> int | None:
    """The work of `fgps`, `lawler`, `riege-rothe` or `degree-branch`, if this effort finds it."""
    meter = Meter(Budget(effort))
    if algorithm == "lawler":
        return _memoised(lawler_products(graph, effort), meter)
    if algorithm != "degree-branch":
        branching = {"fgps": listing.FGPS, "riege-rothe": gaps.RIEGE_ROTHE}[algorithm]
        return _memoised(Products(branching, graph), meter)
    work = 0
    for component in graph.components():
        memo = Subtrees(component) if Subtrees.fits(component) else None
        if memo is None or (nodes := _memoised(memo, meter)) is None:
            return None
        work += nodes
        if not memo.solved:
            break
    return work
