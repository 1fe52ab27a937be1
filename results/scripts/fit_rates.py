"""How often `fit` and `compare` are right on seeded synthetic series. Takes about two minutes.

Writes results/checks/fit_rates.csv, with a row for each kind of series and each outcome.
"""

import csv
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from domatic.fitting import curves
from domatic.fitting.changes import Change, compare_fits
from domatic.fitting.exact import recurrence_of
from domatic.fitting.fit import Fit, fit_runs
from domatic.fitting.samples import Run, Sample

OUT = Path(__file__).parents[1] / "checks/fit_rates.csv"
SIZES = range(10, 41, 3)

Random = np.random.Generator
Law = Callable[[np.ndarray], np.ndarray]  # log cost at each size

# Each draws its constants from u(low, high).
LAWS = {
    "exponential": lambda n, u: n * math.log(u(1.2, 2)) + u(0, 3) * np.log(n),
    "root-exponential": lambda n, u: u(1, 4) * np.sqrt(n) + u(0, 2) * np.log(n),
    "quasi-polynomial": lambda n, u: u(0.3, 1.5) * np.log(n) ** 2,
    "polynomial": lambda n, u: np.log(n ** u(2, 6) + 10 ** u(0, 2) * n + 10 ** u(0, 4)),
}

# The log of new over old cost.
CHANGES: dict[str, Law] = {
    "nothing changes": np.zeros_like,
    "the top two sizes are 20 times slower": lambda n: math.log(20) * (n >= n[-2]),
    "the last size is 50 times slower": lambda n: math.log(50) * (n == n[-1]),
    "a bend in the upper half, to 20 times": lambda n: math.log(20) * _upper_half(n) ** 2,
    "the base goes from 1.50 to 1.55": lambda n: n * math.log(1.55 / 1.5),
    "the constant doubles": lambda n: np.full_like(n, math.log(2)),
}


def _upper_half(n: np.ndarray) -> np.ndarray:
    return np.maximum(2 * (n - n[0]) / np.ptp(n) - 1, 0)


def noisy(
    random: Random, sizes: Sequence[int], log_costs: np.ndarray, count: int, spread: float
) -> list[Run]:
    return [
        Run(n, math.exp(log_cost + spread * random.normal()))
        for n, log_cost in zip(sizes, log_costs, strict=True)
        for _ in range(count)
    ]


def inexact_series(random: Random) -> list[Run]:
    """Whole numbers that are noisy, cut to a few digits, rounded down or rounded."""
    start, step, terms = (int(random.integers(*ends)) for ends in ((1, 20), (1, 6), (5, 41)))
    sizes = range(start, start + step * terms, step)
    base, power = 1 + 2 * random.random() ** 2, random.choice([0, 0, 0.5, 1, 2])
    scale = 10 ** random.uniform(-1, 3)
    costs = [scale * float(n) ** power * base**n for n in sizes]
    match random.integers(4):
        case 0:
            spread = 10 ** random.uniform(-3, -0.5)
            costs = [cost * math.exp(spread * random.normal()) for cost in costs]
        case 1:
            digits = int(random.integers(2, 7))
            costs = [float(f"{cost:.{digits}g}") for cost in costs]
        case 2:
            costs = [math.floor(cost) for cost in costs]
    return [Run(n, round(cost)) for n, cost in zip(sizes, costs, strict=True)]


def false_recurrences(trials: int, seed: int) -> int:
    random = np.random.default_rng(seed)
    return sum(recurrence_of(inexact_series(random)) is not None for _ in range(trials))


def called_exponential(law: str, trials: int, seed: int) -> int:
    """With no warning, from eight runs a size and a spread of 0.15."""
    random, n = np.random.default_rng(seed), np.array(SIZES, dtype=float)
    series = (noisy(random, SIZES, LAWS[law](n, random.uniform), 8, 0.15) for _ in range(trials))
    return sum(fit.growth == "exponential" and not fit.warnings for fit in map(fit_runs, series))


def far_reaching(trials: int, seed: int) -> Counter[str]:
    """Series as estimates give them, with lower-order terms that the model lacks."""
    random, sizes = np.random.default_rng(seed), range(20, 261, 20)
    n, u = np.array(sizes, dtype=float), random.uniform
    outcomes: Counter[str] = Counter()
    for _ in range(trials):
        base = u(1.4, 3)
        lower = u(0, 2) * np.log(n + u(0, 5)) + np.log1p(u(-0.5, 2) * u(0.8, 0.95) ** n)
        estimate = fit_runs(noisy(random, sizes, n * math.log(base) + lower, 4, 0.1)).estimate
        assert estimate is not None
        outcomes["holds the base"] += estimate.low <= base <= estimate.high
        outcomes["within 1%"] += estimate.high <= 1.01 * estimate.low
    return outcomes


def curve_only(runs: list[Run]) -> Fit:
    """All that a comparison reads of a fit, at a tenth of the cost."""
    sample = Sample.of_runs(runs)
    return Fit("exponential", runs, sample, [], curves.regress(sample, curves.EXPONENTIAL).curve)


def comparisons(
    change: Law, trials: int, seed: int, counts: Sequence[int] = range(3, 11)
) -> Iterator[Change]:
    """1.5^n at n = 10, 13, ..., 40 against a changed one, on fresh instances of spread 0.3."""
    random, n = np.random.default_rng(seed), np.array(SIZES, dtype=float)
    for _ in range(trials):
        count, old = random.choice(counts), n * math.log(1.5)
        sides = (noisy(random, SIZES, side, count, 0.3) for side in (old, old + change(n)))
        yield compare_fits(*map(curve_only, sides))


def rows(seed: int = 2695) -> Iterator[tuple[str, str, str, int, int]]:
    yield "fit", "noisy or rounded", "a recurrence", false_recurrences(5000, seed), 5000
    for law in LAWS:
        yield "fit", law, "exponential, no warning", called_exponential(law, 100, seed), 100
    for outcome, count in far_reaching(100, seed).items():
        yield "fit", "n up to 260", outcome, count, 100
    for name, change in CHANGES.items():
        found = list(comparisons(change, 1000 if change is np.zeros_like else 200, seed))
        yield "compare", name, "regression", sum(one.regression for one in found), len(found)
        for kind, count in sorted(Counter(one.change for one in found).items()):
            yield "compare", name, kind, count, len(found)


if __name__ == "__main__":
    table = [("command", "truth", "outcome", "count", "trials")]
    for row in rows():
        print(*row, sep=", ", flush=True)
        table.append(row)
    with OUT.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(table)
