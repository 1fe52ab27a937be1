"""List the minimal dominating sets in time 1.7697^n and polynomial space.

Fomin, Grandoni, Pyatkin and Stepanov (ISAAC 2005) list the minimal set covers of the universe V
by the sets N[v]. Each search node applies the first of eight rules that fits. The branches of a
rule are disjoint, so no cover comes twice; a leaf is a cover, and is kept if it is minimal.

The order and the conditions of the rules follow the paper as recalled. The branchings of rules
4 and 7 are our own, and satisfy the paper's recurrences under its weights.

The unit of work is one search node, leaves included.
"""

from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import Any, NamedTuple

from domatic.algorithms.vertex_sets import all_of, closed_sets
from domatic.errors import InputError
from domatic.kernels.bits import WORD, members_of
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.kernels.wide import (
    Bits,
    BitsArray,
    lowest,
    members,
    new_sets,
    nothing,
    only,
    popcount,
    without_lowest,
)
from domatic.model.contract import Finding, Request
from domatic.model.graph import Graph

_BATCH = 4096  # sets handed to Python at a time


class Rule(IntEnum):
    """The rules in the order in which they are tried, then the two kinds of leaf."""

    ONLY_SET = 0
    ONLY_SINGLETONS = 1
    SIZE_FIVE = 2
    SIZE_FOUR = 3
    TWO_SETS = 4
    SIZE_THREE = 5
    NESTED_PAIR = 6
    EDGES = 7
    COVERED = 8
    DEAD = 9


class Cover(NamedTuple):
    """A search node. Vertex v names both an element and the set N[v] of uncovered elements.

    As the graph is undirected, the sets that hold element u are `closed[u] & available`.
    """

    uncovered: Bits
    available: Bits
    taken: Bits


class Search(NamedTuple):
    """The graph, and the stack of nodes still to visit, one array for each field of `Cover`."""

    closed: BitsArray
    uncovered: BitsArray
    available: BitsArray
    taken: BitsArray
    tally: Tally


class Survey(NamedTuple):
    """What one pass over the available sets tells the rules."""

    nonempty: Bits
    largest: int
    largest_size: int
    in_one: Bits  # the elements in at least one set; likewise the next two
    in_two: Bits
    in_three: Bits
    in_non_singleton: Bits


class Visit(NamedTuple):
    """A node just visited. Its rule applied to `subject`, and its children wait from `first` on."""

    node: Cover
    rule: Rule
    subject: int
    first: int
    minimal: bool  # whether it is a leaf, and `node.taken` a minimal dominating set


def new_search(graph: Graph) -> Search:
    """A search that stands at its root."""
    n, closed = graph.n, closed_sets(graph)
    # Each of at most n levels leaves at most D siblings waiting.
    uncovered, available, taken = new_sets((3, n * graph.max_degree + 2), n)
    uncovered[:1] = available[:1] = all_of(n)
    return Search(closed, uncovered, available, taken, new_tally(waiting=1, nodes=0, sets=0))


@inlined
def push(search: Search, cover: Cover) -> None:
    top = search.tally.waiting
    search.uncovered[top], search.available[top], search.taken[top] = cover
    search.tally.waiting = top + 1


@inlined
def node_at(search: Search, place: int) -> Cover:
    return Cover(search.uncovered[place], search.available[place], search.taken[place])


@inlined
def _take(closed: BitsArray, cover: Cover, x: int) -> Cover:
    chosen = only(x, cover.taken)
    return Cover(cover.uncovered & ~closed[x], cover.available & ~chosen, cover.taken | chosen)


@inlined
def _discard(cover: Cover, sets: Bits) -> Cover:
    return Cover(cover.uncovered, cover.available & ~sets, cover.taken)


@inlined
def _survey(closed: BitsArray, cover: Cover) -> Survey:
    nonempty = in_one = in_two = in_three = in_non_singleton = empty = nothing(cover.taken)
    largest = largest_size = 0
    for x in members(cover.available):
        elements = closed[x] & cover.uncovered
        size = popcount(elements)
        nonempty |= only(x, empty) if size else empty
        in_non_singleton |= elements if size > 1 else empty
        in_three |= in_two & elements
        in_two |= in_one & elements
        in_one |= elements
        if size > largest_size:
            largest, largest_size = x, size
    return Survey(nonempty, largest, largest_size, in_one, in_two, in_three, in_non_singleton)


@inlined
def _pair_around_another_set(closed: BitsArray, cover: Cover) -> int:
    """A set of size 2 that contains or equals another set, or -1."""
    for x in members(cover.available):
        pair = closed[x] & cover.uncovered
        if popcount(pair) != 2:
            continue
        meeting = closed[lowest(pair)] | closed[lowest(without_lowest(pair))]
        for y in members(meeting & cover.available & ~only(x, pair)):
            if not closed[y] & cover.uncovered & ~pair:
                return x
    return -1


@inlined
def _rarest_element(closed: BitsArray, cover: Cover) -> int:
    rarest, least = -1, len(closed) + 1
    for u in members(cover.uncovered):
        frequency = popcount(closed[u] & cover.available)
        if frequency < least:
            rarest, least = u, frequency
    return rarest


