"""What only a second process can show: kernels load from the cache, and Ctrl-C gets through."""

import signal
import subprocess
import sys
import time

import pytest

from domatic.kernels.cache import cache_folder
from domatic.solving.registry import BUILT_IN, find_algorithm
from domatic.solving.task import Task

RUNS = [(algorithm.name, {}) for algorithm in BUILT_IN] + [("nae-sat", {"sat": "hirsch"})]

LOAD = f"""
import networkx as nx
from numba.core.event import install_recorder
import domatic

with install_recorder("numba:compile") as compiled:
    for name, options in {[run for run in RUNS if run[0] != "auto"]}:
        if name == "fgps":
            print(len(list(domatic.minimal_dominating_sets(nx.petersen_graph(), algorithm=name))))
        else:
            print(domatic.solve(nx.cycle_graph(9), 3, algorithm=name, options=options).answer)
print("compiled", len(compiled.buffer))
"""

# None of these runs would end within the test's patience.
RUN_FOR_EVER = f"""
import signal
import networkx as nx
from domatic.model.graph import Graph
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

signal.signal(signal.SIGINT, signal.default_int_handler)
HARD = {{
    "auto": (nx.hypercube_graph(10), 9),
    "brute-force": (nx.cycle_graph(38), 3),
    "lawler": (nx.cycle_graph(28), 3),
    "inclusion-exclusion": (nx.gnp_random_graph(24, 0.85, seed=1), None),
    "moebius": (nx.random_regular_graph(6, 26, seed=1), 3),
    "degree-random": (nx.cycle_graph(200), 3),
    "schoening": (nx.cycle_graph(200), 3),
}}
for name, options in {RUNS}:
    algorithm = find_algorithm(name)
    options |= {{p.name: True for p in algorithm.parameters if p.name == "exhaustive"}}
    graph, k = HARD.get(name, (nx.grid_2d_graph(8, 8), 3))
    task, graph = Task(algorithm, k, options=options), Graph.from_networkx(graph)
    task.warm_up(listing=not algorithm.solver)
    try:
        print("running", name, flush=True)
        task.solve(graph) if algorithm.solver else task.count(graph)
        print("ended", name, flush=True)
    except KeyboardInterrupt:
        print("stopped", name, flush=True)
"""


@pytest.fixture(scope="module", autouse=True)
def _warm_cache():
    for name, options in RUNS:
        algorithm = find_algorithm(name)
        Task(algorithm, options=options).warm_up(listing=not algorithm.solver)


@pytest.mark.skipif(cache_folder() is None, reason="no cache folder can be written")
def test_a_second_process_compiles_nothing_and_answers_right():
    ended = subprocess.run([sys.executable, "-c", LOAD], capture_output=True, text=True, check=True)
    answers = ["27" if name == "fgps" else "yes" for name, _ in RUNS if name != "auto"]
    assert ended.stdout.splitlines() == [*answers, "compiled 0"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_every_algorithm(tmp_path):
    log = tmp_path / "log"

    def wait_for(line, seconds):
        deadline = time.monotonic() + seconds
        while line not in log.read_text():
            assert child.poll() is None or line in log.read_text(), log.read_text()
            assert time.monotonic() < deadline, f"the run hangs after: {log.read_text()}"
            time.sleep(0.02)

    with log.open("w") as stream:
        child = subprocess.Popen([sys.executable, "-c", RUN_FOR_EVER], stdout=stream, stderr=stream)
    try:
        so_far = ""
        for name, _ in RUNS:
            wait_for(so_far := f"{so_far}running {name}\n", 300)
            time.sleep(0.3)
            child.send_signal(signal.SIGINT)
            wait_for(so_far := f"{so_far}stopped {name}\n", 20)
    finally:
        child.kill()
        child.wait()
