"""`auto` beside Uno's SHD at visiting every minimal dominating set, and on two threads.

Neither prints the sets. SHD is timed as a whole process, in both its modes, and the better one
counts. All take turns, so that a change in the machine's speed meets them alike, and each
time is a median. Exits with 1 if two counts differ. Takes about three minutes.
"""

import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path
from statistics import geometric_mean, median

import networkx as nx
from instances import queen, shuffled
from measuring import Results, parser

from domatic.engine import AUTO
from domatic.solving.task import Task

# Connected, with 40 to 64 vertices, and few enough sets for SHD to take seconds.
GRAPHS = {
    "path-48": lambda seed: nx.path_graph(48),
    "cycle-47": lambda seed: nx.cycle_graph(47),
    "tree-54": lambda seed: nx.random_labeled_tree(54, seed=seed),
    "grid-5x9": lambda seed: nx.grid_2d_graph(5, 9),
    "queen-7x7": lambda seed: queen(7),
    "regular3-44": lambda seed: nx.random_regular_graph(3, 44, seed),
    "regular6-42": lambda seed: nx.random_regular_graph(6, 42, seed),
    "geometric-56": lambda seed: nx.random_geometric_graph(56, 0.26, seed=seed),
    "gnp-46-0.15": lambda seed: nx.gnp_random_graph(46, 0.15, seed),
    "gnp-52-0.3": lambda seed: nx.gnp_random_graph(52, 0.3, seed),
    "gnp-64-0.45": lambda seed: nx.gnp_random_graph(64, 0.45, seed),
}
SPARSE = ("path-48", "cycle-47", "tree-54", "grid-5x9", "regular3-44")


def run_shd(shd: Path, mode: str, sets: Path) -> tuple[float, int]:
    started = time.perf_counter()
    ended = subprocess.run([shd.resolve(), mode, sets], capture_output=True, check=False)
    return time.perf_counter() - started, int(ended.stdout.split()[0])


def run_auto(graph, threads: int) -> tuple[float, int]:
    counted = Task(AUTO, threads=threads).count(graph, visit=True)
    return counted.seconds, counted.count


def run_two_copies(graph) -> tuple[float, int]:
    """Half the time of two unrelated runs side by side: what this machine's second core gives."""
    with ThreadPoolExecutor(2) as pool:
        (first, sets), (second, _) = pool.map(run_auto, (graph, graph), (1, 1))
    return 1 / (1 / first + 1 / second), sets


def main() -> int:
    options = parser(__doc__)
    options.add_argument("--shd", type=Path, required=True, help="the SHD executable")
    options.add_argument("--seed", type=int, default=2026, help="of the random graphs")
    options.add_argument("--repeats", type=int, default=2, help="of SHD; auto gets five each")
    arguments = options.parse_args()
    results, repeats = Results(arguments, "listers"), range(arguments.repeats)
    for name, draw in GRAPHS.items():
        connected = next(filter(nx.is_connected, map(draw, count(arguments.seed))))
        graph = shuffled(connected, arguments.seed)
        with tempfile.TemporaryDirectory() as folder:
            sets = Path(folder, "sets.dat")
            sets.write_text(
                "".join(" ".join(map(str, row)) + "\n" for row in graph.neighbourhoods())
            )
            runs = defaultdict(list)
            for _ in repeats:
                for mode in "D0":
                    runs[f"SHD {mode}"].append(run_shd(arguments.shd, mode, sets))
                for _ in range(5):
                    runs["auto"].append(run_auto(graph, 1))
                    runs["auto on 2"].append(run_auto(graph, 2))
                    runs["two copies"].append(run_two_copies(graph))
        counts = {found for turns in runs.values() for _, found in turns}
        if len(counts) > 1:
            print(f"the counts differ on {name}: {runs}", file=sys.stderr)
            return 1
        times = {who: median(seconds for seconds, _ in turns) for who, turns in runs.items()}
        ratios = {
            "speed-up": min(times["SHD D"], times["SHD 0"]) / times["auto"],
            "gain on 2": times["auto"] / times["auto on 2"],
            "gain of two copies": times["auto"] / times["two copies"],
        }
        results.add(graph=name, sets=counts.pop(), **times, **ratios)
    means = {key: round(geometric_mean(row[key] for row in results.rows), 2) for key in ratios}
    sparse = [row["speed-up"] for row in results.rows if row["graph"] in SPARSE]
    means["speed-up on the sparse graphs"] = round(geometric_mean(sparse), 2)
    means["least speed-up"] = round(min(row["speed-up"] for row in results.rows), 2)
    results.finish(seed=arguments.seed, repeats=arguments.repeats, **means)
    return 0


if __name__ == "__main__":
    sys.exit(main())
