"""The fractional domatic number as an upper bound, confirmed in whole numbers.

Weigh the sensors so that every dominating set weighs at least 1: then there are no more disjoint
ones than the total weight. A linear program finds the lightest such weights. It needs a row only
for the small sets, since a floor under every weight takes care of the large ones. Floating point
only proposes the weights; the bound is worked out from their rounded values in integers.
"""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array

from domatic.engine.incidence import unpacked
from domatic.engine.member import Member, Step
from domatic.model.contract import Packing
from domatic.model.graph import IntArray

_SCALE = 10**6
_NEW_ROWS = 300  # a round adds this many of the lightest sets to the program
_MOST_ROUNDS = 30
_CALL_TICKS = 2_000_000  # what a call costs before its first pivot


def fractional_bounds(sets: IntArray, listed: int, n: int) -> Member:
    """Bounds from `sets`, which are all the minimal dominating sets of at most `listed` sensors."""
    holds = csr_array(unpacked(sets, n)).astype(np.int64)
    floor = 1 / (listed + 1)
    rows, proposed = np.empty(0, dtype=np.int64), np.full(n, floor)
    for _ in range(_MOST_ROUNDS):
        loads = holds @ proposed
        lightest = np.argsort(loads, kind="stable")[:_NEW_ROWS]
        lightest = lightest[loads[lightest] < 1 - 1e-6]
        if not len(lightest):
            return
        rows = np.concatenate([rows, lightest])
        program = linprog(np.ones(n), -holds[rows], -np.ones(len(rows)), bounds=(floor, None))
        if program.x is None:
            return
        proposed = program.x
        weights = np.ceil(np.maximum(proposed, floor) * _SCALE).astype(np.int64)
        # A set that is not listed has more than `listed` sensors.
        least = min(int((holds @ weights).min()), int(np.sort(weights)[: listed + 1].sum()))
        ticks = _CALL_TICKS + 100 * len(sets) + 20 * n * len(rows) * listed
        yield Step(ticks, upper=int(weights.sum()) // least, packing=Packing(least, weights))
