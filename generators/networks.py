"""Random trees, and the usual models of real networks. Parameters have their names in networkx."""

from domatic.errors import InputError
from domatic.model.families import Family, NoSuchSize
from domatic.model.graph import check_size
from domatic.model.parameters import Parameter

from .chance import Chance
from .pairing import Edge, edge


def tree(n: int, seed: int) -> list[Edge]:
    """Uniform among the labelled trees: a random Pruefer sequence, decoded in linear time."""
    if n < 2:
        return []
    chance = Chance("tree", n, seed)
    parents = [chance.below(n) for _ in range(n - 2)]
    children = [0] * n
    for parent in parents:
        children[parent] += 1
    edges = []
    leaf = scanned = children.index(0)
    for parent in parents:
        edges.append((leaf, parent))
        children[parent] -= 1
        if not children[parent] and parent < scanned:
            leaf = parent
        else:
            leaf = scanned = children.index(0, scanned + 1)
    return [*edges, (leaf, n - 1)]


def watts_strogatz(n: int, seed: int, k: int, p: float) -> list[Edge]:
    """Watts and Strogatz (1998): go round the ring once for each distance, moving far ends."""
    if k % 2:
        raise InputError(f"k must be even, with k/2 neighbours on each side of a vertex, not {k}")
    if k >= n:
        raise NoSuchSize(f"a ring of degree {k} needs more than {k} vertices")
    check_size(n, n * k // 2)
    chance = Chance("watts-strogatz", n, seed)
    ring = [(u, (u + distance) % n) for distance in range(1, k // 2 + 1) for u in range(n)]
    edges, degrees = {edge(u, v) for u, v in ring}, [k] * n
    for u, v in ring:
        if chance.happens(p) and degrees[u] < n - 1:
            other = u
            while other == u or edge(u, other) in edges:
                other = chance.below(n)
            edges.remove(edge(u, v))
            edges.add(edge(u, other))
            degrees[v] -= 1
            degrees[other] += 1
    return sorted(edges)


def barabasi_albert(n: int, seed: int, m: int) -> list[Edge]:
    """Barabasi and Albert (1999), from a star: each new vertex picks m others by their degree."""
    if m >= n:
        raise NoSuchSize(f"attaching a vertex to {m} others needs more than {m} vertices")
    check_size(n, m * (n - m))
    chance = Chance("barabasi-albert", n, seed)
    edges = [(0, leaf) for leaf in range(1, m + 1)]
    for v in range(m + 1, n):
        picked: set[int] = set()
        while len(picked) < m:
            place, end = divmod(chance.below(2 * len(edges)), 2)
            picked.add(edges[place][end])
        edges += [(u, v) for u in sorted(picked)]
    return edges


FAMILIES = (
    Family("tree", "uniformly random among the labelled trees", tree),
    Family(
        "watts-strogatz",
        "a small world: a ring lattice with some edges rewired",
        watts_strogatz,
        (
            Parameter("k", int, 4, "the neighbours of a vertex in the ring; even", 2),
            Parameter("p", float, 0.1, "the probability that an edge is rewired", 0, 1),
        ),
    ),
    Family(
        "barabasi-albert",
        "scale-free, by preferential attachment",
        barabasi_albert,
        (Parameter("m", int, 2, "the edges that each new vertex brings", 1),),
    ),
)
