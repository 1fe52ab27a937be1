"""Prove the base of each shipped family, and check it by runs, into results/checks/forced.csv.

    python results/scripts/forced_bases.py        under a minute

`rise` is the growth for each vertex between the two largest members that were run, of which the
larger has `vertices`. A run with less work than its proof promises ends the script with an error.
`most` is the highest base that any family can force on our degree-branch.
"""

import csv
from pathlib import Path

from domatic.algorithms import table1
from domatic.hunt.proofs import proved_base
from domatic.model.families import NoSuchSize, find_family
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

OUT = Path(__file__).parents[1] / "checks" / "forced.csv"
EXHAUSTIVE = {"exhaustive": True}

# The algorithm, the family with its parameters, the options, and the most work to promise a run.
FORCED = [
    ("fgps", "fgps-copies", {}, {}, 1e8),
    ("lawler", "lawler-copies", {}, {}, 1e8),
    ("riege-rothe", "riege-rothe-copies", {}, EXHAUSTIVE, 1e7),
    ("nae-sat", "sat-trap", {}, {}, 1e5),
    ("nae-sat", "hirsch-trap", {}, {"sat": "hirsch"}, 1e4),
    *(("degree-branch", "star-chain", {"degree": d}, EXHAUSTIVE, 4e7) for d in table1.DEGREES),
]


def runs(algorithm, family, parameters, options, most, proof):
    """The size and the work of each member up to the limit, and of at least two."""
    task, n, done = Task(find_algorithm(algorithm), options=options), 0, 0
    while done < 2 or proof.base ** (n + 1 - proof.spare) <= most:
        n += 1
        try:
            graph = generate(find_family(family), n, 0, parameters)
        except NoSuchSize:
            continue
        work = (task.solve if task.algorithm.solver else task.count)(graph).work
        if work < proof.base ** (n - proof.spare):
            raise SystemExit(f"{algorithm} does less on {family} at n = {n} than was proved")
        done += 1
        yield n, work


def widest_step(degree):
    """A step assigns D vertices in d ways, or j < D of them in at most 3^j - 2^j."""
    fewer = (3 ** (degree - 1) - 2 ** (degree - 1)) ** (1 / (degree - 1))
    return max(table1.branching_base(degree), fewer)


def row(algorithm, family, parameters, options, most):
    proof = proved_base(algorithm, family, parameters, options)
    *_, (small, less), (large, more) = runs(algorithm, family, parameters, options, most, proof)
    bases = {"base": proof.base, **proof.factors, "rise": (more / less) ** (1 / (large - small))}
    if algorithm == "degree-branch":
        bases["most"] = widest_step(parameters["degree"])
    facts = {"algorithm": algorithm, "family": family, **parameters, "vertices": large}
    return facts | {name: f"{base:.7f}" for name, base in bases.items()}


def main():
    rows = [row(*forced) for forced in FORCED]
    columns = [
        "algorithm",
        "family",
        "degree",
        "base",
        "sets",
        "sat",
        "hardest_sat",
        "rise",
        "vertices",
        "most",
    ]
    with OUT.open("w", newline="") as file:
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
