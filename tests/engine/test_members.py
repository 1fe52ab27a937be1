"""Each member of the portfolio alone: it may give up where it is allowed to, but never errs."""

import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import islice

import networkx as nx
import numpy as np
import oracles
import pytest
from engine_support import (
    census,
    closed_rows,
    degree_bound,
    queen,
    shuffled,
    splits,
    table_of,
    verdict,
    with_universal_vertices,
)
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, milp

import domatic
from domatic.engine import backtracking as backtracking_module
from domatic.engine import crew, orbital
from domatic.engine import packing as packing_module
from domatic.engine.arena import Arena
from domatic.engine.backtracking import backtracking
from domatic.engine.crew import Crew
from domatic.engine.fractional import generated_bounds, listed_bounds
from domatic.engine.incidence import Incidence
from domatic.engine.invariant import invariant_partitions
from domatic.engine.local_search import LocalSearch
from domatic.engine.member import Clock
from domatic.engine.orbital import refute_size
from domatic.engine.packing import packing
from domatic.engine.reduction import open_parts, without_implied
from domatic.engine.sat import clause_learning
from domatic.engine.set_walk import set_walk
from domatic.engine.small_sets import BitTable, SmallSets
from domatic.engine.sweep import sweeps
from domatic.kernels.budget import Status
from domatic.kernels.rng import new_random_state
from domatic.model.contract import Packing
from domatic.model.cover import Variant
from domatic.model.graph import Graph

COMPLETE = {
    "backtracking": lambda table, k: backtracking(Arena(table, Clock()), k, Crew()),
    "packing": lambda table, k: packing(Arena(table, Clock()), k),
    "sat": lambda table, k: clause_learning(Arena(table, Clock()), k),
}
MEMBERS = {
    **COMPLETE,
    "local search": lambda table, k: LocalSearch(table, k, new_random_state(0)).steps(Clock()),
}
each_member = pytest.mark.parametrize("member", MEMBERS)


def check(member, table, k, expected):
    """A complete member must decide. Local search must find what there is, and claim no more."""
    patience = 10**9 if expected or member in COMPLETE else 0
    found = verdict(MEMBERS[member](table, k), table.rows(), k, patience)
    assert found == (expected if member in COMPLETE else expected or None)


def set_system(rows):
    targets = [("target", t) for t in range(len(rows))]
    graph = nx.Graph(dict(zip(targets, rows, strict=True)))
    return Incidence.of(Variant(targets=tuple(targets)).cover(Graph.from_networkx(graph)))


@st.composite
def set_systems(draw):
    """Rows of k sensors or a few more: many are implied, and many sensors are spares."""
    k, n = draw(st.integers(2, 4)), draw(st.integers(6, 14))
    chance = draw(st.integers(0, 10**6).map(random.Random))
    sizes = draw(st.lists(st.integers(k, k + 2), min_size=1, max_size=16))
    return [chance.sample(range(n), size) for size in sizes], k


@each_member
def test_member_matches_the_census(member):
    for graph, number in census():
        for k in range(2, degree_bound(graph) + 1):
            check(member, table_of(graph), k, number >= k)


@each_member
@given(system=set_systems())
def test_member_on_sensors_and_targets(member, system):
    rows, k = system
    check(member, set_system(rows), k, splits(rows, k))


@cache
def near_the_threshold():
    sizes = {3: (8, 10), 4: range(9, 26), 5: range(10, 18, 2)}
    graphs = [
        (nx.random_regular_graph(k, n, seed), k)
        for k in sizes
        for n in sizes[k]
        for seed in range(3)
    ]
    return [(graph, k, splits(closed_rows(graph), k)) for graph, k in graphs]


@each_member
def test_member_on_regular_graphs_near_the_threshold(member):
    for graph, k, expected in near_the_threshold():
        check(member, table_of(graph), k, expected)
    answers = Counter(expected for *_, expected in near_the_threshold())
    assert min(answers[True], answers[False]) > 15


def by_integer_program(graph):
    """The domatic number as the largest packing of the sets that the published lister finds."""
    sets = list(domatic.minimal_dominating_sets(graph, algorithm="fgps"))
    holds = LinearConstraint([[v in members for members in sets] for v in graph], ub=1)
    return round(-milp(-np.ones(len(sets)), constraints=holds, integrality=1).fun)


@pytest.mark.parametrize("draws", [12, pytest.param(300, marks=pytest.mark.slow)])
def test_packing_on_dense_graphs_beyond_brute_force(draws):
    for seed in range(draws):
        graph = nx.gnp_random_graph(14 + seed % 9, 0.55 + seed % 4 / 10, seed)
        number = by_integer_program(graph)
        for k in range(max(number, 2), min(number + 1, degree_bound(graph)) + 1):
            check("packing", table_of(graph), k, number >= k)


