"""Graph files that are right: real ones, other programs' and our own."""

import csv
import gzip
import io
import os
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from samples import PAWS, graphs, named_edges, one_graph

from domatic.errors import InputError
from domatic.formats.graphs import (
    edge_list,
    graph6,
    graph_text,
    read_graph,
    read_graphs,
    sparse6,
    streams,
)
from domatic.formats.graphs.catalogue import FORMATS
from domatic.model.graph import Graph

ROOT = Path(__file__).parents[2]
QUIRKS = ROOT / "tests/data/quirks"
PUBLIC = Path(os.environ.get("DOMATIC_SHARED", ROOT.parent / "shared")) / "data/graphs"
WRITTEN = [name for name, entry in FORMATS.items() if entry.write]


def index_of(folder):
    if not folder.is_dir():
        return [pytest.param(None, marks=pytest.mark.skip(reason=f"{folder} is absent"))]
    rows = csv.DictReader((folder / "index.tsv").read_text().splitlines(), delimiter="\t")
    return [pytest.param(row, id=row["file"]) for row in rows]


@st.composite
def any_graph(draw):
    n = draw(st.one_of(st.integers(0, 9), st.sampled_from([15, 16, 17, 32, 62, 63, 64, 210])))
    ends = st.integers(0, max(n - 1, 0))
    return Graph.from_edges(n, draw(st.lists(st.tuples(ends, ends), max_size=3 * min(n, 20))))


def as_networkx(graph):
    copy = nx.empty_graph(graph.n)
    copy.add_edges_from(graph.edges().tolist())
    return copy


@pytest.mark.parametrize("row", index_of(QUIRKS))
def test_quirks_give_their_counts_or_an_error(row):
    file = str(QUIRKS / row["file"])
    if row["vertices"] == "error":
        with pytest.raises(InputError, match=rf"{row['file']}, line \d+: "):
            list(read_graphs(file))
    else:
        (graph,) = read_graphs(file)
        assert (graph.n, graph.edge_count) == (int(row["vertices"]), int(row["edges"]))


@pytest.mark.parametrize("row", index_of(PUBLIC))
def test_public_files_give_their_counts_with_and_without_their_ending(row):
    path = PUBLIC / row["file"]
    for found in (list(read_graphs(str(path))), graphs(gzip.compress(path.read_bytes()))):
        assert {graph.n for graph in found} == {int(row["vertices"])}
        if row["simple_undirected_edges"] == "-":
            assert len({graph.digest() for graph in found}) == int(row["quirks"].split()[0])
        else:
            assert [graph.edge_count for graph in found] == [int(row["simple_undirected_edges"])]


SAVED_AS = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "blank and padded lines": lambda text: ("\n" + text.replace("\n", " \n \n")).encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize(("name", "text", "labels"), PAWS, ids=range(len(PAWS)))
def test_every_format_reads_alike_however_it_is_saved_or_named(name, text, labels, saved_as):
    for file in (name, "no-ending", "misleading.csv"):
        graph = one_graph(SAVED_AS[saved_as](text), file)
        assert list(graph.labels) == labels
        assert graph.edges().tolist() == [[0, 1], [0, 2], [1, 2], [2, 3]]


@pytest.mark.parametrize("name", WRITTEN)
@given(graph=any_graph())
def test_writing_then_reading_keeps_the_graph(name, graph):
    only_edges = name in ("edgelist", "csv", "tsv")
    if (only_edges and not graph.min_degree) or (name == "matrix" and not graph.n):
        with pytest.raises(InputError, match=r"would lose|cannot hold"):
            graph_text(graph, name)
        joined = [(v, (v + 1) % (graph.n + 2)) for v in range(graph.n + 2)]
        graph = Graph.from_edges(graph.n + 2, [*graph.edges().tolist(), *joined])
    text = graph_text(graph, name)
    for file, given_format in (("a", None), ("a" + FORMATS[name].endings[0], None), ("a", name)):
        assert one_graph(text, file, given_format).digest() == graph.digest()


