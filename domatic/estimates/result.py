"""What an estimator is asked, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from domatic.kernels.budget import Budget
from domatic.model.parameters import Values


@dataclass(frozen=True)
class Inquiry:
    """`options` are the algorithm's own. `budget.work` is the effort that may be spent.

    The same seed and effort give the same estimate, unless the budget's clock stops it first.
    """

    budget: Budget
    seed: int
    options: Values


@dataclass(frozen=True)
class WorkEstimate:
    """The work of an exhaustive run for k = 3, or a randomized algorithm's expected tries.

    `low` to `high` is a 95% interval, and all three are equal if `exact`. Where no number can be
    trusted they are None, and `note` says why. `method` says how the number was found, and
    `effort` what that took, in the unit of the budget. `counters` holds parts of the work.
    `stopped` is "time-limit" if a clock ended it, so that it may not repeat.
    """

    work: float | None
    low: float | None
    high: float | None
    exact: bool
    method: str
    effort: int = 0
    counters: Mapping[str, float] = field(default_factory=dict)
    note: str | None = None
    stopped: str | None = None
    vertices: int = 0
    algorithm: str = ""
    seconds: float = 0.0
