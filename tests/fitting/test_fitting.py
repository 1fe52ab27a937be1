import csv
import json
import math
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from domatic.fitting.fit import fit_runs, resolution_warnings
from domatic.fitting.forecast import crossing
from domatic.fitting.samples import Run

SIZES = range(10, 41, 3)


def noisy(log_cost, spread=0.05, seed=0, sizes=SIZES, instances=10):
    random = np.random.default_rng(seed)
    return [
        Run(n, math.exp(log_cost(n) + spread * random.normal()))
        for n in sizes
        for _ in range(instances)
    ]


def base(c):
    return lambda n: n * math.log(c)


def holds(estimate, truth):
    return estimate.low <= truth <= estimate.high


def test_intervals_hold_the_true_bases_of_150_series(cli, data):
    ended = cli("fit", data / "fits/runs.csv", "--json")
    fits = {fit["series"]: fit for fit in map(json.loads, ended.out.splitlines())}
    kinds = defaultdict(list)
    for row in csv.DictReader((data / "fits/truth.csv").read_text().splitlines()):
        fit = fits[row["series"]]
        kinds[row["kind"]].append((fit["low"] <= float(row["base"]) <= fit["high"], fit))
    assert np.mean([held for kind in kinds.values() for held, _ in kind]) >= 0.9
    for name, kind in kinds.items():
        assert np.mean([held for held, _ in kind]) >= 0.8
        widest = 1.4 if name in ("censored", "heavy-tail") else 1.08
        assert np.median([fit["high"] / fit["low"] for _, fit in kind]) <= widest
    assert sum(fit["growth"] == "exponential" for _, fit in kinds["polynomial"]) <= 3
    assert all(fit["growth"] == "exponential" for _, fit in kinds["plain"])


@given(c=st.floats(1.2, 3), power=st.floats(0, 3), scale=st.floats(1e-9, 1e3))
def test_exact_costs_give_the_exact_base(c, power, scale):
    fit = fit_runs([Run(n, scale * n**power * c**n) for n in range(8, 24, 2)])
    assert fit.growth == "exponential"
    assert (fit.estimate.low, fit.estimate.high) == pytest.approx((c, c), rel=1e-6)
    assert fit.plain_slope >= c * (1 - 1e-9)


@pytest.mark.parametrize("c", [1.3, 1.5704, 2.5])
def test_lower_order_terms_of_exact_counts_stay_inside_the_interval(c):
    assert holds(fit_runs([Run(n, c**n - 1) for n in range(8, 44, 6)]).estimate, c)


