"""Test a model as a forecast: fit it on the smaller sizes, and predict the larger ones."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from domatic.fitting import curves
from domatic.fitting.curves import Curve, Model, exp, regress, t_value, terms
from domatic.fitting.likelihood import NoMaximum
from domatic.fitting.samples import Sample

MODELS = {
    "exponential": curves.EXPONENTIAL,
    "root-exponential": curves.ROOT_EXPONENTIAL,
    "polynomial": curves.POLYNOMIAL,
}

_LEAST_FITTED, _LEAST_HELD_OUT = 5, 2
_HELD_OUT_SHARE = 1 / 3
# A forecast this close has held, however certain the difference is on noiseless counts.
_NEAR_ENOUGH = math.log(1.02)

Outcome = Literal["held", "overestimated", "underestimated"]


@dataclass(frozen=True)
class Prediction:
    """The median cost that the smaller sizes predict at n, with its 95% interval."""

    n: int
    cost: float
    low: float
    high: float


@dataclass(frozen=True)
class Trial:
    """`ratio` is measured over predicted cost on the held-out sizes, with its 95% interval."""

    model: str
    outcome: Outcome
    ratio: float
    low: float
    high: float
    predictions: list[Prediction]


@dataclass(frozen=True)
class Validation:
    """`supported` names the models that held, best forecast first.

    The two larger models contain the polynomial one. So a model counts only if, on all the
    sizes, its own term is shown to be needed and no other model's term is.
    """

    fitted_up_to: int
    trials: list[Trial]
    supported: list[str]


def validate(sample: Sample) -> Validation | None:
    sizes = sample.sizes
    held_out = max(round(len(sizes) * _HELD_OUT_SHARE), _LEAST_HELD_OUT)
    if len(sizes) - held_out < _LEAST_FITTED:
        return None
    split = sizes[-held_out - 1]
    smaller = sample.where(sample.n <= split)
    larger = sample.where((sample.n > split) & (sample.n <= sizes[-1]))
    try:
        trials = [
            _trial(name, regress(smaller, model).by_instance, larger)
            for name, model in MODELS.items()
        ]
        held = [t for t in trials if t.outcome == "held" and _suffices(sample, MODELS[t.model])]
    except NoMaximum:
        return None
    best_first = sorted(held, key=lambda trial: abs(math.log(trial.ratio)))
    return Validation(int(split), trials, [trial.model for trial in best_first])


def _suffices(sample: Sample, model: Model) -> bool:
    def needs_last_term(candidate: Model) -> bool:
        return regress(sample, candidate).curve.last_term()[1] > 0

    rivals = [term for term in (np.positive, np.sqrt) if term not in model]
    if any(needs_last_term((*model, term)) for term in rivals):
        return False
    return model is curves.POLYNOMIAL or needs_last_term(model)


def _trial(name: str, curve: Curve, larger: Sample) -> Trial:
    misses = Sample(larger.n, larger.log_cost - curve.at(larger.n), larger.censored)
    miss = regress(misses, curves.CONSTANT).by_instance
    centre = terms(curve.model, larger.n).mean(axis=0)
    error = math.sqrt(max(centre @ curve.covariance @ centre, 0) + miss.covariance[0, 0])
    mean, margin = float(miss.coefficients[0]), t_value(curve.freedom) * error
    outcome: Outcome = "held"
    if abs(mean) > max(margin, _NEAR_ENOUGH):
        outcome = "underestimated" if mean > 0 else "overestimated"
    sizes = np.unique(larger.n)
    predictions = [
        Prediction(int(n), exp(middle), exp(middle - half), exp(middle + half))
        for n, middle, half in zip(sizes, curve.at(sizes), curve.margin_at(sizes), strict=True)
    ]
    return Trial(name, outcome, exp(mean), exp(mean - margin), exp(mean + margin), predictions)
