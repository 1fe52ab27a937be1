"""Prove the base of each shipped family, and check it by counts, into results/checks/forced.csv.

    python results/scripts/forced_bases.py        under a minute

`rise` is the growth for each vertex between two members whose work was counted exactly, of which
the larger has `n` vertices. On a trap it converges slowly. A member with less work than its proof
promises ends the script with an error. `most` is the highest base that any family can force on
our degree-branch.
"""

import csv
from pathlib import Path

from domatic.algorithms import table1
from domatic.estimates.trees.exact import exact_work
from domatic.formats.graphs import graph6
from domatic.hunt import trap
from domatic.hunt.forced import proved_base
from domatic.model.families import find_family
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

OUT = Path(__file__).parents[1] / "checks" / "forced.csv"
EXHAUSTIVE = {"exhaustive": True}

TRAP = {"fixed": graph6.encode(trap.TRAP)}
HARDEST_FORMULA = {"part": "FsczG", "join": "hub", "links": "0-2,1-4,2-4,3-0,4-1,6-1", **TRAP}
ROBERTSON = {"part": "RhDGGe@GGG_Ha@G__@GP@O@CAOK_@G", **TRAP}

# The algorithm, the family with its parameters, the options, and the sizes to check.
FORCED = [
    ("fgps", "fgps-copies", {}, {}, (144, 160)),
    ("lawler", "lawler-copies", {}, {}, (108, 120)),
    ("lawler", "repeating", {"part": "O\\fLbpjVqhpxLRuIwYp\\b"}, {}, (16,)),
    ("riege-rothe", "riege-rothe-copies", {}, EXHAUSTIVE, (16, 24)),
    ("nae-sat", "sat-trap", {}, {}, (27, 33)),
    ("nae-sat", "repeating", HARDEST_FORMULA, {}, (22, 29)),
    ("nae-sat", "fgps-copies", {}, {"sat": "hirsch", **EXHAUSTIVE}, (16, 32)),
    ("nae-sat", "repeating", ROBERTSON, {"sat": "hirsch"}, (34,)),
    *(
        ("degree-branch", "star-chain", {"degree": d}, EXHAUSTIVE, (d + 1, 2 * d + 1))
        for d in table1.DEGREES
    ),
]


def work_on(graph, algorithm, options):
    """By memoising where that succeeds, and else by a run."""
    if algorithm != "nae-sat" and (work := exact_work(graph, algorithm, 2 * 10**6)):
        return work
    return Task(find_algorithm(algorithm), options=options).solve(graph).work


def widest_step(degree):
    """A step assigns D vertices in d ways, or j < D of them in at most 3^j - 2^j."""
    fewer = (3 ** (degree - 1) - 2 ** (degree - 1)) ** (1 / (degree - 1))
    return max(table1.branching_base(degree), fewer)


def row(algorithm, family, parameters, options, sizes):
    proof, works = proved_base(algorithm, family, parameters, options), []
    for n in sizes:
        works.append(work_on(generate(find_family(family), n, 0, parameters), algorithm, options))
        if works[-1] < proof.base ** (n - proof.spare):
            raise SystemExit(f"{algorithm} does less on {family} at n = {n} than was proved")
    bases = {"base": proof.base, **proof.factors}
    if len(sizes) > 1:
        bases["rise"] = (works[1] / works[0]) ** (1 / (sizes[1] - sizes[0]))
    if algorithm == "degree-branch":
        bases["most"] = widest_step(parameters["degree"])
    settings = " ".join(f"{name}={value}" for name, value in (parameters | options).items())
    facts = {"algorithm": algorithm, "family": family, "settings": settings, "n": sizes[-1]}
    return facts | {name: f"{base:.7f}" for name, base in bases.items()}


def main():
    rows = [row(*forced) for forced in FORCED]
    columns = dict.fromkeys(name for entry in rows for name in entry)
    with OUT.open("w", newline="") as file:
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
