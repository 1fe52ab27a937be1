"""Files that are damaged, contradict themselves or are too large."""

import gzip
import random
import subprocess
import sys

import pytest
from samples import COSTS, PARSERS, PAWS, RESULT, graphs, parse_or_refuse

from domatic.errors import InputError
from domatic.formats import limits
from domatic.formats.graphs import read_graphs

MARKET = "%%MatrixMarket matrix coordinate pattern general\n"
BOMB = '<!DOCTYPE g [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>\n<graphml><graph><node id="&b;"/>'


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a", "", ": it is empty"),
        ("a.g6", "A_\nD?\n", ", line 2: the graph6 line is cut short"),
        ("a", "A_?\n", ", line 1: the graph6 line is too long"),
        ("a", "A~\n", ", line 1: .* spare bits"),
        ("a.g6", "D? ?\n", ", line 1: ' ' cannot occur"),
        ("a", "~?\n", ", line 1: .* cut short"),
        ("a", ":~?@c_\n", ", line 1: .* cut short or damaged"),
        ("a", "&DI?AO?\n", ", line 1: digraph6"),
        ("a", ":An\n;a\n", ", line 2: incremental"),
        ("a", "p edge 4 4\ne 1 2\ne 2 3\n", ", line 1: .* 4 edges, but the file has 2; is it cut"),
        ("a", "p edge 4 1\ne 1 2\ne 2 3\n", ", line 1: .* 1 edge, but the file has 2"),
        ("a", "p edge 4 1\ne 0 2\n", ", line 2: vertex 0 is outside"),
        ("a", "p edge 4 2\ne 1 2\ne 2", ", line 3: expected the two ends"),
        ("a", "p edge 2 0\np edge 2 0\n", ", line 2: a second header"),
        ("a", "p edge -2 0\n", ", line 1: expected the number of vertices"),
        ("a", "p cnf 2 1\n1 2 0\n", ", line 1: .* a formula"),
        ("a", "e 1 2\ne 2 3\n", ", line 1: an edge comes before the header"),
        ("a", "# Nodes: 3 Edges: 3\n0 1\n1 2\n", ", line 1: .* 3 edges, but the file has 2"),
        ("a", "# Nodes: 4 Edges: 2\na b\nb c\n", ", line 1: .* 4 vertices, but the file has 3"),
        ("a", "% bip unweighted\n1 1\n1 2\n", ", line 1: `% bip`"),
        ("a", "1 2\n2 3\n3", ", line 3: expected the two ends"),
        ("a", "source,target\na,b\nb,\n", ", line 3: expected the two ends"),
        ("a", "source,target\nLee, Ann,Bob\n", ", line 2: the row has 3 cells"),
        ("a", "from\tto\n#REF!\t2\n2\t3\n", ", line 2: '#REF!' is a spreadsheet's error"),
        ("a", "target,weight\na,1\nb,2\n", ", line 1: which columns"),
        ("a", "source,target\n", ", line 1: no edges follow"),
        ("a", "source,target,length\nid,id,km\na,b,1\n", ", line 2: .* second line of the header"),
        ("a", "source target weight\na b 1\nNew York Boston\n", ", line 3: more than two words"),
        ("a", "id,person,friend\n1,a,b\n2,b,c\n", ", line 1: which columns"),
        ("a", 'a,b\nb,"c\nc,d\n', ", line 2: a quote is never closed"),
        ("a", "0 1 1 0\n1 0 1 0\n1 1 0 1\n", ", line 1: .* 4 columns but 3 rows"),
        ("a", "0 1 1\n1 0 1\n1 1", ", line 3: this row of the matrix has 2 cells"),
        ("a", "4\n0 1 1\n1 0 1\n1 1 0\n", ", line 1: this gives '4' vertices"),
        ("a", ",a,b,c\na,0,1,1\nb,1,0,1\n", ", line 1: .* 3 columns but 2 rows"),
        ("a", ",a,b,c\na,0,1,1\nb,1,,1\nc,1,1,0\n", ", line 3: expected a number"),
        ("a", ",x,y,z\na,0,1,1\nb,1,0,1\nc,1,1,0\n", ", line 1: column 'x' has no row"),
        ("a.graph", "3 3\n2 3\n1 3\n", ", line 1: .* 3 vertices, but the file has 2"),
        ("a.graph", "3 2\n2 3\n1\n2\n", ", line 2: vertex 1 lists 3, but 3 does not list 1"),
        ("a.graph", "2 1\n2\n1\n1\n", ", line 4: a row too many"),
        ("a.graph", "2 2\n2\n1\n", ", line 1: .* 2 edges, but the file has 1"),
        ("a.graph", "2 1 1\n2 5\n1\n", ", line 3: .* lacks a weight"),
        ("a", MARKET + "3 3 2\n1 2\n", ", line 2: .* 2 entries, but the file has 1"),
        ("a", MARKET + "3 4 1\n1 2\n", ", line 2: .* 3 by 4"),
        ("a.mtx", "3 3 1\n1 2\n", ", line 1: expected a banner"),
        ("a", "graph [\nnode [ id 1 ]\n", ", line 3: the file is cut short"),
        ("a", "graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", ", line 3: two nodes have the id"),
        ("a", "graph [\nedge [ source 1 target 2 ] ]", ", line 2: an edge ends at '1'"),
        ("a", "graph [\nnode [ id 1\nnode [ id 2 ] ] ]", ", line 3: a node holds another"),
        ("a", "graph [ ]\nnode [ id 1 ]", ", line 2: the node is outside"),
        ("a", '<graphml><graph>\n<node id="a"/>', ", line 2: the XML is cut short"),
        ("a", "<graphml><graph><hyperedge/></graph></graphml>", ", line 1: a <hyperedge>"),
        ("a", '<?xml version="1.0"?><gexf/>', ", line 1: this XML is not GraphML"),
        ("a", BOMB, ", line 1: XML entities are never expanded"),
        ("a", '<!DOCTYPE g SYSTEM "g.dtd"><graphml id="&b;"/>', ", line 1: XML entities"),
        ("a", '*Vertices 2\n1 "a"\n', ", line 1: .* cut short"),
        ("a", "*Vertices 2\n*Edges\n1 3\n", ", line 3: vertex 3 is outside"),
        ("a", "*Vertices 2\n*Egdes\n1 2\n", ", line 2: .* not a section"),
        ("a", '{"nodes": [], "links": []}', ": this looks like JSON"),
        ("a", "graph G {\na -- b\n}\n", ": this looks like Graphviz DOT"),
        ("a", b"PK\x03\x04....", ": this is not text"),
        ("a", b"1 2\n2 3\x00\n", ", line 2: .* NUL"),
        ("a", "1 2\n2 3\n".encode("utf-16")[:-1], ", line 2: the UTF-16 text is damaged"),
        ("a", gzip.compress(b"A_\n" * 9, mtime=0)[:-9], ": the gzip data is cut short"),
        ("a", "p edge 99999999999 1\n", ", line 1: .* vertices is past the limit"),
        ("a", "p edge 9 99999999999\n", ", line 1: .* edges is past the limit"),
        ("a", "# Nodes: 99999999999 Edges: 1\n1 2\n", ", line 1: .* past the limit"),
        ("a", ":~~~~~~~~\n", ", line 1: .* past the limit"),
        ("a", "~~~~~~~~\n", ", line 1: .* past the limit"),
        ("a.graph", "99999999999 1\n", ", line 1: .* past the limit"),
        ("a", "*Vertices 99999999999\n", ", line 1: .* past the limit"),
        ("a", MARKET + "9 9 99999999999\n", ", line 2: .* past the limit"),
        ("a", "graph [" + " a [" * 100, ", line 1: lists nest past the limit"),
        ("a", "<graphml>" + "<a>" * 100, ", line 1: elements nest past the limit"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_the_message_names_file_line_and_cause(name, content, message, tmp_path):
    path = tmp_path / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError, match=name + message):
        list(read_graphs(str(path)))


