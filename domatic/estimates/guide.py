"""A learnt guess at the size of a node's subtree, which tells a sample where the work lies.

At each depth the logarithm of the size is linear in the node's traits, plus a term for its class.
The guess is fitted from the leaves upwards: a node is worth itself and its children, as the next
depth values them (as in controlled sequential Monte Carlo; Heng and others, 2020, as recalled).
A poor guide widens the interval, and cannot bias the estimate.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.model.graph import IntArray

FloatArray = NDArray[np.float64]

CLASSES = 1024

# How many nodes' evidence it takes to move a slope from that of the next depth, or a class from 0.
_STIFFNESS = 10.0
_CLASS_STIFFNESS = 3.0
_STEPS = 3
_LARGEST_MISS = 3.0  # in logarithms; keeps one node from throwing a step
_TINY = 1e-300


class Brood(NamedTuple):
    """What expanding some nodes gave. `worth` is the work that each of those stands for itself.

    The next arrays have a row for each child, in the order of their parents. A child that was
    drawn from among many stands for exp(`log_shares`) of them. `classes` are below `CLASSES`.
    """

    worth: FloatArray
    children: NDArray[Any]
    parents: IntArray
    log_shares: FloatArray
    traits: FloatArray
    classes: IntArray
    effort: float


class Generation(NamedTuple):
    """A brood, and those of its children that were expanded next."""

    brood: Brood
    kept: IntArray


class _Rule(NamedTuple):
    slopes: FloatArray
    intercepts: FloatArray  # by class; the last serves all higher classes

    def __call__(self, traits: FloatArray, classes: IntArray) -> FloatArray:
        guesses: FloatArray = traits @ self.slopes + self.intercepts.take(classes, mode="clip")
        return guesses


class Guide:
    """With no generations to learn from, it takes all nodes to be alike."""

    def __init__(self, generations: Sequence[Generation] = ()) -> None:
        self._rules: list[_Rule] = []
        if not generations:
            return
        rule = _Rule(np.zeros(generations[0].brood.traits.shape[1]), np.zeros(1))
        values = np.empty(0)
        for brood, kept in reversed(generations):
            if len(kept):
                rule = _refitted(rule, brood.traits[kept], brood.classes[kept], values)
            guesses = rule(brood.traits, brood.classes)
            guesses[kept] = values
            values = _backed_up(brood, guesses)
            self._rules.append(rule)
        self._rules.reverse()

    def log_sizes(self, depth: int, brood: Brood) -> FloatArray:
        """The guesses for the children of nodes at this depth."""
        if not self._rules:
            return np.zeros(len(brood.parents))
        return self._rules[min(depth, len(self._rules) - 1)](brood.traits, brood.classes)


def _backed_up(brood: Brood, guesses: FloatArray) -> FloatArray:
    """The logarithm of each parent's worth with that of its children."""
    guesses = guesses + brood.log_shares
    top = guesses.max(initial=0)
    below = np.bincount(brood.parents, np.exp(guesses - top), len(brood.worth))
    values: FloatArray = np.logaddexp(np.log(below + _TINY) + top, np.log(brood.worth + _TINY))
    return values


def _refitted(rule: _Rule, traits: FloatArray, classes: IntArray, values: FloatArray) -> _Rule:
    """A gamma regression, which fits the mean size however many nodes are dead ends.

    It starts from the slopes of `rule`, and is drawn towards them.
    """
    centred = traits - traits.mean(axis=0)
    spread = centred.T @ centred
    inverse = np.linalg.inv(spread + np.diag(_STIFFNESS + 1e-9 * spread.diagonal()))
    misses = values - traits @ rule.slopes
    level = np.sort(misses)[len(misses) * 3 // 4]
    if level < misses.max() - 100:  # nearly all are dead ends
        level = misses.max()
    misses -= level
    change = inverse @ (misses.clip(-_LARGEST_MISS, _LARGEST_MISS) @ centred)
    shift = 0.0
    for _ in range(_STEPS):
        ratios = np.exp(np.minimum(misses - centred @ change - shift, _LARGEST_MISS)) + 1e-9
        mean = ratios.mean()
        shift += np.log(mean)
        change += inverse @ (np.minimum(ratios / mean, 4) @ centred - _STIFFNESS * change)
    ratios = np.exp(np.minimum(misses - centred @ change - shift, 2 * _LARGEST_MISS))
    room = classes.max() + 2
    by_class = (np.bincount(classes, ratios, room) + _CLASS_STIFFNESS) / (
        np.bincount(classes, minlength=room) + _CLASS_STIFFNESS
    )
    intercept = level + shift - traits.mean(axis=0) @ change
    return _Rule(rule.slopes + change, intercept + np.log(by_class))
