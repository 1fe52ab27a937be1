"""What `wide_lister` knows at a node of its search, and the steps that change it and undo that.

As in `narrow_lister`, a candidate that would take the last private targets of a chosen vertex is
barred at once. So taking a candidate always keeps the set minimal, and a target that runs out of
candidates ends the branch, however far away the search is working.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.engine.incidence import Indices, signed
from domatic.kernels.jit import Tally, inlined, new_tally
from domatic.model.graph import Graph

_WINDOW = 16  # the last open targets in `State.undominated`, where the search is working
_SAMPLE = 8  # private targets that are compared, to find one with few neighbours
_SMALL_MATRIX = 2**24  # bits
_TEST_STEPS = 4  # of one test for adjacency, against one step along a neighbourhood

# As a target, a vertex is dominated by `count` chosen ones, whose xor is `holders`. While that is
# none, it has `options` candidates, and links to the next such targets `above` and `below` it.
# A chosen vertex has `private` targets, which it alone dominates: they are in `State.undominated`
# from place `first` on.
_TARGET = ("count", "holders", "options", "place", "above", "below")
_VERTEX = np.dtype([(name, np.uint32) for name in (*_TARGET, "private", "first", "lost", "barred")])


class Adjacency(NamedTuple):
    """Closed neighbourhoods, sorted, with the vertices numbered by falling degree.

    `matrix` has a row of bits for each vertex, if that is small or no larger than the lists.
    """

    starts: Indices
    members: Indices
    original: Indices
    matrix: NDArray[np.uint8]

    @classmethod
    def of(cls, graph: Graph) -> "Adjacency":
        n, original = graph.n, np.argsort(-graph.degrees, kind="stable")
        sizes, number = graph.degrees + 1, np.argsort(original)
        rows, members = np.divmod(np.sort(np.repeat(number, sizes) * n + number[graph.members]), n)
        fits = n * n <= max(_SMALL_MATRIX, 32 * len(members))
        matrix = np.zeros((n, -(-n // 8)) if fits else (0, 0), dtype=np.uint8)
        if fits:
            bits = (1 << members % 8).astype(np.uint8)
            np.add.at(matrix.ravel(), rows * matrix.shape[1] + members // 8, bits)
        starts = np.concatenate([[0], sizes[original].cumsum()]).astype(np.uint32)
        return cls(starts, members.astype(np.uint32), original.astype(np.uint32), matrix)


class State(NamedTuple):
    """`undominated` starts with the `tally.left` open targets. `trail` has the barred vertices.

    The last of `vertices` is no vertex: it closes the ring of links.
    """

    vertices: Any
    undominated: Indices
    trail: Indices
    losers: Indices  # within `take`: the new vertex, and those that `lost` private targets
    tally: Tally

    @classmethod
    def initial(cls, graph: Adjacency, **counters: int) -> "State":
        n = len(graph.original)
        vertices, ring = np.zeros(n + 1, dtype=_VERTEX), np.arange(n + 1)
        vertices["place"], vertices["options"][:n] = ring, np.diff(graph.starts)
        vertices["above"], vertices["below"] = np.roll(ring, -1), np.roll(ring, 1)
        tally = new_tally(left=n, barred=0, steps=0, turn=0, **counters)
        trail, losers = np.empty((2, n), dtype=np.uint32)
        return cls(vertices, np.arange(n, dtype=np.uint32), trail, losers, tally)

    def copy_to(self, other: "State") -> None:
        for theirs, ours in zip(other[:3], self[:3], strict=True):
            theirs[:] = ours
        for counter in ("left", "barred"):
            other.tally[counter] = self.tally[counter]


@inlined
def _size(graph: Adjacency, v: int) -> int:
    return signed(graph.starts[v + 1]) - signed(graph.starts[v])


@inlined
def _sees(graph: Adjacency, v: int, t: int) -> bool:
    if len(graph.matrix):
        return bool(graph.matrix[v, t >> 3] >> (t & 7) & 1)
    shorter, wanted = max(v, t), min(v, t)
    low, high = signed(graph.starts[shorter]), signed(graph.starts[shorter + 1])
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if graph.members[middle] <= wanted else (low, middle)
    return bool(graph.members[low] == wanted)


@inlined
def _sees_all(graph: Adjacency, state: State, v: int, first: int, count: int) -> bool:
    """Whether v dominates all `count` targets from place `first` on."""
    if _size(graph, v) < count:
        return False
    for place in range(first, first + count):
        state.tally.steps += 1
        if not _sees(graph, v, signed(state.undominated[place])):
            return False
    return True


@inlined
def completes(graph: Adjacency, state: State, v: int) -> bool:
    return _sees_all(graph, state, v, 0, state.tally.left)


@inlined
def _move(state: State, t: int, place: int) -> None:
    """Put a target at this place of `undominated`, in exchange for the one that is there."""
    other, old = state.undominated[place], state.vertices[t].place
    state.undominated[old], state.vertices[other].place = other, old
    state.undominated[place], state.vertices[t].place = t, place


@inlined
def _change_options(graph: Adjacency, state: State, v: int, change: int) -> bool:
    """Tell the undominated targets of v. False if one is left without a candidate.

    The dominated ones need not know, as they stay dominated until the change is undone.
    """
    tally, possible = state.tally, True
    if _TEST_STEPS * tally.left < _size(graph, v):
        tally.steps += _TEST_STEPS * tally.left
        for place in range(tally.left):
            t = signed(state.undominated[place])
            state.vertices[t].options += change * _sees(graph, v, t)
            possible &= state.vertices[t].options != 0
        return possible
    tally.steps += _size(graph, v)
    for i in range(graph.starts[v], graph.starts[v + 1]):
        target = state.vertices[graph.members[i]]
        if not target.count:
            target.options += change
            possible &= target.options != 0
            if change < 0 and target.place < tally.left - _WINDOW:
                # The search stays where it has been working, and meets its conflicts early.
                tally.turn = (tally.turn + 1) % _WINDOW
                _enter_window(state, signed(graph.members[i]), tally.left - 1 - tally.turn)
    return possible


@inlined
def _enter_window(state: State, t: int, place: int) -> None:
    if state.vertices[t].options <= state.vertices[state.undominated[place]].options:
        _move(state, t, place)


@inlined
def bar(graph: Adjacency, state: State, v: int) -> bool:
    """Strike out a candidate. False if that leaves a target without one."""
    state.vertices[v].barred = 1
    state.trail[state.tally.barred] = v
    state.tally.barred += 1
    return _change_options(graph, state, v, -1)


@inlined
def unbar(graph: Adjacency, state: State, length: int) -> None:
    """Restore candidates until the trail has this length."""
    while state.tally.barred > length:
        state.tally.barred -= 1
        v = signed(state.trail[state.tally.barred])
        state.vertices[v].barred = 0
        _change_options(graph, state, v, 1)


@inlined
def _protect(graph: Adjacency, state: State, owner: int) -> bool:
    """Bar the candidates that see all of a chosen vertex's private targets."""
    first, private = signed(state.vertices[owner].first), signed(state.vertices[owner].private)
    rarest = 0
    for place in range(first, first + min(private, _SAMPLE)):
        rarest = max(rarest, signed(state.undominated[place]))
    for i in range(graph.starts[rarest], graph.starts[rarest + 1]):
        v = signed(graph.members[i])
        state.tally.steps += 1
        if _size(graph, v) < private:
            break
        threatens = not state.vertices[v].barred and _sees_all(graph, state, v, first, private)
        if threatens and not bar(graph, state, v):
            return False
    return True


