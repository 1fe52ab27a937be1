"""How often the sampled expected tries hold the truth: the randomized rows of the coverage table.

    python results/scripts/tries_coverage.py        about a minute; writes results/checks/tries.csv

The graphs are ones where an exact value or real runs can be had. So splitting is forced on them,
at an effort small enough to make its intervals as wide as on graphs that need it.
"""

import csv
import math
import statistics
from itertools import product
from pathlib import Path
from typing import NamedTuple

from domatic.estimates.result import Inquiry
from domatic.estimates.task import Estimation
from domatic.estimates.tries.estimators import by_splitting
from domatic.formats.pattern import Pattern
from domatic.kernels.budget import Budget
from domatic.model.families import find_family
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

OUTPUT = Path(__file__).parents[1] / "checks" / "tries.csv"
DEGREES = range(3, 9)
RUNS = 100
NEVER_GIVE_UP = {"degree-random": {"effort": 1e12}, "schoening": {"error": 1e-300}}


class Row(NamedTuple):
    """`against` is "exact" or "runs". `work` to `held` are None if no estimate was given."""

    algorithm: str
    against: str
    graph: str
    vertices: int
    truth: float
    work: float | None
    low: float | None
    high: float | None
    held: bool | None


def drawn(family, n, seed, **values):
    graph = generate(find_family(family), n, seed, {**values, "answer": "yes"})
    return " ".join([family, *(f"{key}={value}" for key, value in values.items())]), graph


def graphs_with_exact_guesses():
    for degree, seed in product(DEGREES, range(2)):
        yield drawn("degree-mix", 30 + 10 * seed, seed, degree=degree)
        yield drawn("rigid-ring", 60 + 45 * seed, seed, degree=degree)
        yield drawn("guess-trap", 78 + 72 * seed, seed, degree=degree)
    for seed in range(4):
        yield drawn("regular", 18 + 2 * seed, seed, degree=3)
        yield drawn("planted", 20 + seed, seed)
        yield drawn("cycle", 30 + 60 * seed, seed)


def graphs_with_exact_walks():
    for degree, seed in product(DEGREES, range(6)):
        # The other size has no graph with a partition at these two degrees.
        name, part = drawn(
            "degree-mix", {7: 10, 8: 9}.get(degree, 9 + seed % 2), seed, degree=degree
        )
        yield f"copies of {name}", Pattern(part).graph(2 + seed)
    for n, copies in product((6, 9), (3, 5, 8)):
        yield "copies of cycle", Pattern(drawn("cycle", n, 0)[1]).graph(copies)


def graphs_to_run():
    for degree in DEGREES:
        yield drawn("degree-mix", 20, degree, degree=degree)
    yield drawn("cycle", 18, 0)
    yield drawn("planted", 36, 0)
    yield drawn("regular", 40, 0, degree=3)
    yield drawn("regular", 80, 0, degree=4)


def row(algorithm, against, name, graph, seed, truth, error=0.0):
    """`error` is the standard error of the log truth, and widens the interval for `held`."""
    effort = 25_000 + {"degree-random": 4, "schoening": 70}[algorithm] * graph.n**2
    found = by_splitting(algorithm, graph, Inquiry(Budget(effort), seed, {}))
    held = None
    if found.work is not None:
        end = found.high if truth > found.work else found.low
        margin = math.hypot(math.log(end / found.work), 1.96 * error)
        held = abs(math.log(truth / found.work)) <= margin + 1e-9
    return Row(algorithm, against, name, graph.n, truth, found.work, found.low, found.high, held)


def rows():
    exact = {"degree-random": graphs_with_exact_guesses, "schoening": graphs_with_exact_walks}
    for name, graphs in exact.items():
        algorithm = find_algorithm(name)
        for seed, (label, graph) in enumerate(graphs()):
            truth = Estimation(algorithm, 20_000_000).estimate(graph)
            assert truth.exact, label
            yield row(name, "exact", label, graph, seed, truth.work)
        for seed, (label, graph) in enumerate(graphs_to_run()):
            tasks = (Task(algorithm, 3, seed=s, options=NEVER_GIVE_UP[name]) for s in range(RUNS))
            mean = statistics.fmean(task.solve(graph).work for task in tasks)
            yield row(name, "runs", label, graph, seed, mean, math.sqrt((1 - 1 / mean) / RUNS))


if __name__ == "__main__":
    found = list(rows())
    with OUTPUT.open("w", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows([Row._fields, *found])
    for key in dict.fromkeys(one[:2] for one in found):
        held = [one.held for one in found if one[:2] == key]
        print(*key, f"held {held.count(True)}, missed {held.count(False)}, none {held.count(None)}")
