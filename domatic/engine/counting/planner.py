"""The search for good plans, which stops when it has cost a fraction of carrying out the best."""

from collections.abc import Generator, Iterator
from statistics import median

from domatic.engine.counting.orders import least_degree_order, sweeps
from domatic.engine.counting.plans import WIDEST, Neighbourhoods, Plan, plan_for

Planning = Generator[int, None, Plan | None]

_PATIENCE = 2**-4  # the share of the best estimate that may go into finding a better plan
_MOST_TICKS = 2**32  # after this much, only the first plans of each kind are tried
_FIRST_PLANS = 4
_HUB = 3  # a hub has this many times the median vertex's neighbourhood
_MOST_VALUES = 20  # in a table that holds the value of every vertex in play


def find_plans(closed: Neighbourhoods, rival: float) -> Iterator[int | tuple[str, Plan]]:
    """Yields ticks, and each plan with its kind. `rival` is the cost of counting without one."""
    spent, cost = 0, rival
    for tried, (kind, planning) in enumerate(_attempts(closed)):
        try:
            while True:
                spent += (ticks := next(planning))
                yield ticks
        except StopIteration as ended:
            if plan := ended.value:
                cost = min(cost, plan.cost)
                yield kind, plan
        if spent > _PATIENCE * 2 ** min(cost, 64) or (spent > _MOST_TICKS and tried > _FIRST_PLANS):
            return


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
