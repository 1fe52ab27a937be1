"""Hunt the graphs of the family `hunted`, and print them as generators/hunted.toml has them.

    python results/scripts/hunt_finds.py [SERIES]...

Each series is `domatic hunt ALGORITHM -n N --rounds R --seed 0`, for Table 1 with
`--max-degree D --exact-degree`. No clock decides anything, so every run finds the same graphs.
"""

import sys
import time
from itertools import combinations

from domatic.hunt.gauge import Quarry
from domatic.hunt.search import Hunt
from domatic.hunt.shapes import Space
from domatic.model.families import find_family
from domatic.model.graph import Graph
from domatic.solving.instances import generate

SMALLEST = 6

# The algorithm and maximum degree: the largest size, and the rounds.
SERIES = {
    ("fgps", None): (34, 3),
    ("nae-sat", None): (24, 3),
    ("riege-rothe", None): (17, 2),
    ("lawler", None): (17, 3),
}
for degree in (3, 5, 4, 6, 7, 8):
    top = {3: 19, 4: 17, 5: 16, 6: 14, 7: 15, 8: 17}[degree]  # all but 14 have a star chain
    SERIES["degree-branch", degree] = (top, 4 if degree == 6 else 2)
    SERIES["degree-random", degree] = (22 if degree == 3 else 18, 5)
    SERIES["schoening", degree] = (21, 3)

HEADER = """\
# The family `hunted`, as graph6: the finds of results/scripts/hunt_finds.py.
# Stored records name these graphs by series and size, so a line here never changes.
version = 1
"""


def starts(algorithm, degree, largest):
    """Graphs for the two searches that can afford only a few runs at their largest sizes.

    From nothing, both ended there below a random regular graph.
    """
    for n in range(SMALLEST, largest + 1):
        if algorithm == "riege-rothe":
            cliques = [*combinations(range(n - 4), 2), *combinations(range(n - 4, n), 2)]
            yield Graph.from_edges(n, cliques)
        elif algorithm == "degree-branch" and n % degree == 1:
            yield generate(find_family("star-chain"), n, 0, {"degree": degree})
        elif algorithm == "degree-branch" and n > degree:
            for seed in range(1000, 1003):
                yield generate(find_family("bounded-degree"), n, seed, {"degree": degree})


def main(wanted):
    print(HEADER, end="")
    for (algorithm, degree), (largest, rounds) in SERIES.items():
        name = f"{algorithm}-{degree}" if degree else algorithm
        if wanted and name not in wanted:
            continue
        # These two take the components in turn, so a union only adds its parts' work.
        connected = algorithm in ("degree-branch", "degree-random")
        quarry = Quarry(algorithm, "work", {}, Space(connected, degree, degree is not None))
        started = time.process_time()
        catch = Hunt(quarry, largest, rounds=rounds).search(
            starts=starts(algorithm, degree, largest)
        )
        print(f"\n{name} = [")
        for n, line in zip(catch.finds, catch.as_graph6().split(), strict=True):
            if n >= max(SMALLEST, (degree or 0) + 1):
                print(f"    '{line}',  # {n}")
        print("]", flush=True)
        scores = " ".join(f"{n}:{find.work}" for n, find in catch.finds.items())
        print(f"{name}: {time.process_time() - started:.0f} s; {scores}", file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1:])
