"""Bases that one copy proves.

Our branching algorithms take the first rule that fits, and break ties by the vertices' numbers.
So on a disjoint union each component goes through its own tree, whatever the others do, and the
leaves of the union are all the combinations of their leaves. If one copy of a graph on g vertices
has L leaves, t copies have L^t, and the base is at least L^(1/g). hunt/trap.py carries this over
to the SAT step of `nae-sat`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from domatic.estimates.tries import hitting
from domatic.formats.pattern import Pattern
from domatic.hunt import leaves, trap
from domatic.hunt.leaves import Product
from domatic.hunt.proof import Proof
from domatic.kernels.bits import WORD
from domatic.kernels.budget import Budget
from domatic.model.graph import Graph
from domatic.model.parameters import Values

_COLOURING_EFFORT = 100


@dataclass(frozen=True)
class Law:
    """`count` gives the factor, in the `unit`, by which each copy of a part multiplies the work.

    The copies need the graph `fixed` after them, and may have links to its first `hub` vertices.
    """

    count: Callable[[Pattern, Budget], Product | None]
    unit: str
    fixed: Graph | None = None
    hub: int = 0
    most_vertices: int = WORD - 2
    is_listing: bool = False  # whether the factor is the leaves or the sets of one run of fgps

    @property
    def joins(self) -> tuple[str, ...]:
        return ("copies", "hub") if self.hub else ("copies",)

    def covers(self, pattern: Pattern) -> bool:
        if pattern.join not in self.joins or pattern.part.n > self.most_vertices or pattern.ties:
            return False
        if self.fixed is None:
            return pattern.fixed is None
        same = pattern.fixed is not None and pattern.fixed.digest() == self.fixed.digest()
        return same and pattern.order == "copy" and all(v < self.hub for _, v in pattern.links)

    def proof(self, pattern: Pattern, product: Product) -> Proof:
        size = pattern.part.n
        base = product.factor ** (1 / size)
        bases = {name: count ** (1 / size) for name, count in product.parts.items()}
        factor = f"{round(product.factor, 2):,}"
        argument = f"each copy of {size} vertices multiplies the {self.unit} by {factor}"
        return Proof(base, argument, pattern.size(0), bases)


def _alone(count: Callable[[Graph, Budget], Product | None], unit: str, **facts: Any) -> Law:
    return Law(lambda pattern, budget: count(pattern.part, budget), unit, None, **facts)


def _of_walks(part: Graph, budget: Budget) -> Product:
    base = hitting.copies_base(part) if part.min_degree > 1 else None
    return Product((base or 0) ** part.n, _COLOURING_EFFORT * 3**part.n, {})


def _of_splits(part: Graph, budget: Budget) -> Product | None:
    """The work of `moebius`, which has none where a vertex of low degree decides the answer."""
    subsets = np.arange(1 << part.n)
    for closed in part.masks():
        inside = subsets & closed
        subsets = subsets[(inside != 0) & (inside != closed)]
    return Product(len(subsets) * (part.min_degree > 1), 1 << part.n, {})


def _of_trap(solver: str, hardest: bool, once: bool) -> Law:
    """Hirsch's rules keep subsumed clauses, so links would tie the copies together."""
    unit = "leaves of one formula's SAT search" if hardest else "leaves of the SAT searches"
    count = partial(trap.escapes, solver=solver, hardest=hardest, once=once)
    hub = trap.CORE if solver == "lookahead" else 0
    return Law(count, unit, trap.TRAP, hub, WORD - 1 - trap.TRAP.n)


def laws_of(algorithm: str, measure: str, options: Values, once: bool = False) -> list[Law]:
    """What multiplies for one of our algorithms, the strongest first. `options` are complete."""
    laws, whole = [], options.get("exhaustive", True)
    if algorithm == "nae-sat" and measure in ("work", "sat_nodes", "sat"):
        laws.append(_of_trap(options["sat"], measure == "sat", once))
    if algorithm in ("fgps", "nae-sat") and whole:
        if measure in ("count", "sets"):
            laws.append(
                _alone(leaves.of_sets, "number of minimal dominating sets", is_listing=True)
            )
        if measure in ("work", "listing_nodes"):
            laws.append(_alone(leaves.of_listing, "leaves of the listing", is_listing=True))
    if (algorithm, measure) == ("lawler", "work"):
        laws.append(_alone(leaves.of_all_listings, "leaves of the listings"))
    if (algorithm, measure) == ("riege-rothe", "work") and whole:
        laws.append(_alone(leaves.of_gaps, "nodes on one cut through the tree"))
    if (algorithm, measure) == ("moebius", "work"):
        laws.append(
            _alone(_of_splits, "sets that dominate, as their complements do,", most_vertices=20)
        )
    if (algorithm, measure) == ("schoening", "work"):
        unit = "expected tries, by Cramer's theorem,"
        laws.append(_alone(_of_walks, unit, most_vertices=hitting.MOST_VERTICES))
    # Hirsch's resolution decides the formulas of small parts without a branching.
    return laws[::-1] if options.get("sat") == "hirsch" else laws
