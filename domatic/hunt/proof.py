"""A proved base."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Proof:
    """On n vertices the work is at least base^(n - spare).

    `factors` has further bases of the family. For `nae-sat`, `base` is `sets` times `sat`, which
    is the SAT step's mean, and `hardest_sat` is that step on the hardest single formula.
    """

    base: float
    argument: str
    spare: int = 0
    factors: Mapping[str, float] = field(default_factory=dict)
