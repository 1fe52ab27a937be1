"""A real Dask scheduler and workers, as processes on loopback."""

import json
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pytest
from studies import cycle_study, lines_of, start, wait_until, work_of

from domatic.solving.processes import kill_descendants

pytest.importorskip("distributed")


# Its work comes from a module that it imports. It notes the allocator's settings that it sees.
SOLVER = """
import os
from steps import STEP

def solve(graph, k):
    with open("malloc", "a") as log:
        print([name for name in os.environ if name.startswith("MALLOC_")], file=log)
    return dict(partition=[range(start, len(graph), 3) for start in range(3)], work=STEP * {times})
"""


@contextmanager
def cluster(tmp_path, workers, nanny):
    with ExitStack() as stack:

        def launch(program, *arguments):
            loopback = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", "--no-dashboard"]
            process = stack.enter_context(
                subprocess.Popen(
                    [*command, *loopback, *arguments], cwd=tmp_path, stderr=subprocess.DEVNULL
                )
            )
            stack.callback(process.kill)
            stack.callback(kill_descendants, process.pid)
            return process

        file = tmp_path / "scheduler.json"
        launch("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        yield address, [launch("worker", address, "--nthreads", "1", nanny) for _ in range(workers)]


@pytest.fixture
def two_workers(tmp_path):
    with cluster(tmp_path, 2, "--no-nanny") as started:
        yield started


def test_a_cluster_that_stays_up_runs_edited_code_without_its_allocator_settings(cli, tmp_path):
    def work(out, step, times):
        study = cycle_study(tmp_path, sizes=[6, 9])
        (tmp_path / "solver.py").write_text(SOLVER.format(times=times))
        (tmp_path / "steps.py").write_text(f"STEP = {step}")
        ended = cli("run", study, "--out", tmp_path / out, "--scheduler", address)
        assert ended.status == 0, ended.err
        return set(work_of(tmp_path / out).values())

    with cluster(tmp_path, 1, "--nanny") as (address, _):
        assert work("first", step=1, times=5) == {5}
        assert work("solver edited", step=1, times=7) == {7}
        assert work("import edited", step=3, times=7) == {21}
        assert cli("replay", tmp_path / "solver edited", "--scheduler", address).status == 1
    assert set((tmp_path / "malloc").read_text().split()) == {"[]"}


def test_dask_gives_the_same_work_with_a_worker_killed_midway(two_workers, small_study, tmp_path):
    import distributed

    (address, workers), out = two_workers, tmp_path / "out"
    with distributed.Client(address) as client:
        client.wait_for_workers(2)
    run = start("run", small_study.parent / "study.toml", "--out", out, "--scheduler", address)
    wait_until(lambda: len(lines_of(out)) >= 10, run)
    workers[0].kill()
    killed_at = len(lines_of(out))
    _, errors = run.communicate()
    assert run.returncode == 0, errors
    assert killed_at < len(lines_of(out))
    assert work_of(out) == work_of(small_study)


def test_an_address_that_is_none_is_named(cli, small_study, tmp_path):
    study = small_study.parent / "study.toml"
    ended = cli("run", study, "--out", tmp_path / "out", "--scheduler", "nonsense://127.0.0.1:1")
    assert (ended.status, "no Dask scheduler answers at" in ended.err) == (2, True)
    assert not (tmp_path / "out").exists()
