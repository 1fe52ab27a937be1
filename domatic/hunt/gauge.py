"""What a hunt maximises: the same quantity that a study measures.

A deterministic solver runs in exhaustive mode if it has one. A randomized one is measured on
graphs that have a partition, by the tries that it needs on average.
"""

import math
import statistics
import time
from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

from domatic.estimates.meter import Meter
from domatic.estimates.result import WorkEstimate
from domatic.estimates.success import success_probability
from domatic.estimates.task import Estimation
from domatic.estimates.user_tree import count_tree
from domatic.hunt.joints import Joints
from domatic.hunt.quarry import Quarry
from domatic.hunt.shapes import Shape, Space, graph_of
from domatic.hunt.wording import LINES
from domatic.kernels.budget import Budget
from domatic.model.graph import Graph
from domatic.model.search_tree import SearchTree
from domatic.solving import calls
from domatic.solving.calls import alarm, blaming
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Solution, Task

FRESH_SEEDS = 31
_LATE_SECONDS = 0.05

# Effort stands in for time, so that a hunt is repeatable. One unit is about one node of `fgps`.
_CALL_EFFORT = 4000
_PYTHON_EFFORT, _LINE_EFFORT = 150, 7  # for a unit of a user's work, and for a line of it
ESTIMATOR_EFFORT = 30  # for a unit of an estimator's effort
_TREE_EFFORT = 500_000  # of the estimator, for a user's tree on one graph
_COUNTER_EFFORT = {"steps": 1, "sat_nodes": 40}

# After so many seeds, a graph is dropped if its mean is below this part of the level to reach.
_HOPELESS = {2: 0.25, 5: 0.5, 10: 0.7}
_QUICK_SEEDS, _CAREFUL_SEEDS = 20, 60


class OutOfTime(Exception):
    """The hunt's deadline has passed."""


class Find(NamedTuple):
    """A measured graph. `score` is what is maximised, and `effort` what measuring it took."""

    shape: Shape
    score: float
    work: int
    sets: int | None
    effort: int


