"""The estimators of the deterministic algorithms, against their own runs."""

import math
from random import Random

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given, settings

from domatic.algorithms import lawler
from domatic.algorithms.sat.search import solve_cnf
from domatic.analysis.formulas import three_times_each
from domatic.errors import InputError
from domatic.estimates.agreement import agreed
from domatic.estimates.meter import Meter
from domatic.estimates.sampling import Sampler
from domatic.estimates.selection import selected
from domatic.estimates.strategy import sampled_size
from domatic.estimates.task import Estimation
from domatic.estimates.trees import degrees, gaps, listing
from domatic.estimates.trees.exact import exact_work
from domatic.fitting.recurrence import find_recurrence
from domatic.kernels.budget import Budget
from domatic.kernels.rng import new_random_state
from domatic.model.contract import Request
from domatic.model.families import find_family
from domatic.model.graph import Graph
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

TREES = {
    "fgps": listing.sampled_tree,
    "lawler": lambda graph: listing.sampled_tree(graph, subsets=True),
    "riege-rothe": gaps.sampled_tree,
    "degree-branch": lambda graph: degrees.SampledTree(graph, 0),
}


def member(family, n, **values):
    return generate(find_family(family), n, 0, values)


def estimate(name, graph, effort, seed=0, **options):
    return Estimation(find_algorithm(name), effort, None, seed, options).estimate(graph)


def run(name, graph, **options):
    if name == "fgps":
        return Task(find_algorithm(name)).count(graph)
    if name == "lawler":  # `Task` would answer by the degrees
        return lawler.solve(graph, Request(3, Budget(), 0, {}))
    return Task(find_algorithm(name), 3, options={"exhaustive": True, **options}).solve(graph)


def holds(found, truth):
    """At twice the width, so that another machine's rounding is unlikely to fail a test."""
    return found.low**2 / found.work <= truth <= found.high**2 / found.work


@pytest.mark.parametrize("name", TREES)
@settings(max_examples=25)
@given(one=oracles.graphs(1, 6), other=oracles.graphs(1, 5))
def test_memoising_gives_the_work_of_a_run_however_the_components_interleave(name, one, other):
    network = nx.disjoint_union(one, other)
    names = Random(network.size()).sample(range(len(network)), len(network))
    graph = Graph.from_edges(len(names), [(names[u], names[v]) for u, v in network.edges])
    assert exact_work(graph, name, 10**7) == run(name, graph).work


@pytest.mark.parametrize(
    ("name", "n"), [("fgps", 30), ("lawler", 12), ("riege-rothe", 11), ("degree-branch", 12)]
)
def test_memoising_a_connected_graph(name, n):
    graph = member("regular", n, degree=4)
    assert exact_work(graph, name, 10**7) == run(name, graph).work
    assert exact_work(graph, name, 100) is None


@pytest.mark.parametrize(
    ("name", "n", "degree"),
    [("fgps", 32, 4), ("lawler", 16, 4), ("riege-rothe", 16, 4), ("degree-branch", 14, 7)],
)
def test_the_sampler_finds_the_work_of_a_run(name, n, degree):
    graph = member("regular", n, degree=degree)
    found = sampled_size(Meter(Budget(80_000)), Sampler(TREES[name](graph), 0))
    assert holds(found, run(name, graph).work)
    assert found.high < 1.3 * found.low


@pytest.mark.parametrize("sat", ["lookahead", "hirsch"])
def test_the_factors_of_theorem_5(sat):
    graph = member("regular", 24, degree=4)
    truth, found = run("nae-sat", graph, sat=sat), estimate("nae-sat", graph, 80_000, sat=sat)
    assert found.method == "sampled"
    assert holds(found, truth.work)
    for counter in ("listing_nodes", "sets", "sat_nodes"):
        assert math.isclose(found.counters[counter], truth.counters[counter], rel_tol=0.25)


@pytest.mark.parametrize("name", [*TREES, "nae-sat", "brute-force"])
def test_a_small_tree_is_exact(name):
    graph = member("regular", 8, degree=4)
    found = estimate(name, graph, 100_000)
    assert found.exact
    assert found.low == found.work == found.high == run(name, graph).work
    assert type(found.work) is int


def test_inclusion_exclusion_has_a_closed_form_past_the_floats():
    assert estimate("inclusion-exclusion", member("cycle", 2000), 1).work == 2**2000


@pytest.mark.parametrize(
    ("family", "sizes", "base"),
    [
        ("path", range(10, 45), 1.4012684),
        ("cycle", range(10, 45), 1.4012684),
        ("octahedra", range(6, 61, 6), 15 ** (1 / 6)),
        pytest.param("snowflakes", range(15, 263, 13), 95 ** (1 / 13), marks=pytest.mark.slow),
    ],
)
def test_exact_roots_of_fgps(family, sizes, base):
    counts = [exact_work(member(family, n), "fgps", 10**6) for n in sizes]
    assert math.isclose(find_recurrence(sizes, counts).base, base, rel_tol=1e-7)


