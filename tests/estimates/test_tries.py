"""The expected tries of the randomized algorithms, against the algorithms and each other."""

import math
import statistics

import networkx as nx
import pytest

from domatic.algorithms import table1
from domatic.errors import InputError
from domatic.estimates.result import Inquiry
from domatic.estimates.success import success_probability
from domatic.estimates.task import Estimation
from domatic.estimates.tries.chance import Purse, Untrusted, log_sum
from domatic.estimates.tries.estimators import by_splitting
from domatic.estimates.tries.hitting import copies_base
from domatic.estimates.tries.partitions import Partitions
from domatic.estimates.tries.populations import pooled
from domatic.estimates.tries.walk_paths import Walks
from domatic.estimates.tries.walk_splitting import follow_forwards
from domatic.formats.graphs import graph6
from domatic.formats.pattern import Pattern
from domatic.kernels.budget import Budget
from domatic.kernels.rng import new_random_state
from domatic.model.families import NoSuchSize, find_family
from domatic.model.graph import Graph
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

BOTH = pytest.mark.parametrize("algorithm", ["degree-random", "schoening"])
PART = graph6.decode("IELDL?HOG")


def make(family, n, seed=0, **values):
    return generate(find_family(family), n, seed, values)


def union(*graphs):
    return Graph.from_networkx(nx.disjoint_union_all(graphs))


def estimate(algorithm, graph, effort=2_000_000, **limits):
    return Estimation(find_algorithm(algorithm), effort, **limits).estimate(graph)


@pytest.mark.parametrize(("copies", "tries"), [(1, 36.73), (2, 687.5), (10, 1.99e12)])
def test_the_walk_on_copies_is_exact(copies, tries):
    found = estimate("schoening", Pattern(PART).graph(copies))
    assert found.exact
    assert found.low == found.high == found.work == pytest.approx(tries, rel=1e-3)


def test_the_base_on_copies():
    assert copies_base(PART) == pytest.approx(1.3005, abs=1e-4)
    assert copies_base(make("cycle", 3)) == 1
    assert copies_base(make("cycle", 4)) is None
    with pytest.raises(InputError, match="1 to 13"):
        copies_base(make("cycle", 15))


@BOTH
def test_the_exact_tries_are_those_of_real_runs(algorithm):
    graph = union(nx.cycle_graph(6), PART.to_networkx(), nx.cycle_graph(6))
    options = {"effort": 1e6} if algorithm == "degree-random" else {}
    tasks = (Task(find_algorithm(algorithm), 3, seed=s, options=options) for s in range(600))
    found = estimate(algorithm, graph)
    assert found.exact
    assert statistics.fmean(t.solve(graph).work for t in tasks) == pytest.approx(
        found.work, rel=0.13
    )


@pytest.mark.parametrize("seed", range(12))
def test_remembering_states_changes_no_chance(seed):
    graph = make("degree-mix", 14, seed, degree=3 + seed % 4, share=0.3 + seed / 24)
    chance, _ = success_probability(graph, 2, Budget())
    assert estimate("degree-random", graph).work == (pytest.approx(1 / chance) if chance else None)


@pytest.mark.parametrize("width", [8, 10_000])
def test_the_weights_of_sampled_partitions_sum_to_their_number(width):
    graph = make("degree-mix", 12, 1, degree=4, share=0.5)
    exhaustive = Task(find_algorithm("brute-force"), 3, options={"exhaustive": True})
    count = exhaustive.solve(graph).counters["partitions"]
    partitions, random = Partitions(graph, Purse(Budget(1))), new_random_state(0)
    samples = [partitions.sample(width, random, Purse(Budget())) for _ in range(200)]
    mean = statistics.fmean(math.exp(log_sum(sample.weights)) for sample in samples)
    assert count > 6 * 8
    assert mean == pytest.approx(count, rel=0.1 if width == 8 else 1e-9)


