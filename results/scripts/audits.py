"""Audit fgps and both SAT solvers on hunted, named and random inputs. Exits with 1 on a miss.

Writes results/checks/audits.jsonl. Takes about two minutes.
"""

import json
import sys
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from random import Random

from domatic.analysis.audit import Audit
from domatic.analysis.formulas import doubled_nae, three_times_each
from domatic.formats.files import write_whole
from domatic.model.families import NoSuchSize, find_family
from domatic.model.graph import Graph
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

OUT = Path(__file__).parents[1] / "checks/audits.jsonl"
NAMED = ("octahedra", "path", "cycle", "grid", "queen", "hypercube")
RANDOM = (
    *(("gnp", {"p": p}) for p in (0.1, 0.3, 0.5)),
    *(("regular", {"degree": degree}) for degree in (3, 4, 6)),
    ("degree-mix", {"degree": 5}),
    ("geometric", {}),
    ("planted", {}),
    ("colouring", {}),
)


def members(family, sizes, seeds=(0,), **values):
    for n in sizes:
        for seed in seeds:
            with suppress(NoSuchSize):
                yield generate(find_family(family), n, seed, values)


def pairs_only(corners):
    """A clique with a vertex on each edge, and others that cover those. It leads to rule 7."""
    pairs = list(combinations(range(corners), 2))
    first = corners + -(-len(pairs) // (corners - 1))
    edges = [
        (first + i, v)
        for i, ends in enumerate(pairs)
        for v in (*ends, corners + i // (corners - 1))
    ]
    return Graph.from_edges(first + len(pairs), edges)


def graphs(largest_named, random_sizes):
    for algorithm in ("fgps", "nae-sat"):
        yield from members("hunted", range(largest_named + 1), algorithm=algorithm)
    for family in NAMED:
        yield from members(family, range(4, largest_named + 1, 2))
    yield from map(pairs_only, (4, 5, 6, 7))
    for family, values in RANDOM:
        yield from members(family, random_sizes, range(3), **values)


def formulas(count):
    chance = Random(0)
    for number in range(count):
        variables = chance.randint(20, 64)
        yield three_times_each(variables, chance.choice([0, 0, 0.3, 0.6]), number % 2, chance)
        for graph in members("regular", [variables], [number], degree=chance.choice([4, 6])):
            yield doubled_nae(graph, chance)


def audited(inputs, algorithm, graphs=(), formulas=(), work_limit=None, **options):
    audit = Audit(Task(find_algorithm(algorithm), work_limit=work_limit, options=options))
    for graph in graphs:
        audit.add_graph(graph)
    for clauses in formulas:
        audit.add_formula(clauses)
    print(algorithm, *options.values(), inputs, audit.branchings, audit.misses, flush=True)
    return {"version": 1, "on": inputs, "work_limit": work_limit, **audit.facts()}


def main():
    audits = [
        audited("graphs", "fgps", graphs(36, (24, 32, 40, 64)), work_limit=6_000_000),
        audited("graphs", "nae-sat", graphs(26, (24, 30, 40)), work_limit=100_000),
        audited("formulas", "nae-sat", formulas=formulas(3000)),
        audited("graphs", "nae-sat", graphs(24, (30, 40)), work_limit=10_000, sat="hirsch"),
        audited("formulas", "nae-sat", formulas=formulas(600), sat="hirsch"),
    ]
    write_whole(OUT, "".join(f"{json.dumps(audit)}\n" for audit in audits), overwrite=True)
    return any(audit["misses"] for audit in audits)


if __name__ == "__main__":
    sys.exit(main())