@inlined
def _choose_rule(closed: BitsArray, cover: Cover, survey: Survey) -> tuple[Rule, int]:
    """The first rule that applies, in the order the 1.7697^n analysis needs.

    With it comes the element or the set that it applies to.
    """
    uncovered = cover.uncovered
    if uncovered & ~survey.in_one:
        return Rule.DEAD, -1
    if uncovered & ~survey.in_two:
        return Rule.ONLY_SET, lowest(uncovered & ~survey.in_two)
    if uncovered & ~survey.in_non_singleton:
        return Rule.ONLY_SINGLETONS, lowest(uncovered & ~survey.in_non_singleton)
    if survey.largest_size >= 5:
        return Rule.SIZE_FIVE, survey.largest
    if survey.largest_size == 4:
        return Rule.SIZE_FOUR, survey.largest
    if uncovered & ~survey.in_three:
        return Rule.TWO_SETS, lowest(uncovered & ~survey.in_three)
    if survey.largest_size == 3:
        return Rule.SIZE_THREE, survey.largest
    pair = _pair_around_another_set(closed, cover)
    if pair >= 0:
        return Rule.NESTED_PAIR, pair
    return Rule.EDGES, _rarest_element(closed, cover)


@inlined
def branch_on_set(search: Search, cover: Cover, x: int) -> None:
    """Discard X; take X. Branches are pushed last to first, here and below."""
    push(search, _take(search.closed, cover, x))
    push(search, _discard(cover, only(x, cover.taken)))


@inlined
def _branch_on_two_sets(search: Search, cover: Cover, u: int) -> None:
    """Take the larger set X of the two that hold u; discard X and take the other."""
    closed = search.closed
    holders = closed[u] & cover.available
    x, y = lowest(holders), lowest(without_lowest(holders))
    if popcount(closed[x] & cover.uncovered) < popcount(closed[y] & cover.uncovered):
        x, y = y, x
    push(search, _take(closed, _discard(cover, only(x, cover.taken)), y))
    push(search, _take(closed, cover, x))


@inlined
def _branch_on_element(search: Search, cover: Cover, u: int) -> None:
    """For each set Xi that holds u, discard X1..X(i-1) and take Xi.

    This is rule 7. It is rule 0 too, and rule 1, where taking one singleton empties the others.
    """
    earlier = search.closed[u] & cover.available
    while earlier:
        x = lowest(earlier)
        earlier = without_lowest(earlier)
        push(search, _take(search.closed, _discard(cover, earlier), x))


@inlined
def _expand(search: Search, node: Cover) -> tuple[Rule, int]:
    """Push the children of a node, and say which rule made them, and on what."""
    if not node.uncovered:
        return Rule.COVERED, -1
    survey = _survey(search.closed, node)
    cover = Cover(node.uncovered, survey.nonempty, node.taken)
    rule, subject = _choose_rule(search.closed, cover, survey)
    if rule in (Rule.ONLY_SET, Rule.ONLY_SINGLETONS, Rule.EDGES):
        _branch_on_element(search, cover, subject)
    elif rule == Rule.TWO_SETS:
        _branch_on_two_sets(search, cover, subject)
    elif rule != Rule.DEAD:
        branch_on_set(search, cover, subject)
    return rule, subject


@inlined
def covered_twice(closed: BitsArray, taken: Bits) -> Bits:
    once = twice = nothing(taken)
    for x in members(taken):
        twice |= once & closed[x]
        once |= closed[x]
    return twice


@inlined
def is_minimal(closed: BitsArray, taken: Bits) -> bool:
    """Whether each taken set has an element of its own, in the original instance."""
    twice = covered_twice(closed, taken)
    for x in members(taken):  # noqa: SIM110 (numba has no generator expressions)
        if not closed[x] & ~twice:
            return False
    return True


@inlined
def visit(search: Search) -> Visit:
    """Replace the next node by its children. Runs, audits and estimates all branch through here."""
    tally = search.tally
    tally.waiting -= 1
    tally.nodes += 1
    first = tally.waiting
    node = node_at(search, first)
    rule, subject = _expand(search, node)
    minimal = rule == Rule.COVERED and is_minimal(search.closed, node.taken)
    if minimal:
        tally.sets += 1
    return Visit(node, rule, subject, first, minimal)


def search_loop(observe: Callable[[Search, Visit, Any], bool]) -> Callable[..., Status]:
    """The search as a kernel. `observe` sees each visit, keeps its notes, and may ask to pause."""

    @kernel
    def advance(search: Search, notes: Any, fuel: int, limit: int) -> Status:
        for _ in range(fuel):
            if not search.tally.waiting:
                return Status.EXHAUSTED
            if search.tally.nodes >= limit:
                return Status.OUT_OF_WORK
            if observe(search, visit(search), notes):
                break
        return Status.PAUSED

    return advance


@inlined
def _collect(search: Search, visited: Visit, batch: BitsArray) -> bool:
    """Fill `batch` round and round, pausing at its end. An empty batch means "only count"."""
    if not (visited.minimal and len(batch)):
        return False
    place: int = (search.tally.sets - 1) % _BATCH
    batch[place] = visited.node.taken
    return place == _BATCH - 1


advance = search_loop(_collect)


class MinimalDominatingSets:
    """The minimal dominating sets of a graph with at least one vertex, as a stream."""

    def __init__(self, graph: Graph, request: Request) -> None:
        if graph.n > WORD:
            raise InputError(f"listing takes at most {WORD} vertices, not {graph.n:,}")
        self._search = new_search(graph)
        self._budget = request.budget

    def _slices(self, batch: BitsArray) -> Iterator[Status]:
        limit = self._budget.work
        return self._budget.slices(lambda fuel: advance(self._search, batch, fuel, limit))

    def __iter__(self) -> Iterator[list[int]]:
        batch = new_sets(_BATCH, WORD)
        tally, given = self._search.tally, 0
        for _ in self._slices(batch):
            yield from map(members_of, batch[given % _BATCH :][: tally.sets - given].tolist())
            given = tally.sets

    def count(self) -> Finding:
        *_, status = self._slices(new_sets(0, WORD))
        tally = self._search.tally
        return Finding(int(tally.nodes), stopped=status.stop, counters={"sets": int(tally.sets)})