class Gauge:
    """Measures graphs for one quarry, up to a `time.time` deadline, and adds up the effort."""

    def __init__(self, quarry: Quarry, deadline: float = math.inf) -> None:
        algorithm = quarry.entry
        self._quarry, self._deadline = quarry, deadline
        self.lists = quarry.objective == "count" or bool(algorithm.lister and not algorithm.solver)
        self.only_tree = not (algorithm.solver or algorithm.lister)
        foreign = _LINE_EFFORT if algorithm.work_unit == LINES else _PYTHON_EFFORT
        self._price = foreign if quarry.source else 1
        exhaustive = {p.name: True for p in algorithm.parameters if p.name == "exhaustive"}
        k = None if algorithm.any_k and not quarry.source else 3
        self.task = Task(algorithm, k, options={**exhaustive, **quarry.options})
        self.randomized = algorithm.randomized
        self.noisy = algorithm.randomized and algorithm.name != "degree-random"
        self.moves: Space | Joints = quarry.space
        self.effort = 0
        self._decider = Task(find_algorithm("riege-rothe"), 3)
        self._timed_tasks: dict[str, Task] = {}

    def warm_up(self) -> None:
        if not self.only_tree:
            self.task.warm_up(listing=self.lists)
        self.measure((0b110, 0b101, 0b011), 0, Random(0))

    def openings(self, n: int, effort: int, chance: Random) -> Iterator[Shape]:
        """Graphs that are so good, for their effort, that a fresh climb need only choose one."""
        return iter(())

    def _seconds_left(self) -> float | None:
        if time.time() >= self._deadline:
            raise OutOfTime
        return None if self._deadline == math.inf else max(self._deadline - time.time(), 1e-6)

    def _timed(self, task: Task) -> Task:
        """The task with the time that is left. Making one is slow, so it serves for a moment."""
        left, timed = self._seconds_left(), self._timed_tasks.get(task.algorithm.name)
        if timed is None or (timed.timeout or 0) > (left or 0) + _LATE_SECONDS:
            timed = self._timed_tasks[task.algorithm.name] = replace(task, timeout=left)
        return timed

    def _solve(self, task: Task, graph: Graph, seed: int = 0) -> Solution:
        timed = self._timed(task)
        solution = (replace(timed, seed=seed) if seed else timed).solve(graph)
        if solution.stopped:
            raise OutOfTime
        priced = (price * solution.counters.get(name, 0) for name, price in _COUNTER_EFFORT.items())
        self.effort += _CALL_EFFORT + self._price * solution.work + sum(priced)
        return solution

    def count_tree(self, graph: Graph, effort: int) -> int | None:
        """The size of a user's tree, if this effort of an estimator counts it."""
        tree, meter = self.task.algorithm.estimator, Meter(Budget(effort))
        assert isinstance(tree, SearchTree)
        left = self._seconds_left()
        try:
            with blaming(self.task.algorithm.name), alarm(left):
                size = count_tree(tree, graph, meter)
        except calls.OutOfTime:
            raise OutOfTime from None
        self.effort += _CALL_EFFORT + ESTIMATOR_EFFORT * meter.spent
        return size

    def estimate(self, graph: Graph, effort: int) -> WorkEstimate:
        """The same each time, since the estimator's seed and effort are fixed."""
        algorithm, options = self.task.algorithm, self._quarry.options
        found = Estimation(algorithm, effort, self._seconds_left(), 0, options).estimate(graph)
        if found.stopped == "time-limit":
            raise OutOfTime
        self.effort += 2 * _CALL_EFFORT + ESTIMATOR_EFFORT * found.effort
        return found

    def _exact_tries(self, graph: Graph, level: float) -> float | None:
        """`degree-random` takes the components in turn, so their expected tries add up."""
        components, total = list(graph.components()), 0.0
        enough = 1 / level if level and len(components) == 1 else math.inf
        for component in components:
            budget = Budget.starting_now(None, self._seconds_left())
            probability, nodes = success_probability(component, enough, budget)
            self.effort += _CALL_EFFORT + nodes
            if probability is None:
                raise OutOfTime
            if not 0 < probability <= enough:
                return None
            total += 1 / probability
        return total

    def _mean_tries(self, graph: Graph, level: float, chance: Random, seeds: int) -> float | None:
        total = 0
        for done in range(1, seeds + 1):
            total += self._solve(self.task, graph, chance.getrandbits(62)).work
            if total < done * level * _HOPELESS.get(done, 0):
                return None
        return total / seeds

    def _expected_tries(self, graph: Graph, level: float, chance: Random) -> float | None:
        if self._solve(self._decider, graph).answer != "yes":
            return None
        if self.noisy:
            return self._mean_tries(graph, level, chance, _QUICK_SEEDS)
        return self._exact_tries(graph, level)

    def measure(self, shape: Shape, level: float, chance: Random) -> Find | None:
        """The graph's score, or None if it is not allowed or stays below `level`."""
        if not self._quarry.space.allows(shape):
            return None
        if self.randomized and min(map(int.bit_count, shape)) < 2:
            return None
        graph, before, count = graph_of(shape), self.effort, None
        score: float | None
        if self.lists:
            counted = self._timed(self.task).count(graph)
            if counted.stopped:
                raise OutOfTime
            work, count = counted.work, counted.count
            self.effort += _CALL_EFFORT + work
            score = count if self._quarry.objective == "count" else work
        elif self.only_tree:
            score = work = self.count_tree(graph, _TREE_EFFORT) or 0
            if not work:
                found = self.estimate(graph, _TREE_EFFORT)
                score, work = found.low, round(found.work or 0)
        elif self.randomized:
            score = self._expected_tries(graph, level, chance)
            work = round(score or 0)
        else:
            score = work = self._solve(self.task, graph).work
        if score is None or score < level:
            return None
        return Find(shape, score, work, count, self.effort - before)

    def confirmed(self, find: Find, chance: Random) -> Find:
        """The best of many noisy scores is too high, so it is measured again on other seeds."""
        if not self.noisy:
            return find
        score = self._mean_tries(graph_of(find.shape), 0, chance, _CAREFUL_SEEDS) or 0
        return find._replace(score=score, work=round(score))

    def fresh_tries(self, find: Find, chance: Random) -> tuple[int, float]:
        """The median and the expected tries, from seeds that had no part in choosing the graph."""
        graph = graph_of(find.shape)
        seeds = [chance.getrandbits(62) for _ in range(FRESH_SEEDS)]
        tries = [self._solve(self.task, graph, seed).work for seed in seeds]
        return statistics.median_low(tries), statistics.fmean(tries) if self.noisy else find.score
