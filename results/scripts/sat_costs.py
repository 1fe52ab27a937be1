"""The cost of both SAT solvers, by the number m of clauses. Takes about half a minute.

Writes results/checks/sat.csv, for `domatic fit`, with m in the column `n`.
A cost is the most search nodes on any of a batch of formulas, since a bound is about the worst.
"""

from pathlib import Path
from random import Random

from domatic.algorithms.sat.search import solve_cnf
from domatic.analysis.formulas import doubled_nae, three_times_each
from domatic.kernels.budget import Budget
from domatic.model.families import find_family
from domatic.solving.instances import generate

OUT = Path(__file__).parents[1] / "checks/sat.csv"
BATCHES, BATCH = 4, 15


def nae(family, **values):
    def batch(n, seed):
        graph, chance = generate(find_family(family), n, seed, values), Random(seed)
        return [doubled_nae(graph, chance) for _ in range(BATCH)]

    return batch


def three_times(short_share):
    def batch(variables, seed):
        chance = Random(f"{variables} {seed}")
        return [three_times_each(variables, short_share, False, chance) for _ in range(BATCH)]

    return batch


KINDS = {
    "nae-4-regular": nae("regular", degree=4),
    "nae-cubic": nae("regular", degree=3),
    "three-times-3cnf": three_times(0),
    "three-times-mixed": three_times(0.6),
}


def lines():
    yield "series,n,cost"
    for kind, batch in KINDS.items():
        for size in range(12, 65, 4):
            for seed in range(BATCHES):
                formulas = batch(size, seed)
                for solver in ("lookahead", "hirsch"):
                    results = [solve_cnf(clauses, Budget(), solver) for clauses in formulas]
                    assert not any(result.misses for result in results)
                    nodes = max(result.nodes for result in results)
                    yield f"{solver} {kind},{len(formulas[0])},{nodes}"


if __name__ == "__main__":
    OUT.write_text("".join(f"{line}\n" for line in lines()))
