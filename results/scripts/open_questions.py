"""The figures of docs/hunt.md on the first two rows of Table 1, as Markdown tables.

python results/scripts/open_questions.py
"""

import math
from fractions import Fraction
from itertools import permutations

from domatic.algorithms import table1
from domatic.estimates.success import success_probability
from domatic.kernels.budget import Budget
from domatic.model.families import NoSuchSize, find_family
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

CLASSES = frozenset(range(3))


def ring_success(graph):
    """The exact probability that a try of degree-random succeeds on a rigid ring.

    The ring has six partitions, so only the choices that agree with one of them are followed.
    Of those, two put the first vertex in D1, and they are equally likely.
    """
    closed, hubs = graph.neighbourhoods(), graph.n // 3
    colours = [0] * hubs + [1, 2] * hubs
    known = {}

    def success(assigned):
        if assigned not in known:
            known[assigned] = Fraction(1)
            for around in closed:
                missing = CLASSES - {colours[u] for u in around if u in assigned}
                if 0 < len(missing) < 3:
                    choices = list(permutations(set(around) - assigned, len(missing)))
                    right = [c for c in choices if [colours[u] for u in c] == sorted(missing)]
                    known[assigned] = sum(success(assigned | {*c}) for c in right) / len(choices)
                    break
        return known[assigned]

    return 2 * sum(success(frozenset([v])) for v in range(graph.n)) / graph.n


def member(family, n, **values):
    return generate(find_family(family), n, 0, values)


def hunted(algorithm, degree):
    for n in range(degree + 1, 65):
        try:
            yield member("hunted", n, algorithm=algorithm, degree=degree)
        except NoSuchSize:
            continue


def branching():
    task = Task(find_algorithm("degree-branch"), 3, options={"exhaustive": True})
    print("| D | published, and `star-chain` | proved here | hunted work / d^(n/D), at most |")
    print("|---|---|---|---|")
    for degree in table1.DEGREES:
        d, base = 3**degree - 2 ** (degree + 1) + 1, table1.branching_base(degree)
        assert task.solve(member("star-chain", 2 * degree + 1, degree=degree)).work == 1 + d + d * d
        proved = max(base, (3 ** (degree - 1) - 2 ** (degree - 1)) ** (1 / (degree - 1)))
        worst = max(task.solve(g).work / base**g.n for g in hunted("degree-branch", degree))
        print(f"| {degree} | {base:.4f} | {proved:.4f} | {worst:.2f} |")


def guessing():
    print("| D | published | (D(D-1))^(1/3) | `rigid-ring`, n = 120 to 240 | at n = 240: ", end="")
    print("1/p over r^(n/2) | hunted 1/p over r^(n/2), at most |\n" + "|---" * 6 + "|")
    for degree in table1.DEGREES:
        if degree <= 6:
            small = member("rigid-ring", 15, degree=degree)
            assert math.isclose(ring_success(small), success_probability(small, 2, Budget())[0])
        half, whole = (ring_success(member("rigid-ring", n, degree=degree)) for n in (120, 240))
        base, growth = table1.guessing_base(degree), float(half / whole) ** (1 / 120)
        limit = f"{(degree * (degree - 1)) ** (1 / 3):.4f}" if degree >= 5 else "-"
        worst = max(
            1 / success_probability(graph, 2, Budget())[0] / base**graph.n
            for graph in hunted("degree-random", degree)
        )
        excess = float(1 / whole) / base**240
        print(f"| {degree} | {base:.4f} | {limit} | {growth:.4f} | {excess:.1e} | {worst:.2f} |")


if __name__ == "__main__":
    branching()
    print()
    guessing()
