"""The asv suite, and the comparison of two commits."""

import ast
import json
import math

import pytest
from compare import ROOT, judge
from suite import algorithms
from suite.workloads import WORKLOADS

import domatic
from domatic.report.history import History, read_history
from domatic.solving.registry import BY_NAME


def test_every_algorithm_is_tracked():
    assert WORKLOADS.keys() == BY_NAME.keys()


def test_the_suite_uses_only_what_is_public():
    for path in (ROOT / "benchmarks/asv/suite").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                assert not any(alias.name.startswith("domatic.") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not (node.module or "").startswith("domatic")
            elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "domatic":
                assert node.attr in domatic.__all__


@pytest.mark.parametrize("name", ["fgps", "degree-branch"])
def test_the_work_is_that_of_the_stored_history(name):
    benchmark = algorithms.Work()
    benchmark.setup(name)
    stored = read_history(ROOT / "results/asv").values["work"][name]["1877e4bf"]
    assert benchmark.track_work(name) == stored


def test_what_a_commit_lacks_is_skipped_and_is_no_failure(tmp_path):
    with pytest.raises(NotImplementedError):
        algorithms.Work().setup("from-the-future")
    stored = {
        "version": 2,
        "commit_hash": "a" * 40,
        "date": 1,
        "result_columns": ["result", "params"],
        "results": {"algorithms.Work.track_work": [[math.nan, None], [["'new'", "'broken'"]]]},
    }
    (tmp_path / "machine").mkdir()
    (tmp_path / "machine/a.json").write_text(json.dumps(stored))
    assert read_history(tmp_path).values["work"] == {"broken": {"aaaaaaaa": None}}


def test_a_corrected_count_is_named_and_any_other_rise_is_a_regression(capsys):
    rise = {"old": 100, "new": 110}
    work = {"riege-rothe": rise, "lawler": rise, "fgps": {"old": 5}, "added": {"new": 7}}
    values = {"work": work, "base": {}, "exact base": {}, "estimated base": {}}
    history = History(["old", "new"], values)
    assert judge(history, "old", "new", [], slice(0, 1)) == [
        "lawler: the work rose by 10.00%",
        "fgps: the work could not be measured",
    ]
    assert "the published search never reaches" in capsys.readouterr().out
    assert len(judge(history, "old", "new", [], slice(1, 1))) == 3
