import json
import os
import subprocess
import sys

import pytest
from studies import cycle_study, records_of, rewrite, write_study

from domatic.study.file import read_study

COMMAND = """
import json, sys, time
n = int(next(line for line in open(sys.argv[1]) if line.startswith("p")).split()[2])
assert sys.argv[2:] == ["--k=3", "$(touch ran); {other}"]
time.sleep(900 * (n == 12))
print("c thinking")
print(json.dumps({"partition": [list(range(v, n + 1, 3)) for v in (1, 2, 3)] if n % 3 == 0 else None}))
"""  # noqa: E501

PLUG_IN = """
import networkx as nx

def wheel(n, seed):
    return nx.wheel_graph(n) if n % 2 else None

def hub_and_parity(graph, k):
    print("a solver may talk")
    return [[0], *([v for v in graph if v and v % 2 == side] for side in (0, 1))]

hub_and_parity.bound = 1.5
"""


def test_a_command_gets_its_file_its_words_as_typed_and_a_time_limit(cli, tmp_path):
    text = """
    [algorithms.theirs]
    command = ["{python}", "solver.py", "{file}", "--k={k}", "$(touch ran); {other}"]

    [[series]]
    algorithm = "theirs"
    family = "cycle"
    sizes = [6, 7, 12, 15]
    run_seconds = 2
    """
    out = tmp_path / "out"
    ended = cli("run", write_study(tmp_path, text, solver=COMMAND), "--out", out, "--jobs", 1)
    assert ended.status == 0, ended.err
    assert [(r["answer"], r["outcome"], r["work"]) for r in records_of(out)] == [
        ("yes", "finished", None),
        ("no", "finished", None),
        ("unknown", "time-limit", None),
    ]
    assert all(record["start_up"] > 0 for record in records_of(out))
    assert not (tmp_path / "ran").exists()
    assert {json.loads(fit)["unit"] for fit in cli("fit", out, "--json").out.splitlines()} == {
        "seconds"
    }


@pytest.mark.parametrize(
    ("reply", "status", "message"),
    [
        ("n > 3 and dict(partition=[[0, 1], [2, 3], [4, 5]], work=1)", 1, "does not dominate"),
        ("dict(partition=[range(n)], work=1)", 1, "fewer than 3 classes"),
        ("dict(partition=True, work=1)", 2, "sets of vertices or None"),
        ("dict(partition=None)", 2, "a whole `work`"),
        ("1 / 0", 2, "ZeroDivisionError"),
    ],
)
def test_a_wrong_reply_is_never_recorded(cli, tmp_path, reply, status, message):
    study = cycle_study(tmp_path, f"if reply := {reply}: return reply")
    ended = cli("run", study, "--out", tmp_path / "out", "--jobs", 1)
    assert (ended.status, message in ended.err) == (status, True)
    assert records_of(tmp_path / "out") == []


def test_a_python_solver_is_stopped_at_its_time_limit(cli, tmp_path):
    study = cycle_study(tmp_path, "while n == 9: pass", more="run_seconds = 0.3")
    cli("run", study, "--out", tmp_path / "out", "--jobs", 1)
    last = records_of(tmp_path / "out")[-1]
    assert (last["n"], last["outcome"], last["work"], "note" in last) == (
        9,
        "time-limit",
        None,
        False,
    )


def test_a_package_adds_an_algorithm_and_a_family(tmp_path):
    (info := tmp_path / "theirs-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: theirs\nVersion: 1\n")
    (info / "entry_points.txt").write_text(
        "[domatic.algorithms]\nparity = theirs:hub_and_parity\nbroken = nowhere:solve\n"
        "[domatic.families]\nwheel = theirs:wheel\n"
    )
    text = '[[series]]\nalgorithm = "parity"\nfamily = "wheel"\nsizes = [5, 6, 7]\ninstances = 1'
    study = write_study(tmp_path, text, theirs=PLUG_IN)

    def domatic(*arguments):
        path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
        command, env = (
            [sys.executable, "-m", "domatic", *arguments],
            os.environ | {"PYTHONPATH": path},
        )
        return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stdout

    assert all(word in domatic("list") for word in ("1.5^n", "cannot load nowhere", "wheel"))
    domatic("run", study, "--out", tmp_path / "out", "--jobs", "1")
    assert [(r["n"], r["answer"]) for r in records_of(tmp_path / "out")] == [(5, "yes"), (7, "yes")]


def test_giving_up_counts_as_cut_off(cli, tmp_path):
    study = cycle_study(
        tmp_path, "if n > 24: return dict(partition=None, work=300, answer='unknown')"
    )
    cli("run", study, "--out", tmp_path / "out", "--jobs", 1)
    fit = json.loads(cli("fit", tmp_path / "out", "--json").out)
    assert (fit["censored"], fit["base"]) == (1, pytest.approx(2 ** (1 / 3)))


def test_a_commands_start_up_is_taken_off_its_times(cli, study_copy):
    slow = [
        r | {"start_up": 0.05, "seconds": 0.05 + 1.5 ** r["n"] / 3e4}
        for r in records_of(study_copy)
    ]
    rewrite(study_copy, slow)
    last = json.loads(cli("fit", study_copy, "--json").out.splitlines()[-1])
    assert last["times"][0]["base"] == pytest.approx(1.5)


def test_a_changed_module_is_a_changed_study(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    path = cycle_study(tmp_path)
    path.write_text(path.read_text().replace("solver.py", "solver"))
    before = read_study(path)
    (tmp_path / "solver.py").write_text("")
    assert "source of 'mine'" in read_study(path).change_from(before)
