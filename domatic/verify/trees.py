"""No k disjoint dominating sets, by following a tree of cases to a contradiction in each leaf.

Each sensor has a *domain*, the classes that it may still be in, as the bits of a word. A node
names a sensor and a class: in its first subtree the sensor is in that class, and in its second it
is not. Classes that no first subtree on the way down has named are interchangeable, so if the
class is one of those, the second subtree excludes them all.

A sensor that sees one target only is a *spare*. It can supply any one class to that target, so it
is counted and otherwise left out.
"""

from typing import NamedTuple

import numpy as np

from domatic.kernels.jit import inlined, kernel
from domatic.verify.fields import Fault, Numbers
from domatic.verify.machine import Rows, flat_rows, interruptibly, ones, transposed, zeros

MOST_CLASSES = 62


class _State(NamedTuple):
    row_starts: Numbers
    rows: Numbers  # the sensors of each target, but for its spares
    column_starts: Numbers
    columns: Numbers  # the targets of each sensor
    spares: Numbers
    domain: Numbers
    trail: Numbers  # rows of a sensor and the domain that it had
    waiting: Numbers  # a ring of the targets to look at
    is_waiting: Numbers
    second: Numbers  # the subtrees to come: rows of trail length, named, sensor and its domain
    counts: Numbers


_CHANGES, _HEAD, _TAIL = range(3)  # in `counts`


@inlined
def _look_again(s: _State, t: int) -> None:
    if not s.is_waiting[t]:
        s.is_waiting[t] = 1
        s.waiting[s.counts[_TAIL] & (len(s.waiting) - 1)] = t
        s.counts[_TAIL] += 1


@inlined
def _restrict(s: _State, v: int, classes: int) -> bool:
    """Keep only these classes for v. False if none is left."""
    if s.domain[v] & ~classes:
        s.trail[s.counts[_CHANGES], 0], s.trail[s.counts[_CHANGES], 1] = v, s.domain[v]
        s.counts[_CHANGES] += 1
        s.domain[v] &= classes
        for t in s.columns[s.column_starts[v] : s.column_starts[v + 1]]:
            _look_again(s, t)
    return bool(s.domain[v])


@inlined
def _deduce(s: _State, t: int, k: int) -> bool:
    """Restrict domains as target t requires. False if it cannot see all k classes."""
    sensors, missing = s.rows[s.row_starts[t] : s.row_starts[t + 1]], (1 << k) - 1
    for v in sensors:
        if ones(s.domain[v]) == 1:
            missing &= ~s.domain[v]
    needed = ones(missing) - s.spares[t]
    offered = offered_twice = suppliers = 0
    for v in sensors:
        offered_twice |= offered & s.domain[v]
        offered |= s.domain[v] & missing
        suppliers += s.domain[v] & missing != 0
    if suppliers < needed or ones(offered) < needed:
        return False
    for v in sensors:
        # If every supplier is needed, each must supply a missing class.
        if suppliers == needed and s.domain[v] & missing:
            _restrict(s, v, missing)
        # If every class on offer is needed, a sensor must supply any that it alone offers.
        own = s.domain[v] & offered & ~offered_twice
        if ones(offered) == needed and own:
            if ones(own) > 1:
                return False
            _restrict(s, v, own)
    return True


@inlined
def _settle(s: _State, k: int, possible: bool) -> bool:
    """Deduce until no target waits. False after a contradiction."""
    while s.counts[_HEAD] < s.counts[_TAIL]:
        t = s.waiting[s.counts[_HEAD] & (len(s.waiting) - 1)]
        s.counts[_HEAD] += 1
        s.is_waiting[t] = 0
        possible = possible and _deduce(s, t, k)
    return possible


@kernel
def _follow(s: _State, k: int, nodes: Numbers) -> bool:
    """Whether `nodes` is a whole tree with a contradiction at or above each leaf."""
    for t in range(len(s.spares)):
        _look_again(s, t)
    possible = True
    place = depth = named = 0
    while True:
        if _settle(s, k, possible):
            if place == len(nodes) or nodes[place] == 0 or depth == len(s.second):
                return False
            v, chosen = (nodes[place] - 1) // k, 1 << (nodes[place] - 1) % k
            place += 1
            later = s.second[depth]
            later[0], later[1], later[2] = s.counts[_CHANGES], named, v
            later[3] = ~chosen if chosen & named else named
            depth += 1
            named |= chosen
            possible = _restrict(s, v, chosen)
            continue
        subtrees = 1  # nothing below a contradiction needs checking
        while subtrees and place < len(nodes):
            subtrees += 1 if nodes[place] else -1
            place += 1
        if subtrees or not depth:
            return subtrees == 0 and place == len(nodes)
        depth -= 1
        later = s.second[depth]
        while s.counts[_CHANGES] > later[0]:
            s.counts[_CHANGES] -= 1
            s.domain[s.trail[s.counts[_CHANGES], 0]] = s.trail[s.counts[_CHANGES], 1]
        named = later[1]
        possible = _restrict(s, later[2], later[3])


def check_tree(rows: Rows, n: int, k: int, nodes: Numbers) -> None:
    """`nodes` is the tree, depth first: 0 for a leaf, and 1 + v*k + c for sensor v and class c."""
    if k > MOST_CLASSES:
        raise Fault(f"a tree can refute at most {MOST_CLASSES} sets")
    columns, m = transposed(rows, n), len(rows)
    others = [[v for v in row if len(columns[v]) > 1] for row in rows]
    state = _State(
        *flat_rows(others),
        *flat_rows(columns),
        spares=np.array([len(a) - len(b) for a, b in zip(rows, others, strict=True)], np.int64),
        domain=np.full(n, (1 << k) - 1, dtype=np.int64),
        trail=zeros(n * k, 2),  # each change takes at least one class from a domain
        waiting=zeros(1 << m.bit_length()),
        is_waiting=zeros(m),
        second=zeros(n, 4),
        counts=zeros(3),
    )
    if not interruptibly(_follow, state, k, nodes):
        raise Fault(f"the proof's tree does not rule out {k} sets")
