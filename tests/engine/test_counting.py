"""Counting without visiting: each kind of plan and of table, and the race between them."""

import math
import random
from itertools import islice

import networkx as nx
import oracles
import pytest
from engine_support import queen, shuffled, with_universal_vertices
from hypothesis import given
from hypothesis import strategies as st

from domatic.engine import AUTO
from domatic.engine.counting import race, tables
from domatic.engine.counting.elimination import eliminate
from domatic.engine.counting.planner import find_plans
from domatic.engine.counting.plans import plan_for
from domatic.model.graph import Graph
from domatic.solving.task import Task


def count(graph, visit=False, **settings):
    return Task(AUTO, **settings).count(Graph.from_networkx(shuffled(graph)), visit=visit)


def outcome(steps):
    try:
        while True:
            next(steps)
    except StopIteration as ended:
        return ended.value


def plans(graph, most=5):
    closed = Graph.from_networkx(shuffled(graph)).neighbourhoods()
    return list(islice((step for step in find_plans(closed) if isinstance(step, tuple)), most))


def king(rows, columns):
    return nx.strong_product(nx.path_graph(rows), nx.path_graph(columns))


def on_path(n):
    """By the recurrence of OEIS A253412."""
    counts = [1, 1, 2, 2, 4, 4, 7]
    while len(counts) <= n:
        counts.append(counts[-2] + counts[-3] + counts[-4] - counts[-6])
    return counts[n]


@pytest.fixture(params=["dicts", "arrays", "arrays in pieces"])
def each_table(request, monkeypatch):
    monkeypatch.setattr(tables, "_FEW_PAIRS", math.inf if request.param == "dicts" else 0)
    if request.param == "arrays in pieces":
        monkeypatch.setattr(tables, "_PIECE", 16)


@pytest.mark.usefixtures("each_table")
@given(graph=oracles.graphs(max_vertices=7), seed=st.integers(0, 999))
def test_any_order_gives_the_count(graph, seed):
    graph = nx.compose(
        graph, nx.Graph([(-1, min(part)) for part in nx.connected_components(graph)])
    )
    graph.add_node(-1)
    chance, n = random.Random(seed), len(graph)
    order, late, prompt = (chance.sample(range(n), k) for k in (n, seed % n, seed // 7 % n))
    plan = outcome(plan_for(Graph.from_networkx(graph).neighbourhoods(), order, late, prompt))
    assert outcome(eliminate(plan, 10**9)) == len(list(oracles.minimal_dominating_sets(graph)))


@pytest.mark.parametrize(
    "graph",
    [
        nx.barabasi_albert_graph(22, 2, seed=1),
        nx.corona_product(nx.grid_2d_graph(3, 3), nx.path_graph(2)),
        nx.compose(nx.wheel_graph(18), nx.path_graph(range(17, 24))),
        nx.ring_of_cliques(4, 5),
    ],
    ids=str,
)
def test_every_plan_agrees_with_visiting(graph):
    counts = {outcome(eliminate(plan, 10**9)) for _, plan in plans(graph)}
    assert counts == {count(graph, visit=True).count}


@pytest.mark.usefixtures("each_table")
def test_weights_outgrow_a_word():
    assert outcome(eliminate(plans(nx.path_graph(400))[0][1], 10**9)) == on_path(400)


@pytest.mark.parametrize(
    ("graph", "published"),
    [
        (nx.grid_2d_graph(7, 7), 40307167),
        (king(8, 8), 360584008),
        (queen(6), 48028),
        pytest.param(nx.grid_2d_graph(9, 9), 4227470143437, marks=pytest.mark.slow),
        pytest.param(king(10, 10), 16133593980207, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_published_counts(graph, published):
    assert count(graph, work_limit=2 * 10**8).count == published


def test_a_long_path():
    assert count(nx.path_graph(2000), work_limit=10**7).count == on_path(2000)


def test_keys_may_be_longer_than_a_word():
    """Each clique has a vertex with no other neighbour, so a minimal set has one vertex of each."""
    graph = nx.ring_of_cliques(8, 40)
    assert count(graph, work_limit=10**7).count == 40**8


def test_a_hub_does_not_hide_a_thin_graph():
    graph = with_universal_vertices(king(4, 40), 1)
    assert count(graph, work_limit=10**7).count == count(king(4, 40)).count + 1


def test_components_multiply():
    parts = [nx.complete_graph(3)] * 200 + [nx.petersen_graph()] * 5 + [nx.empty_graph(9)]
    assert count(nx.disjoint_union_all(parts)).count == 3**200 * 27**5
    assert count(nx.empty_graph(4)).count == count(nx.empty_graph(0)).count == 1


@pytest.mark.parametrize("seed", range(3))
def test_a_square_board_is_swept_by_rows(seed):
    widths = [max(plan.slots) + 1 for _, plan in plans(shuffled(king(9, 9), seed), most=30)]
    assert min(widths) <= 2 * 9 + 3


def test_visiting_takes_over_when_memory_is_short(monkeypatch):
    graph = nx.grid_2d_graph(4, 10)
    by_tables = count(graph)
    monkeypatch.setattr(race, "available_bytes", lambda: 1000)
    monkeypatch.setattr(race, "_HEAD_START", 2**40)
    short, visited = count(graph), count(graph, visit=True)
    assert short.count == by_tables.count == visited.count
    assert short.work >= visited.work


@pytest.mark.parametrize(
    ("limit", "stop"), [({"timeout": 0.05}, "time-limit"), ({"work_limit": 9999}, "work-limit")]
)
def test_limits_leave_a_lower_bound(limit, stop):
    counted = count(nx.grid_2d_graph(10, 10), **limit)
    assert counted.stopped == stop
    assert 1 <= counted.count < 4108988275187691
