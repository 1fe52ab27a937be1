"""Hunt the graphs of the family `hunted`, and print them as generators/hunted.toml has them.

    python benchmarks/scripts/hunt_finds.py [SERIES]...

Each series is `domatic hunt ALGORITHM -n N --rounds R --seed 0`, for Table 1 with
`--max-degree D --exact-degree`. No clock is read, so every machine finds the same graphs.
"""

import sys
import time

from domatic.hunt.gauge import Quarry
from domatic.hunt.search import Hunt
from domatic.hunt.shapes import Space

SMALLEST = 6

# The algorithm and maximum degree: the largest size, and the rounds.
SERIES = {
    ("fgps", None): (34, 3),
    ("nae-sat", None): (24, 3),
    ("riege-rothe", None): (17, 3),
    ("lawler", None): (17, 3),
}
for degree in (3, 5, 4, 6, 7, 8):
    SERIES["degree-branch", degree] = ({3: 20, 4: 17}.get(degree, 16), 3)
    SERIES["degree-random", degree] = (22 if degree == 3 else 18, 5)
    SERIES["schoening", degree] = (21, 3)

HEADER = """\
# The family `hunted`, as graph6: the finds of benchmarks/scripts/hunt_finds.py.
# Stored records name these graphs by series and size, so a line here never changes.
version = 1
"""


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
        catch = Hunt(quarry, largest, rounds=rounds).search()
        print(f"\n{name} = [")
        for n, line in zip(catch.finds, catch.as_graph6().split(), strict=True):
            if n >= max(SMALLEST, (degree or 0) + 1):
                print(f"    '{line}',  # {n}")
        print("]", flush=True)
        scores = " ".join(f"{n}:{find.work}" for n, find in catch.finds.items())
        print(f"{name}: {time.process_time() - started:.0f} s; {scores}", file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1:])
