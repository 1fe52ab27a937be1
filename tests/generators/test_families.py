from collections import Counter
from itertools import combinations

import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st

from domatic import DomaticError
from domatic.model.families import NoSuchSize, find_family
from domatic.solving.instances import generate, has_three_sets
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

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
        ("tree", 30, {}, "a39af22463915cf9"),
        ("watts-strogatz", 30, {"p": 0.3}, "ee528fe550c44fde"),
        ("barabasi-albert", 30, {}, "edc11ec2e18fb0bd"),
        ("king", 25, {}, "85e49d79dd44d9f1"),
        ("knight", 24, {"rows": 4}, "5c2e19efc442a2e8"),
        ("rook", 25, {}, "547ae4c4753bf357"),
        ("bishop", 25, {}, "c2e8e9b9ebdefd9f"),
        ("ladder", 12, {}, "a2ddf0a2df2af0ad"),
        ("torus", 20, {"rows": 4}, "dfdd58cf233619d1"),
        ("halved-cube", 16, {}, "8a08349a75dc1319"),
        ("snowflakes", 28, {}, "14a3a87f47e8b608"),
        ("guess-trap", 48, {"degree": 3}, "06e20a507030d3e2"),
        ("guess-trap", 48, {"degree": 4}, "da15aeced4fded2b"),
        ("guess-trap", 48, {"degree": 5}, "57b70b9b0887cb91"),
        ("guess-trap", 48, {"degree": 6}, "40a2024861a8bcae"),
        ("guess-trap", 48, {"degree": 7}, "96dccadc53678f62"),
        ("guess-trap", 48, {"degree": 8}, "da78dce6fb01ec0e"),
        ("walk-trap", 60, {"degree": 3}, "dd91468980f06f9b"),
        ("walk-trap", 60, {"degree": 4}, "01529ef159f4486b"),
        ("walk-trap", 60, {"degree": 5}, "324aac89e0b4a035"),
        ("walk-trap", 60, {"degree": 6}, "b9478d0fdd3108d5"),
        ("walk-trap", 60, {"degree": 7}, "7dc84e44322af355"),
        ("walk-trap", 60, {"degree": 8}, "1d4c54ab0173b6d7"),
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
        ("ladder", nx.ladder_graph(5)),
        ("torus", nx.grid_2d_graph(4, 4, periodic=True)),
        ("halved-cube", nx.power(nx.hypercube_graph(4), 2)),
    ],
)
def test_named(family, expected):
    assert nx.is_isomorphic(make(family, len(expected)), expected)


@pytest.mark.parametrize(
    ("piece", "attacks"),
    [
        ("king", lambda down, across: max(down, across) == 1),
        ("knight", lambda down, across: down * across == 2),
        ("rook", lambda down, across: down * across == 0),
        ("bishop", lambda down, across: down == across),
    ],
)
@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (1, 5), (3, 7), (6, 2), (5, 5)])
def test_pieces_move_by_the_rules(piece, attacks, rows, columns):
    expected = {
        (u, v)
        for u, v in combinations(range(rows * columns), 2)
        if attacks(v // columns - u // columns, abs(v % columns - u % columns))
    }
    assert set(make(piece, rows * columns, rows=rows).edges) == expected


def test_every_labelled_tree_is_about_as_likely():
    drawn = Counter(tuple(make("tree", 4, seed).edges) for seed in range(1600))
    assert len(drawn) == 4**2
    assert 65 < min(drawn.values()) < max(drawn.values()) < 135


@given(n=st.integers(1, 60), seed=seeds)
def test_tree(n, seed):
    assert nx.is_tree(make("tree", n, seed))


@given(n=st.integers(7, 30), k=st.sampled_from([2, 4, 6]), seed=seeds)
def test_watts_strogatz_moves_edges_and_loses_none(n, k, seed):
    ring = nx.circulant_graph(n, range(1, k // 2 + 1))
    assert nx.utils.graphs_equal(make("watts-strogatz", n, seed, k=k, p=0), ring)
    rewired = make("watts-strogatz", n, seed, k=k, p=1)
    assert rewired.number_of_edges() == ring.number_of_edges()
    assert min(degrees(rewired)) >= k // 2


def test_watts_strogatz_rewires_its_share():
    graph = make("watts-strogatz", 2000, p=0.3)
    assert sum(2 < v - u < 1998 for u, v in graph.edges) / 4000 == pytest.approx(0.3, abs=0.02)


def test_barabasi_albert_has_the_degrees_of_its_model():
    graph = make("barabasi-albert", 4000, m=3)
    assert graph.number_of_edges() == 3 * 3997
    # The share of degree d tends to 2m(m + 1) / (d(d + 1)(d + 2)).
    shares = [count / 4000 for count in nx.degree_histogram(graph)[3:6]]
    assert shares == pytest.approx([0.4, 0.2, 0.114], abs=0.02)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_snowflakes_have_their_published_count(k):
    tree = generate(find_family("snowflakes"), 13 * k + 2, 0, {})
    assert Task(find_algorithm("auto")).count(tree).count == 95**k + 64**k


def test_the_chessboard_has_728_queen_moves():
    assert make("queen", 64).number_of_edges() == 728


@pytest.mark.parametrize(
    ("family", "n", "values", "message"),
    [
        ("grid", 5, {}, "25 for 5x5"),
        ("king", 10, {"rows": 3}, "multiple of 3"),
        ("rook", 10**6, {}, "past the limit"),
        ("torus", 4, {}, "not 2x2"),
        ("snowflakes", 13, {}, r"13k \+ 2"),
        ("watts-strogatz", 9, {"k": 3}, "must be even"),
        ("barabasi-albert", 2, {}, "more than 2"),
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
