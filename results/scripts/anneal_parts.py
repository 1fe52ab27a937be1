"""Anneal a part whose copies take fgps furthest, into results/checks/annealed.csv.

    python results/scripts/anneal_parts.py        two minutes

It maximises the same proved factor as `hunt fgps --repeating`, but wholly in compiled code, and so
tries some 30 times as many small parts in a second. Its limit is in nodes, so it repeats.
"""

import csv
import time
from pathlib import Path

import numba
import numpy as np

from domatic.algorithms import fgps
from domatic.formats.graphs import graph6
from domatic.hunt.leaves import count_covers
from domatic.hunt.shapes import graph_of
from domatic.kernels.budget import UNLIMITED
from domatic.kernels.jit import new_tally

OUT = Path(__file__).parents[1] / "checks" / "annealed.csv"

SIZES, NODES_PER_SIZE, MOVES_PER_PAIR = range(8, 19), 3 * 10**8, 300
HOT, COLD = 0.025, 0.006  # temperatures, in the logarithm of the leaves


@numba.njit
def leaves(search, tally):
    tally.last = (1 << len(search.closed)) - 1
    tally.subset, tally.covers, search.tally.waiting = tally.last - 1, 0, 0
    count_covers(search, tally, UNLIMITED)
    return tally.covers


@numba.njit
def toggle(closed, u, v):
    if u != v:
        closed[u] ^= 1 << v
        closed[v] ^= 1 << u


@numba.njit
def move(closed):
    """Toggle an edge, move one end of it, switch two edges, or swap two vertices' numbers."""
    n, kind = len(closed), np.random.randint(6)
    u, v, w, x = np.random.randint(0, n, 4)
    if kind == 0:
        for other in range(n):
            if other != u and other != v and (closed[u] ^ closed[v]) >> other & 1:
                toggle(closed, u, other)
                toggle(closed, v, other)
        return
    toggle(closed, u, v)
    if kind <= 2:
        toggle(closed, u, w)
    if kind == 1:
        toggle(closed, v, x)
        toggle(closed, w, x)


@numba.njit
def anneal(search, tally):
    """Runs from random graphs, until the nodes are spent."""
    np.random.seed(0)
    closed, n = search.closed, len(search.closed)
    best, best_closed, tried, moves = 0, closed.copy(), 0, MOVES_PER_PAIR * n * n
    while search.tally.nodes < NODES_PER_SIZE:
        closed[:], density, current = 1 << np.arange(n), np.random.uniform(0.2, 0.7), 0
        for u in range(n):
            for v in range(u):
                if np.random.random() < density:
                    toggle(closed, u, v)
        for done in range(moves):
            before = closed.copy()
            move(closed)
            found, temperature = leaves(search, tally), HOT * (COLD / HOT) ** (done / moves)
            if found > best:
                best, best_closed = found, closed.copy()
            if found >= current * np.random.random() ** temperature:
                current = found
            else:
                closed[:] = before
        tried += moves
    return best, best_closed, tried


def best_part(n):
    clique = graph_of(tuple(((1 << n) - 1) ^ (1 << v) for v in range(n)))  # it needs most room
    factor, closed, tried = anneal(fgps.new_search(clique), new_tally(subset=0, last=0, covers=0))
    part = graph_of(tuple(int(around) ^ (1 << v) for v, around in enumerate(closed)))
    return graph6.encode(part), factor, f"{factor ** (1 / n):.7f}", tried


def main():
    with OUT.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["vertices", "part", "leaves", "base", "tried", "seconds"])
        for n in SIZES:
            started = time.process_time()
            writer.writerow([n, *best_part(n), round(time.process_time() - started)])
            file.flush()


if __name__ == "__main__":
    main()
