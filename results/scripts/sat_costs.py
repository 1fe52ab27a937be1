"""Print a cost table of both SAT solvers, with the number m of clauses in the column `n`.

    python results/scripts/sat_costs.py > results/checks/sat.csv
    domatic fit results/checks/sat.csv

A cost is the most search nodes on any of a batch of formulas, since a bound is about the worst.
"""

from random import Random

from domatic.algorithms.sat.search import solve_cnf
from domatic.analysis.formulas import doubled_nae, three_times_each
from domatic.kernels.budget import Budget
from domatic.model.families import find_family
from domatic.solving.instances import generate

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


def main():
    print("series,n,cost")
    for kind, batch in KINDS.items():
        for size in range(12, 65, 4):
            for seed in range(BATCHES):
                formulas = batch(size, seed)
                for solver in ("lookahead", "hirsch"):
                    results = [solve_cnf(clauses, Budget(), solver) for clauses in formulas]
                    assert not any(result.misses for result in results)
                    nodes = max(result.nodes for result in results)
                    print(f"{solver} {kind},{len(formulas[0])},{nodes}")


if __name__ == "__main__":
    main()
