"""Certificates from each member are accepted, and no damage makes one prove a false bound."""

import base64
import copy
import json
import random
import zlib
from functools import cache

import networkx as nx
import numpy as np
import pytest
from engine_support import closed_rows, most_sets, queen, shuffled

import domatic
from domatic.engine import auto, backtracking, crew, lineup, orbital, packing, race
from domatic.verify.results import check_result

ACCEPTED = (None, False)
MEMBER_OF = {"tree": "backtracking", "clauses": "sat", "packing": "packing", "orbits": "packing"}
each_method = pytest.mark.parametrize("method", MEMBER_OF)


def check(graph, result, **settings):
    return check_result(graph.nodes, graph.edges, result, **settings)


def certified(graph, method=None, *question, **settings):
    """The result as JSON. With a method, only local search runs beside the member that has it."""

    def only(*arguments):
        for place in lineup.lineup(*arguments):
            if place.name == MEMBER_OF[method]:
                yield place._replace(start=0 if place.start < lineup.LATE else np.inf)
            elif place.name == "local_search":
                yield place

    with pytest.MonkeyPatch.context() as patch:
        if method:
            patch.setattr(auto, "lineup", only)
            patch.setattr(packing, "listed_bounds", lambda *_: iter(()))
            patch.setattr(packing, "generated_bounds", lambda *_: iter(()))
        if method == "orbits":
            patch.setattr(packing, "_SYMMETRY_AFTER", -1)
            patch.setattr(orbital, "_TRIAL_TICKS", 1)
        settings.setdefault("work_limit", 3 * 10**8)
        solution = domatic.solve(graph, *question, certify=True, **settings)
    return json.loads(json.dumps(vars(solution)))


def method_of(result):
    return result["certificate"].get("proof", {}).get("method")


@cache
def examples(method):
    """Graphs on 0..n-1, each with a result whose bound this method proves."""
    if method == "orbits":
        rooks = [nx.cartesian_product(*[nx.complete_graph(side)] * 2) for side in (4, 5)]
        graphs = [*rooks, nx.hypercube_graph(5), queen(5)]
    else:
        graphs = [nx.random_regular_graph(4, 12 + seed % 3 * 4, seed) for seed in range(16)]
    pairs = [(graph, certified(graph, method)) for graph in map(shuffled, graphs)]
    pairs = [pair for pair in pairs if method_of(pair[1]) == method]
    assert len(pairs) >= 3
    return pairs


@each_method
def test_each_method_is_accepted(method):
    for graph, result in examples(method):
        assert result["lower"] == result["upper"]
        assert check(graph, result) == ACCEPTED


@pytest.mark.parametrize("method", [None, *MEMBER_OF])
def test_variants_and_reductions_are_certified(method):
    """Twins imply targets, and the second graph is a component that does not decide."""
    proved = 0
    for seed in range(24):
        graph = nx.random_regular_graph(3 + seed % 2, 12, seed)
        graph.add_edges_from(("twin", v) for v in [0, *graph[0], 5])
        graph = nx.relabel_nodes(
            shuffled(nx.disjoint_union(graph, nx.complete_graph(12))), "v{}".format
        )
        variant = [{}, {"total": True}, {"radius": 2}, {"targets": list(graph)[::3], "radius": 2}]
        result = certified(graph, method, **variant[seed // 2 % 4], work_limit=10**7)
        assert check(graph, result) == ACCEPTED
        proved += method_of(result) is not None
    assert proved or method == "orbits"


def test_a_table_without_its_implied_targets_is_certified(monkeypatch):
    monkeypatch.setattr(auto, "_MANY_CLASSES", 0)
    graph = nx.petersen_graph()
    graph.add_edges_from((10, v) for v in [0, 1, 4, 5, 7])
    graph = shuffled(nx.disjoint_union(graph, nx.petersen_graph()))
    result = certified(graph, "tree")
    assert (method_of(result), check(graph, result)) == ("tree", ACCEPTED)


def test_clauses_with_a_ladder_are_certified():
    graph = nx.full_join(nx.cycle_graph(4), nx.complete_graph(10), rename=("g", "u"))
    graph.add_edges_from([("far", v) for v in list(graph)[:13]] + [("near", v) for v in graph])
    result = certified(graph, "clauses")
    assert check(graph, result) == ACCEPTED


@pytest.mark.parametrize("method", ["tree", "packing", "orbits"])
def test_searches_that_threads_split_are_certified(monkeypatch, method):
    cases = examples(method)
    monkeypatch.setattr(crew, "_SPLIT_AFTER", -1)
    monkeypatch.setattr(race, "_THREADS_AFTER", 0)
    monkeypatch.setattr(backtracking, "_LAST_RESTART", 0)
    monkeypatch.setattr(backtracking, "_FIRST_RESTART", 1)
    for graph, alone in cases:
        result = certified(graph, method, threads=3)
        assert (result["upper"], check(graph, result)) == (alone["upper"], ACCEPTED)


def test_a_tree_after_restarts_is_accepted():
    graph = nx.random_regular_graph(5, 30, seed=1)
    result = certified(graph, "tree", 5)
    assert len(unpacked(result["certificate"]["proof"]["nodes"])) > 2 * backtracking._FIRST_RESTART
    assert check(graph, result) == ACCEPTED


def test_the_no_of_a_published_algorithm_is_proved_by_auto():
    result = certified(nx.petersen_graph(), None, 3, algorithm="brute-force")
    assert (result["answer"], check(nx.petersen_graph(), result)) == ("no", ACCEPTED)


def test_certifying_changes_neither_the_work_nor_the_partition():
    graph = nx.random_regular_graph(5, 30, seed=1)
    plain, result = domatic.solve(graph), certified(graph)
    assert (plain.work, plain.partition) == (result["work"], result["partition"])
    assert "proof" not in plain.certificate


def unpacked(text):
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), "<i4").tolist()


