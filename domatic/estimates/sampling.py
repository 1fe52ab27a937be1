"""The size of a tree from weighted samples of its nodes, taken depth by depth.

A sample expands its nodes and keeps each child with some chance q, at 1/q times its parent's
weight. Whatever the chances, the sum of all weights has the size of the tree as its mean. Two
estimators choose them differently:

- The *guided* one goes by weight times the guide's guess at the subtree.
- The *stratified* one spreads part of its nodes evenly over the classes of node, whatever the
  guide thinks of a class (after Chen, 1992), so it also goes where the guide sees nothing.

Several samples of each run side by side, and their spread gives the interval.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from domatic.estimates.guide import Brood, FloatArray, Generation, Guide
from domatic.estimates.meter import Meter
from domatic.estimates.plan import Plan
from domatic.estimates.selection import selected
from domatic.kernels.rng import new_random_state
from domatic.model.graph import IntArray

SAMPLES = 12  # the even ones are guided, the odd ones stratified

# The prices of the array operations for one depth, of fitting its guide, and of weighing a child.
_DEPTH_PRICE = 110
_FITTING_PRICE = 250
_CHILD_PRICE = 0.1

_PLANNED = 0.88  # of the samples' effort; the rest meets a tree that is deeper than it seemed
_FIRST_WIDTH = 50
_PILOT_WIDTHS = (16, 1500)
_SOUND_PILOT = 56  # a narrower pilot teaches so little that it may overspend threefold
_WIDTHS = (2, 2500)  # nodes a depth in each sample; the most bounds the memory


class Tree(Protocol):
    """`root` is an array of one node, and `depth` a rough guess at how deep the tree goes."""

    root: NDArray[Any]
    depth: int

    def expand(self, nodes: NDArray[Any], room: int) -> Brood:
        """The children of these nodes. About `room` of them will be kept."""


class Ends(NamedTuple):
    """Nodes with some worth that a pass reached, their samples, and their weights' logarithms."""

    nodes: NDArray[Any]
    samples: IntArray
    log_weights: FloatArray


class Pass(NamedTuple):
    """The logarithm of each sample's estimate, and the fewest nodes that the samples kept."""

    log_sizes: FloatArray
    narrowest: float
    ends: Sequence[Ends] = ()
    prices: Sequence[float] = ()  # of a node, by depth
    log_work: Sequence[float] = ()  # of the first sample, by depth


@cache
def _thread_pools() -> ThreadpoolController:
    """On a busy machine, threads make the guide's small matrix products 100 times as slow."""
    return ThreadpoolController()


def compile_sampler() -> None:
    """Compile or load the one kernel that every sample needs."""
    none = np.empty(0, dtype=np.int64)
    selected(np.empty(0), none, none, none, 1, new_random_state(0))


class Sampler:
    """Pilots teach the guide. They play no part in the estimate, which is therefore unbiased."""

    def __init__(self, tree: Tree, seed: int, keeps_ends: bool = False) -> None:
        compile_sampler()
        self._tree, self._random, self._keeps_ends = tree, new_random_state(seed), keeps_ends
        self._guide = Guide()
        self._plan = Plan(tree.depth)
        self._taught: list[list[Generation]] = []
        self.pilots: list[float] = []
        self.pilot_price = 0  # of the latest

    def pilot(self, meter: Meter) -> float | None:
        """Improve the guide. Gives a rough logarithm of the size, unless all effort runs out."""
        generations: list[Generation] = []
        found = self._descend(meter, np.array([1]), generations)
        if found is None:
            return None
        self.pilot_price = meter.spent
        self._taught.append(generations)
        with _thread_pools().limit(limits=1, user_api="blas"):
            self._guide = Guide(self._taught)
        self._plan = Plan(len(generations), found.prices, found.log_work, self._guide.errors)
        self.pilots.append(float(found.log_sizes[0]))
        return self.pilots[-1]

    def sample(self, meter: Meter) -> Pass | None:
        """As many rounds of `SAMPLES` samples as the meter allows; None if that is not even one."""
        passes: list[Pass] = []
        meter = meter.part(_PLANNED)
        while True:
            before = meter.spent
            found = self._descend(meter, np.arange(SAMPLES) % 2, None)
            if found is None:
                break
            passes.append(found)
            if found.narrowest == math.inf or meter.left < 1.2 * (meter.spent - before):
                break
        if not passes:
            return None
        log_sizes = np.logaddexp.reduce([one.log_sizes for one in passes]) - math.log(len(passes))
        return Pass(log_sizes, sum(one.narrowest for one in passes), passes[0].ends)

    def _descend(
        self, meter: Meter, stratified: IntArray, generations: list[Generation] | None
    ) -> Pass | None:
        count, is_pilot = len(stratified), generations is not None
        least, most = _PILOT_WIDTHS if is_pilot else _WIDTHS
        overhead = _DEPTH_PRICE + _FITTING_PRICE * is_pilot
        nodes, samples = self._tree.root.repeat(count, axis=0), np.arange(count)
        log_weights, log_sizes = np.zeros(count), np.full(count, -np.inf)
        prices: list[float] = []
        log_work: list[float] = []
        ends: list[Ends] = []
        width, narrowest = _FIRST_WIDTH, math.inf
        while len(nodes):
            if not meter.overall.left:
                return None
            brood = self._tree.expand(nodes, width * count)
            effort = brood.effort + _CHILD_PRICE * len(brood.parents)
            meter.spend(effort + overhead)
            here = _log_sums(samples, log_weights, brood.worth, count)
            log_sizes = np.logaddexp(log_sizes, here)
            log_work.append(here[0])
            if self._keeps_ends and not is_pilot and (worthy := brood.worth > 0).any():
                ends.append(Ends(nodes[worthy], samples[worthy], log_weights[worthy]))
            depth = len(prices)
            prices.append(effort / max(len(nodes), width * count / 2) + 1e-3)
            width = int(self._plan.width(prices, meter.left, overhead) / count)
            width = min(max(width, least, is_pilot * min(3 * width, _SOUND_PILOT)), most)
            samples = samples[brood.parents]
            log_weights = log_weights[brood.parents] + brood.log_shares
            kept = np.arange(len(samples))
            if len(kept) > width * count:
                promise = log_weights + self._guide.log_sizes(depth, brood)
                kept, chances = selected(
                    promise, brood.classes, samples, stratified, width, self._random
                )
                samples, log_weights = samples[kept], log_weights[kept] - np.log(chances)
            if len(kept) < len(brood.parents) or brood.log_shares.any():
                narrowest = min(narrowest, width * count / self._plan.importance(depth + 1))
            nodes = brood.children[kept]
            if generations is not None:
                generations.append(
                    Generation(brood._replace(children=nodes[:0]), kept, log_weights)
                )
        return Pass(log_sizes, narrowest, ends, prices, log_work)


def _log_sums(
    samples: IntArray, log_weights: FloatArray, worth: FloatArray, count: int
) -> FloatArray:
    top = log_weights.max()
    with np.errstate(divide="ignore"):
        sums: FloatArray = np.log(np.bincount(samples, worth * np.exp(log_weights - top), count))
    return sums + float(top)
