"""The classes that each vertex can still have in a partition, kept consistent by propagation.

N[v] can hold all three classes only if, for each set S of classes, at least |S| of its vertices
can take a class of S (Hall's condition). Where there are exactly |S|, they must take one.
"""

from typing import NamedTuple

import numpy as np

from domatic.algorithms.partial import ALL_CLASSES
from domatic.estimates.tries.chance import ByteArray
from domatic.kernels.bits import popcount
from domatic.kernels.jit import Tally, inlined, new_tally, routine
from domatic.model.graph import Graph, IntArray

# The counts for the seven sets S share one word. `_MEETS[d]` has a 1 for each S that meets d.
_FIELD_BITS = 8
_FIELD = (1 << _FIELD_BITS) - 1
_MEETS = np.array(
    [sum(1 << _FIELD_BITS * (s - 1) for s in range(1, 8) if s & d) for d in range(8)], np.int64
)
# Adding this sets the top bit of each count that is too high to have any consequence.
_TOPS = 128 * int(_MEETS[ALL_CLASSES])
_AMPLE = _TOPS - sum(min(s.bit_count() + 1, 3) << _FIELD_BITS * (s - 1) for s in range(1, 8))

_MEMBER_TICKS = 8


class Domains(NamedTuple):
    offsets: IntArray
    members: IntArray
    classes: ByteArray  # as bits
    narrowed: IntArray  # the vertices that lost a class, oldest first
    before: ByteArray  # the classes that each of those had
    tally: Tally


def new_domains(graph: Graph) -> Domains:
    return Domains(
        graph.offsets,
        graph.members,
        np.full(graph.n, ALL_CLASSES, dtype=np.uint8),
        np.empty(3 * graph.n, dtype=np.int64),
        np.empty(3 * graph.n, dtype=np.uint8),
        new_tally(changes=0, ticks=0),
    )


@inlined
def _narrow(domains: Domains, u: int, classes: int) -> None:
    if domains.classes[u] & ~classes:
        domains.narrowed[domains.tally.changes] = u
        domains.before[domains.tally.changes] = domains.classes[u]
        domains.tally.changes += 1
        domains.classes[u] &= classes


@inlined
def _revise(domains: Domains, v: int) -> bool:
    """Apply Hall's condition to N[v], and say whether it holds."""
    around = domains.members[domains.offsets[v] : domains.offsets[v + 1]]
    domains.tally.ticks += _MEMBER_TICKS * len(around)
    counts = 0
    for u in around[:_FIELD]:
        counts += _MEETS[domains.classes[u]]
    if (counts + _AMPLE) & _TOPS == _TOPS and len(around) < _FIELD // 2:
        return True
    for wanted in range(1, ALL_CLASSES + 1):
        spare = (counts >> _FIELD_BITS * (wanted - 1) & _FIELD) - popcount(wanted)
        if spare <= 0 and len(around) > _FIELD:
            spare = -popcount(wanted)
            for u in around:
                spare += domains.classes[u] & wanted != 0
        if spare < 0:
            return False
        if spare == 0 and wanted != ALL_CLASSES:
            for u in around:
                if domains.classes[u] & wanted:
                    _narrow(domains, u, wanted)
    return True


@routine
def fix(domains: Domains, u: int, colour: int) -> bool:
    """Put u in a class, and draw the consequences. False means that no partition is left."""
    if not domains.classes[u] >> colour & 1:
        return False
    done = domains.tally.changes
    _narrow(domains, u, 1 << colour)
    while done < domains.tally.changes:
        u = domains.narrowed[done]
        done += 1
        for v in domains.members[domains.offsets[u] : domains.offsets[u + 1]]:
            if not _revise(domains, v):
                return False
    return True


@inlined
def widen_to(domains: Domains, changes: int) -> None:
    """Undo the newest changes until `changes` are left."""
    while domains.tally.changes > changes:
        domains.tally.changes -= 1
        newest = domains.tally.changes
        domains.classes[domains.narrowed[newest]] = domains.before[newest]
