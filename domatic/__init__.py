"""Exact algorithms for the domatic number, and a harness that measures them.

The names in `__all__` are the whole public Python interface; every submodule is internal.
They load on first use, so that `domatic --help` imports neither numpy nor numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from domatic.api import domatic_number, is_domatic_partition, minimal_dominating_sets, solve
    from domatic.errors import DomaticError
    from domatic.solving.task import Solution
    from domatic.study.growth import GrowthFit, fit_growth

__all__ = [
    "DomaticError",
    "GrowthFit",
    "Solution",
    "domatic_number",
    "fit_growth",
    "is_domatic_partition",
    "minimal_dominating_sets",
    "solve",
]

_HOMES = {
    "DomaticError": "errors",
    "GrowthFit": "study.growth",
    "Solution": "solving.task",
    "fit_growth": "study.growth",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("domatic")
    if name in __all__:
        return getattr(import_module(f"domatic.{_HOMES.get(name, 'api')}"), name)
    raise AttributeError(f"module 'domatic' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
