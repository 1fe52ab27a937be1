import io
import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from domatic.cli import main

# As the command line does: idle BLAS threads only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@dataclass
class Ended:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run a `domatic` command in this process."""

    def run(*arguments, stdin=""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(data))))
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return Ended(ending.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def data():
    return Path(__file__).parent / "data"


@pytest.fixture(scope="session")
def small_study(tmp_path_factory):
    """The folder of a finished study, run with one job. Its study.toml lies beside it."""
    from studies import SMALL, start, write_study

    home = tmp_path_factory.mktemp("small")
    run = start("run", write_study(home, SMALL), "--out", home / "out", "--jobs", 1)
    _, errors = run.communicate()
    assert run.returncode == 0, errors
    return home / "out"


@pytest.fixture
def study_copy(small_study, tmp_path):
    return Path(shutil.copytree(small_study, tmp_path / "out"))