@pytest.mark.parametrize("degree", range(3, 9))
def test_degree_branch_attains_its_bound_on_star_chains(degree):
    sizes = range(degree + 1, 8 * degree + 2, degree)
    found = [
        estimate("degree-branch", member("star-chain", n, degree=degree), 10**6) for n in sizes
    ]
    root = find_recurrence(sizes, [one.work for one in found]).root
    assert math.isclose(root, 3**degree - 2 ** (degree + 1) + 1)


@pytest.mark.parametrize("name", ["fgps", "lawler", "nae-sat", "riege-rothe", "degree-branch"])
def test_a_failed_try_at_an_exact_size_leaves_effort_for_sampling(name):
    for n in range(12, 22):
        assert estimate(name, member("regular", n, degree=4), 40_000).work


def test_memoised_fgps_gives_its_sets_too():
    found = estimate("fgps", member("octahedra", 60), 100_000)
    assert (found.method, found.counters) == ("memoised", {"sets": 15**10})


def test_degree_branch_stops_at_a_sampled_component_without_a_partition():
    unsplittable = member("regular", 30, degree=4).to_networkx()
    unsplittable.add_edge(29, 30)
    splittable, large = (member("regular", n, degree=6).to_networkx() for n in (20, 60))
    for first, reached in ((unsplittable, False), (splittable, True)):
        graph = Graph.from_networkx(nx.disjoint_union(first, large))
        assert (estimate("degree-branch", graph, 200_000).work > 1e20) == reached


@pytest.mark.parametrize(
    ("name", "n"),
    [
        ("fgps", 66),
        *(pytest.param(name, n, marks=pytest.mark.slow) for name in TREES for n in (132, 300)),
    ],
)
def test_wide_sets_sample_what_narrow_ones_memoise(name, n):
    graph = member("star-chain", n + 1) if name == "degree-branch" else member("octahedra", n)
    found = sampled_size(Meter(Budget(25 * n * n)), Sampler(TREES[name](graph), 0))
    assert holds(found, exact_work(graph, name, 10**7))


@pytest.mark.slow
@pytest.mark.parametrize("sat", ["lookahead", "hirsch"])
def test_wide_formulas_take_the_nodes_of_narrow_ones(sat):
    for variables in range(20, 64, 4):
        clauses = three_times_each(variables, 0.3, False, Random(variables))
        spread = [[4 * literal for literal in clause] for clause in clauses]
        narrow, wide = solve_cnf(clauses, Budget(), sat), solve_cnf(spread, Budget(), sat)
        assert (wide.status, wide.nodes) == (narrow.status, narrow.nodes)
        assert wide.model == (narrow.model and {4 * variable for variable in narrow.model})


def test_an_effort_and_a_seed_repeat_and_too_little_gives_no_number():
    graph = member("regular", 50, degree=4)
    first, again, other = (estimate("riege-rothe", graph, 100_000, seed) for seed in (1, 1, 2))
    assert first.work == again.work != other.work
    assert first.effort == again.effort <= 100_000
    starved = estimate("riege-rothe", graph, 3000)
    assert starved.work is None
    assert "ran out" in starved.note


def test_a_graph_past_the_widest_set_is_refused():
    with pytest.raises(InputError, match="at most 512 vertices"):
        estimate("fgps", member("cycle", 513), 1000)


def test_each_child_is_kept_with_the_chance_that_its_weight_assumes():
    promise, classes = np.log([40, 1, 2, 3, 0.2, 5, 1, 1]), np.array([0, 0, 0, 1, 2, 1, 0, 0])
    samples, random, weights = np.zeros(8, dtype=np.int64), new_random_state(0), np.zeros(8)
    for _ in range(5000):
        kept, chances = selected(promise, classes, samples, np.array([1]), 3, random)
        assert len(kept) == 3
        weights[kept] += 1 / chances
    assert np.allclose(weights / 5000, 1, atol=0.2)


def test_estimators_that_part_give_no_number():
    noise = np.random.default_rng(0).normal(50, 0.05, 12)
    assert agreed(noise, 1000).low < math.exp(50) < agreed(noise, 1000).high
    assert "disagree" in agreed(noise + np.arange(12) % 2, 1000).note
    near = agreed(noise + 0.3 * (np.arange(12) % 2), 1000)
    assert near.low < math.exp(49.9) < math.exp(50.4) < near.high
    assert "a pilot found" in agreed(noise, 1000, pilots=[60]).note
    assert "too widely" in agreed(np.repeat([50.0, 40.0], 6), 1000).note
