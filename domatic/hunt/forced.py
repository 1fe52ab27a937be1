"""The base that a named family provably forces. hunt/laws.py has the argument."""

from domatic.algorithms import table1
from domatic.formats.pattern import Pattern
from domatic.hunt.proof import Proof
from domatic.kernels.budget import Budget
from domatic.model.families import find_family
from domatic.model.parameters import Values, resolve
from domatic.solving.instances import family_values
from domatic.solving.registry import BY_NAME

_PROOF_SECONDS = 60.0  # a part that takes longer is no small part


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
    from domatic.hunt.laws import laws_of  # needs numba, which most reports do without

    pattern = Pattern.of(**found.as_repeating(**values))
    for law in laws_of(algorithm, measure, options, once=True):
        budget = Budget.starting_now(None, _PROOF_SECONDS)
        if law.covers(pattern) and (product := law.count(pattern, budget)) and product.factor:
            return law.proof(pattern, product)
    return None


def _star_chain(degree: int) -> Proof:
    base = table1.branching_base(degree)
    branches = round(base**degree)
    return Proof(base, f"each star of {degree} vertices multiplies the leaves by {branches:,}", 1)
