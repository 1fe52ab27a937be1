"""Search connected chains for a base of minimal dominating sets above 15^(1/6) = 1.5704.

    python results/scripts/chains.py    # 3 minutes; needs nauty's geng

A chain repeats a part, and a link joins vertex u of each copy to vertex v of the next. Its ring has
the same base: when one edge changes, a minimal set can be repaired nearby, so the count changes by
a bounded factor. Small parts are searched completely, and larger ones by annealing. The best
family of each row is counted again by `auto`, with tables and by visiting. The rows go to
results/checks/chains.csv.
"""

import csv
import math
import random
import shutil
import subprocess
import sys
import time
from itertools import combinations, permutations
from pathlib import Path

import networkx as nx
import numba
import numpy as np
from _transfer import base, is_connected

from domatic.engine import AUTO
from domatic.formats.pattern import Pattern
from domatic.model.graph import Graph
from domatic.solving.task import Task

TABLE = Path(__file__).parents[1] / "checks" / "chains.csv"

# By the size of the part: the most links of the complete search, and the steps of annealing.
COMPLETE = {1: 1, 2: 4, 3: 9, 4: 16, 5: 4, 6: 3, 7: 2, 8: 1}
ANNEALED = dict.fromkeys(range(6, 15), 12_000)
ANNEALED_LINKS = 4
RESTARTS = 4


def parts(size: int) -> list[np.ndarray]:
    """Every graph of this size, connected or not, as closed neighbourhoods."""
    geng = shutil.which("geng") or shutil.which("nauty-geng") or sys.exit("install nauty's geng")
    lines = subprocess.run([geng, "-q", str(size)], capture_output=True, check=True).stdout.split()
    return [Graph.from_networkx(nx.from_graph6_bytes(line)).masks() for line in lines]


@numba.njit
def _preserves(closed, order):
    for u in range(len(closed)):
        for v in range(u):
            if closed[u] >> v & 1 != closed[order[u]] >> order[v] & 1:
                return False
    return True


@numba.njit
def _is_least(links, symmetries):
    """Whether no symmetry of the part, with or without reversing the chain, gives earlier links."""
    own = np.uint64(0)
    for u, v in links:
        own |= np.uint64(1) << np.uint64(8 * u + v)
    for order in symmetries:
        image = mirrored = np.uint64(0)
        for u, v in links:
            image |= np.uint64(1) << np.uint64(8 * order[u] + order[v])
            mirrored |= np.uint64(1) << np.uint64(8 * order[v] + order[u])
        if min(image, mirrored) < own:
            return False
    return True


@numba.njit
def _best_links(closed, orders, choices):
    """The families among these choices of links, the highest base, and the choice that has it."""
    symmetries = [order for order in orders if _preserves(closed, order)]
    families, highest, best = 0, 0.0, 0
    for i, links in enumerate(choices):
        if _is_least(links, symmetries) and is_connected(closed, links):
            families += 1
            found = base(closed, links)
            if found > highest:
                highest, best = found, i
    return families, highest, best


def search_completely(size: int, most_links: int):
    orders = np.array(list(permutations(range(size))))
    pairs = [(u, v) for u in range(size) for v in range(size)]
    families, best, every_part = 0, (0.0,), parts(size)
    for count in range(1, most_links + 1):
        choices = np.array(list(combinations(pairs, count)))
        for closed in every_part:
            found, highest, place = _best_links(closed, orders, choices)
            families += found
            if highest > best[0]:
                best = highest, closed, choices[place]
    return families, best


def changed(closed: np.ndarray, links: list, chance: random.Random):
    """Flip an edge of the part, or add, drop or move a link."""
    size, closed, links = len(closed), closed.copy(), links.copy()
    if chance.random() < 0.8:
        u, v = chance.sample(range(size), 2)
        closed[u] ^= 1 << v
        closed[v] ^= 1 << u
        return closed, links
    if len(links) == ANNEALED_LINKS or chance.random() < 0.7:
        links.pop(chance.randrange(len(links)))
    if not links or chance.random() < 0.7:
        links.append((chance.randrange(size), chance.randrange(size)))
    return closed, sorted(set(links))


def anneal(size: int, steps: int):
    """Half of the runs start from a path, and half from octahedra along a path."""
    chance, families, best = random.Random(size), 0, (0.0,)
    for restart in range(RESTARTS):
        start = nx.path_graph(size)
        if restart % 2:
            mates = combinations(range(size), 2)
            start.add_edges_from((u, v) for u, v in mates if u // 6 == v // 6 and v - u != 3)
        current = 0.0, Graph.from_networkx(start).masks(), [(size - 1, 0)]
        for heat in np.geomspace(0.06, 0.004, steps // RESTARTS) / size:
            closed, links = changed(*current[1:], chance)
            if is_connected(closed, np.array(links)):
                families += 1
                found = base(closed, np.array(links))
                if found - current[0] > heat * math.log(1 - chance.random()):
                    current = found, closed, links
                if found > best[0]:
                    best = found, closed, np.array(links)
    return families, best


def confirmed(found: float, closed: np.ndarray, links: np.ndarray) -> dict[str, str]:
    """The arguments of the family `repeating`, once separate counts agree with the base."""
    size = len(closed)
    edges = [(u, v) for u, v in combinations(range(size), 2) if closed[u] >> v & 1]
    chain = Pattern(Graph.from_edges(size, edges), "chain", tuple(map(tuple, links.tolist())))
    task, short, copies = Task(AUTO), chain.graph(42 // size), max(180 // size, 60)
    shorter, longer = (task.count(chain.graph(k), visit=False).count for k in (copies, copies + 1))
    if task.count(short).count != task.count(short, visit=False).count:
        sys.exit(f"tables and visiting differ on {chain.parameters()}")
    if not math.isclose((longer / shorter) ** (1 / size), found, rel_tol=1e-5):
        sys.exit(f"the counts do not grow as {found}^n on {chain.parameters()}")
    return {key: chain.parameters()[key] for key in ("part", "links")}


def main() -> None:
    searches = [("complete", size, links, links) for size, links in COMPLETE.items()]
    searches += [("annealed", size, ANNEALED_LINKS, steps) for size, steps in ANNEALED.items()]
    rows = []
    for how, size, links, extent in searches:
        started = time.process_time()
        families, best = (search_completely if how == "complete" else anneal)(size, extent)
        seconds = round(time.process_time() - started, 1)
        space = {"search": how, "vertices": size, "most links": links, "evaluated": families}
        rows.append(space | {"CPU seconds": seconds, "base": f"{best[0]:.5f}"} | confirmed(*best))
        print(*rows[-1].values(), sep="\t", flush=True)
    with TABLE.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
