"""Compare each hunted series, at its largest size, with the random families. Prints CSV.

    python results/scripts/hunted_against_random.py [SERIES]... > results/checks/hunted.csv

A family is stood for by the hardest of its first three graphs that fit: within the maximum degree,
and with a partition if the algorithm is randomized. Exits with 1 if one reaches the hunted graph.
"""

import sys
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from statistics import median

from hunt_finds import SERIES

from domatic.hunt.gauge import Gauge, Quarry
from domatic.hunt.shapes import Space
from domatic.model.families import NoSuchSize, find_family
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

GRAPHS, MOST_SEEDS = 3, 150
RUNS = {"schoening": 101, "degree-random": 15}  # the second has wide margins and slow runs


def random_families(degree):
    yield from (("gnp", {"p": 0.3}), ("gnp", {"p": 0.5}))
    yield from ((family, {}) for family in ("geometric", "planted", "colouring"))
    for family in ("regular", "bounded-degree", "degree-mix"):
        yield from ((family, {"degree": d}) for d in ([degree] if degree else [3, 5, 8]))


def scores(task, degree, family, n, values):
    """The work on each graph that fits; for a randomized algorithm, the median of its tries."""
    for seed in range(MOST_SEEDS):
        with suppress(NoSuchSize):
            graph = generate(find_family(family), n, seed, values)
            if graph.max_degree > (degree or n):
                continue
            if not task.algorithm.randomized:
                yield (task.solve if task.algorithm.solver else task.count)(graph).work
            elif Task(find_algorithm("riege-rothe"), 3).solve(graph).answer == "yes":
                runs = range(RUNS[task.algorithm.name])
                yield median(replace(task, seed=run).solve(graph).work for run in runs)


def main(wanted):
    print("series,n,hunted,hardest random family,its work,ratio")
    beaten = False
    for (algorithm, degree), (n, _) in SERIES.items():
        name = f"{algorithm}-{degree}" if degree else algorithm
        if wanted and name not in wanted:
            continue
        task = Gauge(Quarry(algorithm, "work", {}, Space())).task
        ours = next(scores(task, degree, "hunted", n, {"algorithm": algorithm, "degree": degree}))
        theirs, family = max(
            (work, " ".join([family, *(f"{key}={value}" for key, value in values.items())]))
            for family, values in random_families(degree)
            for work in islice(scores(task, degree, family, n, values), GRAPHS)
        )
        print(f"{name},{n},{ours},{family},{theirs},{ours / theirs:.2f}", flush=True)
        beaten |= theirs >= ours
    return beaten


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
