"""Each fault loses no recorded run and repeats none."""

import errno
import json
import os
import resource
import signal
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest
from studies import (
    SMALL,
    calls,
    cycle_study,
    lines_of,
    records_of,
    rewrite,
    start,
    wait_until,
    work_of,
    write_study,
)

from domatic.study.pools import open_pool

SIZES = range(6, 37, 3)


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_sigkill_at_several_moments(cli, tmp_path):
    study, out = cycle_study(tmp_path, "time.sleep(0.02)", more="repeats = 6"), tmp_path / "out"
    moments = [
        out.exists,
        (out / "runs.jsonl").exists,
        *(lambda count=count: len(lines_of(out)) >= count for count in (1, 17, 40)),
    ]
    kept = []
    for moment in moments:
        run = start("run", study, "--out", out, "--jobs", 2)
        wait_until(moment, run)
        run.kill()
        run.communicate()
        assert lines_of(out)[: len(kept)] == kept
        kept = lines_of(out)
    wait_until(lambda: all(gone(pid) for _, pid in calls(tmp_path)))
    assert len(kept) < 66
    before = len(calls(tmp_path))
    assert cli("run", study, "--out", out).status == 0
    assert lines_of(out)[: len(kept)] == kept
    assert len(work_of(out)) == 66
    assert len(calls(tmp_path)) - before == 66 - len(kept)


def test_ctrl_c_ends_a_long_run_and_keeps_the_rest(tmp_path):
    study = cycle_study(tmp_path, "time.sleep(900 * (n == 12))", more="run_seconds = 900")
    run = start("run", study, "--out", tmp_path / "out", "--jobs", 1)
    wait_until(lambda: len(calls(tmp_path)) == 3, run)
    run.send_signal(signal.SIGINT)
    _, errors = run.communicate()
    assert (run.returncode, "Traceback" in errors) == (130, False)
    assert [record["n"] for record in records_of(tmp_path / "out")] == [6, 9]
    assert gone(calls(tmp_path)[-1][1])


def test_a_finished_study_runs_nothing(cli, small_study, study_copy):
    ended = cli("run", small_study.parent / "study.toml", "--out", study_copy)
    assert "0 of them new" in ended.err
    assert lines_of(study_copy) == lines_of(small_study)


@pytest.mark.parametrize(("cut", "new"), [(1, 0), (40, 1)])
def test_a_half_written_last_line(cli, small_study, study_copy, cut, new):
    runs = study_copy / "runs.jsonl"
    runs.write_bytes(runs.read_bytes()[:-cut])
    assert cli("fit", study_copy).status == 0
    ended = cli("run", small_study.parent / "study.toml", "--out", study_copy, "--jobs", 1)
    assert f"{new} of them new" in ended.err
    assert work_of(study_copy) == work_of(small_study)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("{oops", "line 3: damaged"),
        ('{"format": 3}', "line 3: format 3 needs a later domatic"),
        ('{"format": 1, "n": 5}', "line 3: not the record of a run"),
    ],
)
def test_damage_elsewhere_is_named_and_left_alone(cli, small_study, study_copy, line, message):
    lines = lines_of(study_copy)
    lines[2] = line
    (study_copy / "runs.jsonl").write_text("\n".join(lines) + "\n")
    ended = cli("run", small_study.parent / "study.toml", "--out", study_copy)
    assert (ended.status, message in ended.err) == (2, True)
    assert lines_of(study_copy) == lines


def test_a_write_that_the_system_cuts_short(cli, tmp_path):
    study, out = cycle_study(tmp_path), tmp_path / "out"

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1500, 1500))

    run = start("run", study, "--out", out, "--jobs", 1, preexec_fn=limit_files)
    _, errors = run.communicate()
    kept = lines_of(out)
    assert (run.returncode, f"{len(kept)} runs are recorded" in errors) == (2, True)
    assert kept
    assert (out / "runs.jsonl").read_text().endswith("}\n")
    cli("run", study, "--out", out, "--jobs", 1)
    assert lines_of(out)[: len(kept)] == kept
    assert len(work_of(out)) == len(SIZES)


def test_a_full_disk_still_takes_the_run_that_has_finished(cli, tmp_path, monkeypatch):
    study, out, write = cycle_study(tmp_path), tmp_path / "out", os.write

    def write_unless_full(descriptor, data):
        if b'"n":18' in data and (out / ".reserve").exists():
            write(descriptor, data[:25])
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(descriptor, data)

    with monkeypatch.context() as patch:
        patch.setattr(os, "write", write_unless_full)
        ended = cli("run", study, "--out", out, "--jobs", 1)
    assert (ended.status, "No space left" in ended.err) == (2, True)
    cli("run", study, "--out", out, "--jobs", 1)
    assert [n for n, _ in calls(tmp_path)] == [r["n"] for r in records_of(out)] == list(SIZES)


def test_a_worker_that_crashes_once_gets_a_second_attempt(cli, tmp_path):
    crash = "if n == 12 and not os.path.exists('once'): os.mkdir('once'); os.kill(os.getpid(), 9)"
    cli("run", cycle_study(tmp_path, crash), "--out", tmp_path / "out", "--jobs", 1)
    records = records_of(tmp_path / "out")
    assert [(r["n"], r["outcome"]) for r in records] == [(n, "finished") for n in SIZES]
    assert Counter(n for n, _ in calls(tmp_path)) == Counter([*SIZES, 12])


