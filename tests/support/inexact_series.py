"""Seeded series of whole numbers that are noisy or rounded, and so have no recurrence to find."""

import math

import numpy as np


def inexact_series(random: np.random.Generator) -> tuple[list[int], list[int]]:
    start, step, terms = (int(random.integers(*ends)) for ends in ((1, 20), (1, 6), (5, 41)))
    sizes = list(range(start, start + step * terms, step))
    base, power = 1 + 2 * random.random() ** 2, random.choice([0, 0, 0.5, 1, 2])
    scale = 10 ** random.uniform(-1, 3)
    costs = [scale * float(n) ** power * base**n for n in sizes]
    match random.integers(4):
        case 0:
            spread = 10 ** random.uniform(-3, -0.5)
            costs = [cost * math.exp(spread * random.normal()) for cost in costs]
        case 1:
            digits = int(random.integers(2, 7))
            costs = [float(f"{cost:.{digits}g}") for cost in costs]
        case 2:
            costs = [math.floor(cost) for cost in costs]
    return sizes, [round(cost) for cost in costs]
