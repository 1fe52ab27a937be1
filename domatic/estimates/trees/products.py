"""Exact sizes of search trees whose nodes fall apart into components.

`fgps` and `riege-rothe` act at each node on the most urgent spot of the whole graph. Where that
has several components, they take turns, so the size of the whole tree is no simple product, and
the distinct nodes are exponentially many. But the turns follow from the components alone.

Give each node of a component its *turn*: the least urgent of the spots acted on from the root down
to that node. When the search acts on it, every other component waits at a first node of a later
turn. So the node occurs once for each choice of such waiting nodes. A component's *profile* holds,
for each turn, its nodes and the change that they make in the number waiting. Profiles add over
the children of a node and multiply over its components, and each component is memoised alone.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from domatic.estimates.memo import Memo, Recursion
from domatic.kernels.jit import inlined, kernel
from domatic.kernels.wide import WIDTHS, BitsArray, lowest, members, new_sets, nothing, only
from domatic.model.graph import Graph

# A turn is rank * SPOTS + vertex, and the lower comes first. These three are not turns.
SPOTS = 1 << 32
FINISHED = -1
_APART = -2
_ALONE = 0  # the one entry of a profile that nothing will be multiplied with

_STATE_PRICE = 18
_ENTRY_PRICE = 0.25


class Profile(NamedTuple):
    """`waiting` nodes at the start, and by turn the nodes acted on and the change in those."""

    waiting: int
    turns: dict[int, tuple[int, int]]

    @property
    def nodes(self) -> int:
        """Those acted on, and the finished ones that wait at the end."""
        return self.waiting + sum(nodes + change for nodes, change in self.turns.values())


def _product(profiles: Sequence[Profile]) -> Profile:
    if len(profiles) == 1:
        return profiles[0]
    half = len(profiles) // 2
    one, other = _product(profiles[:half]), _product(profiles[half:])
    ones, others, turns = one.waiting, other.waiting, {}
    for turn in sorted([*one.turns, *other.turns]):
        if turn in one.turns:
            nodes, change = one.turns[turn]
            turns[turn] = nodes * others, change * others
            ones += change
        else:
            nodes, change = other.turns[turn]
            turns[turn] = nodes * ones, change * ones
            others += change
    return Profile(one.waiting * other.waiting, turns)


def _add(turns: dict[int, tuple[int, int]], more: Profile, earliest: int) -> None:
    for turn, (nodes, change) in more.turns.items():
        if turn < earliest:
            turn = earliest
        before = turns.get(turn)
        turns[turn] = (nodes + before[0], change + before[1]) if before else (nodes, change)


@inlined
def _drop_idle_sets(closed: BitsArray, row: BitsArray) -> None:
    half, elements = len(row) // 2, nothing(row[0])
    for i in range(half):
        elements |= row[i]
    near = nothing(elements)
    for u in members(elements):
        near |= closed[u]
    for i in range(half, len(row)):
        row[i] &= near


@inlined
def _split(closed: BitsArray, row: BitsArray, parts: BitsArray) -> int:
    """Write the components of a node to `parts`, and give their number."""
    half, count = len(row) // 2, 0
    all_elements = all_sets = empty = nothing(row[0])
    for i in range(half):
        all_elements |= row[i]
        all_sets |= row[half + i]
    while all_elements:
        elements = fresh = only(lowest(all_elements), empty)
        sets = empty
        while fresh:
            holders = reached = empty
            for u in members(fresh):
                holders |= closed[u] & all_sets
            for x in members(holders & ~sets):
                reached |= closed[x] & all_elements
            fresh = reached & ~elements
            sets |= holders
            elements |= reached
        for i in range(half):
            parts[count, i], parts[count, half + i] = row[i] & elements, row[half + i] & sets
        all_elements &= ~elements
        count += 1
    return count


def stepping(
    branch: Callable[[Any, BitsArray, BitsArray], tuple[int, int]],
) -> Callable[..., tuple[int, int]]:
    """A kernel that replaces row 0 by the rows of its children, or else of its components.

    The first half of a row holds elements, and the second the vertices that may dominate them.
    `branch(search, row, children)` gives the turn, or FINISHED, and the number of children.
    Ranks below 3 are for dead ends and forced moves, before which a split would not pay.
    """

    @kernel
    def step(search: Any, rows: BitsArray) -> tuple[int, int]:
        parts = rows[len(rows) // 2 :]
        turn, children = branch(search, rows[0], rows[1:])
        count = _split(search.closed, rows[0], parts) if turn >= 3 * SPOTS else 1
        if count > 1:
            for part in range(count):
                for i in range(rows.shape[1]):
                    rows[1 + part, i] = parts[part, i]
            return _APART, count
        for child in range(children):
            _drop_idle_sets(search.closed, rows[1 + child])
        return turn, children

    return step


class Branching(NamedTuple):
    """An algorithm's `stepping` kernel, its search, and the rows at which its trees start."""

    step: Callable[..., tuple[int, int]]
    new_search: Callable[[Graph], Any]
    roots: Callable[[int], BitsArray]


