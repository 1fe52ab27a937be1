"""A learnt guess at the size of a node's subtree, which tells a sample where the work lies.

At each depth the logarithm of the size is linear in the node's traits, plus a term for its class.
The guess is fitted from the leaves upwards: a node is worth itself and its children, as the next
depth values them (as in controlled sequential Monte Carlo; Heng and others, 2020, as recalled).
A poor guide widens the interval, and cannot bias the estimate.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.model.graph import IntArray

FloatArray = NDArray[np.float64]

CLASSES = 1024

# How many nodes' evidence it takes to move a slope from that of the next depth, or a class from 0.
_STIFFNESS = 30.0
_CLASS_STIFFNESS = 12.0
_MEMORY = 200  # nodes of the next depths that still count
_LEAST_RELEVANCE = 0.02
_STEPS = 2
_LARGEST_MISS = 3.0  # in logarithms; keeps one node from throwing a step
_TINY = 1e-300
_DEAD = -20  # the logarithm of a size that stands for 0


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
    """A brood, and those of its children that were expanded next, with their weights."""

    brood: Brood
    kept: IntArray
    log_weights: FloatArray


class _Rule(NamedTuple):
    slopes: FloatArray
    evidence: FloatArray  # the inverse of the slopes' covariance, but for a factor
    intercepts: FloatArray  # by class; the last serves all higher classes
    error: float

    def __call__(self, traits: FloatArray, classes: IntArray) -> FloatArray:
        guesses: FloatArray = traits @ self.slopes + self.intercepts.take(classes, mode="clip")
        return guesses


class Guide:
    """With no pilots to learn from, it takes all nodes to be alike.

    `errors` holds, for each depth, the relative variance that the guess leaves unexplained.
    """

    def __init__(self, pilots: Sequence[Sequence[Generation]] = ()) -> None:
        self._rules: list[_Rule] = []
        self.errors: list[float] = []
        if not pilots:
            return
        traits = pilots[0][0].brood.traits.shape[1]
        rule = _Rule(np.zeros(traits), np.zeros((traits, traits)), np.zeros(1), 0.0)
        values = [np.empty(0) for _ in pilots]
        for depth in reversed(range(max(map(len, pilots)))):
            here = {i: pilot[depth] for i, pilot in enumerate(pilots) if depth < len(pilot)}
            seen = [
                (brood.traits[kept], brood.classes[kept], values[i], log_weights)
                for i, (brood, kept, log_weights) in here.items()
            ]
            rule = _refitted(rule, *map(np.concatenate, zip(*seen, strict=True)))
            for i, (brood, kept, _) in here.items():
                guesses = rule(brood.traits, brood.classes)
                guesses[kept] = values[i]
                values[i] = _backed_up(brood, guesses)
            self._rules.append(rule)
        self._rules.reverse()
        self.errors = [rule.error for rule in self._rules]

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


def _relevance(classes: IntArray, log_masses: FloatArray) -> FloatArray:
    """For each node, how much of the work a node of its class carries, up to 1 for the usual."""
    masses = np.exp(log_masses - log_masses.max())
    means = np.bincount(classes, masses)[classes] / np.bincount(classes)[classes]
    relevance: FloatArray = np.sqrt(means / masses.mean()).clip(_LEAST_RELEVANCE, 1)
    return relevance


def _refitted(
    rule: _Rule, traits: FloatArray, classes: IntArray, values: FloatArray, log_weights: FloatArray
) -> _Rule:
    """A gamma regression, which fits the mean size however many nodes are dead ends.

    It starts from the slopes of `rule`, and is drawn towards them.
    """
    misses = values - traits @ rule.slopes
    if not (alive := values > _DEAD).any():
        return rule
    relevance = _relevance(classes, values + log_weights)
    count = relevance.sum()
    middle = relevance @ traits / count
    centred = traits - middle
    weighed = centred.T * relevance
    spread, remembered = weighed @ centred, rule.evidence * math.exp(-count / _MEMORY)
    prior = remembered + np.diag(_STIFFNESS + 1e-9 * (remembered + spread).diagonal())
    level = (relevance * alive) @ misses / (relevance @ alive)
    misses -= level
    first = np.where(alive, misses.clip(-_LARGEST_MISS, _LARGEST_MISS), -1)
    change = np.linalg.solve(spread + prior, weighed @ first)
    for step in range(_STEPS + 1):
        ratios = np.exp(np.minimum(misses - centred @ change, 2 * _LARGEST_MISS)) + 1e-9
        mean = relevance @ ratios / count
        ratios /= mean
        if step < _STEPS:  # Newton's method, with the curvature raised so that it cannot overshoot
            curvature = (weighed * np.maximum(ratios, 1)) @ centred
            change += np.linalg.solve(curvature + prior, weighed @ ratios - prior @ change)
    room = classes.max() + 2
    by_class = (np.bincount(classes, ratios, room) + _CLASS_STIFFNESS) / (
        np.bincount(classes, minlength=room) + _CLASS_STIFFNESS
    )
    intercepts = level + math.log(mean) - middle @ change + np.log(by_class)
    error = float(relevance @ ratios**2 / count) - 1
    return _Rule(rule.slopes + change, remembered + spread, intercepts, error)
