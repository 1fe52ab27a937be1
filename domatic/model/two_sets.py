"""Ore's theorem: a graph without isolated vertices splits into two dominating sets."""

import numpy as np

from domatic.model.graph import IntArray


def forest_sides(offsets: IntArray, members: IntArray) -> IntArray:
    """The two sides of a spanning forest, or one class if a vertex is isolated.

    The closed neighbourhoods are sorted, and each vertex hangs from its lowest neighbour. That
    closes only cycles of two vertices, of which the lower is the root. Doubling the pointers gives
    the parity of every depth.
    """
    starts = offsets[:-1]
    vertices = np.arange(len(starts))
    if (offsets[1:] - starts).min(initial=2) < 2:
        return np.zeros_like(vertices)
    above = members[starts + (members[starts] == vertices)]
    above = np.where(above[above] == vertices, np.minimum(above, vertices), above)
    side: IntArray = (above != vertices).astype(np.int64)
    while ((higher := above[above]) != above).any():
        side ^= side[above]
        above = higher
    return side
