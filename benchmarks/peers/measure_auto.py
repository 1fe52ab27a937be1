"""`auto` by itself: known domatic numbers, a million vertices, and whole commands.

Each row has the median and the largest time of its runs. Needs a system with `os.wait4`.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import median

import networkx as nx
import numpy as np
from instances import halved_cube, queen, shuffled
from measuring import Results, parser

from domatic.engine import AUTO
from domatic.model.graph import Graph
from domatic.solving.task import Task

RUNS = range(5)

NAMED = {
    **{f"queen {side}x{side}": queen(side) for side in range(5, 11)},
    **{f"hypercube {dimension}": nx.hypercube_graph(dimension) for dimension in range(5, 9)},
    "halved 8-cube": halved_cube(8),
}


def add_row(results: Results, what: str, outcome: str, times, megabytes=None) -> None:
    results.add(what=what, outcome=outcome, median=median(times), most=max(times), MB=megabytes)


def named_graphs(results: Results, limit: float) -> None:
    """Each run has its own order of the vertices and its own seed."""
    for name, graph in NAMED.items():
        for threads in (1, 2) if name.startswith("halved") else (1,):
            tasks = [Task(AUTO, timeout=limit, seed=seed, threads=threads) for seed in RUNS]
            runs = [task.solve(shuffled(graph, task.seed)) for task in tasks]
            bounds = Counter(f"{run.lower}..{run.upper}" for run in runs)
            outcome = ", ".join(f"{found} in {times}" for found, times in sorted(bounds.items()))
            what = name if threads == 1 else f"{name}, {threads} threads"
            add_row(results, what, outcome, [run.seconds for run in runs])


def cubic(n: int, seed: int) -> Graph:
    """A random cubic graph: three ends for each vertex, paired until the graph is simple."""
    chance = np.random.default_rng(seed)
    while (graph := Graph.from_edges(n, chance.permutation(3 * n) // 3)).min_degree < 3:
        pass
    return graph


# A child's peak memory starts from that of its parent, so a small process starts the command.
_LAUNCHER = """
import os, subprocess, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)
print(time.perf_counter() - started, usage.ru_maxrss, file=sys.stderr)
sys.exit(status != 0)
"""


def command(*arguments, cache: Path | None = None) -> tuple[float, int, bytes]:
    """The seconds, the peak megabytes and the output of a whole process."""
    line = [sys.executable, "-c", _LAUNCHER, sys.executable, "-m", "domatic", *map(str, arguments)]
    environment = {**os.environ, **({"DOMATIC_CACHE_DIR": str(cache)} if cache else {})}
    ended = subprocess.run(line, capture_output=True, check=True, env=environment)
    seconds, peak = ended.stderr.split()[-2:]
    return float(seconds), int(peak) // (10**6 if sys.platform == "darwin" else 1000), ended.stdout


def add_command(results: Results, what: str, *arguments) -> list[bytes]:
    times, peaks, outputs = zip(*(command(*arguments) for _ in RUNS), strict=True)
    lines = outputs[0].count(b"\n")
    add_row(results, what, f"{lines} lines", times, max(peaks))
    return outputs


def cubic_graphs(results: Results, folder: Path) -> None:
    for n in (100_000, 1_000_000):
        path = folder / f"cubic{n}.gr"
        header = f"p ds {n} {3 * n // 2}"
        np.savetxt(path, cubic(n, n).edges() + 1, "%d", header=header, comments="")
        outputs = add_command(results, f"cubic {n}, process", "solve", path, "-k", 3, "--json")
        found = [json.loads(output) for output in outputs]
        add_row(results, f"cubic {n}, solver", found[0]["answer"], [f["seconds"] for f in found])


def small_commands(results: Results, folder: Path, census: Path | None) -> None:
    path = folder / "petersen.g6"
    nx.write_graph6(nx.petersen_graph(), path)
    add_command(results, "--help", "--help")
    add_command(results, "solve Petersen", "solve", path)
    seconds, peak, _ = command("solve", path, cache=folder / "empty")
    add_row(results, "solve Petersen, cold cache", "", [seconds], peak)
    if census:
        add_command(results, "solve all on 8 vertices", "solve", census, "--json")


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--limit", type=float, default=60.0, help="seconds for a named graph")
    options.add_argument("--census", type=Path, help="all graphs on 8 vertices, as from `geng 8`")
    arguments = options.parse_args()
    results, started = Results(arguments, "auto"), time.perf_counter()
    named_graphs(results, arguments.limit)
    with tempfile.TemporaryDirectory() as folder:
        cubic_graphs(results, Path(folder))
        small_commands(results, Path(folder), arguments.census)
    results.finish(
        limit=arguments.limit, runs=len(RUNS), seconds=round(time.perf_counter() - started)
    )


if __name__ == "__main__":
    main()
