"""How often the 95% intervals of estimates hold the true work. Takes about two minutes.

Writes results/checks/estimate_coverage.csv, with a row for each estimate, and prints the counts for
docs/estimates.md. Exits with 1 if fewer than 90% of the intervals hold. The efforts are small, so
that the intervals are wide and the trees too large to count.
"""

import csv
import statistics
import sys
from collections import defaultdict
from itertools import count, islice
from pathlib import Path
from random import Random

import networkx as nx

from domatic.estimates.meter import Meter
from domatic.estimates.sampling import Sampler
from domatic.estimates.strategy import sampled_size
from domatic.estimates.task import Estimation
from domatic.estimates.trees import degrees, gaps, listing
from domatic.estimates.trees.exact import exact_work
from domatic.kernels.budget import Budget
from domatic.model.families import find_family
from domatic.model.graph import Graph
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

OUT = Path(__file__).parents[1] / "checks/estimate_coverage.csv"
RUNS, LARGE = 25, 20  # graphs for each algorithm

FAMILIES = (
    ("regular", {"degree": 3}),
    ("regular", {"degree": 4}),
    ("regular", {"degree": 6}),
    ("gnp", {"p": 0.3}),
    ("planted", {}),
    ("watts-strogatz", {}),
    ("barabasi-albert", {}),
)

# With its options: the sizes, the most work of a full run, and the effort of an estimate.
RUN_CASES = (
    ("fgps", {}, (34, 36, 38), 20_000_000, 80_000),
    ("lawler", {}, (18,), 30_000_000, 60_000),
    ("nae-sat", {"sat": "lookahead"}, (22, 24, 26), 300_000, 100_000),
    ("nae-sat", {"sat": "hirsch"}, (24, 26, 28), 400_000, 100_000),
    ("riege-rothe", {}, (16, 18, 20), 12_000_000, 60_000),
    ("degree-branch", {}, (14, 16, 18, 22), 4_000_000, 30_000),
)

SAMPLED_TREES = {
    "fgps": listing.sampled_tree,
    "lawler": lambda graph: listing.sampled_tree(graph, subsets=True),
    "riege-rothe": gaps.sampled_tree,
    "degree-branch": lambda graph: degrees.SampledTree(graph, 0),
}


def full_run(name, options, graph, limit=None):
    algorithm = find_algorithm(name)
    if algorithm.lister:
        done = Task(algorithm, work_limit=limit).count(graph)
    else:
        exhaustive = {"exhaustive": True} if algorithm.parameters else {}
        done = Task(algorithm, 3, work_limit=limit, options=options | exhaustive).solve(graph)
    return None if done.stopped else done.work


def against_runs(name, options, sizes, limit, effort):
    """Random graphs whose runs end within the limit, and which the effort cannot count."""
    for seed in count():
        family, values = FAMILIES[seed % len(FAMILIES)]
        graph = generate(find_family(family), Random(seed).choice(sizes), seed, values)
        found = Estimation(find_algorithm(name), effort, None, seed, options).estimate(graph)
        if found.exact or (found.low or 0) > 2 * limit:
            continue
        if truth := full_run(name, options, graph, limit):
            yield family, graph.n, truth, found


def against_traps(sat):
    """A few sets have formulas with large trees, and the others have none."""
    for n in (27, 33):
        graph = generate(find_family("sat-trap"), n, 0, {})
        truth = full_run("nae-sat", {"sat": sat}, graph)
        for seed in range(3):
            estimation = Estimation(find_algorithm("nae-sat"), 150_000, None, seed, {"sat": sat})
            yield "sat-trap", n, truth, estimation.estimate(graph)


def repeating_graph(name, chance):
    """A chain of small parts, or for the algorithms that multiply, parts side by side, shuffled."""
    size, copies = chance.choice([5, 6, 7]), chance.randint(7, 15)
    part = nx.connected_watts_strogatz_graph(size, chance.choice([2, 4]), 0.5, seed=chance)
    edges = [(u + size * i, v + size * i) for i in range(copies) for u, v in part.edges]
    names = list(range(size * copies))
    if name == "degree-branch":
        edges += [(size * i - 1, size * i) for i in range(1, copies)]
    else:
        chance.shuffle(names)
    return Graph.from_edges(len(names), [(names[u], names[v]) for u, v in edges])


def against_memoised(name):
    """Large trees, given to the sampler alone, since the estimator would memoise them."""
    for seed in count():
        graph = repeating_graph(name, Random(seed))
        truth = exact_work(graph, name, 1_000_000)
        if truth and truth > 10**9:
            sampler = Sampler(SAMPLED_TREES[name](graph), seed)
            yield "repeating", graph.n, truth, sampled_size(Meter(Budget(300_000)), sampler)


def against_moebius_runs():
    for seed in count():
        graph = generate(find_family("regular"), 22, seed, {"degree": 3 + seed % 2})
        found = Estimation(find_algorithm("moebius"), 20_000, None, seed).estimate(graph)
        yield "regular", graph.n, full_run("moebius", {}, graph), found


def cases():
    """The algorithm, where the truth comes from, and the comparisons."""
    for name, options, *settings in RUN_CASES:
        label = " ".join([name, *options.values()])
        yield label, "full runs", islice(against_runs(name, options, *settings), RUNS)
        if options:
            yield label, "full runs", against_traps(options["sat"])
        else:
            yield label, "memoising", islice(against_memoised(name), LARGE)
    yield "moebius", "full runs", islice(against_moebius_runs(), 10)


def main():
    rows = [
        {"algorithm": label, "against": source, "family": family, "n": n, "truth": truth}
        | {key: getattr(found, key) for key in ("work", "low", "high", "method")}
        for label, source, comparisons in cases()
        for family, n, truth, found in comparisons
        if not found.exact
    ]
    with OUT.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    groups = defaultdict(list)
    for row in rows:
        groups[row["algorithm"], row["against"]].append(row)
    for (label, source), group in {**groups, ("all", ""): rows}.items():
        given = [row for row in group if row["work"] is not None]
        held = sum(row["low"] <= row["truth"] <= row["high"] for row in given)
        width = statistics.median(row["high"] / row["low"] for row in given)
        print(f"| {label} | {source} | {len(group)} | {len(given)} | {held} | {width:.2f} |")
    return held < 0.9 * len(given)


if __name__ == "__main__":
    sys.exit(main())
