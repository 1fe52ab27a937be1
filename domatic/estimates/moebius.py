"""The work of `moebius`: how many sets X there are such that X and V - X both dominate.

The number multiplies over the components. Small ones are counted. On the others a population of
samples puts the vertices on the two sides one by one, each among the sides that leave no
neighbourhood one-sided. The product of the mean numbers of choices has the count as its mean.
"""

import math
from collections import Counter

import networkx as nx
import numpy as np

from domatic.estimates.agreement import agreed, refusal
from domatic.estimates.meter import Meter
from domatic.estimates.result import Inquiry, WorkEstimate
from domatic.estimates.sampling import SAMPLES
from domatic.estimates.strategy import TOO_LITTLE, concluded, exactly
from domatic.model.graph import Graph

_MOST_COUNTED = 20  # vertices of a component
_POPULATIONS = (16, 1 << 13)  # the most keeps a population in the cache

# In effort: one subset against one neighbourhood; one vertex of a pass; the same for each sample.
_TEST_PRICE, _STEP_PRICE, _SAMPLE_PRICE = 0.003, 40, 0.02

# For each vertex in its turn, the earlier turns of each neighbourhood that it completes.
Schedule = list[list[list[int]]]


def _counted(closed: tuple[int, ...]) -> int:
    subsets = np.arange(1 << len(closed), dtype=np.int32)
    sound = np.ones(len(subsets), dtype=bool)
    for neighbourhood in closed:
        inside = subsets & neighbourhood
        sound &= (inside != 0) & (inside != neighbourhood)
    return int(sound.sum())


def _schedule(components: list[Graph], from_last: bool) -> Schedule:
    """Breadth first, so that a neighbourhood is completed soon after it is begun."""
    schedule: Schedule = []
    for component in components:
        edges = nx.Graph(component.edges().tolist())
        order = nx.bfs_tree(edges, component.n - 1 if from_last else 0)
        turn = {v: len(schedule) + i for i, v in enumerate(order)}
        schedule += [[] for _ in turn]
        for neighbourhood in component.neighbourhoods():
            *earlier, last = sorted(turn[v] for v in neighbourhood)
            schedule[last].append(earlier)
    return schedule


def _log_count(
    schedule: Schedule, size: int, random: np.random.Generator, meter: Meter
) -> float | None:
    """One population's estimate, or None if the time runs out."""
    inside, weights = np.zeros((len(schedule), size), dtype=bool), np.ones(size)
    log_count = 0.0
    for turn, completed in enumerate(schedule):
        if meter.budget.expired:
            meter.hurried = True
            return None
        meter.spend(_STEP_PRICE + _SAMPLE_PRICE * size)
        may_join, may_not = np.ones((2, size), dtype=bool)
        for earlier in completed:
            sides = inside[earlier]
            may_join &= ~sides.all(axis=0)
            may_not &= sides.any(axis=0)
        inside[turn] = may_join & (~may_not | random.integers(2, size=size, dtype=bool))
        weights *= may_join.astype(np.int8) + may_not
        if not (mean := weights.mean()):
            return -math.inf
        log_count += math.log(mean)
        weights /= mean
        if np.square(weights).mean() > 2:  # fewer than half of the samples carry the weight
            marks = random.random() + np.arange(size)
            kept = np.searchsorted(weights.cumsum(), marks).clip(max=size - 1)
            inside[: turn + 1], weights = inside[: turn + 1].take(kept, axis=1), np.ones(size)
    return log_count


def _sampled(components: list[Graph], factor: int, seed: int, meter: Meter) -> WorkEstimate:
    """The two estimators that must agree start from different vertices."""
    steps = SAMPLES * sum(component.n for component in components)
    size = min(int((0.8 * meter.left / steps - _STEP_PRICE) / _SAMPLE_PRICE), _POPULATIONS[1])
    if size < _POPULATIONS[0]:
        return refusal(TOO_LITTLE)
    schedules = [_schedule(components, from_last) for from_last in (False, True)]
    random = np.random.default_rng(seed % 2**64)
    logs = [_log_count(schedules[i % 2], size, random, meter) for i in range(SAMPLES)]
    if None in logs:
        return refusal(TOO_LITTLE)
    return agreed(np.array(logs) + math.log(factor), SAMPLES * size)


def estimate(graph: Graph, inquiry: Inquiry) -> WorkEstimate:
    if graph.min_degree < 2:  # a run answers by the degree alone
        return exactly(0, "counted")
    meter, large = Meter(inquiry.budget), []
    small: Counter[tuple[int, ...]] = Counter()
    for component in graph.components():
        closed = tuple(component.masks().tolist()) if component.n <= _MOST_COUNTED else ()
        price = 0 if closed in small else _TEST_PRICE * (len(closed) << len(closed))
        if closed and price <= meter.left / 2:
            meter.spend(price)
            small[closed] += 1
        else:
            large.append(component)
    count = math.prod(_counted(closed) ** copies for closed, copies in small.items())
    found = _sampled(large, count, inquiry.seed, meter) if large else exactly(count, "counted")
    return concluded(found, meter)
