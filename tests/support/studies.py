"""Small studies for the tests of the harness."""

import json
import subprocess
import sys
import time
from textwrap import dedent

SMALL = """
title = "Small"

[[series]]
algorithm = ["degree-branch", "schoening"]
family = "degree-mix"
parameters = { answer = "yes" }
sizes = { from = 6, to = 21, step = 3 }
instances = 3
repeats = 2
run_work = 300

[[series]]
algorithm = "fgps"
family = "path"
measure = "sets"
sizes = { from = 12, to = 30, step = 2 }
expect = 1.4013
"""

# Cycles have three sets when 3 divides n. Every call is logged, to show what was run twice.
CYCLE_SOLVER = """
import os, signal, time

def solve(graph, k):
    n = len(graph)
    with open("calls", "a") as log:
        print(n, os.getpid(), file=log)
    {before}
    classes = [range(start, n, 3) for start in range(3)] if n % 3 == 0 else None
    return dict(partition=classes, work=2 ** (n // 3))
"""


def write_study(folder, text, **files):
    for name, content in files.items():
        (folder / f"{name}.py").write_text(dedent(content))
    (folder / "study.toml").write_text(dedent(text))
    return folder / "study.toml"


def cycle_study(folder, before="pass", sizes="{ from = 6, to = 36, step = 3 }", more=""):
    text = f"""
[algorithms.mine]
python = "solver.py:solve"
work_unit = "steps"

[[series]]
algorithm = "mine"
family = "cycle"
parameters = {{ answer = "yes" }}
sizes = {sizes}
{more}
"""
    return write_study(folder, text, solver=CYCLE_SOLVER.format(before=before))


def calls(folder):
    """The size and the process of each call of the cycle solver, but for the warm-up."""
    lines = (folder / "calls").read_text().splitlines() if (folder / "calls").exists() else []
    return [(n, pid) for n, pid in (map(int, line.split()) for line in lines) if n > 3]


def lines_of(out):
    path = out / "runs.jsonl"
    return path.read_text().split("\n")[:-1] if path.exists() else []


def records_of(out):
    return [json.loads(line) for line in lines_of(out)]


def rewrite(out, records):
    (out / "runs.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))


def work_of(out):
    records = records_of(out)
    work = {(r["series"], r["n"], r["index"], r["repeat"]): r["work"] for r in records}
    assert len(work) == len(records), "a run is recorded twice"
    return work


def start(*arguments, **settings):
    command = [sys.executable, "-m", "domatic", *map(str, arguments)]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **settings)


def wait_until(condition, process=None):
    deadline = time.monotonic() + 180
    while not condition():
        if process and process.poll() is not None:
            raise RuntimeError(f"the process ended early: {process.communicate()}")
        if time.monotonic() > deadline:
            raise TimeoutError("the awaited state never came")
        time.sleep(0.002)
