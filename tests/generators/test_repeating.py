import networkx as nx
import pytest

from domatic import DomaticError
from domatic.formats.pattern import Pattern
from domatic.model.families import NoSuchSize, find_family
from domatic.solving.instances import generate


def member(n, family="repeating", **values):
    return generate(find_family(family), n, 0, values)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"part": "Bw"}, nx.disjoint_union_all([nx.cycle_graph(3)] * 4)),
        ({"part": "@", "join": "chain", "links": "0-0"}, nx.path_graph(7)),
        ({"part": "@", "join": "ring", "links": "0-0"}, nx.cycle_graph(7)),
        ({"part": "A_", "join": "chain", "links": "0-0,1-1"}, nx.ladder_graph(5)),
        ({"part": "A_", "join": "ring", "links": "0-0, 1-1"}, nx.circular_ladder_graph(5)),
        ({"part": "A_", "join": "hub", "links": "0-0,1-0"}, nx.windmill_graph(4, 3)),
        (
            {"part": "@", "join": "hub", "links": "0-0,0-1", "fixed": "A?"},
            nx.complete_bipartite_graph(2, 5),
        ),
        (
            {"part": "@", "join": "chain", "links": "0-0", "fixed": "C~", "ties": "0-2"},
            nx.lollipop_graph(4, 5),
        ),
    ],
)
@pytest.mark.parametrize("order", ["copy", "vertex"])
def test_known_graphs_are_repetitions(values, expected, order):
    assert nx.is_isomorphic(member(len(expected), **values, order=order).to_networkx(), expected)
    pattern = Pattern.of(**values, order=order)
    assert Pattern.of(**pattern.parameters()).edges(4) == pattern.edges(4)


# Stored records name their graphs by these arguments, so the numbering may never change.
@pytest.mark.parametrize(
    ("order", "edges"),
    [
        ("copy", [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5], [4, 7], [6, 7]]),
        ("vertex", [[0, 3], [1, 3], [1, 4], [2, 4], [2, 5], [2, 7], [6, 7]]),
    ],
)
def test_the_numbering(order, edges):
    graph = member(8, part="A_", join="chain", links="1-0", fixed="A_", ties="0-1", order=order)
    assert graph.edges().tolist() == edges


@pytest.mark.parametrize(
    ("family", "n", "digest"),
    [
        ("cliques", 12, "f2a5223845e76ea6"),
        ("fgps-copies", 32, "fbcb6b1b5900e689"),
        ("lawler-copies", 24, "fef1a987e10f6615"),
        ("riege-rothe-copies", 16, "f56a45883053cd31"),
        ("sat-trap", 27, "08c98e7e0d012d44"),
    ],
)
def test_pinned_checksums(family, n, digest):
    assert member(n, family).digest() == digest


def test_a_missing_size_names_the_nearest():
    with pytest.raises(NoSuchSize, match="99 and 106"):
        member(100, part="FBZco", join="hub", links="0-0")
    with pytest.raises(NoSuchSize, match="3 and 4"):
        member(2, part="@", join="ring", links="0-0")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({}, "give the part"),
        ({"part": "Bww"}, "part must be a graph in graph6"),
        ({"part": ""}, "part must be a graph in graph6"),
        ({"part": "?"}, "must have a vertex"),
        ({"part": "Bw", "links": "0-0"}, "copies have no links"),
        ({"part": "Bw", "join": "ring"}, "needs links"),
        ({"part": "Bw", "join": "ring", "links": "0,0"}, "pairs of vertices"),
        ({"part": "Bw", "join": "hub", "links": "0-1"}, "0-1 cannot be one"),
        ({"part": "Bw", "ties": "0-0"}, "set fixed too"),
    ],
)
def test_refusals_name_the_cause(values, message):
    with pytest.raises(DomaticError, match=message):
        member(12, **values)
