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
_NODE_TICKS = 2**15  # of eliminating a node whose tables are tiny
_ENTRY_TICKS = 2**5


class Plan(NamedTuple):
    """Nodes are numbered in their order of elimination.

    `later` holds a node's later neighbours: the sums that a value adds to, or the values that add
    to a sum. Its table goes on to the node in `parents`. Nodes that meet in a table differ in
    their `slots`. `cost` is the binary logarithm of the estimated ticks.
    """

    is_value: list[bool]
    later: list[list[int]]
    parents: list[int]
    slots: list[int]
    cost: float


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
    later, scopes = [], []
    handed: dict[int, list[tuple[int, ...]]] = {}
    ticks = 0.0
    for place, node in enumerate(nodes):
        shift = n if node < n else 0
        later.append([other for u in closed[node % n] if (other := number[u + shift]) > place])
        children = handed.pop(place, [])
        scope = tuple(set(later[-1]).union(*children) - {place})
        if len(scope) >= WIDEST:
            return None
        scopes.append(scope)
        handed.setdefault(min(scope, default=2 * n), []).append(scope)
        ticks += _NODE_TICKS + _ENTRY_TICKS * _pairs(scope, children)
        yield _STEP_TICKS * (20 + len(closed[node % n]) + len(scope))
    slots = [0] * (2 * n)
    for place in reversed(range(2 * n)):
        taken = {slots[other] for other in scopes[place]}
        slots[place] = min(set(range(len(taken) + 1)) - taken)
        yield _STEP_TICKS * (5 + len(taken))
    parents = [min(scope, default=2 * n) for scope in scopes]
    return Plan([node < n for node in nodes], later, parents, slots, math.log2(ticks))


def _pairs(scope: tuple[int, ...], children: list[tuple[int, ...]]) -> float:
    """On boards a table doubles with each node. A node that two tables hold counts for more."""
    twice = min(sum(map(len, children)) - len(set().union(*children)), len(scope))
    return float(2 ** (len(scope) + 1 + twice / 2))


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