@pytest.mark.parametrize("copies", [1, 8])
def test_equal_counts_on_several_instances_are_as_noiseless_as_one(copies):
    assert holds(
        fit_runs([Run(n, math.comb(n, n // 2)) for n in range(10, 31, 2)] * copies).estimate, 2
    )


def test_one_run_a_size_gives_the_textbook_interval():
    runs = noisy(base(1.5), 0.3, instances=1)
    x = np.array([[1, math.log(run.n), run.n] for run in runs])
    beta, (squares,), *_ = np.linalg.lstsq(x, np.log([run.cost for run in runs]))
    error = math.sqrt(squares / (len(runs) - 3) * np.linalg.inv(x.T @ x)[2, 2])
    expected = np.exp(stats.t.interval(0.95, len(runs) - 3, beta[2], error))
    estimate = fit_runs(runs).estimate
    assert (estimate.low, estimate.high) == pytest.approx(expected, rel=1e-4)


def test_censoring_agrees_with_a_likelihood_written_out():
    limit = 1.5**33
    runs = noisy(base(1.5), 1.0, instances=2)
    runs = [Run(run.n, min(run.cost, limit), run.cost > limit) for run in runs]
    n, y, cut = (np.array(column) for column in list(zip(*runs, strict=True))[:3])

    def loss(p):
        normal = stats.norm(p[0] + p[1] * np.log(n / 25) + p[2] * (n - 25) / 25, math.exp(p[3]))
        return -np.where(cut, normal.logsf(np.log(y)), normal.logpdf(np.log(y))).sum()

    best = optimize.minimize(loss, [10, 0, 10, 0]).x
    assert cut.sum() > 2
    assert fit_runs(runs).estimate.base == pytest.approx(math.exp(best[2] / 25), rel=1e-3)


def test_repeats_on_an_instance_do_not_narrow_the_interval():
    once = [run._replace(instance=i) for i, run in enumerate(noisy(base(1.5), 0.5))]
    assert fit_runs(once * 20).estimate == fit_runs(once).estimate


def test_unmarked_near_copies_keep_the_interval_honest():
    held = 0
    for seed in range(40):
        random = np.random.default_rng(seed)
        offset = dict(zip(SIZES, random.normal(0, 0.5, len(SIZES)), strict=True))
        fit = fit_runs(noisy(lambda n, offset=offset: n * 0.4 + offset[n], 0.01, seed, instances=5))
        held += holds(fit.estimate, math.exp(0.4))
        assert any("pattern" in warning for warning in fit.warnings)
    assert held >= 35


@pytest.mark.parametrize(
    "runs",
    [
        [],
        noisy(base(2), sizes=[10, 20, 30]),
        [Run(n, 60.0, True) for n in SIZES],
        [Run(n, 0.0) for n in SIZES],
        [Run(10**9 + n, 1.0 + n) for n in range(5)],
    ],
)
def test_too_little_data_gives_no_number(runs):
    fit = fit_runs(runs)
    assert (fit.growth, fit.as_json()["base"]) == ("too-little-data", None)
    assert fit.warnings


@pytest.mark.parametrize(
    "cost",
    [lambda n: 7, lambda n: n**3, lambda n: 100 + n * n, lambda n: 1 / n, lambda n: 9000 + n**3],
)
@pytest.mark.parametrize("sizes", [range(5, 60, 4), range(2, 21), range(10, 61, 10)])
def test_polynomials_are_not_called_exponential(cost, sizes):
    assert fit_runs([Run(n, cost(n)) for n in sizes]).growth == "not-detected"


@given(
    st.lists(
        st.builds(Run, st.integers(0, 12), st.floats(0, 1e30), st.booleans(), st.integers(0, 3)),
        max_size=60,
    )
)
def test_any_runs_give_valid_json(runs):
    fit = fit_runs(runs).with_reach()
    json.dumps(fit.as_json(), allow_nan=False)
    assert fit.estimate is None or holds(fit.estimate, fit.estimate.base)


@pytest.mark.parametrize(
    ("log_cost", "supported", "outcomes"),
    [
        (base(1.5), "exponential", ["held", "underestimated", "underestimated"]),
        (lambda n: 4 * n**0.5, "root-exponential", ["overestimated", "held", "underestimated"]),
        (lambda n: 4 * math.log(n), "polynomial", ["held", "held", "held"]),
    ],
)
def test_larger_sizes_tell_the_models_apart(log_cost, supported, outcomes):
    validation = fit_runs(noisy(log_cost, 0.01, sizes=range(5, 66, 5))).validation
    assert [trial.outcome for trial in validation.trials] == outcomes
    assert validation.supported == [supported]
    for prediction in next(t for t in validation.trials if t.model == supported).predictions:
        assert prediction.n > validation.fitted_up_to
        assert prediction.low <= math.exp(log_cost(prediction.n)) <= prediction.high


def test_a_hard_minority_shows_in_the_upper_quantile():
    fit = fit_runs(noisy(base(1.3), instances=16) + noisy(base(1.6), instances=4))
    assert fit.upper_quantile.base == pytest.approx(1.6, abs=0.03)
    assert fit.estimate.high < fit.upper_quantile.low


def test_the_bootstrap_is_seeded_and_warns_only_when_it_disagrees():
    even = noisy(base(1.5), 0.3)
    assert fit_runs(even).bootstrap == fit_runs(even[::-1]).bootstrap
    assert fit_runs(even).warnings == []
    wild_ends = noisy(base(1.5), 0.01, sizes=SIZES[1:-1]) + noisy(base(1.5), 2, sizes=[10, 40])
    assert any("bootstrap disagrees" in warning for warning in fit_runs(wild_ends).warnings)


def test_a_fixed_cost_and_a_coarse_clock_are_pointed_out():
    flattened = fit_runs(noisy(lambda n: math.log(1e4 + 1.5**n)))
    assert any("fixed cost" in warning for warning in flattened.warnings)
    assert "0.01" in resolution_warnings([Run(n, round(1.5**n / 3000, 2)) for n in SIZES])[0]
    assert resolution_warnings([Run(n, 1.5**n / 3000) for n in SIZES]) == []
    assert resolution_warnings([Run(n, n) for n in range(1, 9)]) == []


def test_a_stated_power_narrows_the_interval_and_still_covers():
    held, narrower = 0, 0
    for seed in range(30):
        runs = noisy(lambda n: n + math.log(n), 0.3, seed, range(8, 17), instances=1)
        free, stated = fit_runs(runs).estimate, fit_runs(runs, powers=(0, 2)).estimate
        assert holds(stated, stated.base)
        held += holds(stated, math.e)
        narrower += stated.high / stated.low < (free.high / free.low) ** 0.5
    assert (held >= 28, narrower >= 20) == (True, True)


@pytest.mark.parametrize("powers", [None, (0, 2)])
def test_a_bend_that_contradicts_the_power_widens_the_interval(powers):
    fit = fit_runs(
        noisy(lambda n: math.log(2**n + 2.9**n / 100), 0.01, 0, range(6, 18)), powers=powers
    )
    assert fit.estimate.low < 2.9 < fit.estimate.high
    assert any("widened" in warning for warning in fit.warnings)


def test_reach_holds_the_true_sizes():
    fit = fit_runs(noisy(lambda n: math.log(1e-7 * 1.5**n))).with_reach()
    for reach, seconds in zip(fit.reach, (1, 3600, 86400), strict=True):
        assert reach.low <= int(math.log(seconds * 1e7, 1.5)) <= reach.high < reach.low + 6


def test_a_fixed_cost_does_not_shorten_the_reach():
    runs = noisy(lambda n: math.log(2e-3 + 1.5e-7 * 2**n), sizes=range(10, 23), instances=1)
    fit = fit_runs(runs).with_reach()
    assert fit.curve.coefficients[1] < -5
    for reach, seconds in zip(fit.reach[1:], (3600, 86400), strict=True):
        assert reach.low <= int(math.log2(seconds / 1.5e-7)) <= reach.high


def test_a_crossing_holds_the_true_size():
    steep = fit_runs(noisy(base(1.6))).curve
    flat = fit_runs(noisy(lambda n: math.log(1.4**n * (1.6 / 1.4) ** 50.5), seed=1)).curve
    found = crossing({"steep": steep, "flat": flat}, 10, 40)
    assert (found.ahead, found.behind) == ("flat", "steep")
    assert 40 < found.low <= 51 <= found.high < 65
    lower = fit_runs([Run(n, 1.2**n) for n in SIZES]).curve
    assert crossing({"steep": steep, "lower": lower}, 10, 40) is None