def test_missing_files_and_mistyped_formats(tmp_path):
    with pytest.raises(InputError, match=r"absent\.g6: No such file"):
        list(read_graphs(str(tmp_path / "absent.g6")))
    with pytest.raises(InputError, match="did you mean 'dimacs'"):
        list(read_graphs("-", "dimax"))


def test_limits_on_bytes_and_lines(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 3 * 2**20)
    monkeypatch.setattr(limits, "MAX_GRAPH_LINE", 2 * 2**20)
    monkeypatch.setattr(limits, "MAX_LINE", 2**20)
    for content, cause in (
        (b"1 2\n" * 2**20, "the text is past the limit of 3 MiB"),
        (gzip.compress(b"A_\n" * 2**21), "the unpacked size is past the limit of 3 MiB"),
        (b"A_\n" + b"?" * (2**21 + 1), "the line is past the limit of 2 MiB"),
        (b"1 2\n" + b"1" * (2**20 + 1), "the line is past the limit of 1 MiB"),
    ):
        with pytest.raises(InputError, match=cause):
            graphs(content)
    assert len(graphs((b"A_" + b" " * 2**19 + b"\n") * 8)) == 8  # a plain stream may go on for ever


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_a_gzip_bomb_is_refused_within_a_gigabyte(tmp_path):
    path = tmp_path / "bomb.gz"
    path.write_bytes(gzip.compress(b"1 2\n" * 2**22) * 200)
    command = ["sh", "-c", 'ulimit -v 1048576; exec "$@"', "sh", sys.executable, "-m", "domatic"]
    ended = subprocess.run([*command, "solve", path], capture_output=True, text=True, check=False)
    assert ended.returncode == 2
    assert "the unpacked size is past the limit" in ended.stderr


def test_an_endless_run_of_accents_does_not_hang():
    (graph,) = graphs("a b" + "\u0301\u0316" * 200_000)
    assert graph.edge_count == 1


def test_lines_that_could_start_a_gml_file_do_not_hang():
    (graph,) = graphs('a "b"\n' * 100)
    assert graph.edge_count == 1


def damaged(content, chance):
    data = bytearray(content)
    pieces = [
        *(bytes([byte]) for byte in b'\n\t ,;"#%[]<>*:~-019'),
        b"\xff",
        b"\xc2\xb2",
        b"9" * 30,
    ]
    for _ in range(chance.randint(1, 4)):
        start = chance.randint(0, len(data))
        end = start + chance.choice([0, 0, 1, 1, 3, 10, 1000])
        other = chance.randint(0, len(data))
        data[start:end] = chance.choice([b"", chance.choice(pieces), data[other : other + 12]])
    return bytes(data)


@pytest.mark.parametrize("parser", PARSERS)
def test_damaged_input_gives_a_result_or_our_own_error(parser):
    chance = random.Random(str(parser))
    samples = [(name, text) for name, text, _ in PAWS] + [("a.csv", COSTS), ("a.json", RESULT)]
    refusals = set()
    for name, text in samples:
        suits = not isinstance(parse_or_refuse(text, parser, name), InputError)
        for _ in range(60 if suits else 3):
            outcome = parse_or_refuse(damaged(text.encode(), chance), parser, name)
            refusals.add(isinstance(outcome, InputError))
    assert refusals == {True, False}
