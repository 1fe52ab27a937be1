"""Orders of the vertices that keep the tables small, however the graph is numbered.

Two kinds serve different graphs. Taking a vertex of least degree again and again suits trees and
graphs that branch like them. A sweep from one side to the other suits boards and strips.
Functions here yield their ticks, so that limits hold while they run.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from heapq import heapify, heappop, heappush

import numpy as np

from domatic.engine.counting.plans import Neighbourhoods

_STEP_TICKS = 400  # of one neighbour
_MOST_FOR_EIGENVECTORS = 1000  # vertices; a dense solver then takes a quarter of a second
_DIRECTIONS = 64
_PULLS = (4.0, 1.0)  # how much one edge's length along a direction counts against one more sum


def least_degree_order(closed: Neighbourhoods, most: int) -> Generator[int, None, list[int]]:
    """Remove a vertex of least degree and join its neighbours, while that is at most `most`."""
    around = []
    for v, members in enumerate(closed):
        around.append(set(members) - {v})
        yield _STEP_TICKS * (2 + len(members) // 4)
    # Among equals, the vertex that has waited longest goes first, so chains shrink evenly.
    heap = [(len(others), 0, v) for v, others in enumerate(around) if len(others) <= most]
    heapify(heap)
    order: list[int] = []
    removed = [False] * len(closed)
    while heap:
        degree, _, v = heappop(heap)
        if removed[v] or degree != len(around[v]):
            continue
        removed[v] = True
        order.append(v)
        for u in around[v]:
            around[u] |= around[v]
            around[u] -= {u, v}
            if len(around[u]) <= most:
                heappush(heap, (len(around[u]), len(order), u))
        yield _STEP_TICKS * (5 + 3 * degree + degree**2 // 8)
    return order


def sweeps(closed: Neighbourhoods) -> Iterator[Generator[int, None, list[int]]]:
    """Sweeps in ever more directions. The graph need not be connected."""
    for direction in _directions(closed):
        for pull in _PULLS:
            yield _sweep(closed, [pull * place for place in direction])


def _sweep(closed: Neighbourhoods, position: list[float]) -> Generator[int, None, list[int]]:
    """Each next vertex lies far back and adds few sums to those in play (as in Sloan's order)."""
    score = [place + len(members) for place, members in zip(position, closed, strict=True)]
    missing = [len(members) for members in closed]
    done = [False] * len(closed)
    order, heap = [], []
    for start in sorted(range(len(closed)), key=position.__getitem__):
        heap.append((score[start], start))
        while heap:
            v = heappop(heap)[1]
            if done[v]:
                continue
            done[v] = True
            order.append(v)
            steps = 5
            for t in closed[v]:
                missing[t] -= 1
                # No other vertex will bring this sum into play, and the last takes it out.
                if gain := (missing[t] == len(closed[t]) - 1) + (missing[t] == 1):
                    steps += 2 * len(closed[t])
                    for u in closed[t]:
                        if not done[u]:
                            score[u] -= gain
                            heappush(heap, (score[u], u))
            yield _STEP_TICKS * (steps + len(closed[v]))
    return order


def _directions(closed: Neighbourhoods) -> Iterator[list[float]]:
    """Positions of the vertices along a line, on which an edge has a length of about 1.

    Distances find the direction of a strip. On a square board they spread from a corner, which is
    twice as wide as a row. The rows are then a mix of the Laplacian's first eigenvectors.
    """
    far_end = _farthest(_distances(closed, _farthest(_distances(closed, [0]))[:1]))
    for _ in range(2):
        distances = _distances(closed, far_end)
        yield distances
        far_end = _farthest(distances)
    n = len(closed)
    if not 3 <= n <= _MOST_FOR_EIGENVECTORS:
        return
    tails = np.repeat(np.arange(n), [len(members) for members in closed])
    heads = np.concatenate(closed)
    laplacian = np.diag(np.bincount(tails).astype(float))
    laplacian[tails, heads] -= 1
    first, second = np.linalg.eigh(laplacian)[1].T[1:3]
    for turn in range(_DIRECTIONS):
        angle = math.pi * (math.sqrt(5) - 1) * turn  # the golden angle spreads any number evenly
        ranks = (math.cos(angle) * first + math.sin(angle) * second).argsort().argsort()
        yield (ranks / max(np.abs(ranks[tails] - ranks[heads]).mean(), 1)).tolist()


def _distances(closed: Neighbourhoods, sources: Sequence[int]) -> list[float]:
    """From the nearest source. A component without one is measured from its first vertex."""
    distances = [-1.0] * len(closed)
    for starts in (sources, *([v] for v in range(len(closed)))):
        queue = [v for v in starts if distances[v] < 0]
        for v in queue:
            distances[v] = 0
        for v in queue:
            for u in closed[v]:
                if distances[u] < 0:
                    distances[u] = distances[v] + 1
                    queue.append(u)
    return distances


def _farthest(distances: list[float]) -> list[int]:
    most = max(distances)
    return [v for v, distance in enumerate(distances) if distance == most]
