"""Whatever happens to the cache, a second process gives the answer."""

import os
import resource
import subprocess
import sys

import pytest

KERNEL = """
from numba.core.event import install_recorder
from domatic.kernels.jit import kernel

@kernel
def triple(x):
    return 3 * x

with install_recorder("numba:compile") as compiled:
    print(triple(14), "compiled" if compiled.buffer else "loaded")
"""


@pytest.fixture
def launch(tmp_path):
    (tmp_path / "triple.py").write_text(KERNEL)
    env = os.environ | {"DOMATIC_CACHE_DIR": str(tmp_path / "cache")}
    command = [sys.executable, "-B", tmp_path / "triple.py"]
    return lambda **how: subprocess.Popen(
        command, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **how
    )


def said(process):
    return process.communicate()[0].strip()


def test_a_damaged_cache_is_a_miss_and_is_mended(launch, tmp_path):
    at_once = [launch(), launch()]
    assert {said(process) for process in at_once} <= {"42 compiled", "42 loaded"}
    [file] = (tmp_path / "cache").iterdir()
    whole = file.read_bytes()
    middle = len(whole) // 2
    for damaged in (b"", whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]):
        file.write_bytes(damaged)
        assert said(launch()) == "42 compiled"
    assert said(launch()) == "42 loaded"


def test_a_full_cache_loses_no_answer_and_keeps_no_part(launch, tmp_path):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    assert said(launch(preexec_fn=no_room)) == "42 compiled"
    assert list((tmp_path / "cache").iterdir()) == []