@pytest.mark.parametrize("backwards", [True, False])
def test_both_populations_of_walks_have_the_chance_of_the_exact_chain(backwards):
    graph = union(PART.to_networkx(), nx.cycle_graph(6))
    random, purse = new_random_state(0), Purse(Budget())
    if backwards:
        sample = Partitions(graph, purse).sample(10_000, random, purse)
        logs = [Walks(graph, random).follow(sample, 1000, purse) for _ in range(8)]
    else:
        logs = [follow_forwards(graph, random, 3000, purse) for _ in range(8)]
    tries = estimate("schoening", graph).work
    assert statistics.fmean(map(math.exp, logs)) * tries == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize(
    ("algorithm", "graph"),
    [
        ("degree-random", make("guess-trap", 120, degree=4)),
        ("degree-random", make("regular", 20, degree=3)),
        ("schoening", Pattern(PART).graph(5)),
    ],
)
def test_splitting_finds_the_exact_tries(algorithm, graph):
    exact = estimate(algorithm, graph)
    found = by_splitting(algorithm, graph, Inquiry(Budget(300_000), 0, {}))
    assert exact.exact
    assert not found.exact
    assert found.low / 1.1 <= exact.work <= found.high * 1.1
    assert found.high / found.low < 4


@BOTH
def test_an_estimate_repeats_from_its_seed_and_keeps_to_its_effort(algorithm):
    graph = make("regular", 60, degree=3)
    first, again, other = (estimate(algorithm, graph, 150_000, seed=s) for s in (1, 1, 2))
    assert (first.work, first.low, first.effort) == (again.work, again.low, again.effort)
    assert first.work != other.work
    assert first.stopped is None
    assert first.effort < 165_000


@BOTH
def test_easy_large_graphs_get_real_tries(algorithm):
    found = estimate(algorithm, make("regular", 300, degree=9), 100_000)
    assert (found.method, found.exact) == ("real tries", False)
    assert 1 <= found.low <= found.work <= found.high < 1.5


@BOTH
@pytest.mark.parametrize(
    "graph",
    [
        make("path", 1),
        make("path", 30),
        make("cycle", 7),
        make("cycle", 100),
        union(nx.cycle_graph(4), nx.circular_ladder_graph(30)),
    ],
)
def test_no_number_without_a_partition(algorithm, graph):
    found = estimate(algorithm, graph)
    assert (found.work, found.low, found.high, found.exact) == (None, None, None, False)
    assert "no three disjoint dominating sets" in found.note


@BOTH
@pytest.mark.parametrize("limits", [{"effort": 1}, {"effort": None, "timeout": 0}])
def test_no_number_from_too_little_effort(algorithm, limits):
    found = estimate(algorithm, make("walk-trap", 90), **limits)
    assert found.work is None
    assert "too little" in found.note
    assert found.stopped == ("time-limit" if "timeout" in limits else None)


@pytest.mark.slow
def test_tries_past_the_range_of_floats_are_not_taken_for_no_partition():
    assert "above 1e+290" in estimate("schoening", Pattern(PART).graph(300), 10**7).note


def test_no_interval_from_samples_that_disagree():
    with pytest.raises(Untrusted, match="disagree"):
        pooled([-30.0, -36, -33, -39, -31, -35], "")
    with pytest.raises(Untrusted, match="too little"):
        pooled([-30, -30.1, -math.inf], "")


@pytest.mark.parametrize("degree", table1.DEGREES)
def test_guess_trap_grows_faster_than_the_published_bound(degree):
    graphs = [make("guess-trap", n, degree=degree) for n in (72, 96)]
    small, large = (estimate("degree-random", graph) for graph in graphs)
    assert {graph.max_degree for graph in graphs} == {degree}
    assert small.exact
    assert large.exact
    assert (large.work / small.work) ** (1 / 24) > 1.015 * table1.guessing_base(degree)


@pytest.mark.parametrize("degree", table1.DEGREES)
def test_walk_trap_has_its_degree_and_at_most_two_partitions(degree):
    graph = make("walk-trap", 180, degree=degree)
    purse = Purse(Budget())
    sample = Partitions(graph, purse).sample(1000, new_random_state(0), purse)
    assert graph.max_degree == degree
    assert round(math.exp(log_sum(sample.weights)) / 6, 6) in (1, 2)
    for n in (0, 181):
        with pytest.raises(NoSuchSize):
            make("walk-trap", n, degree=degree)
