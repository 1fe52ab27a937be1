"""The bridge between a kernel that branches on one node and the sampler, which wants broods."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.estimates.guide import CLASSES, Brood, FloatArray
from domatic.estimates.meter import Meter
from domatic.estimates.result import WorkEstimate
from domatic.estimates.strategy import Run, exactly
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally
from domatic.model.graph import IntArray

_SLICE_EFFORT = 4000
_CALL_PRICE = 10

BINS = 5  # of a histogram that is kept in one word, and so in a register
_BIN_BITS = 12


class Litter(NamedTuple):
    """Room for a `Brood`. The tally has the next `parent`, the children `born`, and `steps`."""

    worth: FloatArray
    children: NDArray[Any]
    parents: IntArray
    log_shares: FloatArray
    traits: FloatArray
    classes: IntArray
    tally: Tally


@inlined
def new_child(litter: Litter, log_share: float) -> int:
    """The row of a further child of the present parent, with its traits at 0."""
    row: int = litter.tally.born
    litter.tally.born += 1
    litter.parents[row], litter.log_shares[row] = litter.tally.parent, log_share
    for trait in range(litter.traits.shape[1]):
        litter.traits[row, trait] = 0
    return row


@inlined
def one_in(place: int) -> int:
    """What to add to a histogram for one more in this bin, or in the last if there is none."""
    return 1 << _BIN_BITS * min(place, BINS - 1)


@inlined
def spread_out(histogram: int, traits: FloatArray, first: int) -> None:
    for place in range(BINS):
        traits[first + place] = histogram >> _BIN_BITS * place & (1 << _BIN_BITS) - 1


def breeding(bear: Callable[[Any, Any, Litter], float]) -> Callable[..., None]:
    """A kernel for many parents, from `bear(state, node, litter)`, which gives the node's worth."""

    @kernel
    def breed(state: Any, nodes: NDArray[Any], litter: Litter, most_children: int) -> None:
        tally = litter.tally
        while tally.parent < len(nodes) and tally.born + most_children <= len(litter.parents):
            litter.worth[tally.parent] = bear(state, nodes[tally.parent], litter)
            tally.parent += 1

    return breed


class KernelTree:
    """A tree for the sampler. A node is a row like that of `root`, and a step costs `price`."""

    def __init__(
        self,
        breed: Callable[..., None],
        state: Any,
        root: NDArray[Any],
        *,
        traits: int,
        most_children: int,
        depth: int,
        price: float,
    ) -> None:
        self._breed, self._traits, self._price = breed, traits, price
        self.state, self.most_children, self.root, self.depth = state, most_children, root, depth
        self._tally = new_tally(parent=0, born=0, steps=0)
        self.expand(root[:0], 0)  # so that even the least effort compiles the kernel

    def expand(self, nodes: NDArray[Any], room: int) -> Brood:
        tally, worth = self._tally, np.empty(len(nodes))
        tally["parent"] = tally["steps"] = 0  # by name is much faster than by attribute
        pieces: list[list[NDArray[Any]]] = []
        while not pieces or tally["parent"] < len(nodes):
            rows = (3 * len(nodes) + self.most_children) << len(pieces)
            children = np.empty_like(nodes, shape=(rows, nodes.shape[1]))
            parents, classes = np.empty((2, rows), dtype=np.int64)
            arrays = (children, parents, np.empty(rows), np.empty((rows, self._traits)), classes)
            tally["born"] = 0
            self._breed(self.state, nodes, Litter(worth, *arrays, tally), self.most_children)
            born = tally["born"]
            pieces.append([array[:born] for array in arrays])
        joined = pieces[0] if len(pieces) == 1 else map(np.concatenate, zip(*pieces, strict=True))
        children, parents, log_shares, traits, classes = joined
        effort = self._price * float(tally["steps"])
        return Brood(
            worth,
            children.view(type(nodes)),
            parents,
            log_shares,
            traits,
            classes % CLASSES,
            effort,
        )


def ran_to_the_end(
    advance: Callable[[int], int], effort: Callable[[], float], meter: Meter
) -> bool:
    """Run a search within a meter. `effort` gives the price of all that it has done so far."""
    fuel, paid = 0, effort()
    while True:
        status = advance(fuel)
        price, paid = effort() - paid, effort()
        meter.spend(price + _CALL_PRICE)
        if status != Status.PAUSED:
            return True
        if not (left := meter.left):
            return False
        enough = min(_SLICE_EFFORT, left)
        fuel = 4 * fuel + 1 if 4 * price < enough else max(int(fuel * enough / price), 1)


def counting_run(advance: Callable[[int], int], tally: Tally, price: float, *counters: str) -> Run:
    """A search whose tally holds its `nodes`, and perhaps some counters."""

    def count(meter: Meter) -> WorkEstimate | None:
        if not ran_to_the_end(advance, lambda: price * int(tally.nodes), meter):
            return None
        return exactly(int(tally.nodes), "counted", {name: int(tally[name]) for name in counters})

    return Run(count, price)