@inlined
def take(graph: Adjacency, state: State, v: int) -> bool:
    """Choose a vertex that is barred already. False if no set can follow."""
    tally, left = state.tally, state.tally.left
    state.losers[0], losers = v, 1
    for i in range(graph.starts[v], graph.starts[v + 1]):
        t = signed(graph.members[i])
        target = state.vertices[t]
        if target.count == 0:
            tally.left -= 1
            _move(state, t, tally.left)
            state.vertices[target.above].below = target.below
            state.vertices[target.below].above = target.above
        elif target.count == 1:
            owner = state.vertices[target.holders]
            owner.private -= 1
            _move(state, t, signed(owner.first) + signed(owner.private))
            if not owner.lost:
                owner.lost = 1
                state.losers[losers] = target.holders
                losers += 1
        target.count += 1
        target.holders ^= v
    tally.steps += 2 * _size(graph, v)
    state.vertices[v].first, state.vertices[v].private = tally.left, left - tally.left
    possible = True
    for i in range(losers):
        state.vertices[state.losers[i]].lost = 0
        possible = possible and _protect(graph, state, signed(state.losers[i]))
    return possible


@inlined
def release(graph: Adjacency, state: State, v: int) -> None:
    """Undo the latest `take`. What it moved out of a stretch of `undominated` lies just beyond."""
    state.tally.left += state.vertices[v].private
    state.tally.steps += _size(graph, v)
    for i in range(signed(graph.starts[v + 1]) - 1, signed(graph.starts[v]) - 1, -1):
        t = graph.members[i]
        target = state.vertices[t]
        target.count -= 1
        target.holders ^= v
        if target.count == 0:
            state.vertices[target.above].below = state.vertices[target.below].above = t
        elif target.count == 1:
            state.vertices[target.holders].private += 1


@inlined
def tightest_target(state: State) -> int:
    """One with few candidates: among those in the window, and the one of least degree."""
    best = signed(state.vertices[len(state.undominated)].below)
    for place in range(max(state.tally.left - _WINDOW, 0), state.tally.left):
        t = signed(state.undominated[place])
        best = t if state.vertices[t].options < state.vertices[best].options else best
    state.tally.steps += _WINDOW
    return best
