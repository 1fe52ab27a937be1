"""Series from outside the fit's model: it must hold their base, or say that it cannot."""

import math

import numpy as np
import pytest
from fit_rates import LAWS, SIZES, called_exponential, far_reaching, noisy

import domatic
from domatic.fitting.fit import fit_runs
from domatic.fitting.samples import Run


def fit_of(cost, sizes=SIZES, count=8, spread=0.15):
    log_costs = [math.log(cost(n)) for n in sizes]
    return fit_runs(noisy(np.random.default_rng(1), sizes, log_costs, count, spread))


def holds(estimate, truth):
    return estimate.low <= truth <= estimate.high


@pytest.mark.parametrize("trials", [10, pytest.param(100, marks=pytest.mark.slow)])
@pytest.mark.parametrize("law", LAWS)
def test_only_exponentials_are_called_so_without_a_warning(law, trials):
    share = called_exponential(law, trials, seed=0) / trials
    assert share >= 0.8 if law == "exponential" else share <= 0.1


@pytest.mark.parametrize(
    ("cost", "rival"),
    [
        (lambda n: 2 ** (3 * n**0.5), "root-exponential"),
        (lambda n: n**3 + 50 * n + 1000, "polynomial"),
        (math.factorial, "super-exponential"),
        (lambda n: 2 ** (n * n / 40), "super-exponential"),
    ],
)
def test_the_rival_is_named(cost, rival):
    fit = fit_of(cost)
    assert (rival in fit.rivals, fit.doubted) == (True, True)


@pytest.mark.parametrize("cost", [lambda n: 1e4 + 1.5**n, lambda n: math.comb(2 * n, n) / (n + 1)])
def test_a_slow_start_is_not_faster_than_exponential(cost):
    assert fit_of(cost, spread=0.05).rivals == []


def test_the_partition_numbers_are_not_exponential():
    counts = [42, 77, 135, 231, 385, 627, 1002, 1575, 2436, 3718, 5604]  # OEIS A000041
    assert fit_runs(list(map(Run, range(10, 31, 2), counts))).growth == "not-detected"


def test_a_wild_power_gives_no_wild_base():
    # Median work of degree-branch on 8-regular graphs, with the study's instances a size.
    work = [6051, 8265, 20330, 73200, 228800, 510900, 1447000, 3625000]
    counts = [53, 46, 31, 16, 10, 6, 3, 2]
    random = np.random.default_rng(0)
    fit = fit_runs([
        run
        for n, cost, count in zip(range(9, 17), work, counts, strict=True)
        for run in noisy(random, [n], [math.log(cost)], count, 0.04 * max(n - 10, 0))
    ])  # fmt: skip
    assert fit.curve.last_term()[0] > math.log(10)
    assert 1 < fit.estimate.low < 2.66 < fit.estimate.high < 5
    assert (fit.doubted, fit.bootstrap, fit.rivals) == (True, None, [])


@pytest.mark.parametrize(
    ("cost", "sizes", "count", "spread", "base"),
    [
        (lambda n: 2**n - 1.8**n, range(8, 21), 1, 0, 2),
        (lambda n: 1.5**n + 3 * 1.3**n, range(10, 41, 2), 1, 0, 1.5),
        (lambda n: (n - 3) ** 2 * 2.35**n, range(8, 21), 4, 0.01, 2.35),
        (lambda n: (n + 5) ** 2 * 1.5**n, SIZES, 50, 0.02, 1.5),
    ],
)
def test_lower_order_terms_stay_inside_the_interval(cost, sizes, count, spread, base):
    assert holds(fit_of(cost, sizes, count, spread).estimate, base)


def test_four_sizes_that_lie_on_the_curve_keep_a_narrow_interval():
    estimate = fit_of(lambda n: 2.659**n + 0.1, range(5, 18, 4), 1, 0).estimate
    assert 2.63 < estimate.low <= 2.659 <= estimate.high < 2.69


def test_large_sizes_give_the_base_within_one_percent():
    outcomes = far_reaching(10, seed=0)
    assert (outcomes["within 1%"], outcomes["holds the base"] >= 9) == (10, True)


@pytest.mark.parametrize("count", [3, 10])
@pytest.mark.parametrize("sizes", [SIZES, range(26, 37, 2)])
def test_a_step_at_the_largest_sizes_does_not_pass_for_spread(sizes, count):
    fit = fit_of(lambda n: 1.5**n * (100 if n > 35 else 1), sizes, count)
    assert any("pattern" in warning for warning in fit.warnings)
    assert 1.7 < fit.estimate.high < 30


def test_a_growing_spread_gives_the_base_of_the_mean():
    random = np.random.default_rng(0)
    widening = [noisy(random, [n], [n * math.log(1.4)], 200, (0.2 * n) ** 0.5) for n in SIZES]
    fit = fit_runs([run for runs in widening for run in runs])
    assert (holds(fit.estimate, 1.4), holds(fit.mean, 1.547)) == (True, True)
    assert fit.mean.base / fit.estimate.base == pytest.approx(1.547 / 1.4, abs=0.01)
    assert "the mean cost grows faster" in fit.warnings[-1]
    assert fit_of(lambda n: 1.4**n, spread=2).mean is None


@pytest.mark.parametrize(("variance", "given"), [(0.02, False), (1, True)])
def test_a_flat_typical_cost_has_a_mean_base_only_if_the_mean_grows(variance, given):
    random = np.random.default_rng(0)
    fit = fit_runs(
        [run for n in SIZES for run in noisy(random, [n], [0], 40, (variance * n) ** 0.5)]
    )
    assert (fit.growth, fit.mean is not None) == ("not-detected", given)


def test_the_command_says_whose_base_it_is_with_enough_digits(cli):
    rows = [f"{n}00000,{2 ** (n / 2) * run}\n" for n in range(2, 21, 2) for run in (0.99, 1, 1.01)]
    ended = cli("fit", "-", stdin="n,cost\n" + "".join(rows))
    assert "1.00000347" in ended.out
    assert "typical (median) instance" in ended.out


def test_steady_timings_are_seen_to_be_exponential():
    costs = [0.00583, 0.01325, 0.02907, 0.06836, 0.15748, 0.32884, 0.75913, 1.67544]
    fit = domatic.fit_growth(range(10, 25, 2), costs)
    assert (fit.growth, 1.25 < fit.low < 1.5 < fit.high < 1.75) == ("exponential", True)
