import pytest

from domatic.kernels.memory import group_limits

JOB = "system.slice/slurmstepd.scope/job_7"


@pytest.mark.parametrize(
    ("membership", "files", "least"),
    [
        (f"0::/{JOB}/step_0", {f"{JOB}/step_0/memory.max": "max", f"{JOB}/memory.max": 4000}, 4000),
        (
            "5:cpu:/other\n4:blkio,memory:/slurm/job_7/step_0",
            {
                "memory/memory.limit_in_bytes": 2**62,
                "memory/slurm/job_7/memory.limit_in_bytes": 3000,
                "memory/other/memory.limit_in_bytes": 1,
            },
            3000,
        ),
        ("4:memory:/docker/abc", {"memory/memory.limit_in_bytes": 2000}, 2000),
        ("0::/", {"memory.max": "max"}, None),
    ],
    ids=["slurm, version 2", "slurm, version 1", "a container hides its path", "no limit"],
)
def test_the_limit_of_any_enclosing_control_group_counts(tmp_path, membership, files, least):
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (texts | {"proc/self/cgroup": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert min(group_limits(tmp_path), default=None) == least
