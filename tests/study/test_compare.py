import json
import subprocess

import numpy as np
import pytest
from compare_power import synthetic, verdicts
from studies import records_of, rewrite, start

from domatic.fitting.changes import compare_fits
from domatic.fitting.fit import fit_runs
from domatic.fitting.samples import Run


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ({"base": 1.55}, ("base", True)),
        ({"base": 1.45}, ("base", False)),
        ({}, ("nothing", False)),
        ({"factor": 2}, ("constant", True)),
        ({"factor": 0.5}, ("constant", False)),
        ({"power": 4}, ("polynomial", True)),
    ],
)
def test_nine_times_in_ten_the_change_is_named(new, expected):
    assert verdicts(100, **new)[expected] >= 90


def test_the_same_instances_show_a_change_that_their_spread_would_hide():
    runs = synthetic(np.random.default_rng(2)).runs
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
        rows = [f"{run.n},{run.cost}" for run in synthetic(random, base).runs]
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
