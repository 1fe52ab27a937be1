"""A user's tree, against sizes that are known in closed form."""

import itertools
import math

import networkx as nx
import pytest

from domatic.errors import InputError
from domatic.estimates.result import Inquiry
from domatic.estimates.user_tree import estimate_tree
from domatic.kernels.budget import Budget
from domatic.model.graph import Graph
from domatic.model.search_tree import SearchTree


def estimate(tree, n, effort=300_000, seed=0, seconds=None):
    graph = Graph.from_networkx(nx.path_graph(n))
    return estimate_tree(tree, graph, Inquiry(Budget.starting_now(effort, seconds), seed, {}))


def lopsided_nodes(n):
    sizes = [1, 1, 1, 1]
    while len(sizes) <= n:
        sizes.append(1 + sizes[-1] + sizes[-4])
    return sizes[n]


def lopsided(wrap, unwrap, **more):
    def children(graph, node):
        left = unwrap(node)
        return [wrap(left - 1), wrap(left - 4)] if left >= 4 else []

    return SearchTree(lambda graph: wrap(len(graph)), children, **more)


HASHABLE = lopsided(int, int)
UNHASHABLE = lopsided(lambda left: [left], lambda node: node[0])


def test_a_small_tree_is_counted():
    found = estimate(UNHASHABLE, 20)
    assert (found.work, found.exact, found.method) == (lopsided_nodes(20), True, "counted")


def test_equal_nodes_are_memoised_past_the_recursion_limit_and_the_floats():
    found = estimate(HASHABLE, 5000, effort=3_000_000)
    assert (found.work, found.exact, found.method) == (lopsided_nodes(5000), True, "memoised")
    assert found.low == found.high == found.work > 10**400


@pytest.mark.parametrize(
    "size", [None, lambda graph, node: node[0], lambda graph, node: f"{node[0]} left"]
)
def test_samples_hold_the_true_size(size):
    tree = lopsided(lambda left: [left], lambda node: node[0], size=size)
    found = [estimate(tree, 70, seed=seed) for seed in range(5)]
    assert {(one.exact, one.method) for one in found} == {(False, "sampled")}
    assert sum(one.low <= lopsided_nodes(70) <= one.high for one in found) >= 4
    assert all(one.high < 2 * one.low for one in found)


def test_a_sampled_size_may_be_past_the_floats():
    tree = SearchTree(lambda graph: [0], lambda graph, at: [[at[0] + 1]] * 10 * (at[0] < 320))
    found = estimate(tree, 320, effort=3_000_000)
    assert found.low <= (10**321 - 1) // 9 <= found.high < 2 * found.low


def test_a_seed_and_an_effort_repeat():
    first, again, other = (estimate(UNHASHABLE, 60, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert first.stopped is None
    assert first.effort <= 300_000


def test_a_clock_is_named_as_the_cause():
    assert estimate(UNHASHABLE, 80, effort=None, seconds=0.2).stopped == "time-limit"


@pytest.mark.parametrize(
    "children", [lambda graph, node: [node + 1], lambda graph, node: itertools.count(node + 1)]
)
def test_an_endless_tree_gets_no_number(children):
    found = estimate(SearchTree(lambda graph: 0, children), 5, effort=50_000)
    assert found.work is found.low is found.high is None
    assert "effort" in found.note


def test_mistakes_are_named():
    with pytest.raises(InputError, match="lies below itself"):
        estimate(SearchTree(lambda graph: 0, lambda graph, node: [(node + 1) % 3]), 5)
    with pytest.raises(InputError, match="children must yield"):
        estimate(SearchTree(lambda graph: 0, lambda graph, node: 7), 5)
    with pytest.raises(InputError, match="size must return"):
        estimate(lopsided(lambda left: [left], lambda node: node[0], size=lambda g, node: node), 90)


def test_a_size_that_misleads_does_not_bias():
    tree = lopsided(lambda left: [left], lambda node: node[0], size=lambda g, node: node[0] % 2)
    found = [estimate(tree, 40, seed=seed) for seed in range(5)]
    assert math.isclose(sum(one.work for one in found) / 5, lopsided_nodes(40), rel_tol=0.1)
