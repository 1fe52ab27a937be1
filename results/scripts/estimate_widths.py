"""How wide the intervals are at a fixed effort. Takes about a minute.

Writes results/checks/estimate_widths.csv. All but its CPU seconds are the same on every machine.
"""

import csv
import time
from pathlib import Path

from domatic.estimates.task import Estimation
from domatic.formats.pattern import Pattern
from domatic.model.families import find_family
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm

OUT = Path(__file__).parents[1] / "checks/estimate_widths.csv"
EFFORT = 2_500_000

# With its options: the size at which its tree on a 4-regular graph has about 1e10 nodes.
ALGORITHMS = (
    ("fgps", {}, 56),
    ("lawler", {}, 26),
    ("nae-sat", {"sat": "lookahead"}, 56),
    ("nae-sat", {"sat": "hirsch"}, 56),
    ("riege-rothe", {}, 28),
    ("degree-branch", {}, 28),
)


def cases():
    for name, options, size in ALGORITHMS:
        for family, n, values in (
            ("regular", size, {"degree": 4}),
            ("regular", 200, {"degree": 4}),
            ("octahedra", 180, {}),
            ("star-chain", 177, {"degree": 4}),
        ):
            yield name, options, family, generate(find_family(family), n, 0, values)
    for degree in (3, 5, 7):
        part = generate(find_family("degree-mix"), 10, 0, {"degree": degree, "answer": "yes"})
        yield "schoening", {}, f"copies of degree-mix degree={degree}", Pattern(part).graph(10)


def rows():
    for name, options, family, graph in cases():
        estimation = Estimation(find_algorithm(name), EFFORT, options=options)
        estimation.warm_up(graph)
        started = time.process_time()
        found = estimation.estimate(graph)
        yield {
            "algorithm": " ".join([name, *options.values()]),
            "family": family,
            "n": graph.n,
            "method": found.method,
            "work": found.work and f"{found.work:.4g}",
            "high_over_low": found.work and round(found.high / found.low, 3),
            "cpu_seconds": round(time.process_time() - started, 2),
        }


def main():
    found = list(rows())
    with OUT.open("w", newline="") as file:
        writer = csv.DictWriter(file, found[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(found)
    print(OUT.read_text(), end="")


if __name__ == "__main__":
    main()
