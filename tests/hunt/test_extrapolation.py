import math
from random import Random

import pytest

from domatic.formats.pattern import Pattern
from domatic.hunt import leaves
from domatic.hunt.extrapolation import Term, log_factor, log_range
from domatic.hunt.shapes import Space, graph_of
from domatic.kernels.budget import Budget
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task


def terms(costs):
    return [Term(copies, copies, cost) for copies, cost in enumerate(costs, 1)]


@pytest.mark.parametrize("power", [0, 1, 2])
def test_a_power_of_n_is_not_taken_for_growth(power):
    assert log_factor(terms([t**power * 7**t for t in range(1, 6)])) == pytest.approx(math.log(7))


def test_three_members_give_no_range_and_two_no_leap():
    assert log_range(terms([3, 9, 27])) is None
    assert log_factor(terms([1, 900])) == pytest.approx(math.log(30))


def test_a_rate_that_pauses_before_it_falls():
    """A tree for independent sets, on triangles at a hub. Its leaves triple with each."""
    low, high = log_range(terms([8, 27, 88, 333, 1034, 3235, 10180, 32153, 101742, 322095]))
    assert low < math.log(3) < high


@pytest.mark.parametrize(
    ("algorithm", "count"), [("fgps", leaves.of_listing), ("lawler", leaves.of_all_listings)]
)
def test_ranges_hold_the_proved_bases_of_random_parts(algorithm, count):
    task, chance, held = Task(find_algorithm(algorithm)), Random(2), []
    run = task.solve if task.algorithm.solver else task.count
    for _ in range(30):
        pattern = Pattern(graph_of(Space().at_random(chance.randint(2, 6), chance)))
        factor, costs = count(pattern.part, Budget()).factor, []
        while len(costs) < 8 and factor ** (len(costs) + 1) < 1e5:
            costs.append(run(pattern.graph(len(costs) + 1)).work)
            if ends := log_range(terms(costs)):
                held.append(ends[0] <= math.log(factor) <= ends[1])
    assert len(held) > 20
    assert sum(held) >= 0.95 * len(held)
