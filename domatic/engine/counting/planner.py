"""The plans that are worth trying on a connected graph, the quickest to make first."""

from collections.abc import Generator, Iterator
from statistics import median

from domatic.engine.counting.orders import least_degree_order, sweeps
from domatic.engine.counting.plans import WIDEST, Neighbourhoods, Plan, plan_for

Planning = Generator[int, None, Plan | None]

_HUB = 3  # a hub has this many times the median vertex's neighbourhood
_MOST_VALUES = 20  # in a table that holds the value of every vertex in play


def find_plans(closed: Neighbourhoods) -> Iterator[int | tuple[str, Plan]]:
    """Yields ticks, and each plan with its kind. Estimates compare well only within a kind."""
    for kind, planning in _attempts(closed):
        if plan := (yield from planning):
            yield kind, plan


def _attempts(closed: Neighbourhoods) -> Iterator[tuple[str, Planning]]:
    yield "tree", _branching(closed, range(len(closed)), _MOST_VALUES)
    usual = median(map(len, closed))
    hubs = {v for v, members in enumerate(closed) if len(members) > _HUB * usual}
    yield "cliques", _branching(closed, hubs, WIDEST)
    fringe = _fringe(closed)
    choices = [_sweeping(closed, fringe, late) for late in ([set(), hubs] if hubs else [set()])]
    for plannings in zip(*choices, strict=False):
        yield from (("sweep", planning) for planning in plannings)


def _branching(closed: Neighbourhoods, late: range | set[int], most: int) -> Planning:
    order = yield from least_degree_order(closed, most)
    if len(order) < len(closed):
        return None
    return (yield from plan_for(closed, order, late))


def _fringe(closed: Neighbourhoods) -> list[int]:
    """The trees that hang on the graph, from their leaves inwards."""
    degrees = [len(members) - 1 for members in closed]
    fringe = [v for v, degree in enumerate(degrees) if degree == 1]
    for v in fringe:
        for u in closed[v]:
            degrees[u] -= 1
            if degrees[u] == 1:
                fringe.append(u)
    return fringe


def _sweeping(closed: Neighbourhoods, fringe: list[int], hubs: set[int]) -> Iterator[Planning]:
    """Plans that take the fringe, then sweep the core, and end with the hubs."""
    prompt = set(fringe)
    core = [v for v in range(len(closed)) if v not in prompt and v not in hubs]
    number = {v: i for i, v in enumerate(core)}

    def planning(sweep: Generator[int, None, list[int]]) -> Planning:
        swept = yield from sweep
        order = [*fringe, *(core[i] for i in swept), *sorted(hubs - prompt)]
        return (yield from plan_for(closed, order, hubs, prompt))

    if core:
        yield from map(
            planning, sweeps([[number[u] for u in closed[v] if u in number] for v in core])
        )
