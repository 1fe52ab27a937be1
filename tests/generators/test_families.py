import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st

from domatic import DomaticError
from domatic.model.families import NoSuchSize, find_family
from domatic.solving.instances import generate, has_three_sets

seeds = st.integers(0, 10**6)


def make(family, n, seed=0, **values):
    graph = generate(find_family(family), n, seed, values)
    built = nx.empty_graph(graph.n)
    built.add_edges_from(graph.edges().tolist())
    return built


def degrees(graph):
    return {degree for _, degree in graph.degree}


# Stored records name their graphs by these arguments, so no digest here may ever change.
@pytest.mark.parametrize(
    ("family", "n", "values", "digest"),
    [
        ("gnp", 20, {}, "b6c037250da01e27"),
        ("regular", 20, {}, "23b5aab0731e229e"),
        ("regular", 12, {"degree": 8}, "38a276269eb71e0c"),
        ("bounded-degree", 21, {"degree": 4}, "ab217b26d182149b"),
        ("geometric", 30, {}, "48749a71b5e87491"),
        ("degree-mix", 24, {"degree": 3}, "0ec157db8e45048c"),
        ("degree-mix", 24, {"degree": 4}, "6d4a40fd918cfdca"),
        ("degree-mix", 24, {"degree": 5}, "d2cb61814654c49a"),
        ("degree-mix", 24, {"degree": 6}, "b2b3c23917429ab7"),
        ("degree-mix", 24, {"degree": 7}, "ba1fff13abd27202"),
        ("degree-mix", 24, {"degree": 8}, "e947f9249351303f"),
        ("degree-mix", 24, {"answer": "yes"}, "73d215b5ea7a1285"),
        ("degree-mix", 24, {"answer": "no"}, "0ec157db8e45048c"),
        ("planted", 20, {"k": 4}, "3acdfa3377f0834a"),
        ("colouring", 40, {}, "154a100c3c2b7ef4"),
        ("octahedra", 12, {}, "3468a778bc37845c"),
        ("path", 9, {}, "3a3a46e1d0a3e70f"),
        ("cycle", 9, {}, "da80323ba42c4906"),
        ("grid", 16, {}, "c8ec863d027b4bdb"),
        ("hypercube", 16, {}, "a0682c6ca41b5be5"),
        ("queen", 25, {}, "78b27aba1d6d7d97"),
    ],
)
def test_pinned_checksums(family, n, values, digest):
    assert generate(find_family(family), n, 7, values).digest() == digest


@given(n=st.integers(1, 24), degree=st.integers(0, 23), seed=seeds)
def test_regular(n, degree, seed):
    if degree >= n or n * degree % 2:
        with pytest.raises(NoSuchSize):
            make("regular", n, seed, degree=degree)
    else:
        assert degrees(make("regular", n, seed, degree=degree)) == {degree}


@given(n=st.integers(9, 30), degree=st.integers(1, 8), seed=seeds)
def test_bounded_degree_leaves_no_room_for_an_edge(n, degree, seed):
    graph = make("bounded-degree", n, seed, degree=degree)
    assert max(degrees(graph)) == degree
    assert all(degree in (graph.degree[u], graph.degree[v]) for u, v in nx.non_edges(graph))


@given(n=st.integers(9, 50), degree=st.integers(3, 8), seed=seeds)
def test_degree_mix(n, degree, seed):
    graph = make("degree-mix", n, seed, degree=degree)
    assert nx.is_connected(graph)
    assert degrees(graph) == {2, degree}


@given(seed=seeds, answer=st.sampled_from(["yes", "no"]))
def test_the_wanted_answer_is_kept(seed, answer):
    graph = make("degree-mix", 9, seed, answer=answer)
    assert (oracles.domatic_number(graph) >= 3) == (answer == "yes")


@given(n=st.integers(4, 9), k=st.integers(1, 4), seed=seeds)
def test_planted(n, k, seed):
    assert oracles.domatic_number(make("planted", n, seed, k=k)) >= k


def test_colouring_has_a_triangle_on_each_edge_and_both_answers():
    graph = make("colouring", 40)
    assert all(nx.triangles(graph).values())
    assert min(degrees(graph)) == 2
    family = find_family("colouring")
    assert {has_three_sets(generate(family, 60, seed, {})) for seed in range(30)} == {True, False}


def test_random_densities():
    assert nx.density(make("gnp", 200, p=0.3)) == pytest.approx(0.3, abs=0.01)
    # Two random points of the unit square lie within r with probability pi r^2 - 8r^3/3 + r^4/2.
    assert nx.density(make("geometric", 600, radius=0.2)) == pytest.approx(0.1051, abs=0.006)


@pytest.mark.parametrize(
    ("family", "expected"),
    [
        ("path", nx.path_graph(7)),
        ("cycle", nx.cycle_graph(7)),
        ("grid", nx.grid_2d_graph(4, 4)),
        ("hypercube", nx.hypercube_graph(4)),
        ("octahedra", nx.disjoint_union(nx.octahedral_graph(), nx.octahedral_graph())),
        ("queen", nx.complete_graph(4)),
    ],
)
def test_named(family, expected):
    assert nx.is_isomorphic(make(family, len(expected)), expected)


def test_the_chessboard_has_728_queen_moves():
    assert make("queen", 64).number_of_edges() == 728


@pytest.mark.parametrize(
    ("family", "n", "values", "message"),
    [
        ("grid", 5, {}, "25 for 5x5"),
        ("path", -1, {}, "at least 0"),
        ("path", 10**9, {}, "past the limit"),
        ("path", 5, {"answer": "yes"}, "whose answer is yes"),
        ("gnp", 5, {"p": "2"}, "at most 1"),
        ("regular", 6, {"degre": "3"}, "did you mean 'degree'"),
    ],
)
def test_refusals_name_the_cause(family, n, values, message):
    with pytest.raises(DomaticError, match=message):
        make(family, n, **values)
