"""Edge lists and matrices, where the layout has to be worked out."""

import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import named_edges, one_graph

from domatic.errors import InputError
from domatic.formats.graphs import edge_list, numbering
from domatic.formats.text import read_text


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("a,b\nb,c\n", "a-b b-c"),
        ("a,b\nc,d\nd,e\n", "a-b c-d d-e"),
        ("s1,s2\ns3,s4\n", "s1-s2 s3-s4"),
        ("u v\nv w\n", "u-v v-w"),
        ("source a\na target\n", "a-source a-target"),
        ("u,v\n1,2\n2,3\n", "1-2 2-3"),
        ("person,friend\n1,2\n2,3\n", "1-2 2-3"),
        ("person,friend,years\nAnn,Bob,3\n", "Ann-Bob"),
        ("Gene1\tGene2\nTP53\tMDM2\n", "MDM2-TP53"),
        ("Node A;Node B\nx;y\n", "x-y"),
        ("TARGET , Source\nx , y\n", "x-y"),
        (",source,target\n0,x,y\n1,y,z\n", "x-y y-z"),
        ("#,from,to\n1,x,y\n", "x-y"),
        ("source,target\nx,y\nsource,target\ny,z\n", "x-y y-z"),
        ("Exported,today\nBy,me\n\nfrom;to;km\nx;y;1,5\ny;z;2,5\n", "x-y y-z"),
        ("Links of hall B\n1 2\n2 3\n", "1-2 2-3"),
        ("Edges\n1 2\n2 3\n", "1-2 2-3"),
        ("Edge\n1 2\n2 3\n", "1-2 2-3"),
        ("Hall B\nx,y\ny,z\n", "x-y y-z"),
        ("Ann Lee,Bob Ray\nBob Ray,Cy\n", "Ann Lee-Bob Ray Bob Ray-Cy"),
        ("Room 1\tRoom 2\nRoom 2\tHall\n", "Hall-Room 2 Room 1-Room 2"),
        ("1\t2\n2 3\n3\t\t4\n", "1-2 2-3 3-4"),
        ("1 2\t0.5\n2 3\t1\n", "1-2 2-3"),
        ("0,0 0,1\n0,1 1,1\n", "0,0-0,1 0,1-1,1"),
        ("a|b\nb|c\n", "a-b b-c"),
        ('"a" , "b" \n"b" , "5"" disk"\n', '5" disk-b a-b'),
        ('a,b,"two\nlines"\nb,c,x\n', "a-b b-c"),
        ("C# F#\nF# C\n", "C#-F# C-F#"),
        ("a,b\n#b,c\n# note, with a comma\nb,d\n", "a-b b-d"),
        ("1 2 0.5\n2 3\n", "1-2 2-3"),
        ("1 2 5\n2 3 4\n3 1 7\n", "1-2 1-3 2-3"),
        ("p q\nq r\ne p\n", "e-p p-q q-r"),
        ("c d\nd e\n", "c-d d-e"),
        ("graph node\nnode edge\n", "edge-node graph-node"),
        ("1 -1\n-1 99999999999999999999\n", "-1-1 -1-99999999999999999999"),
        ("1 0\n\n", "0-1"),
        ("0,1,1\n", "0-1"),
        ("Ann;Bob;1\nCy;Dan;2\n", "Ann-Bob Cy-Dan"),
        ("0 1\n1 2\n", "0-1 1-2"),
        ("0 1 1\n1 2 1\n2 0 1\n", "0-1 0-2 1-2"),
        ("011\n100\n100\n", "0-1 0-2"),
        ("3\n0 1 1\n1 0 0\n1 0 0\n", "0-1 0-2"),
        ("Distances in km here\n0;1,5;0\n1,5;0;2\n0;2;0\n", "0-1 1-2"),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "a-b b-c"),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1 1-2"),
        (",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "0-1 1-2"),
        ('"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 1\n"c" 0 1 0\n', "a-b b-c"),
        ("\ta\tb\tc\na\t0\t1\t0\nb\t1\t0\t1\nc\t0\t1\t0\n", "a-b b-c"),
        ("name,c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n", "a-b b-c"),
        (",A,B,C\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "a-b b-c"),
        ("a 0 1 0\nb 1 0 1\nc 0 1 0\n", "a-b b-c"),
        ("0 1 3\n1 0 2\n2 1 3\n3 2 0\n", "0-1 0-3 1-2 2-3"),
    ],
)
def test_layouts(text, edges):
    graph = one_graph(text)
    assert named_edges(graph) == edges
    assert graph.min_degree > 0


