"""How often `domatic compare` names each change, on seeded synthetic series."""

import math
from collections import Counter

import numpy as np

from domatic.fitting import curves
from domatic.fitting.changes import compare_fits
from domatic.fitting.fit import Fit
from domatic.fitting.samples import Run, Sample

CASES = {
    "base 1.50 to 1.55": {"base": 1.55},
    "constant doubled": {"factor": 2.0},
    "nothing": {},
}


def synthetic(
    random: np.random.Generator, base: float = 1.5, factor: float = 1, power: float = 0
) -> Fit:
    """The curve of n = 10, 13, ..., 40, twelve instances a size and a spread of 0.3."""
    runs = [
        Run(n, factor * n**power * base**n * math.exp(0.3 * random.normal()))
        for n in range(10, 41, 3)
        for _ in range(12)
    ]
    sample = Sample.of_runs(runs)
    return Fit("exponential", runs, sample, [], curves.regress(sample, curves.EXPONENTIAL).curve)


def verdicts(trials: int, **new: float) -> Counter[tuple[str, bool]]:
    random = np.random.default_rng(1)
    changes = (compare_fits(synthetic(random), synthetic(random, **new)) for _ in range(trials))
    return Counter((change.change, change.regression) for change in changes)


if __name__ == "__main__":
    for name, new in CASES.items():
        print(f"{name}: {dict(verdicts(1000, **new))}")
