"""Random simple graphs with given degrees."""

from collections import Counter

from .chance import Chance

Edge = tuple[int, int]


def edge(u: int, v: int) -> Edge:
    return (u, v) if u < v else (v, u)


def with_degrees(degrees: list[int], chance: Chance) -> list[Edge] | None:
    """Pair the edge ends at random, then switch each loop or repeat with a random other edge.

    The result is close to uniform, not exactly so. None means that the switching got stuck,
    as it must where no such graph exists.
    """
    ends = chance.shuffled([v for v, degree in enumerate(degrees) for _ in range(degree)])
    edges = [edge(u, v) for u, v in zip(ends[::2], ends[1::2], strict=True)]
    copies = Counter(edges)
    attempts_left = 100 * len(edges)
    for i in range(len(edges)):
        while edges[i][0] == edges[i][1] or copies[edges[i]] > 1:
            if not attempts_left:
                return None
            attempts_left -= 1
            j = chance.below(len(edges))
            (a, b), (c, d) = edges[i], edges[j][:: 1 - 2 * chance.below(2)]
            first, second = edge(a, c), edge(b, d)
            if a != c and b != d and first != second and not copies[first] + copies[second]:
                copies.subtract((edges[i], edges[j]))
                copies.update((first, second))
                edges[i], edges[j] = first, second
    return edges


def is_connected(n: int, edges: list[Edge]) -> bool:
    leader = list(range(n))

    def find(v: int) -> int:
        while leader[v] != v:
            leader[v] = leader[leader[v]]
            v = leader[v]
        return v

    for u, v in edges:
        leader[find(u)] = find(v)
    return len({find(v) for v in range(n)}) <= 1


def relabelled(n: int, edges: list[Edge], chance: Chance) -> list[Edge]:
    """The same graph under a random numbering, so that the numbers give nothing away."""
    numbers = chance.shuffled(list(range(n)))
    return [(numbers[u], numbers[v]) for u, v in edges]
