"""`auto` beside CaDiCaL, Kissat and CP-SAT, on the suite and on fresh draws from its families.

Every solver has one thread. With --jobs J, that many instances run at a time, each taking its
four solvers in turn, so `auto` shares the machine exactly as the peers do. Exits with 1 if two
answers contradict each other. The peers take some 15 minutes, and `auto` a few seconds: --peers
takes their times from an earlier solvers.csv, which must be from the same seed and machine.
"""

import csv
import io
import json
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

from measuring import Results, parser
from solvers import PEERS, run_peer

SEEDS = range(5)  # auto is randomized, so its time is the median of these


def earlier_runs(path: Path, arguments) -> dict:
    """For each instance, what each peer answered and in what time."""
    earlier = json.loads(path.with_suffix(".json").read_text())["summary"]
    if (earlier["seed"], earlier["limit"]) != (arguments.seed, arguments.limit):
        sys.exit(f"{path} is for --seed {earlier['seed']} --limit {earlier['limit']}")
    runs = {}
    for row in csv.DictReader(path.read_text().splitlines()):
        times = {peer: float(row[peer]) for peer in PEERS}
        runs[row["source"], row["instance"]] = {
            peer: (row["answer"] if seconds < arguments.limit else "unknown", seconds)
            for peer, seconds in times.items()
        }
    return runs


def measure(instance, limit: float, earlier: dict) -> dict:
    from domatic.engine import AUTO
    from domatic.solving.task import Task

    name, source, graph, k, known = instance
    peers = earlier.get((source, name)) or {peer: run_peer(peer, graph, k, limit) for peer in PEERS}
    runs = [Task(AUTO, k, limit, seed=seed).solve(graph) for seed in SEEDS]
    times = [limit if run.answer == "unknown" else run.seconds for run in runs]
    answers = {known, *(run.answer for run in runs), *(answer for answer, _ in peers.values())}
    answers -= {None, "unknown"}
    best = min(seconds for _, seconds in peers.values())
    return {
        "source": source,
        "instance": name,
        "k": k,
        "answer": "CONFLICT" if len(answers) > 1 else min(answers, default="unknown"),
        "auto": median(times),
        "auto slowest": max(times),
        **{peer: seconds for peer, (_, seconds) in peers.items()},
        "best peer": best,
        "speed-up": best / median(times),
    }


def summary(rows: list[dict], limit: float) -> dict:
    def speed_up(answers, column="auto"):
        ratios = [row["best peer"] / row[column] for row in rows if row["answer"] in answers]
        return round(geometric_mean(ratios), 1) if ratios else None

    every = {row["answer"] for row in rows}
    columns = ("auto slowest", *PEERS, "best peer")
    return {
        "instances": len(rows),
        "decided": {column: sum(row[column] < limit for row in rows) for column in columns},
        "speed-up": speed_up(every),
        "speed-up on yes": speed_up({"yes"}),
        "speed-up on no": speed_up({"no"}),
        "speed-up of the slowest seed": speed_up(every, "auto slowest"),
        "slower than the best peer on some seed": [
            row["instance"] for row in rows if row["auto slowest"] > row["best peer"]
        ],
        "slower than twice the best peer plus 50 ms on some seed": [
            row["instance"] for row in rows if row["auto slowest"] > 2 * row["best peer"] + 0.05
        ],
    }


def cactus(rows: list[dict], limit: float) -> bytes:
    """For each solver, how many instances it decides within a given time for each."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.6), layout="constrained")
    axes = figure.subplots()
    colours = ("#0072b2", "#000000", "#d55e00", "#009e73", "#cc79a7")
    for name, colour, shape in zip(("auto", "best peer", *PEERS), colours, "o.s^D", strict=True):
        times = sorted(row[name] for row in rows if row[name] < limit)
        style = {"color": colour, "marker": shape, "markersize": 3, "linewidth": 1}
        axes.plot(range(1, len(times) + 1), times, label=f"{name} ({len(times)})", **style)
    axes.axhline(limit, color="0.5", linestyle=":", label="time limit")
    axes.set(yscale="log", xlim=(0, len(rows) + 1), ylabel="seconds for one instance")
    axes.set(xlabel=f"instances decided, of {len(rows)}")
    axes.grid(color="0.9")
    figure.legend(loc="outside right upper", frameon=False)
    content = io.BytesIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "cactus"}):
        figure.savefig(content, format="svg", metadata={"Date": None})
    return content.getvalue()


def main() -> int:
    from instances import fresh, suite

    options = parser(__doc__)
    options.add_argument("--seed", type=int, default=2026, help="of the fresh draws")
    options.add_argument("--limit", type=float, default=10.0, help="seconds for each run")
    options.add_argument("--jobs", type=int, default=1, help="instances at a time")
    options.add_argument("--only", default="", help="just the instances with this in their name")
    options.add_argument("--peers", type=Path, help="an earlier solvers.csv, for their times")
    arguments = options.parse_args()
    earlier = earlier_runs(arguments.peers, arguments) if arguments.peers else {}
    results, limit = Results(arguments, "solvers"), arguments.limit
    instances = [one for one in (*suite(), *fresh(arguments.seed)) if arguments.only in one.name]
    if not instances:
        options.error(f"no instance has {arguments.only!r} in its name")
    with ProcessPoolExecutor(arguments.jobs, multiprocessing.get_context("spawn")) as pool:
        for row in pool.map(partial(measure, limit=limit, earlier=earlier), instances):
            results.add(**row)
    by_source = {
        source: summary([row for row in results.rows if row["source"] == source], limit)
        for source in ("suite", "fresh")
    }
    settings = {"seed": arguments.seed, "limit": limit, "jobs": arguments.jobs}
    results.finish(**settings, peers_from_earlier_run=bool(earlier), **by_source)
    results.write(".svg", cactus(results.rows, limit))
    return any(row["answer"] == "CONFLICT" for row in results.rows)


if __name__ == "__main__":
    sys.exit(main())