@pytest.mark.parametrize(
    ("fault", "limit", "outcome", "cause"),
    [
        ("os._exit(3)", "", "crashed", "exited with 3"),
        ("raise KeyError('lost')", "", "crashed", "KeyError: 'lost'"),
        ("x = b'x' * 9 * 10**8; time.sleep(9)", "memory_mb = 800", "memory-limit", "memory_mb"),
        ("signal.alarm(0); time.sleep(900)", "run_seconds = 0.5", "time-limit", "killed"),
    ],
)  # fmt: skip
def test_a_lasting_fault_is_an_outcome_and_is_not_run_again(
    cli, tmp_path, fault, limit, outcome, cause
):
    study, out = cycle_study(tmp_path, f"if n == 18: {fault}", more=limit), tmp_path / "out"
    ended = cli("run", study, "--out", out, "--jobs", 1)
    assert (ended.status, cause in ended.err) == (0, True)
    assert [r["outcome"] for r in records_of(out)] == ["finished"] * 4 + [outcome]
    before = calls(tmp_path)
    cli("run", study, "--out", out)
    assert calls(tmp_path) == before
    assert json.loads(cli("fit", out, "--json").out)["sizes"] == [6, 9, 12, 15]


def test_a_second_process_is_turned_away(cli, tmp_path):
    study = cycle_study(tmp_path, "while n == 12 and not os.path.exists('go'): time.sleep(0.01)",
                        more="run_seconds = 200")  # fmt: skip
    first = start("run", study, "--out", tmp_path / "out", "--jobs", 1)
    wait_until(lambda: len(calls(tmp_path)) == 3, first)
    second = cli("run", study, "--out", tmp_path / "out")
    (tmp_path / "go").touch()
    first.communicate()
    assert (second.status, "another process" in second.err, first.returncode) == (2, True, 0)
    assert [n for n, _ in calls(tmp_path)] == list(SIZES)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('title = "Small"', "seed = 2", "the seed was 1 and is 2"),
        ("run_work = 300", "run_work = 301", "run_work of"),
        ('family = "path"', 'family = "cycle"', "'fgps on cycle' is new"),
    ],
)
def test_a_changed_study_is_refused(cli, small_study, study_copy, tmp_path, old, new, message):
    ended = cli("run", write_study(tmp_path, SMALL.replace(old, new)), "--out", study_copy)
    assert (ended.status, message in ended.err) == (2, True)
    assert (study_copy / "study.json").read_text() == (small_study / "study.json").read_text()


def test_a_changed_solver_is_refused(cli, tmp_path):
    cli("run", cycle_study(tmp_path, sizes="[6]"), "--out", tmp_path / "out", "--jobs", 1)
    ended = cli("run", cycle_study(tmp_path, "n += 0", sizes="[6]"), "--out", tmp_path / "out")
    assert (ended.status, "source of 'mine' has changed" in ended.err) == (2, True)


@pytest.mark.parametrize(("more_work", "status"), [(0, 0), (1, 2)])
def test_other_kernels_resume_only_if_they_count_the_same(
    cli, small_study, study_copy, more_work, status
):
    environments = study_copy / "environments.jsonl"
    environments.write_text(json.dumps(json.loads(environments.read_text()) | {"kernels": "old"}))
    rewrite(study_copy, [r | {"work": r["work"] + more_work} for r in records_of(study_copy)[:-5]])
    ended = cli("run", small_study.parent / "study.toml", "--out", study_copy, "--jobs", 1)
    assert ended.status == status
    assert len(lines_of(study_copy)) == len(lines_of(small_study)) - 5 * more_work


def test_a_folder_with_a_users_files_of_our_names_is_refused(cli, small_study, tmp_path):
    (tmp_path / "report.md").write_text("mine")
    ended = cli("run", small_study.parent / "study.toml", "--out", tmp_path)
    assert (ended.status, (tmp_path / "report.md").read_text()) == (2, "mine")


def test_a_changed_file_of_graphs_is_refused(cli, tmp_path):
    text = """
    [[series]]
    algorithm = "fgps"
    family = "hunted"
    parameters = { algorithm = "fgps", file = "found.g6" }
    sizes = [6]
    """
    command = ("run", write_study(tmp_path, text), "--out", tmp_path / "out", "--jobs", 1)
    (tmp_path / "found.g6").write_text("EhEG\n")
    assert cli(*command).status == 0
    (tmp_path / "found.g6").write_text("E~~w\n")
    ended = cli(*command)
    assert (ended.status, "the file that the graphs" in ended.err) == (2, True)


def test_a_worker_is_heard_on_a_descriptor_past_1024(cli, tmp_path):
    """As with 340 jobs or more, where select() cannot be used."""
    with open_pool(1024, None), ExitStack() as stack:  # the pool raises the limit on open files
        for _ in range(1030):
            stack.enter_context(Path(os.devnull).open())
        ended = cli("run", cycle_study(tmp_path, sizes=[6]), "--out", tmp_path / "out", "--jobs", 1)
    assert (ended.status, len(records_of(tmp_path / "out"))) == (0, 1)
