"""From the bit sets of a kernel to the colouring that a `Finding` carries."""

import numpy as np

from domatic.kernels.bits import members_of
from domatic.model.graph import IntArray


def colours_of(n: int, first: int, second: int) -> IntArray:
    """Class 0 for the vertices in `first`, 1 for the others in `second`, 2 for the rest."""
    colours = np.full(n, 2, dtype=np.int64)
    colours[members_of(int(second))] = 1
    colours[members_of(int(first))] = 0
    return colours