def packed(numbers):
    return base64.b64encode(zlib.compress(np.array(numbers, "<i4").tobytes())).decode()


def damaged(value, chance):
    """A JSON value with one change somewhere inside."""
    if isinstance(value, dict) and value:
        key = chance.choice(list(value))
        return {**value, key: damaged(value[key], chance)}
    if isinstance(value, str) and value.startswith("eF") | value.startswith("eJ"):
        return packed([x if type(x) is int else 0 for x in damaged(unpacked(value) or [0], chance)])
    if isinstance(value, list) and value:
        i, j = sorted(chance.choices(range(len(value)), k=2))
        middles = [[], [value[j], value[i]], [damaged(value[i], chance)], value[i : j + 1] * 2]
        return [
            *value[:i],
            *chance.choice(middles),
            *chance.choice([value[i + 1 :], value[j:], []]),
        ]
    if type(value) is int and chance.random() < 0.8:
        return chance.choice([value - 1, value + 1, -value, 0])
    return chance.choice([None, "tree", "orbits", "packing", 3, [], {}, True, 2.5])


def bound_only(result, upper):
    certificate = copy.deepcopy(result["certificate"])
    certificate["proof"]["refutes"] = upper + 1
    return {"upper": upper, "certificate": certificate}


@each_method
def test_no_damage_proves_a_lower_bound_than_the_true_one(method):
    chance = random.Random(method)
    for graph, result in examples(method):
        forged = bound_only(result, result["upper"] - 1)
        for _ in range(60):
            assert check(graph, forged) != ACCEPTED
            if chance.random() < 0.4:
                forged = bound_only(result, result["upper"] - 1)
            forged["certificate"]["proof"] = damaged(forged["certificate"]["proof"], chance)


@each_method
def test_no_certificate_holds_for_a_graph_with_more_sets(method):
    """Edges are added until there is one set more, so the proof is as nearly right as can be."""
    chance = random.Random(method)
    for graph, result in examples(method):
        richer, upper = graph.copy(), result["upper"]
        while domatic.solve(richer, upper + 1, work_limit=3 * 10**6).answer != "yes":
            richer.add_edge(*chance.choice(list(nx.non_edges(richer))))
        moved = bound_only(result, upper)
        moved["certificate"]["proof"] |= {"targets": list(graph)}
        assert check(richer, moved).fault
        for _ in range(30):
            assert (
                check(richer, {**moved, "certificate": damaged(moved["certificate"], chance)})
                != ACCEPTED
            )


@pytest.mark.parametrize("method", ["tree", "clauses", "packing"])
def test_a_moved_certificate_passes_only_where_its_bound_is_true(method):
    outcomes = set()
    for graph, result in examples(method)[:4]:
        for seed in range(8):
            other = nx.double_edge_swap(graph.copy(), 1 + seed % 3, seed=seed)
            is_true = most_sets(closed_rows(other)) <= result["upper"]
            assert is_true or check(other, bound_only(result, result["upper"])).fault
            outcomes.add(is_true)
    assert outcomes == {True, False}


def test_a_false_symmetry_is_refused():
    graph, result = examples("orbits")[0]
    forged = bound_only(result, result["upper"])
    forged["certificate"]["proof"]["cases"][0]["maps"] = packed([*range(1, len(graph)), 0])
    assert "not a symmetry" in check(graph, forged).fault


def test_strict_fails_unless_every_bound_was_checked(cli, tmp_path):
    path = tmp_path / "petersen.g6"
    nx.write_graph6(nx.petersen_graph(), path)
    plain = cli("solve", path, "--json").out
    assert cli("verify", path, "-", stdin=plain).status == 0
    refused = cli("verify", path, "-", "--strict", stdin=plain)
    assert (refused.status, "--certify" in refused.err) == (1, True)
    proved = cli("solve", path, "--json", "--certify").out
    assert cli("verify", path, "-", "--strict", stdin=proved).status == 0
    later = proved.replace('"proof": {"format": 1', '"proof": {"format": 2')
    assert "format 1" in cli("verify", path, "-", "--strict", stdin=later).out


def test_results_of_the_first_release_still_verify(cli, data):
    folder = data / "format-1-results"
    ended = cli("verify", folder / "graphs.g6", folder / "results.jsonl")
    assert ended.out.endswith("no fault in 5 results; 1 upper bound could not be checked\n")
