"""What an audit keeps about the branchings that it has checked, rule by rule.

An analysis allows each node a number of leaves, its potential. The *share* of a branching is the
potential of its children over that of their parent. A share above 1 is a miss.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.kernels.bits import WORD
from domatic.kernels.jit import inlined
from domatic.model.graph import IntArray


class Ledger(NamedTuple):
    """The last four fields describe the branching that has the largest share."""

    checked: IntArray
    misses: IntArray
    pending: NDArray[np.float64]  # how far the measure falls in each branch being checked
    share: NDArray[np.float64]
    branches: IntArray
    drops: NDArray[np.float64]
    node: IntArray  # words that only the audited algorithm can read


def new_ledger(rules: int, node_words: int) -> Ledger:
    checked, misses, branches = np.zeros((3, rules), dtype=np.int64)
    node = np.zeros((rules, node_words), dtype=np.int64)
    drops = np.zeros((rules, WORD))
    return Ledger(checked, misses, np.zeros(WORD), np.full(rules, -1.0), branches, drops, node)


@inlined
def record(ledger: Ledger, rule: int, share: float, branches: int) -> bool:
    """Enter a branching. If it is the tightest so far, the caller then stores its node."""
    ledger.checked[rule] += 1
    ledger.misses[rule] += share > 1
    if share <= ledger.share[rule]:
        return False
    ledger.share[rule], ledger.branches[rule] = share, branches
    for branch in range(branches):
        ledger.drops[rule, branch] = ledger.pending[branch]
    return True
