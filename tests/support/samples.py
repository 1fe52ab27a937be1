"""Small files for the readers' tests and for the fuzzer, and ways to read them from memory."""

import io

from domatic.errors import InputError
from domatic.formats.costs.reading import source_costs
from domatic.formats.graphs.catalogue import FORMATS, find_format
from domatic.formats.graphs.reading import source_graphs
from domatic.formats.results import source_results
from domatic.formats.text import Source

# Each is a triangle with one more vertex hanging from it: name, text and labels in that order.
PAWS = [
    ("a.g6", ">>graph6<<Cx\n", [0, 1, 2, 3]),
    ("a.s6", ":CcM\n", [0, 1, 2, 3]),
    ("a.col", "c paw\np edge 4 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n", [1, 2, 3, 4]),
    ("a.col", "p col 4 5\nn 1 7\ne 1 2\ne 2 1\nc more\ne 1 3 9\ne 2 3\ne 3 4\n", [1, 2, 3, 4]),
    ("a.gr", "p ds 4 4\n1 2\n1 3\n2 3\n3 4\n", [1, 2, 3, 4]),
    ("a.txt", "# Nodes: 4 Edges: 4\n# FromNodeId\tToNodeId\n0\t1\n0\t2\n1\t2\n2\t9\n", [*"0129"]),
    (
        "a.txt",
        "007 7 {}\n007 NA {'weight': 2, 'w': 1}\n7 NA {}\nNA é {}\n",
        ["007", "7", "NA", "é"],
    ),
    ("a.txt", '"A a" b 1,5\n"A a" c 2 # note\nb c 3\nc d 4\n', ["A a", "b", "c", "d"]),
    ("a.csv", 'Links,\n,,\nw,From,To\n1,"a, x",b\n2,"a, x",c\n3,b,c\n4,c,d\n', ["a, x", *"bcd"]),
    ("a.csv", "sep=;\na;b;0,5\na;c;1\nb;c;1\nc;d;2,5\n", [*"abcd"]),
    ("a.txt", "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", [0, 1, 2, 3]),
    ("a.csv", ",a,b,c,d\na,0,2,1,0\nb,2,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n", [*"abcd"]),
    ("a.txt", "a: b c\nb: c\nc: d\n", [*"abcd"]),
    ("a.graph", "% paw\n4 4\n2 3\n1 3\n1 2 4\n3\n", [1, 2, 3, 4]),
    ("a.graph", "4 4 11\n5 2 1 3 1\n5 1 1 3 1\n5 1 1 2 1 4 1\n5 3 1\n", [1, 2, 3, 4]),
    (
        "a.mtx",
        "%%MatrixMarket matrix coordinate real general\n%\n4 4 5\n"
        "1 2 .5\n3 1 -1e3\n2 3 1\n3 4 1\n1 4 0\n",
        [1, 2, 3, 4],
    ),
    (
        "a.mtx",
        "%%MatrixMarket matrix array integer symmetric\n4 4\n" + "\n".join("0110010010") + "\n",
        [1, 2, 3, 4],
    ),
    (
        "a.gml",
        'Creator "me"\ngraph\n[\n directed 1\n edge [ source 1 target 2 graphics [ w 1 ] ]\n'
        + "".join(f' node [ id {v} label "&#233;{v}" ]\n' for v in (1, 2, 3, 4))
        + " edge [ source 1 target 3 ] edge [ source 2 target 3 ] edge [ source 4 target 3 ]\n]\n",
        ["é1", "é2", "é3", "é4"],
    ),
    (
        "a.graphml",
        '<?xml version="1.0"?>\n<graphml><key id="w" attr.name="weight"/><graph>\n'
        + "".join(f'<node id="{v}"/>\n' for v in ("a", "b", "c", "&lt;"))
        + '<edge source="a" target="b"><data key="w"><node/></data></edge>\n'
        + '<edge source="a" target="c"/><edge source="b" target="c"/>\n'
        + '<edge source="c" target="&lt;"/></graph></graphml>\n',
        [*"abc<"],
    ),
    (
        "a.net",
        '*Network x\n*Vertices 4\n1 "A a" 0.1\n2 b\n3 c\n4 d\n*Arcs :1 "r"\n1 2 1.0\n'
        "*Edgeslist\n3 1 2 4\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
        ["A a", "b", "c", "d"],
    ),
    ("a.tgf", "1 A a\n2 b\n3 c\n4 d\n#\n1 2 x\n1 3\n2 3\n3 4\n", ["A a", *"bcd"]),
    ("a.sif", "a pp b c\nb pd c\nc pp d\n", [*"abcd"]),
    ("a.txt", '"A a" -> b\n"A a" -> c\nb -- c -- d;\n', ["A a", *"bcd"]),
    ("a.lp", "% paw\nnode(1..4).\nedge(1,2). edge(1, 3).\nedge(2,3).\nedge(3,4).\n", [*"1234"]),
    ("a.txt", "[('a', 'b'), ('a', 'c'),\n ('b', 'c'), ('c', 'd')]\n", [*"abcd"]),
    ("a.adjlist", "#-\na 2\nb {}\nc {}\nb 1\nc {'w': 1}\nc 1\nd {}\nd 0\n", [*"abcd"]),
    ("a.net", "*Vertices 4\n*Matrix\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", [1, 2, 3, 4]),
]
COSTS = 'Runs\nSeries;n;Cost;Timed out\na;10;0,5;false\n"a;b";11;1.234,5;TRUE\n'
RESULT = '{"vertices": 2, "lower": 2, "partition": [[0], [1]]}\n'

# Every way into a parser: each format by name, recognition, cost tables and results.
PARSERS = [*FORMATS, None, "costs", "results"]


def source(content, name="test"):
    return Source(name, io.BytesIO(content.encode() if isinstance(content, str) else content))


def graphs(content, name="test", file_format=None):
    return list(
        source_graphs(source(content, name), file_format and find_format(file_format), False)
    )


def one_graph(content, name="test", file_format=None):
    (graph,) = graphs(content, name, file_format)
    return graph


def costs(content, **columns):
    return source_costs(source(content), columns)


def runs(content, **columns):
    """The series as text such as `a: 10=58 12>130`, where `>` marks a run that was cut off."""
    return "; ".join(
        f"{name}: " + " ".join(f"{r.n}{'>' if r.timed_out else '='}{r.cost:g}" for r in one.rows)
        for name, one in costs(content, **columns).items()
    )


def named_edges(graph):
    """The edges as text such as `a-b b-c`, in order."""
    pairs = (sorted(str(graph.labels[v]) for v in edge) for edge in graph.edges())
    return " ".join(sorted(map("-".join, pairs)))


def parse_or_refuse(content, parser, name="test"):
    """Anything but a result or an InputError is a defect."""
    try:
        if parser == "costs":
            return list(costs(content).values())
        if parser == "results":
            return list(source_results(source(content)))
        found = graphs(content, name, parser)
    except InputError as error:
        return error
    for graph in found:
        assert len(set(graph.labels)) == graph.n
    return found
