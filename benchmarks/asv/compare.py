"""Measure two commits with asv, and exit with 1 if work or a base rose, or a benchmark failed.

    python benchmarks/asv/compare.py OLD NEW [ALGORITHM]...

asv's own comparison passes a benchmark that fails on both commits, and has one factor for all.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

from domatic.report.history import History, read_history
from domatic.study.corrections import CORRECTIONS

ROOT = Path(__file__).parents[2]

# All are deterministic, so these need allow for no noise: a base of 1.50 may reach 1.5075. Only
# an estimated base moves with the draws, when an estimator is changed.
FACTORS = {"work": 1.001, "base": 1.005, "exact base": 1.000001, "estimated base": 1.02}


def measure(commits: list[str], algorithms: list[str]) -> History | None:
    with tempfile.TemporaryDirectory() as scratch:
        settings = json.loads((ROOT / "asv.conf.json").read_text())
        settings |= {key: str(ROOT / settings[key]) for key in ("repo", "benchmark_dir", "env_dir")}
        settings |= {"results_dir": f"{scratch}/results", "branches": [commits[-1]]}
        settings["launch_method"] = "forkserver"  # imports once; no memory is measured here
        Path(scratch, "asv.conf.json").write_text(json.dumps(settings))
        Path(scratch, "commits").write_text("\n".join(dict.fromkeys(reversed(commits))))
        asv = [sys.executable, "-m", "asv"]
        if not Path("~/.asv-machine.json").expanduser().exists():
            subprocess.run([*asv, "machine", "--yes"], cwd=scratch, check=True)
        chosen = f"track_.*'({'|'.join(algorithms)})[' ]" if algorithms else "track_"
        command = [*asv, "run", "HASHFILE:commits", "--bench", chosen, "--show-stderr"]
        subprocess.run(command, cwd=scratch, check=False)  # a failure shows as a missing value
        results = Path(scratch, "results")
        return read_history(results) if results.is_dir() else None


def corrections_in(commit: str) -> int:
    """How many wrong counts that commit had mended."""
    command = ["git", "show", f"{commit}:domatic/study/corrections.py"]
    shown = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    return shown.stdout.count("\n    Correction(")


def _cause(algorithm: str, corrections: slice) -> str | None:
    """The correction that changed its counts. The suite searches to the end wherever it can."""
    series = SimpleNamespace(algorithm=algorithm, options={"exhaustive": True})
    return next((one.text for one in CORRECTIONS[corrections] if one.concerns(series)), None)


def judge(
    history: History, old: str, new: str, algorithms: list[str], corrections: slice
) -> list[str]:
    """Print each pair of values with what became of it, and give the regressions."""
    found = [f"{name}: not measured" for name in algorithms if name not in history.values["work"]]
    found += [f"{commit}: not measured" for commit in (old, new) if commit not in history.commits]
    causes = {}
    for quantity, factor in FACTORS.items():
        for name, by_commit in history.values[quantity].items():
            if (algorithm := name.split()[0]) not in (algorithms or [algorithm]):
                continue
            before, after = by_commit.get(old), by_commit.get(new)
            if after is None:
                change = "not measured"
                found.append(f"{name}: the {quantity} could not be measured")
            elif before is None:
                change = "failed before" if old in by_commit else "new"
            elif abs(after / before - 1) < 1e-9:
                change = "unchanged"
            else:
                change = f"{after / before - 1:+.2%}"
                if cause := _cause(algorithm, corrections):
                    change, causes[algorithm] = f"{change}, corrected", cause
                elif after > factor * before:
                    found.append(f"{name}: the {quantity} rose by {after / before - 1:.2%}")
            values = (f"{value:14.8g}" if value else " " * 14 for value in (before, after))
            print(f"{name:28} {quantity:14}", *values, change)
    for algorithm, cause in causes.items():
        print(f"{algorithm} on {old}: {cause}")
    return found


def main(old: str = "HEAD^", new: str = "HEAD", *algorithms: str) -> None:
    command = ["git", "rev-parse", f"{old}^{{commit}}", f"{new}^{{commit}}"]
    named = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    if named.returncode:
        sys.exit(f"{old} or {new} is not a commit")
    old, new = named.stdout.split()
    if (history := measure([old, new], list(algorithms))) is None:
        sys.exit("asv measured nothing")
    corrections = slice(corrections_in(old), corrections_in(new))
    if found := judge(history, old[:8], new[:8], list(algorithms), corrections):
        sys.exit("\n".join(f"REGRESSION {fault}" for fault in found))
    print("no regression")


if __name__ == "__main__":
    main(*sys.argv[1:])
