"""What a command in a study may print, exit with and leave behind."""

import json
import sys

import psutil
import pytest
from studies import records_of, write_study

from domatic.model.graph import Graph
from domatic.solving.calls import SolverFailed
from domatic.solving.foreign import declared_algorithm
from domatic.solving.processes import is_running
from domatic.solving.task import Task

YES = """echo '{"partition": [[1], [2], [3]]}'"""
TRIANGLE = Graph.from_edges(3, [(0, 1), (1, 2), (2, 0)])

# At n = 9 it detaches a child and hangs. Later runs note whether that child still lives.
DETACHER = """
import json, os, subprocess, sys, time
n = int(open(sys.argv[1]).read().split("p edge")[1].split()[0])
if n == 9 and not os.path.exists("child"):
    daemon = "setsid sleep 900 & echo $! > child"
    subprocess.run(daemon, shell=True)
    time.sleep(900)
if os.path.exists("child"):
    print(os.path.exists(f"/proc/{int(open('child').read())}"), file=open("alive", "a"))
print(json.dumps({"partition": [list(range(v, n + 1, 3)) for v in (1, 2, 3)]}))
"""


def ask(script, home, timeout=60):
    algorithm = declared_algorithm("theirs", {"command": ["sh", "-c", script]}, home)
    return Task(algorithm, 3, timeout).solve(TRIANGLE)


@pytest.mark.parametrize(
    "script",
    [
        f"{YES}; exit 10",
        f"{YES}; echo c done",
        f"printf 'c 100%%\\r'; {YES}",
        f"""echo '{{"restarts": 3}}'; printf 'v '; {YES}; echo '{{"seconds": 1}}'""",
        """printf '{\\n "partition": [\\n [1], [2], [3]\\n ]\\n}\\n'""",
        f"printf '\\377\\376'; {YES}",
    ],
)
def test_the_answer_is_found_among_other_output(tmp_path, script):
    assert ask(script, tmp_path).answer == "yes"


def test_a_background_child_that_holds_the_output_causes_no_time_out(tmp_path):
    solution = ask(f"sleep 2 & {YES}", tmp_path, timeout=1.9)
    assert (solution.answer, solution.stopped) == ("yes", None)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (f"{YES}; exit 20", "contradicts"),
        (f"{YES}; echo broken >&2; exit 3", "exited with 3: broken"),
        ("echo s SATISFIABLE; exit 10", "ends with 's SATISFIABLE'"),
    ],
)
def test_what_is_no_answer_is_named(tmp_path, script, message):
    with pytest.raises(SolverFailed, match=message):
        ask(script, tmp_path)


def test_the_first_call_keeps_to_the_time_limit(tmp_path):
    with pytest.raises(SolverFailed, match=r"no answer for a triangle within 1\.1 s"):
        ask("sleep 900", tmp_path, timeout=0.1)


def command_study(folder, script, sizes, more=""):
    text = f"""
[algorithms.theirs]
command = {json.dumps(script)}
[[series]]
algorithm = "theirs"
family = "cycle"
sizes = {sizes}
{more}
"""
    return write_study(folder, text, detacher=DETACHER)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a worker adopt orphans")
def test_a_detached_child_of_a_cut_off_run_is_gone_before_the_next(cli, tmp_path):
    words = ["{python}", "-S", "detacher.py", "{file}"]
    study = command_study(tmp_path, words, [9, 12], "run_seconds = 2\nrepeats = 2")
    assert cli("run", study, "--out", tmp_path / "out", "--jobs", 1).status == 0
    assert [r["outcome"] for r in records_of(tmp_path / "out")] == ["time-limit", *["finished"] * 3]
    assert set((tmp_path / "alive").read_text().split()) == {"False"}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a worker adopt orphans")
def test_a_study_takes_a_childs_answer_and_ends_what_is_left_running(cli, tmp_path):
    script = f"sleep 900 & echo $! >> children; (sleep 0.05; {YES}) &"
    study = command_study(tmp_path, ["sh", "-c", script], [3])
    assert cli("run", study, "--out", tmp_path / "out", "--jobs", 1).status == 0
    assert [r["outcome"] for r in records_of(tmp_path / "out")] == ["finished"]
    children = [int(pid) for pid in (tmp_path / "children").read_text().split()]
    assert children
    assert not [
        pid for pid in children if psutil.pid_exists(pid) and is_running(psutil.Process(pid))
    ]
