"""From a family, a size and a seed to one graph, on request with a given answer for k = 3."""

from typing import Any

from domatic.errors import InputError
from domatic.model.families import Family, NoSuchSize
from domatic.model.graph import Graph, check_size
from domatic.model.parameters import Parameter, Values, resolve
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

ANSWER = Parameter(
    "answer",
    str,
    "any",
    "keep only graphs with (yes) or without (no) three dominating sets",
    choices=("any", "yes", "no"),
)

# Enough for an answer that one graph in 200 has to be missed once in 20,000 requests.
_MOST_DRAWS = 2000


def family_values(family: Family, given: Values) -> dict[str, Any]:
    """The checked value of every parameter of the family, and of `answer`."""
    return resolve((*family.parameters, ANSWER), given, f"parameter of {family.name}")


def has_three_sets(graph: Graph, timeout: float | None = None) -> bool | None:
    """The exact answer, or None if the time runs out first."""
    answer = Task(find_algorithm("auto"), 3, timeout).solve(graph).answer
    return None if answer == "unknown" else answer == "yes"


def generate(family: Family, n: int, seed: int, given: Values) -> Graph:
    """The first of the seed's draws that has the wanted answer. Any exact solver picks the same."""
    if n < 0:
        raise InputError(f"n must be at least 0, not {n}")
    check_size(n)
    values = family_values(family, given)
    wanted = values.pop("answer")
    for draw in range(_MOST_DRAWS if family.random else 1):
        graph = family.graph(n, seed + (draw << 64), values)
        if wanted == "any" or has_three_sets(graph) == (wanted == "yes"):
            return graph
    raise NoSuchSize(f"found no {family.name} graph on {n} vertices whose answer is {wanted}")
