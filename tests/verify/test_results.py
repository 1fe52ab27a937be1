"""The checker of results finds each false claim, and survives any JSON."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from domatic.verify.results import check_result, result_fault

HEXAGON = nx.cycle_graph(6)
YES = {
    "vertices": 6,
    "edges": 6,
    "k": 3,
    "answer": "yes",
    "lower": 3,
    "upper": 3,
    "partition": [[0, 3], ["1", "4"], [2, 5]],
    "certificate": {"kind": "degree", "vertex": 0},
}
SQUARE = nx.cycle_graph(4)
NO = {"k": 3, "answer": "no", "lower": 2, "upper": 2, "partition": None}


def fault(graph, result, **changes):
    return result_fault(graph.nodes, graph.edges, {**result, **changes})


def test_true_results_pass():
    assert fault(HEXAGON, YES) is None
    assert fault(SQUARE, NO, certificate={"kind": "packing", "least": 2}) is None
    assert fault(nx.Graph(), {"lower": 0, "upper": 0, "partition": []}) is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"vertices": 7}, "7 vertices"),
        ({"edges": 5}, "5 edges"),
        ({"lower": 4}, "only 3"),
        ({"lower": True}, "whole number"),
        ({"upper": 2}, "upper is 2"),
        ({"k": 4}, "has 3 classes"),
        ({"answer": "no"}, "there are 3"),
        ({"answer": "maybe"}, "must be yes"),
        ({"partition": None}, "only 2"),
        ({"partition": [[0, 1], [3, 4], [2, 5]]}, "does not dominate"),
        ({"partition": [[0, 3], [1, 4], [2]]}, "in no class"),
        ({"partition": [[0, 3], [1, 4], [2, 5, 0]]}, "again"),
        ({"partition": [[0, 3], [1, 4], [2, 5, 9]]}, "not a vertex"),
        ({"partition": [[0, 3], [1, 4], [2, 5], []]}, "empty"),
        ({"variant": {"total": True}}, "does not dominate"),
        ({"variant": {"targets": [0]}}, "is a target"),
        ({"certificate": {"kind": "degree", "vertex": 9}}, "names '9'"),
        ({"certificate": {"kind": "faith"}}, "kind"),
    ],
)
def test_each_false_claim_is_named(changes, words):
    assert words in fault(HEXAGON, YES, **changes)


@pytest.mark.parametrize(
    ("certificate", "words"),
    [
        ({"kind": "degree", "vertex": 0}, "allows 3"),
        ({"kind": "packing", "least": 2}, "allow more"),
        ({"kind": "packing", "least": 3}, "weighs 2"),
        ({"kind": "packing", "least": 1, "weights": [[0, 1], [1, 1]]}, "weighs 0"),
        ({"kind": "packing", "least": 1, "weights": [[0, -9]]}, "whole number"),
    ],
)
def test_no_certificate_proves_a_wrong_no(certificate, words):
    assert words in fault(HEXAGON, NO, certificate=certificate)


def test_an_upper_from_a_search_is_reported_as_unchecked():
    searched = {**NO, "certificate": {"kind": "search"}}
    assert fault(SQUARE, searched) is None
    assert check_result(SQUARE.nodes, SQUARE.edges, searched).on_trust
    packed = {**NO, "certificate": {"kind": "packing", "least": 2}}
    assert not check_result(SQUARE.nodes, SQUARE.edges, packed).on_trust


KEYS = st.sampled_from(["kind", "least", "weights", "vertex", "total", "radius", "targets"])
JSON = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 7) | st.sampled_from(["packing", "degree", 0.5]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
)


@pytest.mark.parametrize("key", [*YES, "variant"])
@given(value=JSON)
def test_malformed_results_raise_nothing(key, value):
    assert isinstance(fault(HEXAGON, YES, **{key: value}), str | None)
    assert result_fault(HEXAGON.nodes, HEXAGON.edges, value)
