"""From an order of the vertices to a plan for `elimination`, and an estimate of its cost.

A vertex's value is eliminated in its turn. The sum of a neighbourhood usually waits for all of its
values, so that tables hold only sums, and choices that give the same sums share one entry. That
fails around a vertex that comes long after its neighbours, whose sums would all stay in play. So
no sum waits for such a *late* vertex: the tables hold its value until its turn.
"""

import math
from collections.abc import Container, Generator, Sequence
from typing import NamedTuple

Neighbourhoods = list[list[int]]

WIDEST = 200  # nodes in one table; only near-cliques are cheap at such a width

_STEP_TICKS = 250  # of one member of a set that Python handles
_NODE_TICKS = 2**14  # of eliminating a node whose tables are tiny
_ENTRY_TICKS = 2**5


class Plan(NamedTuple):
    """Nodes are numbered in their order of elimination.

    `later` holds a node's later neighbours: the sums that a value adds to, or the values that add
    to a sum. Its table goes on to the node in `parents`. Nodes that meet in a table differ in
    their `slots`. `ticks` estimates the cost of all nodes up to each.
    """

    is_value: list[bool]
    later: list[list[int]]
    parents: list[int]
    slots: list[int]
    ticks: list[float]


class _Outline(NamedTuple):
    """The nodes of the table that eliminating a node leaves, and an estimate of its entries."""

    nodes: tuple[int, ...]
    entries: float


def plan_for(
    closed: Neighbourhoods, order: Sequence[int], late: Container[int], prompt: Container[int] = ()
) -> Generator[int, None, Plan | None]:
    """The plan for a connected graph, unless it is too wide. Yields the ticks of planning.

    The sum of a `prompt` vertex waits for no value but its own.
    """
    n = len(closed)
    nodes = yield from _node_order(closed, order, late, prompt)
    number = [0] * (2 * n)
    for place, node in enumerate(nodes):
        number[node] = place
    plan = Plan([node < n for node in nodes], [], [], [], [])
    handed: dict[int, list[_Outline]] = {}
    scopes, ticks = [], 0.0
    for place, node in enumerate(nodes):
        shift = n if node < n else 0
        later = [other for u in closed[node % n] if (other := number[u + shift]) > place]
        children = handed.pop(place, [])
        scope = tuple(set(later).union(*(child.nodes for child in children)) - {place})
        if len(scope) >= WIDEST:
            return None
        own = 3.0 if node < n else 3.0 ** len(later)
        entries, pairs = _estimate(scope, own, children, plan.is_value)
        ticks += _NODE_TICKS + _ENTRY_TICKS * pairs
        scopes.append(scope)
        plan.later.append(later)
        plan.parents.append(min(scope, default=2 * n))
        plan.ticks.append(ticks)
        handed.setdefault(plan.parents[-1], []).append(_Outline(scope, entries))
        yield _STEP_TICKS * (30 + len(closed[node % n]) + len(scope))
    plan.slots.extend((yield from _slots(scopes)))
    return plan


def _estimate(
    scope: tuple[int, ...], own: float, children: list[_Outline], is_value: list[bool]
) -> tuple[float, float]:
    """The entries of a node's table, and the pairs that it takes to make it.

    A value triples a table. Sums depend on each other, and each about doubles it. A sum that two
    tables hold doubles the pairs once more.
    """
    values = sum(is_value[node] for node in scope)
    entries = 3.0**values * 2.0 ** (len(scope) - values)
    sums = [node for child in children for node in child.nodes if not is_value[node]]
    repeated = min(len(sums) - len(set(sums)), len(scope))
    every_pair = own * math.prod(child.entries for child in children)
    return min(entries, every_pair), min(3 * entries * 2.0**repeated, every_pair)


def _slots(scopes: list[tuple[int, ...]]) -> Generator[int, None, list[int]]:
    """From the last node back, the lowest slot that no other node of its table has."""
    slots = [0] * len(scopes)
    for place in reversed(range(len(scopes))):
        taken = {slots[other] for other in scopes[place]}
        slots[place] = min(set(range(len(taken) + 1)) - taken)
        yield _STEP_TICKS * (5 + len(taken))
    return slots


def _node_order(
    closed: Neighbourhoods, order: Sequence[int], late: Container[int], prompt: Container[int]
) -> Generator[int, None, list[int]]:
    """Vertex v's value is node v, and its sum is node n + v."""
    n = len(closed)
    turn = [0] * n
    for place, v in enumerate(order):
        turn[v] = place
    after: list[list[int]] = [[v] for v in order]
    for t, members in enumerate(closed):
        awaited = [] if t in prompt else [turn[v] for v in members if v not in late]
        after[max([turn[t], *awaited])].append(n + t)
        yield _STEP_TICKS * (5 + len(members))
    return [node for nodes in after for node in nodes]