class _Component:
    """A connected graph, on which the kernel runs. Copies of it share their nodes."""

    def __init__(self, branching: Branching, graph: Graph) -> None:
        self.n, self._step, self._search = graph.n, branching.step, branching.new_search(graph)
        roots = branching.roots(graph.n)
        self.roots = [row.tobytes() for row in roots]
        self._rows = np.zeros_like(roots, shape=(2 * graph.n + 8, roots.shape[1]))
        self._bytes = np.asarray(self._rows).view(np.uint8).data.cast("B")

    def step(self, row: bytes) -> tuple[int, list[bytes]]:
        size = len(row)
        self._bytes[:size] = row
        turn, count = self._step(self._search, self._rows)
        found = self._bytes[size : size * (count + 1)].tobytes()
        return turn, [found[start : start + size] for start in range(0, len(found), size)]


@cache
def _compile(
    step: Callable[..., Any], new_search: Callable[[Graph], Any], columns: int, n: int
) -> None:
    step(new_search(Graph.from_edges(n, [])), new_sets((8, columns), n))


class Products(Memo[Profile]):
    """A node is a component, a row of it, and whether nothing else is left of the whole graph."""

    def __init__(self, branching: Branching, graph: Graph) -> None:
        super().__init__((None, None, True))
        for width, narrower in zip(WIDTHS, (0, *WIDTHS), strict=False):
            if narrower < graph.n:  # another graph of this size may have a component that needs it
                _compile(branching.step, branching.new_search, branching.roots(1).shape[1], width)
        self._parts: list[tuple[_Component, Sequence[Any]]] = []
        components: dict[bytes, _Component] = {}
        for part in graph.components():
            if (shape := part.offsets.tobytes() + part.members.tobytes()) not in components:
                components[shape] = _Component(branching, part)
            self._parts.append((components[shape], part.labels))

    def nodes(self, value: Profile) -> int:
        return value.nodes

    def evaluate(self, node: tuple[_Component | None, bytes | None, bool]) -> Recursion[Profile]:
        component, row, alone = node
        if component is None:
            return (yield from self._whole_graph())
        turns: dict[int, tuple[int, int]] = {}
        if row is None:
            self.meter.spend(len(component.roots))
            for root in component.roots:
                _add(turns, (yield component, root, alone), _ALONE)
            return Profile(len(component.roots), turns)
        turn, rows = component.step(row)
        self.meter.spend(_STATE_PRICE + component.n // 32)
        if turn == _APART:
            parts = []
            for part in rows:
                parts.append((yield component, part, False))
            return self._multiplied(parts, alone)
        if turn != FINISHED:
            turn = _ALONE if alone else turn
            turns[turn] = 1, len(rows) - 1
            for child in rows:
                below = yield component, child, alone
                self.meter.spend(1 + _ENTRY_PRICE * len(below.turns))
                _add(turns, below, turn)
        return Profile(1, turns)

    def _whole_graph(self) -> Recursion[Profile]:
        parts = []
        for component, labels in self._parts:
            waiting, turns = yield component, None, len(self._parts) == 1
            placed = {t - t % SPOTS + labels[t % SPOTS]: entry for t, entry in turns.items()}
            parts.append(Profile(waiting, placed))
        return self._multiplied(parts, alone=True)

    def _multiplied(self, parts: list[Profile], alone: bool) -> Profile:
        entries = sum(len(part.turns) for part in parts)
        self.meter.spend(_ENTRY_PRICE * entries * len(parts).bit_length())
        whole = _product(parts)
        if not alone:
            return whole
        return Profile(1, {_ALONE: (whole.nodes - 1, 0)})
