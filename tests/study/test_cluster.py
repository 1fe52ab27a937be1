"""A real Dask scheduler and workers, as processes on loopback."""

import json
import subprocess
import sys
from contextlib import ExitStack

import pytest
from studies import lines_of, start, wait_until, work_of

pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path):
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
            return process

        file = tmp_path / "scheduler.json"
        launch("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        workers = [launch("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        yield address, workers


def test_dask_gives_the_same_work_with_a_worker_killed_midway(cluster, small_study, tmp_path):
    import distributed

    (address, workers), out = cluster, tmp_path / "out"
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
