"""A guess at how likely Schoening's walk is to be at a colouring, up to a factor for each time.

The walk favours colourings with few violated constraints. As it only moves where one is violated,
those that are left late in a try lie close together, so the guess also falls with the number of
vertices within two edges of one: the vertices that are *near*.

The constants were tuned for the mean logarithm of the estimate on a dozen graphs of 60 to 120
vertices: copies, rings and random graphs. They bear on its noise, never on its mean.
"""

import math
from typing import NamedTuple

import numpy as np

from domatic.algorithms.schoening import STEPS_PER_VERTEX
from domatic.estimates.tries.chance import FloatArray
from domatic.model.graph import Graph, IntArray

_SETTLING = 0.25  # steps for each vertex, in which the walk forgets that its start was uniform
_USUAL_SHARE = 0.25  # of the constraints are violated after that

# Each term has a part that sets in as the walk settles, and one that grows until the try ends.
_VIOLATED = (-0.67, -0.02)
_CROWDING = (0.27, 0.0)  # the j-th violated constraint counts log(j / the usual number) of these
_NEAR = (-0.5, -2.3)  # for as many near vertices as one constraint has on average

# A single step is picked by cruder terms: by where the vertex lies, not by what becomes near.
_STEP_VIOLATED = (-0.56, 0.1)
_STEP_NEAR = (-0.72, -0.7)
_STEP_FAR = (-1.53, -1.03)
_STEP_STAY = (0.3, 1.7)


class Odds(NamedTuple):
    """How a step back is picked.

    `slopes[j]` is the factor for one more violated constraint than j. `places` has the factors for
    a vertex that is in a violated constraint, near one, or far. `stay` is that for no step.
    """

    slopes: FloatArray
    places: FloatArray
    stay: float


class Guide:
    def __init__(self, graph: Graph) -> None:
        self._n = n = graph.n
        closed = [set(around) for around in graph.neighbourhoods()]
        self._reach = sum(len(set().union(*(closed[u] for u in around))) for around in closed) / n
        self._crowding = np.log(np.arange(1, n + 1) / (_USUAL_SHARE * n))
        self._crowded = np.concatenate([[0], self._crowding.cumsum()])

    def _at(self, time: float, *terms: tuple[float, float]) -> list[float]:
        settled = -math.expm1(-time / (_SETTLING * self._n))
        late = (time / (STEPS_PER_VERTEX * self._n)) ** 2
        return [first * settled + second * late for first, second in terms]

    def guess(self, time: int, violated: IntArray, near: IntArray) -> FloatArray:
        """The logarithm of the guess for each of some colourings. At time 0 it is 0."""
        each, crowding, spread = self._at(time, _VIOLATED, _CROWDING, _NEAR)
        guesses: FloatArray = each * violated + crowding * self._crowded[violated]
        return guesses + spread / self._reach * near

    def odds(self, time: float) -> Odds:
        each, crowding, near, far, stay = self._at(
            time, _STEP_VIOLATED, _CROWDING, _STEP_NEAR, _STEP_FAR, _STEP_STAY
        )
        slopes = np.exp(each + crowding * self._crowding)
        return Odds(slopes, np.exp([0, near, far]), math.exp(stay))