@pytest.mark.parametrize("name", WRITTEN)
def test_no_small_graph_that_we_write_is_taken_for_another_format(name):
    for small in nx.graph_atlas_g()[1:53]:
        graph = Graph.from_networkx(small)
        if graph.min_degree or FORMATS[name].read is not edge_list.read:
            assert one_graph(graph_text(graph, name)).digest() == graph.digest()


@given(any_graph())
def test_graph6_and_sparse6_agree_with_networkx(graph):
    dense = nx.to_graph6_bytes(as_networkx(graph), header=False).decode()
    sparse = nx.to_sparse6_bytes(as_networkx(graph), header=False).decode()
    assert graph6.write(graph) == dense
    assert graph6.decode(dense).digest() == one_graph(sparse).digest() == graph.digest()
    assert nx.utils.graphs_equal(
        nx.from_sparse6_bytes(sparse6.encode(graph).encode()), as_networkx(graph)
    )
    assert streams.write_shorter(graph) == min(dense, sparse6.write(graph), key=len)


def test_the_examples_of_the_definition():
    assert graph6.encode(Graph.from_edges(5, [(0, 2), (0, 4), (1, 3), (3, 4)])) == "DQc"
    assert sparse6.encode(Graph.from_edges(7, [(0, 1), (0, 2), (1, 2), (5, 6)])) == ":Fa@x^"


def test_sparse6_with_the_longest_form_of_the_size():
    graph = Graph.from_edges(258_048, [(0, 258_047), (5, 70_000)])
    assert sparse6.encode(graph).startswith(":~~")
    assert one_graph(sparse6.write(graph)).digest() == graph.digest()


@pytest.mark.parametrize(
    "write",
    [nx.write_edgelist, nx.write_weighted_edgelist, nx.write_gml, nx.write_graphml, nx.write_pajek],
)
@pytest.mark.parametrize("kind", ["numbers", "names", "tuples"])
def test_what_networkx_writes(write, kind):
    original = {
        "numbers": nx.petersen_graph(),
        "names": nx.les_miserables_graph(),
        "tuples": nx.relabel_nodes(nx.grid_2d_graph(3, 4), str),
    }[kind]
    stream = io.BytesIO()
    write(original, stream)
    assert named_edges(one_graph(stream.getvalue())) == named_edges(Graph.from_networkx(original))


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_what_scipy_and_numpy_write(dense, symmetry):
    original = nx.karate_club_graph()
    matrix = nx.to_scipy_sparse_array(original)
    market, plain = io.BytesIO(), io.BytesIO()
    scipy.io.mmwrite(market, matrix.toarray() if dense else matrix, symmetry=symmetry)
    np.savetxt(plain, matrix.toarray(), delimiter="," if dense else " ")
    for stream in (market, plain):
        assert one_graph(stream.getvalue()).digest() == Graph.from_networkx(original).digest()


@pytest.mark.parametrize(
    ("name", "reader"),
    [("gml", nx.read_gml), ("graphml", nx.read_graphml), ("pajek", nx.read_pajek)],
)
def test_networkx_reads_what_we_write(name, reader):
    graph = Graph.from_edges(5, [(0, 1), (1, 3)])
    read = reader(io.BytesIO(graph_text(graph, name).encode()))
    assert Graph.from_networkx(read).digest() == graph.digest()


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("p edge 3 1\ne 1 2\n", [1, 2, 3]),
        ("p edge 3 1\ne 1 2\ne 2 1\n", [1, 2, 3]),
        ("My graph\np edge 3 1\ne 1 2\n", [1, 2, 3]),
        ("3 1\n2\n1\n\n", [1, 2, 3]),
        ("3 1\n2\n1", [1, 2, 3]),
        ("3 1\n\n3\n2\n", [1, 2, 3]),
        ("# Nodes: 3 Edges: 1\n0 2\n", [*"012"]),
        ("# Nodes: 3 Edges: 1\n1 2\n", [*"123"]),
        ("a b\nc c\n", [*"abc"]),
        ('*Vertices 3\n1 "x"\n2 "x"\n3 "y"\n*Edges\n1 2\n', [1, 2, 3]),
        ("*Vertices 3 1\n*Matrix\n1 0\n", [1, 2, 3]),
        (
            'graph [ node [ id 5 label "x" ] node [ id 6 ] node [ id 7 ]'
            " edge [ source 5 target 7 ] ]",
            [5, 6, 7],
        ),
    ],
)
def test_declared_vertices_without_edges_are_kept(text, labels):
    graph = one_graph(text)
    assert (list(graph.labels), graph.edge_count) == (labels, 1)


