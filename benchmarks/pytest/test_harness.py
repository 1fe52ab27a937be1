"""What the harness itself costs: for each run, and for many records."""

import json
import shutil
import time

import numpy as np

from domatic.report.output import write_report
from domatic.study.file import read_study
from domatic.study.runner import run_study
from domatic.study.tables import load_results

STUDY = """
[[series]]
algorithm = ["degree-branch", "schoening"]
family = "regular"
parameters = {{ degree = [4, 6] }}
sizes = {{ from = 8, to = 26, step = 2 }}
instances = {instances}
repeats = 1
"""


def run(folder, instances):
    folder.mkdir()
    (folder / "study.toml").write_text(STUDY.format(instances=instances))
    started = time.perf_counter()
    summary = run_study(read_study(folder / "study.toml"), folder, folder / "out", jobs=1)
    spent = time.perf_counter() - started
    return len(summary.stored.records), spent - sum(r.seconds for r in summary.stored.records)


def test_overhead_of_a_run(benchmark, tmp_path):
    """All that a further run costs beyond its own seconds: its graph and exact answer too."""
    run(tmp_path / "warm", 1)
    few, fixed = run(tmp_path / "few", 3)
    many, whole = benchmark.pedantic(run, (tmp_path / "many", 100), rounds=1)
    benchmark.extra_info["ms_a_run"] = overhead = 1000 * (whole - fixed) / (many - few)
    print(f"\nthe harness adds {overhead:.2f} ms to a run")
    assert overhead <= 2


def test_ten_times_the_records(benchmark, tmp_path):
    run(tmp_path / "real", 1)
    lines = (tmp_path / "real/out/runs.jsonl").read_text().splitlines()
    random = np.random.default_rng(0)

    def synthetic(count):
        folder = shutil.copytree(tmp_path / "real/out", tmp_path / str(count))
        with (folder / "runs.jsonl").open("w") as stream:
            for index in range(count):
                record = json.loads(lines[index % len(lines)])
                work = int(100 * 1.5 ** record["n"] * random.lognormal())
                record |= {"index": index, "instance": f"{index:016x}", "work": work}
                print(json.dumps(record | {"seconds": work * 1e-5}), file=stream)
        return folder

    def seconds(folder):
        started = time.perf_counter()
        write_report(load_results(str(folder)), folder)
        return time.perf_counter() - started

    seconds(tmp_path / "real/out")
    small = seconds(synthetic(10_000))
    large = benchmark.pedantic(seconds, (synthetic(100_000),), rounds=1)
    benchmark.extra_info["ratio"] = large / small
    print(f"\n10,000 records: {small:.1f} s; 100,000: {large:.1f} s; ratio {large / small:.1f}")
    assert large / small <= 12
