"""A graph that makes the SAT step of `nae-sat` exponential.

The SAT solver stops at its first model, so on satisfiable copies it visits one leaf. But it
branches on the first variable that is good enough. If an unsatisfiable *trap* is numbered last,
it meets the trap only once it has satisfied every copy, and then tries all other ways to do so.

Our trap is a K5 with a triangle on each edge. The triangles force its five vertices into
different classes, so no graph that holds it has three dominating sets, and every search is
exhaustive. With the ten tips in D it gives a clause for each edge, which no reduction removes.

Copies may have links to the K5. These lengthen their clauses, so that fewer are subsumed. Each
literal of the K5 occurs at least four times, which is more than any reduction looks for, and the
clauses of the K5's own neighbourhoods are subsumed at once. So a copy whose search leaves the
trap as it found it, an *escape*, cannot affect the next, and the escapes of the copies multiply.
"""

from itertools import combinations

from domatic.algorithms import nae_sat
from domatic.algorithms.sat import search as sat
from domatic.formats.pattern import Pattern
from domatic.hunt.leaves import FUEL, Product
from domatic.kernels.budget import UNLIMITED, Budget, Status
from domatic.kernels.jit import Tally, inlined, new_tally
from domatic.model.graph import Graph

CORE = 5

_EDGES = list(combinations(range(CORE), 2))
_SPOKES = [(end, tip) for tip, edge in enumerate(_EDGES, CORE) for end in edge]
TRAP = Graph.from_edges(CORE + len(_EDGES), _EDGES + _SPOKES)

_TIPS = (1 << TRAP.n) - (1 << CORE)
# What is left of the trap's formula once it is reduced. Hirsch keeps the clause on the whole K5.
_CLAUSES = {"lookahead": 2 * len(_EDGES), "hirsch": 2 * len(_EDGES) + 2}
_NODE_EFFORT = 200


def _note_escape(tree: sat.Tree, first: int, tally: Tally) -> None:
    if tree.tally.waiting > first:
        level = tree.parents[first]
        escaped = tree.clauses[level] == tally.clauses
        tally.escapes += escaped
        tally.latest = escaped + (tally.latest if level > 1 else 0)
        tally.most = max(tally.most, tally.latest)


_advance = nae_sat.search_loop(inlined(_note_escape))


def _step(search: nae_sat.Search, tally: Tally, exhaustive: bool, fuel: int, limit: int) -> Status:
    """`_advance` for one node, through the solver's own kernel."""
    first = search.tree.tally.waiting - 1
    status = nae_sat.advance(search, None, exhaustive, 1, limit)
    if first >= 0:
        _note_escape(search.tree, first, tally)
    return status


def escapes(
    pattern: Pattern, budget: Budget, solver: str, hardest: bool, once: bool
) -> Product | None:
    """The escapes of one copy over all its minimal dominating sets, or of the `hardest` set.

    To count `once`, it is quicker to go node by node than to compile the solver a second time.
    """
    search, size = nae_sat.new_search(pattern.graph(1), solver), pattern.part.n
    listing = search.listing
    listing.uncovered[0] = listing.available[0] = (1 << size) - 1
    listing.taken[0] = _TIPS << size
    tally = new_tally(clauses=_CLAUSES[solver], escapes=0, latest=0, most=0)
    advance = _step if once else _advance
    status = budget.run(lambda fuel: advance(search, tally, True, fuel, UNLIMITED), FUEL)
    if status is not Status.EXHAUSTED:
        return None
    effort = int(listing.tally.nodes + _NODE_EFFORT * search.tree.tally.nodes)
    if hardest:
        return Product(int(tally.most), effort, {})
    sets, escaped = int(listing.tally.sets), int(tally.escapes)
    parts = {"sets": sets, "sat": escaped / sets, "hardest_sat": int(tally.most)}
    return Product(escaped, effort, parts)
