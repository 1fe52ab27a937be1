"""The speed of the published algorithms' kernels, and the memory that they hold."""

import time
import tracemalloc

import pytest

from domatic.model.families import find_family
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task


def member(family, n, **values):
    return generate(find_family(family), n, 0, values)


def peak_bytes(run):
    """Kernels never allocate, so what Python and numpy hold is everything."""
    tracemalloc.start()
    try:
        return run(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def timed(benchmark, run, rounds=3):
    """The result, and the least CPU time of the rounds, which a busy machine does not stretch."""
    seconds = []

    def once():
        started = time.process_time()
        result = run()
        seconds.append(time.process_time() - started)
        return result

    return benchmark.pedantic(once, rounds=rounds), min(seconds)


def test_fgps_on_the_6x6_grid(benchmark):
    task, grid = Task(find_algorithm("fgps")), member("grid", 36)
    task.warm_up(listing=True)
    counted, seconds = timed(benchmark, lambda: task.count(grid))
    benchmark.extra_info["nodes_per_second"] = counted.work / seconds
    assert counted.count == 349_178
    assert counted.work / seconds >= 2e6


@pytest.mark.parametrize("n", [100, 1000])
def test_schoening_on_cubic_graphs(benchmark, n):
    task = Task(find_algorithm("schoening"), 3, work_limit=2_000_000 // n)
    cubic = member("regular", n, degree=3)
    task.warm_up()
    solution, seconds = timed(benchmark, lambda: task.solve(cubic))
    benchmark.extra_info["steps_per_second"] = solution.counters["steps"] / seconds
    assert solution.counters["steps"] / seconds >= 10e6


def test_listing_holds_no_more_for_more_sets(benchmark):
    task = Task(find_algorithm("fgps"))
    task.warm_up(listing=True)

    def listed(n):
        grid = member("grid", n)
        return peak_bytes(lambda: sum(1 for _ in task.sets(grid)))

    few, little = listed(25)
    many, peak = benchmark.pedantic(listed, (36,), rounds=1)
    benchmark.extra_info["peak_bytes"] = [little, peak]
    assert many > 50 * few
    assert peak < 1.5 * little


def test_the_walk_holds_no_more_for_more_tries(benchmark):
    cubic = member("regular", 1000, degree=3)

    def walked(tries):
        task = Task(find_algorithm("schoening"), 3, work_limit=tries)
        task.warm_up()
        return peak_bytes(lambda: task.solve(cubic))[1]

    assert benchmark.pedantic(walked, (1000,), rounds=1) < 1.5 * walked(10)


@pytest.mark.parametrize("p", [0.5, pytest.param(0.85, marks=pytest.mark.slow)])
def test_inclusion_exclusion_on_24_vertices(benchmark, p):
    task, graph = Task(find_algorithm("inclusion-exclusion")), member("gnp", 24, p=p)
    task.warm_up()
    (solution, peak), seconds = timed(benchmark, lambda: peak_bytes(lambda: task.solve(graph)), 1)
    benchmark.extra_info.update(cpu_seconds=seconds, peak_bytes=peak)
    assert solution.lower == solution.upper
    assert seconds < 60
    assert peak < 4e9
