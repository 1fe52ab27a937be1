"""The size of a tree from weighted samples of its nodes, taken depth by depth.

A sample expands its nodes and keeps each child with some chance q, at 1/q times its parent's
weight. Whatever the chances, the sum of all weights has the size of the tree as its mean. Two
estimators choose them differently:

- The *guided* one goes by weight times the guide's guess at the subtree.
- The *stratified* one spreads half of its nodes evenly over the classes of node, whatever the
  guide thinks of a class (after Chen, 1992), so it also goes where the guide sees nothing.

Several samples of each run side by side, and their spread gives the interval.
"""

import hashlib
import math
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from domatic.estimates.guide import Brood, FloatArray, Generation, Guide
from domatic.estimates.meter import Meter
from domatic.model.graph import IntArray

SAMPLES = 12  # the even ones are guided, the odd ones stratified

# The prices of the array operations for one depth, of fitting its guide, and of weighing a child.
_DEPTH_PRICE = 130
_FITTING_PRICE = 130
_CHILD_PRICE = 0.1

_PILOT_WIDTHS = (24, 1500)
_WIDTHS = (4, 4000)  # nodes a depth in each sample; the most bounds the memory
_PLANNED = 0.9  # the share of the effort that is planned with; the rest meets surprises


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
    ends: list[Ends]


def generator_for(seed: int) -> np.random.Generator:
    return np.random.default_rng(list(hashlib.sha256(str(seed).encode()).digest()))


class Sampler:
    """Pilots teach the guide. They play no part in the estimate, which is therefore unbiased."""

    def __init__(self, tree: Tree, chance: np.random.Generator, keeps_ends: bool = False) -> None:
        self._tree, self._chance, self._keeps_ends = tree, chance, keeps_ends
        self._guide = Guide()
        self._prices: list[float] = []  # of one unit of width, from each depth down
        self.pilots: list[float] = []

    def pilot(self, meter: Meter) -> float | None:
        """Improve the guide. Gives a rough logarithm of the size, unless all effort runs out."""
        generations: list[Generation] = []
        found = self._descend(meter, np.array([True]), generations)
        if found is None:
            return None
        self._guide = Guide(generations)
        self.pilots.append(float(found.log_sizes[0]))
        return self.pilots[-1]

    def sample(self, meter: Meter) -> Pass | None:
        """As many rounds of `SAMPLES` samples as the meter allows; None if that is not even one."""
        passes: list[Pass] = []
        while True:
            before = meter.spent
            found = self._descend(meter, np.arange(SAMPLES) % 2 == 1, None)
            if found is None:
                break
            passes.append(found)
            if found.narrowest == math.inf or meter.left < 1.2 * (meter.spent - before):
                break
        if not passes:
            return None
        log_sizes = np.logaddexp.reduce([one.log_sizes for one in passes]) - math.log(len(passes))
        return Pass(log_sizes, sum(one.narrowest for one in passes), passes[0].ends)

    def _width(self, meter: Meter, depth: int, price: float, overhead: int) -> float:
        """The nodes a depth that the effort left will pay for, down to the last depth."""
        if depth < len(self._prices):
            depths, price = len(self._prices) - depth, self._prices[depth] + 2 * price
        else:
            depths = 5 + (0 if self._prices else max(self._tree.depth - depth, depth // 4))
            price *= depths
        return (_PLANNED * meter.left - overhead * depths) / price

    def _descend(
        self, meter: Meter, stratified: NDArray[np.bool_], generations: list[Generation] | None
    ) -> Pass | None:
        count, is_pilot = len(stratified), generations is not None
        least, most = _PILOT_WIDTHS if is_pilot else _WIDTHS
        overhead = _DEPTH_PRICE + _FITTING_PRICE * is_pilot
        nodes, samples = self._tree.root.repeat(count, axis=0), np.arange(count)
        log_weights, log_sizes = np.zeros(count), np.full(count, -np.inf)
        prices: list[float] = []
        ends: list[Ends] = []
        width, narrowest = float(least), math.inf
        while len(nodes):
            if not meter.overall.left:
                return None
            brood = self._tree.expand(nodes, int(width * count))
            effort = brood.effort + _CHILD_PRICE * len(brood.parents)
            meter.spend(effort + overhead)
            log_sizes = np.logaddexp(log_sizes, _log_sums(samples, log_weights, brood.worth, count))
            if self._keeps_ends and not is_pilot and (worthy := brood.worth > 0).any():
                ends.append(Ends(nodes[worthy], samples[worthy], log_weights[worthy]))
            depth = len(prices)
            prices.append(effort / max(len(nodes), width * count / 2) + 1e-3)
            width = min(max(self._width(meter, depth, prices[-1], overhead) // count, least), most)
            samples = samples[brood.parents]
            log_weights = log_weights[brood.parents] + brood.log_shares
            kept = np.arange(len(samples))
            if len(kept) > width * count:
                promise = log_weights + self._guide.log_sizes(depth, brood)
                groups = brood.classes + (brood.classes.max() + 1) * samples
                chances = _chances(promise, samples, groups, stratified, width)
                kept = _drawn(chances, samples, groups, self._chance)
                samples, log_weights = samples[kept], log_weights[kept] - np.log(chances[kept])
            if len(kept) < len(brood.parents) or brood.log_shares.any():
                narrowest = min(narrowest, width * count)
            nodes = brood.children[kept]
            if generations is not None:
                generations.append(Generation(brood._replace(children=nodes[:0]), kept))
        if is_pilot:
            self._prices = np.cumsum(prices[::-1])[::-1].tolist()
        return Pass(log_sizes, narrowest, ends)


def _log_sums(
    samples: IntArray, log_weights: FloatArray, worth: FloatArray, count: int
) -> FloatArray:
    top = log_weights.max()
    with np.errstate(divide="ignore"):
        sums: FloatArray = np.log(np.bincount(samples, worth * np.exp(log_weights - top), count))
    return sums + float(top)


def _chances(
    promise: FloatArray,
    samples: IntArray,
    groups: IntArray,
    stratified: NDArray[np.bool_],
    width: float,
) -> FloatArray:
    """For each child the chance to be kept, so that each sample keeps about `width`."""
    mass = np.exp(np.maximum(promise - promise.max(), -600))
    evenly = mass / np.bincount(groups, mass)[groups]
    shares = mass / np.bincount(samples, mass)[samples]
    shares += stratified[samples] * evenly / np.bincount(samples, evenly)[samples]
    chances: FloatArray = shares * (width / (1 + stratified))[samples]
    for _ in range(2):  # the room that certain children cannot use goes to the others
        certain = chances >= 1
        free = np.maximum(width - np.bincount(samples, certain), 1)
        wanted = np.bincount(samples, chances * ~certain) + 1e-9
        chances = np.minimum(chances * np.maximum(free / wanted, 1)[samples], 1)
    return chances


def _drawn(
    chances: FloatArray, samples: IntArray, groups: IntArray, chance: np.random.Generator
) -> IntArray:
    """Systematic sampling, class by class, so that each class gets its due to within one node."""
    order = np.argsort(groups + chance.random(len(groups)))
    ordered = chances[order]
    reached = np.cumsum(ordered) + chance.random(samples.max() + 1)[samples[order]]
    return np.sort(order[reached % 1 < ordered])
