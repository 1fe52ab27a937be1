"""Which children a sample keeps: each with a known chance, and as few relatives as that allows."""

import math
from typing import NamedTuple

import numpy as np

from domatic.estimates.guide import CLASSES, FloatArray
from domatic.kernels.jit import inlined, kernel
from domatic.kernels.rng import RandomState, below
from domatic.model.graph import IntArray

_FINENESS = 1 << 31
_EVEN_SHARE = 0.4  # of a stratified sample's nodes are spread evenly over the classes


class _Candidates(NamedTuple):
    """`chances` holds each child's promise at first: the logarithm of its weight times its size."""

    chances: FloatArray
    classes: IntArray
    kept: IntArray
    by_class: FloatArray  # zeros, between samples


@inlined
def _share_out(children: _Candidates, start: int, end: int, even: float) -> None:
    """Turn promises into shares that add up to 1."""
    chances, classes, by_class = children.chances, children.classes, children.by_class
    top, total, occupied = -math.inf, 0.0, 0
    for i in range(start, end):
        top = max(top, chances[i])
    for i in range(start, end):
        chances[i] = math.exp(max(chances[i] - top, -600))
        total += chances[i]
        occupied += by_class[classes[i]] == 0
        by_class[classes[i]] += chances[i]
    for i in range(start, end):
        chances[i] *= (1 - even) / total + even / occupied / by_class[classes[i]]
    for i in range(start, end):
        by_class[classes[i]] = 0


@inlined
def _scale(chances: FloatArray, start: int, end: int, width: int) -> None:
    """Make them add up to `width` with none above 1: what the certain cannot use goes to others."""
    for _ in range(8):
        free, wanted = width, 0.0
        for i in range(start, end):
            free -= chances[i] >= 1
            wanted += chances[i] * (chances[i] < 1)
        if wanted == 0 or wanted > free - 1e-6:
            return
        for i in range(start, end):
            chances[i] = min(chances[i] * (free / wanted), 1)


@inlined
def _happens(random: RandomState, chance: float) -> bool:
    return below(random, _FINENESS) + 0.5 < chance * _FINENESS


@inlined
def _draw(children: _Candidates, start: int, end: int, random: RandomState) -> None:
    """Pivotal sampling (Deville and Tille, 1998): neighbours duel until each is kept or dropped.

    Relatives are neighbours, so a parent that is due one child keeps exactly one. That preserves
    the variety of ancestors, whose differences the guide may not see until much later.
    """
    holder, held = start, 0.0
    for i in range(start, end):
        chance = children.chances[i]
        if chance >= 1:
            children.kept[i] = 1
        elif held + chance < 1:
            held += chance
            holder = i if _happens(random, chance / held) else holder
        else:
            if _happens(random, (1 - held) / (2 - held - chance)):
                children.kept[i] = 1
            else:
                children.kept[holder], holder = 1, i
            held += chance - 1
    if _happens(random, held):
        children.kept[holder] = 1


@kernel
def _select(
    children: _Candidates, samples: IntArray, stratified: IntArray, width: int, random: RandomState
) -> None:
    start = 0
    for end in range(1, len(samples) + 1):
        if end < len(samples) and samples[end] == samples[start]:
            continue
        if end - start > width:
            _share_out(children, start, end, _EVEN_SHARE * stratified[samples[start]])
            _scale(children.chances, start, end, width)
        else:
            for i in range(start, end):
                children.chances[i] = 1
        _draw(children, start, end, random)
        start = end


def selected(
    promise: FloatArray,
    classes: IntArray,
    samples: IntArray,
    stratified: IntArray,
    width: int,
    random: RandomState,
) -> tuple[IntArray, FloatArray]:
    """The places of about `width` children of each sample, and the chances that they had."""
    kept = np.zeros(len(promise), dtype=np.int64)
    children = _Candidates(promise.copy(), classes, kept, np.zeros(CLASSES))
    _select(children, samples, stratified, width, random)
    places = np.flatnonzero(kept)
    return places, children.chances[places]
