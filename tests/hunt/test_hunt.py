import json
import shutil
import signal
import statistics
import subprocess
import sys
import time
from itertools import count
from operator import itemgetter
from pathlib import Path
from random import Random

import networkx as nx
import oracles
import pytest

from domatic.algorithms import table1
from domatic.estimates.success import success_probability
from domatic.formats.graphs import graph6
from domatic.hunt import gauge
from domatic.hunt.quarry import Quarry
from domatic.hunt.search import Hunt
from domatic.hunt.shapes import Space, graph_of, shape_of
from domatic.kernels.budget import Budget
from domatic.model.families import NoSuchSize, find_family
from domatic.model.graph import Graph
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task


def member(family, n, **values):
    return generate(find_family(family), n, 0, values)


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))]
)
def test_the_richest_graphs_are_found_from_nothing(seed):
    finds = Hunt(Quarry("fgps", "count", {}, Space()), 12, seed, rounds=6).search().finds
    assert [finds[n].sets for n in (5, 6, 7, 8)] == [9, 15, 22, 36]
    assert finds[12].sets >= 225


def test_the_reported_work_is_that_of_the_graph_and_its_limits_hold(hunt):
    found = hunt("degree-branch", "-n", 8, "--connected", "--max-degree", 3, "--rounds", 1)
    graph = graph6.decode(found["graph6"])
    task = Task(find_algorithm("degree-branch"), 3, options={"exhaustive": True})
    assert task.solve(graph).work == found["work"] > 100
    assert (graph.n, graph.max_degree, len(list(graph.components()))) == (8, 3, 1)


def test_moves_keep_graphs_simple_and_within_the_degree():
    space, chance, shape = Space(max_degree=3), Random(1), (0,)
    for _ in range(300):
        shape = space.changed(space.resized(shape, chance.randint(1, 12), chance), chance)
        assert space.allows(shape)
        assert shape_of(Graph.from_edges(len(shape), graph_of(shape).edges())) == shape


def test_a_second_process_changes_nothing(hunt):
    arguments = ("fgps", "-n", 9, "--rounds", 1, "--seed", 4)
    assert hunt(*arguments, jobs=2) == hunt(*arguments) != hunt(*arguments[:-1], 5)


def test_a_resumed_hunt_goes_the_way_of_an_unbroken_one(hunt, tmp_path, monkeypatch):
    arguments = ("fgps", "-n", 9, "--rounds", 2, "--state")
    whole = hunt(*arguments, tmp_path / "whole.json")
    with monkeypatch.context() as patch:
        looks = count()
        patch.setattr(gauge.Gauge, "_seconds_left", lambda self: _until(next(looks), 2500))
        assert hunt(*arguments, tmp_path / "cut.json")["stopped"] == "time-limit"
    assert 0 < json.loads((tmp_path / "cut.json").read_text())["steps"] < 9
    assert hunt(*arguments, tmp_path / "cut.json")["work"] >= whole["work"]
    states = [json.loads((tmp_path / name).read_text()) for name in ("whole.json", "cut.json")]
    assert states[0]["finds"] == states[1]["finds"]


def _until(looks, most):
    if looks > most:
        raise gauge.OutOfTime


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: "my notes", "not the state of a hunt"),
        (lambda text: text[:-40], "damaged"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "newer domatic"),
        (lambda text: text.replace('"seed": 0', '"seed": 7'), "seed = 7, not 0"),
    ],
)
def test_a_foreign_state_is_refused_and_left_alone(cli, hunt, tmp_path, change, message):
    path = tmp_path / "state.json"
    hunt("fgps", "-n", 4, "--rounds", 1, "--state", path)
    path.write_text(text := change(path.read_text()))
    ended = cli("hunt", "fgps", "-n", 4, "--state", path)
    assert (ended.status, path.read_text()) == (2, text)
    assert message in ended.err


def test_a_state_of_format_1_goes_on(hunt, data, tmp_path):
    stored = json.loads((data / "hunt-1.json").read_text())
    path = Path(shutil.copy(data / "hunt-1.json", tmp_path))
    found = hunt("nae-sat", "-n", 6, "--max-degree", 4, "--timeout", 0, "--state", path)
    assert (found["graph6"], found["work"]) == itemgetter("graph6", "work")(stored["finds"][-1])
    assert json.loads(path.read_text())["steps"] == stored["steps"]


def test_scores_from_other_kernels_are_measured_again(hunt, tmp_path):
    arguments = ("fgps", "-n", 5, "--rounds", 1, "--state", path := tmp_path / "state.json")
    first = hunt(*arguments)
    state = json.loads(path.read_text()) | {"kernels": "other"}
    state["finds"][-1] |= {"score": 10**6, "work": 10**6}
    path.write_text(json.dumps(state))
    assert hunt(*arguments) == first


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_scan_measures_every_graph(hunt, jobs):
    graphs = oracles.atlas(6) + oracles.atlas(7)
    stream = "".join(f"{graph6.encode(Graph.from_networkx(graph))}\n" for graph in graphs)
    found = hunt("fgps", "-n", 7, "--objective", "count", "--scan", "-", jobs=jobs, stdin=stream)
    assert (found["count"], found["scanned"], found["stopped"]) == (22, 1044, None)


