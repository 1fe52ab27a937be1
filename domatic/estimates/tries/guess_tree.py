"""The exact chance that a try of `degree-random` succeeds on a connected graph.

Every run of random choices is followed, until no partition agrees with it. What is left to do
depends only on the open sets and the open neighbours, whatever the classes are called, so the
chance from each such state is remembered under a 64-bit hash. On a chain or ring the states are
few, and any size is in reach.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.algorithms.degree_random import draw, next_choice
from domatic.algorithms.partial import (
    ALL_CLASSES,
    UNASSIGNED,
    Partial,
    assign,
    new_partial,
    undo_to,
)
from domatic.estimates.tries.chance import (
    LEAST_CHANCE,
    NO_PARTITION,
    Chance,
    FloatArray,
    Purse,
    Untrusted,
)
from domatic.estimates.tries.domains import Domains, fix, new_domains, widen_to
from domatic.kernels.bits import lowest, without_lowest
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.graph import Graph, IntArray

Hashes = NDArray[np.uint64]

_FRAME = np.dtype(
    [("choice", "i8"), ("assigned", "i8"), ("changes", "i8"), ("key", "u8"), ("sum", "f8")],
    align=True,
)
_FIRST_SLOTS, _MOST_SLOTS = 2**12, 2**22
_SLOTS_PER_STATE = 8  # a state that loses its slot to another is worked out again
_TRIAL_SHARE = 0.15
_FIRST_STARTS_COST = 4  # times the average, as later ones meet more states that are known
_SLICE_TICKS = 2_000_000
_CHOICE_TICKS, _ASSIGN_TICKS, _KEY_TICKS = 40, 200, 4


class Tree(NamedTuple):
    partial: Partial
    domains: Domains
    candidates: IntArray
    frames: NDArray[np.void]  # for each state on the path, its next choice and its sum so far
    salt: Hashes  # two random numbers for each vertex
    keys: Hashes
    chances: FloatArray
    tally: Tally


@inlined
def _mixed(word: np.uint64) -> np.uint64:
    word = (word ^ (word >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
    return word ^ (word >> np.uint64(29))


@inlined
def _key(partial: Partial, salt: Hashes) -> np.uint64:
    first = second = third = neighbours = np.uint64(1)
    for v, open_sets in enumerate(partial.open_sets):
        if not open_sets:
            continue
        first += salt[v, 0] * np.uint64(open_sets & 1)
        second += salt[v, 0] * np.uint64(open_sets >> 1 & 1)
        third += salt[v, 0] * np.uint64(open_sets >> 2)
        if open_sets != ALL_CLASSES:
            for u in partial.members[partial.offsets[v] : partial.offsets[v + 1]]:
                neighbours += salt[u, 1] * np.uint64(partial.colours[u] == UNASSIGNED)
    return _mixed(first) + _mixed(second) + _mixed(third) + neighbours


@inlined
def _choose(tree: Tree, classes: int, count: int, choice: int) -> bool:
    """Make the choice of that number, and say whether a partition may still agree."""
    while classes:
        choice, chosen = choice // count, choice % count
        u = draw(tree.candidates, count, chosen)
        if not fix(tree.domains, u, lowest(classes)):
            return False
        assign(tree.partial, u, lowest(classes))
        tree.tally.ticks += _ASSIGN_TICKS
        classes, count = without_lowest(classes), count - 1
    return True


@inlined
def _slot(tree: Tree, key: np.uint64) -> np.uint64:
    return key & np.uint64(len(tree.keys) - 1)


@inlined
def _enter(tree: Tree) -> None:
    """Add the chance from the state just reached to its parent's sum, or descend to find it."""
    parent = tree.frames[tree.tally.depth]
    if not tree.partial.tally.open_sets:
        parent["sum"] += 1
        return
    key = _key(tree.partial, tree.salt)
    tree.tally.ticks += _KEY_TICKS * len(tree.candidates)
    if tree.keys[_slot(tree, key)] == key:
        parent["sum"] += tree.chances[_slot(tree, key)]
        return
    tree.tally.depth += 1
    frame = tree.frames[tree.tally.depth]
    frame["choice"], frame["key"], frame["sum"] = 0, key, 0
    frame["assigned"], frame["changes"] = tree.partial.tally.assigned, tree.domains.tally.changes


@inlined
def _leave(tree: Tree, choices: int) -> None:
    frame = tree.frames[tree.tally.depth]
    # A chance must not underflow to 0, which would say that there is no partition.
    chance = max(frame["sum"] / choices, LEAST_CHANCE / 1e10) if frame["sum"] else 0.0
    tree.keys[_slot(tree, frame["key"])] = frame["key"]
    tree.chances[_slot(tree, frame["key"])] = chance
    tree.tally.states += 1
    tree.tally.depth -= 1
    tree.frames[tree.tally.depth]["sum"] += chance


@kernel
def _advance(tree: Tree, ticks: int, most_states: int) -> Status:
    """Search on. Frame 0 only receives the result."""
    tally = tree.tally
    tally.ticks = tree.domains.tally.ticks = 0
    while tally.depth:
        if tally.ticks + tree.domains.tally.ticks >= ticks or tally.states >= most_states:
            return Status.PAUSED
        frame = tree.frames[tally.depth]
        undo_to(tree.partial, frame["assigned"])
        widen_to(tree.domains, frame["changes"])
        classes, count = next_choice(tree.partial, tree.candidates)
        choices = count * (count - 1) if without_lowest(classes) else count
        tally.ticks += _CHOICE_TICKS + count
        if frame["choice"] == choices:
            _leave(tree, choices)
            continue
        frame["choice"] += 1
        if _choose(tree, classes, count, frame["choice"] - 1):
            _enter(tree)
    return Status.EXHAUSTED


def _is_promising(tree: Tree, purse: Purse) -> bool:
    """Whether enough of the starting vertices are done for the part of the purse that is spent."""
    spent = purse.ticks / (purse.ticks + purse.ticks_to_plan + 1)
    done = max(tree.frames[1]["choice"] - 1, 0) / len(tree.candidates)
    return bool(spent <= _TRIAL_SHARE + _FIRST_STARTS_COST * done)


def exact_chance(graph: Graph, purse: Purse) -> Chance | None:
    """The chance that a try succeeds, unless the purse is too small."""
    tree = Tree(
        new_partial(graph),
        new_domains(graph),
        np.empty(graph.n, dtype=np.int64),
        np.zeros(graph.n + 2, dtype=_FRAME),
        np.random.PCG64(0).random_raw((graph.n, 2)),
        np.zeros(_FIRST_SLOTS, dtype=np.uint64),
        np.zeros(_FIRST_SLOTS),
        new_tally(depth=1, states=0, ticks=0),
    )
    while purse.affords() and _is_promising(tree, purse):
        slots = len(tree.keys)
        most_states = slots // _SLOTS_PER_STATE if slots < _MOST_SLOTS else 2**62
        status = _advance(tree, min(_SLICE_TICKS, purse.ticks_left), most_states)
        purse.pay(tree.tally.ticks + tree.domains.tally.ticks)
        if status == Status.EXHAUSTED:
            if not tree.frames[0]["sum"]:
                raise Untrusted(NO_PARTITION)
            return Chance.exactly(float(tree.frames[0]["sum"]), "all runs of random choices")
        if tree.tally.states >= most_states:
            # A key's new slot is one of the four copies of its old one.
            tree = tree._replace(keys=np.tile(tree.keys, 4), chances=np.tile(tree.chances, 4))
    return None
