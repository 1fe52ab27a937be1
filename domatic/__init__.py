"""Exact algorithms for the domatic number, and a harness that measures them.

The names in `__all__` are the whole public Python interface; every submodule is internal.
They load on first use, so that `domatic --help` imports neither numpy nor numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from domatic.api import (
        domatic_number,
        estimate_work,
        generate_graph,
        is_domatic_partition,
        load_study,
        measure,
        minimal_dominating_sets,
        solve,
    )
    from domatic.errors import DomaticError
    from domatic.estimates.result import WorkEstimate
    from domatic.formats.graphs import read_graph
    from domatic.hunt.worst_case import WorstCase, find_worst_case
    from domatic.model.search_tree import SearchTree
    from domatic.report.study_results import StudyResults
    from domatic.solving.task import Solution
    from domatic.study.growth import GrowthFit, fit_growth

__all__ = [
    "DomaticError",
    "GrowthFit",
    "SearchTree",
    "Solution",
    "StudyResults",
    "WorkEstimate",
    "WorstCase",
    "domatic_number",
    "estimate_work",
    "find_worst_case",
    "fit_growth",
    "generate_graph",
    "is_domatic_partition",
    "load_study",
    "measure",
    "minimal_dominating_sets",
    "read_graph",
    "solve",
]

_HOMES = {
    "DomaticError": "errors",
    "GrowthFit": "study.growth",
    "SearchTree": "model.search_tree",
    "Solution": "solving.task",
    "StudyResults": "report.study_results",
    "WorkEstimate": "estimates.result",
    "WorstCase": "hunt.worst_case",
    "find_worst_case": "hunt.worst_case",
    "fit_growth": "study.growth",
    "read_graph": "formats.graphs",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("domatic")
    if name in __all__:
        return getattr(import_module(f"domatic.{_HOMES.get(name, 'api')}"), name)
    raise AttributeError(f"module 'domatic' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
