"""`auto` where it has to work: hard graphs, refutations on two threads, and certificates.

Takes about five minutes. Exits with 1 if a certificate is not accepted.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import networkx as nx
from instances import fresh, halved_cube, queen, shuffled
from measuring import Results, parser

from domatic.engine import AUTO
from domatic.model.cover import Variant
from domatic.solving.task import Task

HARD = Path(__file__).parent / "hard"
RUNS = range(3)

# Questions whose "no" takes a second or more, each from another search.
REFUTATIONS = {
    "halved 9-cube, k = 22": (lambda: halved_cube(9), 22, Variant()),
    "total queen 12x12, k = 20": (lambda: queen(12), 20, Variant(total=True)),
    "5-regular on 96, k = 5": (lambda: nx.random_regular_graph(5, 96, seed=1), 5, Variant()),
}


def hard_graphs(arguments) -> None:
    results = Results(arguments, "hard")
    for path in sorted(HARD.glob("*.s6")):
        graph = shuffled(nx.read_sparse6(path), arguments.seed)
        run = Task(AUTO, timeout=arguments.limit).solve(graph)
        results.add(graph=path.stem, lower=run.lower, upper=run.upper, seconds=run.seconds)
    gaps = [row["upper"] - row["lower"] for row in results.rows]
    results.finish(seed=arguments.seed, limit=arguments.limit, closed=gaps.count(0), gaps=sum(gaps))


def two_threads(arguments) -> None:
    results = Results(arguments, "threads")
    for name, (build, k, variant) in REFUTATIONS.items():
        graph, seconds = shuffled(build(), arguments.seed), []
        for threads in (1, 2):
            task = Task(AUTO, k, 30, threads=threads, variant=variant)
            runs = [task.solve(graph) for _ in RUNS]
            seconds.append(median(run.seconds for run in runs))
        one, two = seconds
        results.add(question=name, answer=runs[0].answer, one=one, two=two, gain=one / two)
    results.finish(seed=arguments.seed, least_gain=min(row["gain"] for row in results.rows))


def certificates(arguments) -> None:
    """The time is that of the whole `verify --strict` process."""
    results = Results(arguments, "certificates")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.s6")
        for name, _, graph, k, _ in fresh(arguments.seed):
            run = Task(AUTO, k, arguments.limit, certify=True).solve(graph)
            if run.answer != "no":
                continue
            nx.write_sparse6(graph.to_networkx(), path)
            text, started = json.dumps(vars(run)), time.perf_counter()
            command = [sys.executable, "-m", "domatic", "verify", path, "-", "--strict"]
            subprocess.run(command, input=text, text=True, stdout=subprocess.PIPE, check=True)
            results.add(instance=name, bytes=len(text), seconds=time.perf_counter() - started)
    slowest = max(row["seconds"] for row in results.rows)
    results.finish(seed=arguments.seed, accepted=len(results.rows), slowest=slowest)


def main() -> None:
    parts = {"hard": hard_graphs, "threads": two_threads, "certificates": certificates}
    options = parser(__doc__)
    options.add_argument("--seed", type=int, default=2026, help="of the shuffling and the draws")
    options.add_argument("--limit", type=float, default=10.0, help="seconds for a hard graph")
    options.add_argument("--only", choices=parts)
    arguments = options.parse_args()
    for name in [arguments.only] if arguments.only else parts:
        parts[name](arguments)


if __name__ == "__main__":
    main()
