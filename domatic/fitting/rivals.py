"""Other laws of growth that explain a series as well as an exponential does.

With its power of n free, each of these can follow any gentle curve over a short range of sizes.
So a rival is held to the powers that such a cost could really have.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from domatic.fitting import curves, misfits
from domatic.fitting.curves import Regression, SizeMeans
from domatic.fitting.estimates import clearly_outside
from domatic.fitting.misfits import clearly_worse

Rival = Literal["polynomial", "root-exponential", "super-exponential"]

_LEAST_ROOT_POWER = -1  # that of the partition numbers
_LEAST_POWER = -2  # real counts have mildly negative ones: the Catalan numbers have -1.5
_SPEEDING_UP = [(*curves.EXPONENTIAL, term) for term in (lambda n: n * np.log(n), np.square)]
_DYING_OUT = (
    3  # a second term that fades by e^3 over the sizes is a slow start, such as a fixed cost
)

_SLOWER = {"polynomial": "a polynomial", "root-exponential": "a root-exponential (c^sqrt(n))"}


def rival_warnings(laws: Sequence[Rival]) -> list[str]:
    warnings = []
    if slower := " or ".join(_SLOWER[law] for law in laws if law in _SLOWER):
        warnings.append(f"{slower} explains the costs as well, so they may not grow exponentially")
    if "super-exponential" in laws:
        warnings.append(
            "the growth may be faster than exponential, as that of n! is; then there is no base, "
            "and the figure describes these sizes only"
        )
    return warnings


def rivals(regression: Regression) -> list[Rival]:
    """The laws that do not fit clearly worse than the exponential."""
    means = regression.means
    own = misfits.of_model(means, curves.EXPONENTIAL)
    slower: dict[Rival, float] = {
        "polynomial": min(misfits.of_mixed_polynomial(means), misfits.of_offset_power(means)),
        "root-exponential": _root_exponential(means),
    }
    found = [law for law, misfit in slower.items() if not clearly_worse(misfit, own, regression)]
    return [*found, "super-exponential"] if _speeds_up(regression, own) else found


def root_exponential_fits_better(regression: Regression) -> bool:
    own = misfits.of_model(regression.means, curves.EXPONENTIAL)
    return clearly_worse(own, _root_exponential(regression.means), regression, 0.999)


def _root_exponential(means: SizeMeans) -> float:
    """This also stands for quasi-polynomials, which lie on its far side from an exponential."""
    return misfits.of_model(means, curves.ROOT_EXPONENTIAL, (-np.inf, _LEAST_ROOT_POWER, 0))


def _speeds_up(regression: Regression, own: float) -> bool:
    """Whether a rising slope explains a negative power as well as a slow start does."""
    curve, means = regression.curve, regression.means
    if not clearly_outside(curve, (_LEAST_POWER, np.inf)) or not _still_bends(means):
        return False
    least = (-np.inf, 0, -np.inf, 0)
    faster = min(misfits.of_model(means, model, least) for model in _SPEEDING_UP)
    if len(means.n) > len(least) + 1:
        own = min(own, misfits.of_two_exponentials(means, _DYING_OUT)[0])
    return not clearly_worse(faster, own, regression)


def _still_bends(means: SizeMeans) -> bool:
    """Whether the last third of the sizes is steeper than the middle one, by a standard error."""
    ends = np.linspace(0, len(means.n) - 1, 4).round().astype(int)[1:]
    middle, last = 1 / np.diff(means.n[ends])
    weights = np.array([middle, -middle - last, last])
    return bool(weights @ means.log_cost[ends] > np.linalg.norm(weights * means.error[ends]))
