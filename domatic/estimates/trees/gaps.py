"""The tree of `riege-rothe`, for the sampler and for memoising.

A node is a row of six sets: for each class the vertices that it does not dominate, and then for
each class the unassigned vertices that may join it.
"""

import math

from domatic.algorithms import riege_rothe
from domatic.algorithms.riege_rothe import URGENT, Search
from domatic.algorithms.vertex_sets import all_of
from domatic.estimates.guide import FloatArray
from domatic.estimates.trees.litters import KernelTree, Litter, breeding, new_child
from domatic.estimates.trees.products import FINISHED, SPOTS, Branching, stepping
from domatic.kernels.bits import WORD
from domatic.kernels.jit import inlined
from domatic.kernels.wide import WIDEST, Bits, BitsArray, members, nothing, popcount
from domatic.model.graph import Graph

# The traits: how many needs (a vertex and a class that it lacks) at least 0 to 5 vertices can meet,
# how many offers (a vertex and a class that it may join) have a gap of at least 0 to 5, and how
# many vertices are nearly critical, among all and among those with a need that none can meet.
_NEEDS, _OFFERS, _NEARLY_CRITICAL, _LOST, _LOG_NEEDS, _LOG_OFFERS, _TRAITS = (
    0,
    6,
    12,
    16,
    20,
    21,
    22,
)


@inlined
def _load(search: Search, row: BitsArray) -> None:
    """Make a row the only node."""
    for i in range(3):
        search.undominated[0, i], search.allowed[0, i] = row[i], row[3 + i]
    search.tally.waiting = 1


@inlined
def _store(search: Search, place: int, row: BitsArray) -> None:
    for i in range(3):
        row[i], row[3 + i] = search.undominated[place, i], search.allowed[place, i]


@inlined
def _seeing(closed: BitsArray, vertices: Bits) -> tuple[Bits, Bits, Bits, Bits, Bits, Bits]:
    """Entry i holds each v that has at least i of these vertices in N[v]."""
    one = two = three = four = five = empty = nothing(vertices)
    for u in members(vertices):
        five |= four & closed[u]
        four |= three & closed[u]
        three |= two & closed[u]
        two |= one & closed[u]
        one |= closed[u]
    return ~empty, one, two, three, four, five


@inlined
def _describe(closed: BitsArray, row: BitsArray, traits: FloatArray) -> None:
    lost = nothing(row[0])
    for i in range(3):
        able, gaps = _seeing(closed, row[3 + i]), _seeing(closed, row[i])
        lost |= row[i] & ~able[1]
        for least in range(6):
            traits[_NEEDS + least] += popcount(row[i] & able[least])
            traits[_OFFERS + least] += popcount(row[3 + i] & gaps[least])
    lack_one, lack_three = row[0] | row[1] | row[2], row[0] & row[1] & row[2]
    lack_two = row[0] & row[1] | row[0] & row[2] | row[1] & row[2]
    room = _seeing(closed, row[3] | row[4] | row[5])
    near = (lack_one & ~room[3], lack_one & ~room[4], lack_two & ~room[4], lack_three & ~room[5])
    for kind in range(4):
        traits[_NEARLY_CRITICAL + kind] = popcount(near[kind])
        traits[_LOST + kind] = popcount(near[kind] & lost)
    traits[_LOG_NEEDS], traits[_LOG_OFFERS] = (
        math.log1p(traits[_NEEDS]),
        math.log1p(traits[_OFFERS]),
    )


@inlined
def _bear(search: Search, node: BitsArray, litter: Litter) -> float:
    """Follow each child through its forced moves, so that the guide sees only live ones."""
    first = litter.tally.born
    _load(search, node)
    riege_rothe.expand(search, 0)
    count, nodes = search.tally.waiting, 1
    scan = 20 + popcount(node[0] | node[1] | node[2])
    litter.tally.steps += 5 * scan
    for place in range(count):
        _store(search, place, litter.children[first + place])
    for place in range(count):
        row = litter.children[first + place]
        _load(search, row)
        while riege_rothe.expand_if_urgent(search, 0) >= 0 and search.tally.waiting == 1:
            litter.tally.steps += scan
            nodes += 1
            _store(search, 0, row)
        if not search.tally.waiting:
            nodes += 1
            continue
        kept = new_child(litter, 0.0)
        for i in range(6):
            litter.children[kept, i] = row[i]
        _describe(search.closed, row, litter.traits[kept])
        litter.classes[kept] = int(litter.traits[kept, _NEEDS]) // 4
        litter.tally.steps += 50 + 4 * scan
    return float(nodes)


_breed = breeding(_bear)


def _start(n: int) -> BitsArray:
    return all_of(n).repeat(6).reshape(1, 6)


def sampled_tree(graph: Graph) -> KernelTree:
    n = graph.n
    return KernelTree(
        _breed,
        riege_rothe.new_search(graph),
        _start(n),
        traits=_TRAITS,
        most_children=3,
        depth=3 * n // 2,
        price=0.003 if n <= WORD else 0.004,
    )


@inlined
def _branch(search: Search, row: BitsArray, children: BitsArray) -> tuple[int, int]:
    """A component whose gaps are all 0 has finished: it waits until the whole node ends."""
    _load(search, row)
    choice = riege_rothe.expand(search, 0)
    if not choice.maxgap:
        return FINISHED, 0
    for place in range(search.tally.waiting):
        _store(search, place, children[place])
    by_gaps = (WIDEST + 2 - choice.maxgap) * 4 * WIDEST - choice.sumgap
    return (0 if choice.maxgap == URGENT else by_gaps) * SPOTS + choice.vertex, search.tally.waiting


RIEGE_ROTHE = Branching(stepping(_branch), riege_rothe.new_search, _start)
