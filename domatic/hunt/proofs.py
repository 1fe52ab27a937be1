"""Bases that one copy proves.

Our branching algorithms take the first rule that fits, and break ties by the vertices' numbers.
So on a disjoint union each component goes through its own tree, whatever the others do, and the
leaves of the union are all the combinations of their leaves. If one copy of a graph on g vertices
has L leaves, t copies have L^t, and the base is at least L^(1/g).

The SAT step of `nae-sat` stops at its first model, so by itself it visits one leaf. But it
branches on the first variable that is good enough, and so meets an unsatisfiable *trap* at the
end only after it has satisfied all the copies. It then tries every other way to satisfy them.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from domatic.algorithms import table1
from domatic.formats.pattern import Pattern
from domatic.hunt import leaves
from domatic.hunt.leaves import TRAPS, Product
from domatic.kernels.bits import WORD
from domatic.kernels.budget import Budget
from domatic.model.families import find_family
from domatic.model.graph import Graph
from domatic.model.parameters import Values, resolve
from domatic.solving.instances import family_values
from domatic.solving.registry import BY_NAME

_PROOF_SECONDS = 60.0  # a part that takes longer is no small part


@dataclass(frozen=True)
class Proof:
    """The work is at least base^n, up to a constant factor.

    `factors` splits the base of `nae-sat`: `sets` times `sat` is the base of its SAT nodes,
    `listing` that of its listing, and `hardest_sat` that of its hardest single formula.
    """

    base: float
    argument: str
    factors: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Law:
    """`count` gives the factor of a graph, in the `unit`. The copies need the graph `beside`."""

    count: Callable[[Graph, Budget], Product | None]
    unit: str
    beside: Graph | None = None

    @property
    def most_vertices(self) -> int:
        return WORD - (self.beside.n if self.beside else 0) - 2

    def proof(self, product: Product, size: int) -> Proof:
        bases = {name: count ** (1 / size) for name, count in product.parts.items()}
        base = product.factor ** (1 / size)
        if "hardest" in bases:
            bases |= {"sat": base / bases["sets"], "hardest_sat": bases.pop("hardest")}
        argument = (
            f"one copy of {size} vertices has {product.factor:,} {self.unit}, "
            "and those of disjoint copies multiply"
        )
        return Proof(base, argument, bases)


def law_of(algorithm: str, measure: str, options: Values, trapped: bool = True) -> Law | None:
    """What multiplies for this algorithm, if we know. `options` are complete."""
    if measure in ("count", "sets"):
        listed = algorithm == "fgps" or (algorithm == "nae-sat" and options["exhaustive"])
        return Law(leaves.of_sets, "minimal dominating sets") if listed else None
    if algorithm == "nae-sat" and trapped and measure in ("work", "sat_nodes"):
        count = partial(leaves.of_formulas, solver=options["sat"])
        return Law(count, "SAT leaves that reach the trap", TRAPS[options["sat"]].graph)
    if measure not in ("work", "listing_nodes"):
        return None
    if algorithm == "fgps" or (algorithm == "nae-sat" and options["exhaustive"]):
        return Law(leaves.of_listing, "leaves in the listing")
    if algorithm == "lawler":
        return Law(leaves.of_all_listings, "leaves in its listings")
    if algorithm == "riege-rothe" and options["exhaustive"]:
        return Law(leaves.of_gaps, "nodes on one cut through its tree")
    return None


def prove(algorithm: str, pattern: Pattern, options: Values, measure: str) -> Proof | None:
    if pattern.join != "copies" or pattern.ties or pattern.order != "copy":
        return None
    fixed = pattern.fixed and pattern.fixed.digest()
    for trapped in (True, False):
        law = law_of(algorithm, measure, options, trapped)
        if law and (not law.beside or law.beside.digest() == fixed):
            if pattern.part.n > law.most_vertices:
                return None
            product = law.count(pattern.part, Budget.starting_now(None, _PROOF_SECONDS))
            if product is None or product.factor:
                return product and law.proof(product, pattern.part.n)
    return None


def proved_base(
    algorithm: str,
    family: str,
    parameters: Values | None = None,
    options: Values | None = None,
    measure: str = "work",
) -> Proof | None:
    """The base that a family provably forces on one of our algorithms, or None."""
    if algorithm not in BY_NAME:
        return None
    found = find_family(family)
    values = family_values(found, parameters or {})
    del values["answer"]
    options = resolve(BY_NAME[algorithm].parameters, options or {}, f"option of {algorithm}")
    if (algorithm, family, measure) == ("degree-branch", "star-chain", "work"):
        return _star_chain(values["degree"]) if options["exhaustive"] else None
    if found.as_repeating is None:
        return None
    return prove(algorithm, Pattern.of(**found.as_repeating(**values)), options, measure)


def _star_chain(degree: int) -> Proof:
    base = table1.branching_base(degree)
    branches = round(base**degree)
    return Proof(base, f"each star assigns {degree} vertices, in {branches:,} ways that all go on")
