"""Measure two commits with asv, and exit with 1 if work or a base rose, or a benchmark failed.

    python benchmarks/asv/compare.py OLD NEW [ALGORITHM]...

asv's own comparison passes a benchmark that fails on both commits, and has one factor for all.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from domatic.report.history import History, read_history

ROOT = Path(__file__).parents[2]

# Both are deterministic, so these need allow for no noise. A base of 1.50 may reach 1.5075.
FACTORS = {"work": 1.001, "base": 1.005}


def measure(commits: list[str], algorithms: list[str]) -> History | None:
    with tempfile.TemporaryDirectory() as scratch:
        settings = json.loads((ROOT / "asv.conf.json").read_text())
        settings |= {key: str(ROOT / settings[key]) for key in ("repo", "benchmark_dir", "env_dir")}
        settings |= {"results_dir": f"{scratch}/results", "branches": [commits[-1]]}
        Path(scratch, "asv.conf.json").write_text(json.dumps(settings))
        Path(scratch, "commits").write_text("\n".join(dict.fromkeys(reversed(commits))))
        asv = [sys.executable, "-m", "asv"]
        if not Path("~/.asv-machine.json").expanduser().exists():
            subprocess.run([*asv, "machine", "--yes"], cwd=scratch, check=True)
        chosen = f"track_.*'({'|'.join(algorithms)})'" if algorithms else "track_"
        command = [*asv, "run", "HASHFILE:commits", "--bench", chosen, "--show-stderr"]
        subprocess.run(command, cwd=scratch, check=False)  # a failure shows as a missing value
        results = Path(scratch, "results")
        return read_history(results) if results.is_dir() else None


def faults(history: History, old: str, new: str, algorithms: list[str]) -> list[str]:
    found = [f"{name}: not measured" for name in algorithms if name not in history.values["work"]]
    for quantity, factor in FACTORS.items():
        for name, by_commit in history.values[quantity].items():
            if algorithms and name not in algorithms:
                continue
            before, after = by_commit.get(old[:8]), by_commit.get(new[:8])
            print(f"{name:20} {quantity:5} {before or 'failed':>20} {after or 'failed':>20}")
            if after is None or old[:8] not in history.commits:
                found.append(f"{name}: the {quantity} could not be measured")
            elif before is not None and after > factor * before:
                found.append(f"{name}: the {quantity} rose by {after / before - 1:.2%}")
    return found


def main(old: str = "HEAD^", new: str = "HEAD", *algorithms: str) -> None:
    command = ["git", "rev-parse", f"{old}^{{commit}}", f"{new}^{{commit}}"]
    named = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    if named.returncode:
        sys.exit(f"{old} or {new} is not a commit")
    old, new = named.stdout.split()
    if (history := measure([old, new], list(algorithms))) is None:
        sys.exit("asv measured nothing")
    if found := faults(history, old, new, list(algorithms)):
        sys.exit("\n".join(f"REGRESSION {fault}" for fault in found))
    print("no regression")


if __name__ == "__main__":
    main(*sys.argv[1:])