@pytest.mark.parametrize(
    ("text", "cause", "as_edges"),
    [
        ("person,friend\nAnn,Bob\nBob,Cy\n", "a header or an edge", "Ann-Bob Bob-Cy friend-person"),
        ("0,1\na,b\nb,c\n", "a header or an edge", "0-1 a-b b-c"),
        ("4 2\n1 2\n2 3\n", "4 vertices and 2 edges", "1-2 2-3 2-4"),
        ("0 1 2\n3 4\n", "a weight or one more neighbour", "0-1 3-4"),
        ("a,b,c\nb,c\n", "a weight or one more neighbour", "a-b b-c"),
        ("New York Boston\n", "names with spaces", "New-York"),
        ("go to\nfrom to\nto be\n", "looks like a header", "be-to from-to go-to"),
        ("0 1 5\n2 0 1\n3 4 0\n", "a matrix or a list", "0-1 0-2 3-4"),
        ("1 2 3\n2 3 4\n3 4 5\n", "a matrix or a list", "1-2 2-3 3-4"),
        ("a,#b\n#b,c\n", "a comment or an edge", "#b-a"),
    ],
)
def test_a_toss_up_is_refused_until_the_format_is_given(text, cause, as_edges):
    with pytest.raises(InputError, match=cause):
        one_graph(text)
    assert named_edges(one_graph(text, file_format="edgelist")) == as_edges


@pytest.mark.parametrize(
    ("text", "name", "note"),
    [
        ("a,b\n1,2\n2,3\n", "x", "line 1: took this for a header"),
        ("Ann Bob\nCy Dan\nDan Eve\n", "x", "took 'Ann' and 'Bob' for an edge"),
        ("Ann,Bob\nann,Bob\n", "x", "'Ann' and 'ann' count as two vertices"),
        ("1,2.0\n2,1\n", "x", "'2.0' and '2' count as two vertices"),
        ("1 2\n2 3\n3 n/a\n", "x", "'n/a' counts as one of the vertices"),
        ("a b\n#tag b\n", "x", "line 2: took this for a comment"),
        ("1 2\n2 3\n", "x.gr", "read as an edge list, though its ending suggests pace"),
    ],
)
def test_a_guess_is_announced(text, name, note, capsys):
    one_graph(text, name)
    assert note in capsys.readouterr().err


@given(
    st.sampled_from(
        [
            ["0", "1", "2", "3"],
            ["5", "70", "9000000000"],
            ["7", "007", "NA", "é"],
            ["a-long-name-1", "a-long-name-2", "b"],
        ]
    ).flatmap(
        lambda names: st.lists(st.tuples(*[st.sampled_from(names)] * 2), min_size=1, max_size=9)
    ),
    st.sampled_from([" ", "\t", ",", ";", "  "]),
    st.sampled_from([[], ["1.5"], ["2", "-3e4"], ["{}"], ["{'a': 1, 'b': 2}"]]),
)
def test_bulk_reading_agrees_with_reading_row_by_row(edges, separator, tail):
    text = "".join(separator.join([*edge, *tail]) + "\n" for edge in edges)
    quick = one_graph(text, file_format="edgelist")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(edge_list, "_in_bulk", lambda *_: None)
        slow = one_graph(text, file_format="edgelist")
    assert (quick.labels, quick.digest()) == (slow.labels, slow.digest())
    assert named_edges(quick).split() == sorted(
        {"-".join(sorted(e)) for e in edges if e[0] != e[1]}
    )


@pytest.mark.parametrize("prefix", ["", "v"])
@pytest.mark.parametrize("last", ["", "# the end\n"])
def test_a_list_longer_than_one_block(prefix, last):
    graph = one_graph("".join(f"{prefix}{v} {prefix}{v + 1}\r\n" for v in range(100_000)) + last)
    assert (graph.n, graph.edge_count, graph.max_degree) == (100_001, 100_000, 2)


def test_names_that_share_a_hash_stay_apart(monkeypatch):
    monkeypatch.setattr(numbering, "_MIXER", 0)
    assert one_graph("aaaaaaaa1 bbbbbbbb1\n").labels == ["aaaaaaaa1", "bbbbbbbb1"]


def test_accents_are_one_name_however_they_are_stored():
    decomposed = unicodedata.normalize("NFD", "Zoé").encode()
    graph = one_graph("Zoé a\n".encode() + decomposed + b" b\nZo\xe9 c\n")
    assert named_edges(graph) == "Zoé-a Zoé-b Zoé-c"


def test_code_pages(tmp_path, monkeypatch, capsys):
    path = tmp_path / "study.toml"
    path.write_bytes("# a\r\n# Жук\r\n".encode("cp1251"))
    assert read_text(path) == "# a\n# Æóê\n"
    assert "study.toml, line 2: not UTF-8" in capsys.readouterr().err
    monkeypatch.setenv("DOMATIC_ENCODING", "cp1251")
    assert read_text(path) == "# a\n# Жук\n"
    monkeypatch.setenv("DOMATIC_ENCODING", "cp9999")
    with pytest.raises(InputError, match="'cp9999' is not a known encoding"):
        read_text(path)


def test_xml_may_declare_its_code_page():
    text = '<?xml version="1.0" encoding="windows-1251"?>'
    text += '<graphml><graph><node id="Ж"/></graph></graphml>'
    assert one_graph(text.encode("cp1251")).labels == ("Ж",)
