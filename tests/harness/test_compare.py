import json

import numpy as np
import pytest
from compare_power import synthetic, verdicts

from domatic.fitting.changes import compare_fits
from domatic.fitting.fit import fit_runs
from harness.studies import records_of, rewrite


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
