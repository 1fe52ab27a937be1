import json
import math

import pytest
from fit_rates import false_recurrences

from domatic.fitting.exact import recurrence_of
from domatic.fitting.fit import fit_runs, resolution_warnings
from domatic.fitting.samples import Run
from domatic.study.measurements import Measurement


def counted(count, sizes=range(5, 20)):
    return [Run(n, count(n)) for n in sizes]


@pytest.mark.parametrize("sizes", [range(5, 20), range(100, 261, 20), range(1000, 3001, 200)])
def test_counts_of_any_size_give_the_exact_base(sizes):
    runs = counted(lambda n: 3**n + 2**n + 1, sizes)
    fit = fit_runs(runs * 2, warnings=resolution_warnings(runs), powers=(0, 2)).with_reach()
    shown = json.loads(json.dumps(fit.as_json(), allow_nan=False))
    assert shown["low"] == shown["base"] == shown["high"] == pytest.approx(3, rel=1e-14)
    assert (shown["growth"], shown["warnings"], shown["power"]) == ("exponential", [], 0)
    assert (shown["exact"]["order"], shown["exact"]["proved"]) == (3, False)
    assert fit.curve.at(sizes[-1])[0] == pytest.approx(math.log(runs[-1].cost), abs=0.01)


def test_an_exact_polynomial_has_base_1():
    fit = fit_runs(counted(lambda n: n**3 + 50 * n + 1000))
    assert (fit.growth, fit.estimate.high, fit.exact.power) == ("not-detected", 1, 3)


def test_floats_past_2_to_the_53_must_agree_but_confirm_nothing():
    runs = counted(lambda n: float(3**n + 1), range(20, 60))
    assert recurrence_of(runs).end == 33
    assert recurrence_of([*runs, Run(60, 1.000001 * 3**60)]) is None
    assert recurrence_of(counted(lambda n: 2.0**n, range(60, 80))) is None


@pytest.mark.parametrize(
    ("other", "stands"),
    [
        (Run(25, 10**6, True), True),
        (Run(25, 10**13, True), False),
        (Run(10, 3**10 + 1), False),
        (Run(20, 3**20 + 0.5), False),
    ],
)
def test_every_run_must_allow_the_recurrence(other, stands):
    assert (fit_runs([*counted(lambda n: 3**n), other]).exact is not None) == stands


def test_a_few_significant_digits_are_no_count():
    assert recurrence_of(counted(lambda n: float(f"{47 * 3.163**n:.2g}"), range(4, 24, 2))) is None
    assert recurrence_of(counted(lambda n: 10**n)).base == 10
    assert recurrence_of(counted(lambda n: 1000 * 20**n)).base == 20


def test_no_recurrence_in_1000_noisy_or_rounded_series():
    assert false_recurrences(1000, seed=0) == 0


@pytest.mark.parametrize(
    ("bound", "verdict", "at_bound"),
    [(3, "cannot-tell", True), (3.01, "below", False), (2.99, "exceeds", False)],
)
def test_a_count_that_is_its_bound_says_so(bound, verdict, at_bound):
    shown = Measurement("all", "work", fit_runs(counted(lambda n: 3**n)), bound=bound).as_json()
    assert (shown["verdict"], shown["at_bound"]) == (verdict, at_bound)


def test_the_command_says_that_a_recurrence_is_no_proof(cli):
    ended = cli("fit", "-", stdin="n,cost\n" + "".join(f"{n},{3**n + 1}\n" for n in range(1, 12)))
    assert "a(n) = 4 a(n-1) - 3 a(n-2)" in ended.err
    assert "not proved" in ended.err