def test_backtracking_that_restarts_at_once(monkeypatch):
    monkeypatch.setattr(backtracking_module, "_FIRST_RESTART", 1)
    for graph, k, expected in near_the_threshold():
        check("backtracking", table_of(graph), k, expected)


@pytest.mark.parametrize("member", ["backtracking", "sat", "local search"])
@pytest.mark.parametrize("n", [70, 140])
def test_member_on_colouring_above_one_and_two_words(member, n):
    answers = set()
    for seed in range(12):
        graph = nx.Graph()
        for u, v in nx.gnm_random_graph(n // 3, 2 * n // 3 + 4, seed).edges:
            nx.add_cycle(graph, [u, v, (u, v)])
        assert len(graph) > n
        answers.add(expected := splits(closed_rows(graph), 3))
        check(member, table_of(shuffled(graph)), 3, expected)
    assert answers == {True, False}


@pytest.mark.parametrize("extra", [57, 62, 125, pytest.param(260, marks=pytest.mark.slow)])
def test_packing_across_word_boundaries(extra):
    for graph, number in census()[::90]:
        table = table_of(shuffled(with_universal_vertices(graph, extra)))
        for k in range(number, min(number + 1, degree_bound(graph)) + 1):
            check("packing", table, k + extra, number >= k)


@pytest.mark.parametrize("member", ["backtracking", "sat", "local search"])
def test_member_with_many_classes(member):
    """Backtracking takes 62 at most, and above 12 the clauses have a ladder."""
    check(member, table_of(shuffled(nx.complete_graph(62))), 62, True)
    square = with_universal_vertices(nx.cycle_graph(4), 11)
    check(member, table_of(square), 13, True)
    check(member, table_of(square), 14, False)


def listed(table, most, **settings):
    listing = SmallSets(BitTable.of(table), most, 10**6, **settings)
    while listing.status is Status.PAUSED:
        listing.advance(500, Clock())
    return listing.sets()


def as_sets(rows, n):
    return [frozenset(row) - {n} for row in rows.tolist()]


@given(graph=oracles.graphs(min_vertices=1, max_vertices=10), most=st.integers(1, 6))
def test_small_sets_are_all_and_only_the_minimal_ones(graph, most):
    found = as_sets(listed(table_of(graph), most), len(graph))
    expected = [found for found in oracles.minimal_dominating_sets(graph) if len(found) <= most]
    assert Counter(found) == Counter(expected)


@pytest.mark.parametrize(
    ("graph", "number", "count"),
    [
        (queen(7), 4, 86),  # minimum dominating sets of queens: OEIS A002564
        (queen(8), 5, 4860),
        (queen(9), 5, 114),
        (nx.cycle_graph(129), 43, 3),
    ],
)
def test_small_sets_of_known_graphs(graph, number, count):
    table = table_of(shuffled(graph))
    assert len(listed(table, number - 1)) == 0
    assert len(listed(table, number)) == count


def test_packing_gives_up_on_a_list_too_long(monkeypatch):
    monkeypatch.setattr(packing_module, "_MOST_SETS", 1024)
    monkeypatch.setattr(packing_module, "generated_bounds", lambda *_: iter(()))
    table = table_of(queen(8))
    assert verdict(MEMBERS["packing"](table, 12), table.rows(), 12) is None


@given(graph=oracles.graphs(min_vertices=1, max_vertices=10), data=st.data())
def test_light_sets_are_all_and_only_the_minimal_ones(graph, data):
    n = len(graph)
    weights = np.array(data.draw(st.lists(st.integers(1, 9), min_size=n, max_size=n)))
    least = data.draw(st.integers(2, 20))
    found = as_sets(listed(table_of(graph), least, lighter=Packing(least, weights)), n)
    minimal = oracles.minimal_dominating_sets(graph)
    assert Counter(found) == Counter(s for s in minimal if weights[list(s)].sum() < least)


PROGRAMS = {
    "listed": lambda arena, most: listed_bounds(arena, listed(arena.table, most)),
    "generated": lambda arena, most: generated_bounds(arena, most, Crew()),
}
each_program = pytest.mark.parametrize("program", PROGRAMS)


def check_fractional(program, graph, most):
    """The best bound, after checking each one's weights against every minimal dominating set."""
    steps = [s for s in PROGRAMS[program](Arena(table_of(graph), Clock()), most) if s.packing]
    minimal = oracles.minimal_dominating_sets(graph) if steps else ()
    for step in steps:
        least, weights = step.packing
        assert all(weights[list(found)].sum() >= least for found in minimal)
        assert step.upper == weights.sum() // least
    return min((step.upper for step in steps), default=len(graph))


@each_program
def test_fractional_bound_holds_on_the_census(program):
    bounds = [(check_fractional(program, graph, 3), number) for graph, number in census()[::9]]
    assert all(bound >= number for bound, number in bounds)
    assert sum(bound == number for bound, number in bounds) > len(bounds) * 0.9


@each_program
@given(graph=oracles.graphs(min_vertices=2, max_vertices=9), most=st.integers(1, 4))
def test_fractional_bound_holds(program, graph, most):
    assume(len(listed(table_of(graph), most)))
    assert check_fractional(program, graph, most) >= oracles.domatic_number(graph)


@each_program
@pytest.mark.parametrize("extra", [62, 125])
def test_fractional_bound_across_word_boundaries(program, extra):
    table = table_of(shuffled(with_universal_vertices(nx.star_graph(5), extra)))
    steps = PROGRAMS[program](Arena(table, Clock()), 5)
    assert min(step.upper for step in steps if step.packing) == extra + 2


def check_reduction(table):
    """The parts hold one copy of each row that holds no other row, and share no sensor."""
    parts, _ = open_parts(table, np.arange(table.m), Clock())
    rows = set(map(frozenset, table.rows()))
    kept = [frozenset(origins[row].tolist()) for own, origins, *_ in parts for row in own.rows()]
    assert Counter(kept) == Counter(row for row in rows if not any(other < row for other in rows))
    assert sum(len(part.origins) for part in parts) == len(frozenset().union(*kept))
    fewer, *_ = without_implied(table, Clock())
    assert Counter(map(frozenset, fewer.rows())) == Counter(kept)
    for own in [*(part.table for part in parts), fewer]:
        pairs = {(v, ~t) for t, row in enumerate(own.rows()) for v in row}
        assert own is fewer or nx.is_connected(nx.Graph(list(pairs)))
        transposed = Incidence(own.sensor_starts, own.targets, own.target_starts, own.sensors)
        assert pairs == {(v, ~t) for v, row in enumerate(transposed.rows()) for t in row}


def test_reduction_on_the_census_and_on_large_graphs():
    large = [nx.random_geometric_graph(n, 0.12, seed=n) for n in (70, 140, 300)]
    for graph in [*(graph for graph, _ in census()), *large]:
        check_reduction(table_of(graph))


@given(system=set_systems())
def test_reduction_on_sensors_and_targets(system):
    check_reduction(set_system(system[0]))


def rook(side):
    return nx.cartesian_product(nx.complete_graph(side), nx.complete_graph(side))


def refuted_size(graph, most):
    steps = refute_size(Arena(table_of(shuffled(graph)), Clock()), most, Crew())
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value is not None


@pytest.mark.parametrize(
    ("graph", "number"),
    [
        (rook(6), 6),
        (nx.hypercube_graph(6), 12),
        (nx.petersen_graph(), 3),
        (queen(7), 4),
        (nx.cycle_graph(31), 11),
        (nx.complete_multipartite_graph(3, 3, 4), 2),
    ],
    ids=str,
)
def test_orbital_branching_finds_the_domination_number(monkeypatch, graph, number):
    monkeypatch.setattr(orbital, "_TRIAL_TICKS", 1)
    assert (refuted_size(graph, number - 1), refuted_size(graph, number)) == (True, False)


@pytest.mark.parametrize(
    ("member", "graph", "k"),
    [
        (invariant_partitions, nx.hypercube_graph(7), 8),
        (invariant_partitions, queen(7), 11),
        (sweeps, nx.circulant_graph(503, range(1, 6)), 10),
        (lambda arena, k: set_walk(arena, k, 0), queen(6), 9),
        (lambda arena, k: set_walk(arena, k, 1), nx.gnp_random_graph(60, 0.5, seed=1), 14),
    ],
    ids=["cube", "queen", "ring", "walk", "walk with larger sets"],
)
def test_finders_for_special_kinds(member, graph, k):
    table = table_of(shuffled(graph))
    arena = Arena(table, Clock())
    arena.upper = k
    assert verdict(member(arena, k), table.rows(), k)


@pytest.mark.parametrize("member", [invariant_partitions, sweeps, partial(set_walk, larger=1)])
def test_finders_claim_nothing_where_there_is_no_partition(member):
    table = table_of(shuffled(queen(5)))
    arena = Arena(table, Clock())
    arena.upper = 9
    assert verdict(member(arena, 9), table.rows(), 9, 10**7) is None


def test_threads_that_split_a_listing_find_each_set_once(monkeypatch):
    monkeypatch.setattr(crew, "_SPLIT_AFTER", -1)
    table = table_of(shuffled(queen(8)))
    job = Arena(table, Clock(), threads=3).job(SmallSets(BitTable.of(table), 5, 10**6))

    def work(_):
        while not job.over:
            job.work(200_000)

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(work, range(3)))
    assert job.whole.sets().tolist() == listed(table, 5).tolist()


def test_a_set_walk_goes_on_wherever_an_earlier_race_left_it():
    graph = nx.gnp_random_graph(60, 0.5, seed=1)
    for cut in range(1, 12):
        arena = Arena(table_of(graph), Clock())
        assert len(list(islice(set_walk(arena, 15, 0), cut))) == cut
        assert sum(step.ticks > 0 for step in islice(set_walk(arena, 15, 0), 20)) > 10
