"""How far other curves miss the sizes' own costs, each as a chi-square."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import optimize

from domatic.fitting import curves
from domatic.fitting.curves import Model, Regression, SizeMeans, t_value
from domatic.fitting.samples import Floats

MOST_DEGREE = 6  # of a polynomial A + B n^p that we would believe in
_MOST_MIXED_DEGREE = 4  # with every lower term free, higher degrees mimic any small base


def clearly_worse(misfit: float, other: float, regression: Regression, level: float = 0.95) -> bool:
    """An F test. The noise is that within sizes, or what the other curve leaves, if more."""
    means = regression.means
    noise = max(other / max(len(means.n) - len(curves.EXPONENTIAL), 1), means.least_noise)
    return misfit - other > t_value(regression.curve.freedom, level) ** 2 * noise


def of_model(means: SizeMeans, model: Model, least: Sequence[float] | None = None) -> float:
    """The best curve of the model whose coefficients are no lower than `least`."""
    x = curves.terms(model, means.n) / means.error[:, None]
    lengths, y = np.linalg.norm(x, axis=0), means.log_cost / means.error
    bounds = (np.multiply(least or -np.inf, lengths), np.inf)
    return 2 * float(optimize.lsq_linear(x / lengths, y, bounds, method="bvls").cost)


def of_mixed_polynomial(means: SizeMeans) -> float:
    """Any polynomial of low degree with no negative coefficient, fitted by relative error."""
    logs = np.outer(np.log(means.n), np.arange(_MOST_MIXED_DEGREE + 1)) - means.log_cost[:, None]
    shares, weight = np.exp(logs - logs.max(axis=0)), means.error.min() / means.error
    best = optimize.lsq_linear(shares * weight[:, None], weight, (0, np.inf), method="bvls")
    return float(np.sum((np.log(np.maximum(shares @ best.x, 1e-300)) / means.error) ** 2))


def of_offset_power(means: SizeMeans) -> float:
    """A + B n^p."""
    x, y = np.log(means.n / means.n[-1]), means.log_cost
    start = (y[0] - 1, y[-1], np.clip((y[0] - y[-1]) / x[0], 0.1, MOST_DEGREE - 0.1))
    limits = ((-np.inf, -np.inf, 0), (np.inf, np.inf, MOST_DEGREE))
    return _closest(means, lambda p: np.logaddexp(p[0], p[1] + p[2] * x), start, limits)[0]


def of_two_exponentials(means: SizeMeans, least_fading: float) -> tuple[float, float]:
    """A c^n + B d^n, with log c. Over the sizes, log (c / d)^n rises by `least_fading` or more."""
    span, y = float(np.ptp(means.n)), means.log_cost
    x = (means.n - means.n[0]) / span

    def curve(p: Floats) -> Floats:
        constant, rise, at_first, fading = p
        return np.asarray(constant + rise * x + np.log1p(np.expm1(at_first) * np.exp(-fading * x)))

    rise, constant = np.polyfit(x[len(x) // 2 :], y[len(x) // 2 :], 1)
    start = (constant, rise, np.clip(y[0] - constant, -9, 9), least_fading + 2)
    limits = ((-np.inf, -np.inf, -10, least_fading), (np.inf, np.inf, 100, 100))
    misfit, best = _closest(means, curve, start, limits)
    return misfit, float(best[1]) / span


def _closest(
    means: SizeMeans,
    curve: Callable[[Floats], Floats],
    start: Sequence[float],
    limits: tuple[Sequence[float], Sequence[float]],
) -> tuple[float, Floats]:
    unit = float(means.error.min())
    best = optimize.least_squares(
        lambda p: (curve(p) - means.log_cost) * unit / means.error,
        start,
        bounds=limits,
        ftol=1e-4,
        gtol=1e-13,
        max_nfev=50,
    )
    return 2 * float(best.cost) / unit**2, best.x
