import json
import subprocess
import sys

import pytest
from studies import cycle_study, records_of, rewrite, work_of, write_study

from domatic.formats.graphs.graph6 import decode


def fits(cli, folder):
    ended = cli("fit", folder, "--json")
    assert ended.status == 0, ended.err
    return {fit["series"]: fit for fit in map(json.loads, ended.out.splitlines())}


def test_a_record_names_a_graph_that_generate_makes_again(cli, small_study):
    record = next(r for r in records_of(small_study) if r["index"] == 2 and r["n"] == 12)
    assert record.keys() >= {"format", "outcome", "work", "seconds", "cpu_seconds"}
    made = cli("generate", "degree-mix", "-n", 12, "--seed", 1_000_002, "--set", "answer=yes",
               "--format", "graph6")  # fmt: skip
    assert decode(made.out.strip()).digest() == record["instance"]
    environment = json.loads((small_study / "environments.jsonl").read_text())
    assert environment.keys() >= {"commit", "kernels", "numba", "processor", "cores"}


def test_runs_are_shuffled_and_a_cut_off_is_an_outcome(small_study):
    records = records_of(small_study)
    after_scouts = [record["n"] for record in records if record["index"] > 0]
    assert after_scouts != sorted(after_scouts)
    assert {r["work"] for r in records if r["outcome"] == "work-limit"} == {300}


def test_the_pipeline_recovers_the_base_of_paths(cli, study_copy):
    assert fits(cli, study_copy)["fgps on path"]["base"] == pytest.approx(1.4013, rel=0.01)
    assert json.loads((study_copy / "fits.json").read_text())["format"] == 1


def test_two_jobs_give_the_work_of_one(cli, small_study, tmp_path):
    cli("run", small_study.parent / "study.toml", "--out", tmp_path, "--jobs", 2)
    assert work_of(tmp_path) == work_of(small_study)


def test_sizes_grow_until_the_budget_is_spent(cli, tmp_path):
    study = cycle_study(tmp_path, more="series_work = 100")
    cli("run", study, "--out", tmp_path / "out", "--jobs", 1)
    assert [record["work"] for record in records_of(tmp_path / "out")] == [4, 8, 16, 32, 64]


def test_yes_and_no_are_fitted_apart_and_missing_sizes_passed_over(cli, tmp_path):
    text = """
    [[series]]
    algorithm = "degree-branch"
    family = "cycle"
    sizes = { from = 1, to = 20 }
    """
    cli("run", write_study(tmp_path, text), "--out", tmp_path / "out", "--jobs", 1)
    found = fits(cli, tmp_path / "out")
    assert {n % 3 for n in found["degree-branch on cycle, yes-instances"]["sizes"]} == {0}
    assert {n % 3 for n in found["degree-branch on cycle, no-instances"]["sizes"]} == {1, 2}


def test_times_from_other_hardware_are_kept_apart_and_work_is_pooled(cli, study_copy):
    before = fits(cli, study_copy)["fgps on path"]
    environments = study_copy / "environments.jsonl"
    other = json.loads(environments.read_text()) | {"id": "other", "processor": "Another"}
    environments.write_text(environments.read_text() + json.dumps(other) + "\n")
    moved = [r | {"environment": "other"} if r["n"] > 20 else r for r in records_of(study_copy)]
    rewrite(study_copy, moved)
    after = fits(cli, study_copy)["fgps on path"]
    assert (len(before["times"]), len(after["times"])) == (1, 2)
    assert after["base"] == before["base"]


def test_a_wrong_no_fails_the_study_and_every_later_use_of_it(cli, tmp_path):
    study = cycle_study(tmp_path, before="if n == 12: return dict(partition=None, work=1)")
    for command in (("run", study, "--out"), ("run", study, "--out"), ("report",)):
        ended = cli(*command, tmp_path / "out")
        assert ended.status == 1
        assert "DISAGREE" in ended.err
        assert "domatic generate cycle -n 12" in ended.err


@pytest.mark.parametrize("command", ["--help", "fit", "report"])
def test_reading_results_never_loads_numba(study_copy, command):
    code = "import sys, atexit; atexit.register(lambda: print('numba' in sys.modules));"
    code += "from domatic.cli import main; main()"
    arguments = [command] if command == "--help" else [command, study_copy]
    ended = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True)
    assert (ended.returncode, ended.stdout.split()[-1]) == (0, "False")


def test_list_names_what_there_is(cli):
    listed = cli("list").out
    assert all(word in listed for word in ("nae-sat", "2.695^n", "degree-mix", "exhaustive=false"))
