"""Texts that could pass for edge lists. Each gives its own graph or a refusal, never another."""

import io

import networkx as nx
import pytest
from samples import named_edges, one_graph

from domatic.errors import InputError
from domatic.model.graph import Graph

PAW = [(1, 2), (2, 3), (3, 1), (3, 4)]


def lines(template, header=""):
    return header + "".join(
        template.format(u, v, i=i, j=i + 1) + "\n" for i, (u, v) in enumerate(PAW)
    )


@pytest.mark.parametrize(
    "text",
    [
        *map(
            lines, ("{} -> {}", "{}->{}", "{} -- {};", "{}--{}", "{} - {}", "{} <-> {}", "{} → {}")
        ),
        *map(lines, ("{} => {}", "{}\t->\t{}", "{} <- {}", "{} --> {} // x", '"{}" -> "{}"')),
        *map(lines, ("{} -> {}: 7", "{} -> {} 0.5", "{} -- {} [weight=2];", "{} -> {},")),
        *map(lines, ("edge({}, {}).", "e({},{}).", "arc({},{},9).", "G.add_edge({}, {})")),
        *map(lines, ("({}, {})", "({},{}),", "[{}, {}]", "{{{}, {}}}", "({}, {}, {{'w': 1}})")),
        *map(lines, ("<{},{}>", "- [{}, {}]", "('{}', '{}')", "{} pp {}", "{}\tpd\t{}")),
        "1 -> 2 -> 3 -> 1\n3 -> 4\n",
        lines("{}, {}"),
        lines("{}, {}, 0.5"),
        "1 -> 2, 3\n2 -> 3\n3 -> 4\n",
        "{1 <-> 2, 2 <-> 3, 3 <-> 1, 3 <-> 4}\n",
        "{UndirectedEdge[1, 2], UndirectedEdge[2, 3], UndirectedEdge[3, 1], UndirectedEdge[3, 4]}",
        "edges = [(1, 2), (2, 3), (3, 1), (3, 4)]\n",
        "edges = [\n  (1, 2),\n  (2, 3),\n  (3, 1),\n  (3, 4),\n]\n",
        "(1,2),(2,3),(3,1),(3,4)\n",
        "#const k=3.\nvertex(1). vertex(2).\n" + lines("edge({},{}). % x"),
        "1: [2, 3]\n2: [3]\n3: [4]\n4: []\n",
        "1: 2, 3\n2: 3\n3: 4\n",
        "1: 2\n1: 3\n2: 3\n3: 4\n",
        lines("{} {}", "1\n2\n3\n4\n#\n"),
        lines("{} {} road", "1 1\n2 2\n3 3\n4 4\n#\n"),
        "1 2\n2 3\n3 1\n#\n3 4\n",
        lines('"{j}" {} {}', '"V1" "V2"\n'),
        lines('"{j}" "{}" "{}"', '"from" "to"\n'),
        lines('"{j}"\t{}\t{}\t9', '"from"\t"to"\t"weight"\n'),
        lines("{j} {} {}", "V1 V2\n"),
        lines('"{j}" {} {}'),
        lines('"{j}",{},{}', '"","V1","V2"\n'),
        lines("{i},{},{}", ",0,1\n"),
        lines("{i},{},{},0.5", "Unnamed: 0,a,b,w\n"),
        lines("{i}       {}       {}", "   source  target\n"),
        lines("{} {} 0.5", "source target\n"),
        lines("| {} | {} |", "| from | to |\n|---|---|\n"),
        lines("{}   {}", "from  to\n----  --\n"),
        '*Date "1/2/2020"\n*Vertices 4\n*Edges\n' + lines("{} {}"),
    ],
)
def test_the_graph_that_was_meant(text):
    graph = one_graph(text)
    assert (named_edges(graph), graph.n) == ("1-2 1-3 2-3 3-4", 4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (lines("edge({},{}).") + "colour(1..3).\n", r"in the form `edge\(a, b\).`"),
        (lines("edge({},{}).") + "edge(Y,X) :- edge(X,Y).\n", "in the form"),
        (lines("{} -> {}") + "4 5\n", "in the form `a -> b`"),
        ("1 -> 2 3\n2 -> 3\n", "in the form `a -> b`"),
        (str(nx.to_dict_of_lists(nx.Graph(PAW))), "a Python dict"),
        (f"graph = {nx.to_dict_of_dicts(nx.Graph(PAW))}", "a Python dict"),
        ("{'a': ['b'],\n 'b': ['a']}\n", "a Python dict"),
        (lines("road({}, {})."), "syntax around it"),
        (lines("({} {})"), "two ends"),
        (lines("source={} target={}"), "syntax around it"),
        (lines("{},{};"), "syntax around it|two ends"),
        (lines("[{j},]    {}    {}", "     [,1] [,2]\n"), "syntax around it"),
        (lines("{} {}."), "syntax around it"),
        (lines("{} to {}"), "--format sif"),
        (lines("v{}\tbinds\tv{}"), "--format sif"),
        (lines("{},->,{}"), "an arrow"),
        (lines("edge {} {}"), "a tag"),
        (lines("{} {}") + "// end\n", "a comment"),
        (lines("{} {}") + "edges 4\n", "a count"),
        ("0.12 0.56\n0.33 0.91\n0.72 0.05\n", "measurements"),
        ("size,work\n10,5.8\n12,13.1\n14,29.2\n", "measurements"),
        (lines("{j} {} {}", "from to\n"), "one cell more than the header"),
        ("0,1,2\n1,1,3\n2,1,4\n3,2,3\n4,2,4\n5,3,4\n6,4,1\n", "number the rows"),
        (",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\nTotal,2,2,2\n", "two ends|matrix"),
        (lines("{}-{} 7"), "looks like an edge"),
        (lines("{} -> {}, 7"), "a weight or one more neighbour"),
        ("Id,Label\n1,Ann\n2,Bob\n", "which columns hold the ends"),
        ("a 2\nb {}\nc {}\nb 2\nc {}\n", "cut short"),
        ("1 a\n2 b\n#\n1 2\n2 1\n2 3\n", "ends at '3'"),
        ("// made by hand\ndigraph {\n1 -> 2\n}\n", "Graphviz DOT"),
        (lines("{} --> {}", "graph TD\n"), "Mermaid"),
        ("LEDA.GRAPH\nstring\nint\n", "LEDA"),
        (lines("{},{}", "nodedef>name VARCHAR,label VARCHAR\n"), "GDF"),
        (lines("E {} {} 1", "33D32945 STP File\n"), "STP"),
        (lines("{} {}", "NAME : a\nEDGE_DATA_SECTION\n"), "TSPLIB"),
        (lines("<x:{}> <x:knows> <x:{}> ."), "RDF"),
        (lines("e {} {} 0", "t # 0\nv 1 0\n"), "gSpan"),
        (lines("  - [{}, {}]", "edges:\n"), "YAML"),
        ("[[1, 2], [2, 3]]", "JSON"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        one_graph(text)


def test_the_advice_for_kinds_of_link_works():
    assert named_edges(one_graph(lines("{} to {}"), file_format="sif")) == "1-2 1-3 2-3 3-4"


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("a--b,c\nc,d\n", "a--b-c c-d"),
        ("Hall - A,Hall - B\nHall - B,Roof\n", "Hall - A-Hall - B Hall - B-Roof"),
        ("(0, 0) (0, 1)\n(0, 1) (1, 1)\n", "(0, 0)-(0, 1) (0, 1)-(1, 1)"),
        ("A - 1;A - 2\n", "A - 1-A - 2"),
        ("v(1) v(2)\nv(2) v(3)\n", "v(1)-v(2) v(2)-v(3)"),
        ("user:1 item:1\nuser:2 item:1\n", "item:1-user:1 item:1-user:2"),
        ("1.1 1.2\n1.2 2.2\n2.2 1.1\n", "1.1-1.2 1.1-2.2 1.2-2.2"),
        ("hub,a,1\nhub,b,2\n", "a-hub b-hub"),
        ("1 2 3\n2 3 4\n3 4 2\n4 5 3\n5 6 4\n", "1-2 2-3 3-4 4-5 5-6"),
        ('"from","to"\n"a","b"\n"b","c"\n', "a-b b-c"),
    ],
)
def test_edge_lists_that_look_a_little_like_them(text, edges):
    assert named_edges(one_graph(text)) == edges


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize("name", ["a.adjlist", "a.txt"])
@pytest.mark.parametrize("make", [nx.karate_club_graph, nx.petersen_graph, nx.les_miserables_graph])
def test_networkx_multiline_lists(make, name, delimiter):
    original = make()
    original.add_node("lone")
    nx.write_multiline_adjlist(original, stream := io.BytesIO(), delimiter)
    graph = one_graph(stream.getvalue(), name)
    assert (graph.n, named_edges(graph)) == (
        len(original),
        named_edges(Graph.from_networkx(original)),
    )


@pytest.mark.parametrize(
    ("nodes", "edge", "labels"),
    [
        ('id {v} label "v{v}" Label "x" ID 9{v}', "source 1 target 2 Source 3", ["v1", "v2", "v3"]),
        ('ID "x" Label "v{v}" id {v}', 'Source "map" source 1 target 2 Target 3', [1, 2, 3]),
        ('ID {v} Label "v{v}"', "Source 1 Target 2", ["v1", "v2", "v3"]),
    ],
)
def test_keys_of_gml_have_case(nodes, edge, labels):
    listed = "".join(f"node [ {nodes.format(v=v)} ] " for v in (1, 2, 3))
    graph = one_graph(f'graph [ Edge "x" {listed} edge [ {edge} ] ]')
    assert (list(graph.labels), graph.edges().tolist()) == (labels, [[0, 1]])
