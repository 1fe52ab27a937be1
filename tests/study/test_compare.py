import json
import math
import subprocess

import numpy as np
import pytest
from fit_rates import CHANGES, SIZES, comparisons, curve_only, noisy
from studies import records_of, rewrite, start

from domatic.fitting.changes import compare_fits
from domatic.fitting.fit import fit_runs
from domatic.fitting.samples import Run


def synthetic(random, base=1.5):
    return noisy(random, SIZES, np.array(SIZES) * math.log(base), 12, 0.3)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda n: n * math.log(1.55 / 1.5), ("base", True)),
        (lambda n: n * math.log(1.45 / 1.5), ("base", False)),
        (lambda n: 0 * n + math.log(2), ("constant", True)),
        (lambda n: 0 * n - math.log(2), ("constant", False)),
        (lambda n: 4 * np.log(n), ("polynomial", True)),
    ],
)
def test_nine_times_in_ten_the_change_is_named(change, expected):
    found = comparisons(change, 30, seed=1, counts=[12])
    assert sum((one.change, one.regression) == expected for one in found) >= 27


def test_false_alarms_are_rare():
    assert sum(one.regression for one in comparisons(np.zeros_like, 200, seed=1)) <= 4


@pytest.mark.parametrize("name", [name for name in CHANGES if "times" in name])
def test_a_slowdown_at_the_largest_sizes_is_flagged(name):
    assert all(one.regression for one in comparisons(CHANGES[name], 30, seed=1))


def tabled(slower=None, runs=(0.9, 1, 1.1), named=False):
    return fit_runs([
        Run(n, 1.5**n * run * (slower or {}).get(n, 1), instance=run if named else None)
        for n in range(10, 21, 2)
        for run in runs
    ])  # fmt: skip


@pytest.mark.parametrize("runs", [(1,), (0.9, 1, 1.1)])
@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("size", [14, 20])
def test_one_size_that_is_100_times_slower_is_named(size, runs, named):
    old, new = tabled(None, runs, named), tabled({size: 100}, runs, named)
    change = compare_fits(old, new)
    assert (change.regression, change.note) == (
        True,
        f"the cost at n = {size} is 100 times the old",
    )
    assert not compare_fits(new, old).regression


def test_one_slow_run_is_no_regression():
    old, new = (synthetic(np.random.default_rng(seed)) for seed in (1, 2))
    new[-1] = new[-1]._replace(cost=1000 * new[-1].cost)
    assert not compare_fits(curve_only(old), curve_only(new)).regression


def test_a_recurrence_on_one_side_only_is_no_change():
    counts = [Run(n, 3**n + 40 * 2**n) for n in range(5, 16)]
    old, new = fit_runs(counts), fit_runs([run._replace(cost=run.cost + 0.5) for run in counts])
    assert (bool(old.exact), bool(new.exact)) == (True, False)
    assert compare_fits(old, new).change == compare_fits(new, old).change == "nothing"


def test_a_base_near_1_can_change_too():
    sizes = range(200_000, 2_000_001, 200_000)
    old, new = (fit_runs([Run(n, c ** (n // 200_000)) for n in sizes]) for c in (2, 3))
    assert compare_fits(old, new).change == "base"


def test_the_same_instances_show_a_change_that_their_spread_would_hide():
    runs = synthetic(np.random.default_rng(2))
    old = [run._replace(cost=run.cost * 9 ** (i % 5), instance=i) for i, run in enumerate(runs)]
    new = [run._replace(cost=run.cost * 1.005**run.n) for run in old]
    change = compare_fits(fit_runs(old), fit_runs(new))
    assert (change.change, change.paired) == ("base", True)
    assert change.ratio == pytest.approx(1.005)


def exact(cost, cut=lambda n, i: False):
    return fit_runs([
        Run(n, 1e9 if cut(n, i) else cost(n) * (1 + i), cut(n, i), i)
        for n in range(10, 31, 2)
        for i in range(4)
    ])  # fmt: skip


@pytest.mark.parametrize("cut", [lambda n, i: n > 20, lambda n, i: i % 2 == 0])
def test_runs_that_are_now_cut_off_are_a_regression(cut):
    old, new = exact(lambda n: 1.5**n), exact(lambda n: 1.5**n, cut)
    assert compare_fits(old, new).regression
    assert not compare_fits(new, old).regression
    assert not compare_fits(new, new).regression


def test_a_lower_base_does_not_excuse_a_higher_cost():
    change = compare_fits(exact(lambda n: 1.5**n), exact(lambda n: 1000 * 1.48**n))
    assert (change.change, change.regression, change.ratio < 1) == ("base", True, True)


def test_runs_that_now_crash_are_a_regression(cli, small_study, study_copy):
    crash = {"outcome": "crashed", "work": None, "counters": {}}
    rewrite(study_copy, [r | crash if r["n"] == 30 else r for r in records_of(study_copy)])
    ended = cli("compare", small_study, study_copy)
    assert (ended.status, "fail from n = 30" in ended.out) == (1, True)
    unread = start("compare", small_study, study_copy, stdout=subprocess.PIPE)
    unread.stdout.close()
    assert (unread.stderr.read(), unread.wait()) == ("domatic: 1 of 3 series regressed\n", 1)


def test_the_command_exits_with_1_on_a_regression_only(cli, tmp_path):
    random = np.random.default_rng(3)
    for name, base in (("old", 1.5), ("new", 1.55)):
        rows = [f"{run.n},{run.cost}" for run in synthetic(random, base)]
        (tmp_path / f"{name}.csv").write_text("\n".join(["n,cost", *rows]))
    old, new = tmp_path / "old.csv", tmp_path / "new.csv"
    worse = cli("compare", old, new, "--json")
    assert (worse.status, json.loads(worse.out)["change"]) == (1, "base")
    assert cli("compare", new, old).status == cli("compare", old, old).status == 0


def test_studies_compare_by_work_and_a_lost_fit_is_a_regression(cli, small_study, study_copy):
    same = cli("compare", small_study, study_copy, "--json")
    assert {json.loads(line)["change"] for line in same.out.splitlines()} == {"nothing"}
    rewrite(study_copy, [r for r in records_of(study_copy) if "fgps" not in r["series"]])
    lost = cli("compare", small_study, study_copy)
    assert lost.status == 1
    assert "the new side has no fit" in lost.out


def test_sizes_that_the_new_side_never_ran_are_named(cli, tmp_path):
    rows = ["n,cost", *(f"{n},{1.5**n}" for n in range(10, 31, 2))]
    (tmp_path / "old.csv").write_text("\n".join(rows))
    (tmp_path / "new.csv").write_text("\n".join(rows[:6]))
    ended = cli("compare", tmp_path / "old.csv", tmp_path / "new.csv", "--json")
    assert json.loads(ended.out)["note"] == "not compared above n = 18: the old side reaches 30"