def test_files_with_several_graphs():
    assert [graph.n for graph in graphs(">>graph6<<\nA_\n\n# more\n>>sparse6<<:Bd\n?")] == [2, 3, 0]
    assert [graph.n for graph in graphs("graph [ node [ id 1 ] ] graph [ ]")] == [1, 0]
    assert [graph.n for graph in graphs("*Vertices 2\n*Edges\n*Vertices 1\n*Arcs\n")] == [2, 1]


def test_a_stream_gives_each_graph_before_the_next_has_arrived(monkeypatch):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)  # reading too far then fails, where it would hang
    with os.fdopen(reading) as stdin, os.fdopen(writing, "wb", buffering=0) as pipe:
        monkeypatch.setattr("sys.stdin", stdin)
        found = read_graphs("-")
        for line, n in ((b"@\n", 1), (b"Bw\r", 3), (b"\n:An\n", 2)):
            pipe.write(line)
            assert next(found).n == n


def test_one_line_says_what_was_dropped(capsys):
    one_graph("# Directed graph\na b 1\nb a 2\nb b 3\nb c 4\n")
    expected = "domatic: test: dropped 1 loop, 1 repeated edge, directions and weights\n"
    assert capsys.readouterr().err == expected


@pytest.mark.parametrize("name", WRITTEN)
def test_nothing_is_said_about_a_simple_graph(name, capsys):
    one_graph(graph_text(Graph.from_networkx(nx.petersen_graph()), name))
    assert capsys.readouterr().err == ""


def test_isolated_vertices_are_named_and_can_be_left_out(tmp_path, capsys):
    path = tmp_path / "a.col"
    path.write_text("p edge 5 2\ne 1 3\ne 3 5\n")
    assert next(read_graphs(str(path))).n == 5
    assert "vertex 2 and 1 more are isolated" in capsys.readouterr().err
    (graph,) = read_graphs(str(path), drop_isolated=True)
    assert (graph.labels, named_edges(graph)) == ([1, 3, 5], "1-3 3-5")
    assert "left out 2 isolated vertices" in capsys.readouterr().err


@pytest.mark.parametrize(("name", "text", "labels"), PAWS, ids=range(len(PAWS)))
def test_read_graph_gives_networkx_the_labels_of_the_file(name, text, labels, tmp_path):
    (tmp_path / name).write_text(text)
    a, b, c, d = labels
    graph = read_graph(tmp_path / name)
    assert list(graph) == labels
    assert nx.utils.edges_equal(graph.edges, [(a, b), (a, c), (b, c), (c, d)])


@pytest.mark.parametrize(
    ("text", "cause"),
    [("A_\nBw\n", "several graphs"), (">>graph6<<\n", "no graphs"), ("", "it is empty")],
)
def test_read_graph_takes_a_file_of_one_graph(text, cause, tmp_path):
    (tmp_path / "a.g6").write_text(text)
    with pytest.raises(InputError, match=rf"a\.g6: .*{cause}"):
        read_graph(tmp_path / "a.g6")