def test_a_hunt_takes_in_the_graphs_that_it_is_given(hunt):
    arguments = ("degree-branch", "-n", 13, "--max-degree", 4, "--rounds", 1, "--start", "-")
    chains = "".join(f"{graph6.encode(member('star-chain', n, degree=4))}\n" for n in (13, 17))
    assert hunt(*arguments, stdin=chains)["work"] >= 1 + 50 + 50**2 + 50**3


def test_no_time_is_an_outcome(hunt):
    found = hunt("fgps", "-n", 30, "--timeout", 0)
    assert (found["graph6"], found["work"], found["stopped"]) == (None, None, "time-limit")


@pytest.mark.parametrize("algorithm", ["degree-random", "schoening"])
def test_randomized_algorithms_are_hunted_on_graphs_with_a_partition(hunt, algorithm):
    found = hunt(algorithm, "-n", 9, "--max-degree", 4, "--exact-degree", "--rounds", 1)
    graph = graph6.decode(found["graph6"])
    runs = [Task(find_algorithm(algorithm), 3, seed=seed).solve(graph) for seed in range(400)]
    assert graph.max_degree == 4
    assert {run.answer for run in runs} == {"yes"}
    assert 0.5 < statistics.fmean(run.work for run in runs) / found["expected_tries"] < 2


@pytest.mark.parametrize(
    "graph",
    [nx.cycle_graph(9), nx.wheel_graph(7), nx.barbell_graph(4, 2), nx.circular_ladder_graph(6)],
)
def test_the_exact_success_rate_is_that_of_the_algorithm(graph):
    ours, options = Graph.from_networkx(graph), {"effort": 1000}
    tasks = (Task(find_algorithm("degree-random"), 3, seed=s, options=options) for s in range(1500))
    probability, _ = success_probability(ours, 2, Budget())
    assert statistics.fmean(task.solve(ours).work for task in tasks) * probability == pytest.approx(
        1, abs=0.1
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fgps"], "number of vertices"),
        (["fgps", "-n", 0], "at least 1"),
        (["fgps", "-n", 65], "at most 64"),
        (["fgps", "-n", 5, "--objective", "time"], "unknown objective"),
        (["lawler", "-n", 5, "--objective", "count"], "lists no sets"),
        (["fgps", "-n", 5, "--connected", "--max-degree", 1], "no connected graph"),
        (["fgps", "-n", 5, "--max-degree", 5, "--exact-degree"], "vertex of degree 5"),
        (["schoening", "-n", 7, "--max-degree", 2], "three dominating sets"),
        (["fgps", "--scan", "-", "--rounds", 1], "--scan goes with none"),
    ],
)
def test_bad_hunts_are_refused(cli, arguments, message):
    ended = cli("hunt", *arguments)
    assert ended.status == 2
    assert message in ended.err


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_keeps_the_state_and_ends_the_workers(tmp_path):
    path = tmp_path / "state.json"
    arguments = ["hunt", "fgps", "-n", "20", "--rounds", "999", "--jobs", "2", "--state", path]
    with subprocess.Popen(
        [sys.executable, "-m", "domatic", *arguments],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        while child.poll() is None and not (path.exists() and "graph6" in path.read_text()):
            time.sleep(0.05)
        child.send_signal(signal.SIGINT)
        _, errors = child.communicate(timeout=60)  # ends only once the workers have let go too
    assert (child.returncode, errors.strip()) == (130, b"")
    assert json.loads(path.read_text())["steps"] > 0


def test_finds_form_a_family_and_are_not_overwritten(cli, hunt, tmp_path):
    path = tmp_path / "finds.g6"
    found = hunt("fgps", "-n", 6, "--rounds", 1, "-o", path)
    assert graph6.encode(member("hunted", 6, file=str(path))) == found["graph6"]
    with pytest.raises(NoSuchSize, match="1 to 6"):
        member("hunted", 7, file=str(path))
    assert cli("hunt", "fgps", "-n", 3, "-o", path).status == 2


@pytest.mark.parametrize(("degree", "stars"), [(3, 1), (3, 5), (4, 3), (5, 2), (6, 2)])
def test_star_chains_reach_the_bound_of_degree_branch(degree, stars):
    graph = member("star-chain", degree * stars + 1, degree=degree)
    task = Task(find_algorithm("degree-branch"), 3, options={"exhaustive": True})
    d = round(table1.branching_base(degree) ** degree)
    assert (graph.min_degree, graph.max_degree) == (2, degree)
    assert task.solve(graph).work == sum(d**level for level in range(stars + 1))


@pytest.mark.parametrize("degree", range(3, 9))
def test_rigid_rings_have_their_degree_and_one_partition(degree):
    for n in range(3 * degree - 3, 200, 3):
        assert member("rigid-ring", n, degree=degree).max_degree == degree
    graph = member("rigid-ring", 3 * degree - 3, degree=degree)
    assert Task(find_algorithm("inclusion-exclusion"), 3).solve(graph).counters["partitions"] == 6
