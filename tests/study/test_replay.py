import json
import shutil

import pytest
from studies import cycle_study, records_of, rewrite, write_study


def test_a_study_replays_whole(cli, small_study):
    ended = cli("replay", small_study, "--jobs", 1, "--json")
    result = json.loads(ended.out)
    assert (ended.status, result["matched"]) == (0, len(records_of(small_study)))
    assert result["environment_changes"] == []


@pytest.mark.parametrize(
    ("outcome", "edit", "message"),
    [
        ("finished", {"work": 299}, "work was 299"),
        ("work-limit", {"work": 299}, "work was 299 and is 300"),
        ("finished", {"instance": "0" * 16}, "hash was 0000"),
        ("finished", {"answer": "no"}, "answer was no"),
    ],
)
def test_one_edited_value_exits_with_1(cli, study_copy, outcome, edit, message):
    record = next(r for r in records_of(study_copy) if r["outcome"] == outcome and "answer" in r)
    rewrite(study_copy, [record | edit])
    ended = cli("replay", study_copy, "--jobs", 1)
    assert (ended.status, message in ended.out) == (1, True)


def test_a_sample_and_the_changes_of_environment(cli, study_copy):
    environments = study_copy / "environments.jsonl"
    environments.write_text(json.dumps(json.loads(environments.read_text()) | {"numba": "0.1"}))
    ended = cli("replay", study_copy, "--sample", 5, "--jobs", 1)
    assert ended.status == 0
    assert "5 of 5 runs match" in ended.out
    assert "numba: 0.1 then" in ended.out


def test_a_run_cut_off_by_the_clock_replays_to_its_work(cli, tmp_path):
    text = """
    [[series]]
    algorithm = ["brute-force", "schoening", "fgps"]
    family = "cycle"
    sizes = [38]
    repeats = 1
    run_seconds = 0.005
    """
    cli("run", write_study(tmp_path, text), "--out", tmp_path / "out", "--jobs", 1)
    assert {record["outcome"] for record in records_of(tmp_path / "out")} == {"time-limit"}
    assert "3 of 3 runs match" in cli("replay", tmp_path / "out", "--jobs", 1).out


def test_a_moved_study_is_told_where_its_solver_is(cli, tmp_path):
    (home := tmp_path / "home").mkdir()
    cli("run", cycle_study(home, sizes="[6, 9]"), "--out", home / "out", "--jobs", 1)
    moved = shutil.move(home / "out", tmp_path / "out")
    assert "cannot load solver.py" in cli("replay", moved, "--jobs", 1).err
    assert cli("replay", moved, "--code", home, "--jobs", 1).status == 0


def test_a_corrected_count_still_opens_and_replay_names_the_correction(cli, data, tmp_path):
    folder = shutil.copytree(data / "format-1-riege-rothe", tmp_path / "old")
    fit = json.loads(cli("fit", folder, "--json").out)
    assert (fit["instances"] > 0, fit["bound"]) == (True, None)
    ended = cli("replay", folder, "--json", "--jobs", 1)
    [cause] = json.loads(ended.out)["causes"]
    assert (ended.status, "never reaches" in cause, cause in fit["warnings"]) == (1, True, True)
