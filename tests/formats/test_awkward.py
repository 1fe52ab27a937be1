"""Small files of kinds that are easily misread, through the commands."""

import json

import pytest
from samples import named_edges

from domatic.formats.graphs import read_graphs


@pytest.fixture
def fits(cli, data):
    def fit(file):
        ended = cli("fit", data / "awkward" / file, "--json")
        assert ended.status == 0, ended.err
        return list(map(json.loads, ended.out.splitlines())), ended.err

    return fit


@pytest.mark.parametrize(
    ("file", "bases", "instances", "censored", "note"),
    [
        ("status-timeout.csv", [1.5], 8, 3, "3 runs did not finish"),
        ("cell-timeout.csv", [1.5], 6, 1, "cut off at the largest finished cost"),
        ("solver-column.csv", [1.6, 1.2], 5, 0, "each value of 'solver' is a series"),
        ("wide.csv", [1.5, 1.2], 5, 0, "took 'alpha' and 'beta' for costs"),
        ("hyperfine-two-commands.csv", [1.6, 1.2], 5, 0, ""),
        ("hyperfine-reference.csv", [1.5], 5, 0, "without a size: './ref'"),
        ("pretty.json", [1.5], 4, 0, ""),
        ("gbench-aggregates.csv", [1.5], 10, 0, ""),
        ("gbench-bigo.csv", [1.5], 5, 0, ""),
        ("gbench-size-in-name.csv", [1.5], 5, 0, "the size from the name"),
        ("unit-column.csv", [1.5], 8, 0, "the unit under 'unit'"),
        ("cell-units.csv", [1.5], 5, 0, ""),
        ("cell-elapsed.csv", [1.5], 4, 0, ""),
        ("markdown.md", [1.5], 5, 0, ""),
        ("r-write-table-costs.txt", [1.5], 5, 0, ""),
        ("book.xlsx", [1.5], 48, 0, ""),
        ("thousands-point.csv", [1.5], 8, 0, "the point groups thousands"),
        ("benchexec-two-runsets.csv", [1.5, 1.5], 5, 0, ""),
        ("esa.csv", [1.5], 15, 0, "for runs of one series"),
        ("gnu-time-exit10.csv", [1.5], 4, 0, ""),
    ],
)
def test_cost_tables(fits, file, bases, instances, censored, note):
    found, notes = fits(file)
    assert [fit["base"] for fit in found] == pytest.approx(bases, abs=0.03)
    assert {(fit["instances"], fit["censored"]) for fit in found} == {(instances, censored)}
    assert note in notes


def test_large_sizes(fits, cli, data):
    assert fits("thousands-point-n.csv")[0][0]["sizes"] == list(range(1000, 7000, 1000))
    assert "1.000003" in cli("fit", data / "awkward/large-n.csv").out
    assert fits("large-n.csv")[0][0]["base"] == pytest.approx(2 ** (1 / 200_000), abs=1e-9)


@pytest.mark.parametrize(
    ("file", "cause"),
    [("unquoted-decimal-comma.csv", "4 cells, and the header 3"), ("runs.arff", "ARFF")],
)
def test_refused_tables(cli, data, file, cause):
    ended = cli("fit", data / "awkward" / file)
    assert ended.status == 2
    assert cause in ended.err


@pytest.mark.parametrize(
    ("file", "edges", "note"),
    [
        ("pajek-date.net", "1-2", ""),
        ("snap-count.txt", "1-2 1-3 2-3", "declares 4 edges, and there are 3 edges and 2 loops"),
        ("pandas-default-index.csv", "1-2 1-3 2-3", "for a header"),
        ("pandas-default-header.csv", "0-1 1-2 1-3 2-3", "the header that pandas writes; if so,"),
        ("r-write-table-edges.txt", "1-2 1-3 2-3", "the names of the rows"),
        ("arrows.txt", "1-2 1-3 2-3", "dropped directions"),
        ("multiline.adjlist", "0-1 0-5 1-2 2-3 3-4 4-5", ""),
        ("trivial.tgf", "a-b a-c b-c", ""),
        ("facts.lp", "1-2 1-3 2-3", ""),
        ("triangle.sif", "a-b a-c b-c", ""),
    ],
)
def test_graphs(data, file, edges, note, capsys):
    (graph,) = read_graphs(str(data / "awkward" / file))
    assert named_edges(graph) == edges
    assert graph.min_degree > 0
    assert note in capsys.readouterr().err


def test_counts_beyond_a_float_give_their_exact_base(cli):
    table = "n,cost\n" + "".join(f"{n},{3**n + 2**n + 1}\n" for n in range(700, 712))
    fit = json.loads(cli("fit", "-", "--json", stdin=table).out)
    assert fit["exact"]
    assert fit["base"] == pytest.approx(3, abs=1e-9)


def test_compare_and_report_take_a_tools_files(cli, data, tmp_path):
    old = data / "tools/pytest.csv"
    assert cli("compare", old, data / "tools/pytest.json").status == 0
    slower = json.loads((data / "tools/pytest.json").read_text())
    for benchmark in slower["benchmarks"]:
        benchmark["stats"]["median"] *= 1.5 ** (benchmark["params"] or {}).get("n", 0)
    (tmp_path / "new.json").write_text(json.dumps(slower))
    assert cli("compare", old, tmp_path / "new.json").status == 1
    assert cli("report", data / "tools/hyperfine.json", "--out", tmp_path / "out").status == 0
    assert "./grow 1.6 {n}" in (tmp_path / "out/report.html").read_text()


@pytest.mark.parametrize(("last", "status"), [("1.478 s", 0), ("TIMEOUT", 1), ("failed", 1)])
def test_compare_converts_units_and_sees_a_size_that_is_lost(cli, tmp_path, last, status):
    old, new = tmp_path / "old.csv", tmp_path / "new.csv"
    old.write_text("n,time (ms)\n8,26\n10,58\n12,130\n14,292\n16,657\n18,1478\n")
    new.write_text(f"n,time (s)\n8,0.026\n10,0.058\n12,0.13\n14,0.292\n16,0.657\n18,{last}\n")
    assert cli("compare", old, new).status == status


@pytest.mark.parametrize("stem", ["compare", "compare-12"])
def test_a_hundredfold_slowdown_at_the_largest_sizes_is_a_regression(cli, data, stem):
    old, new = (data / f"awkward/{stem}-{side}.csv" for side in ("old", "new"))
    assert cli("compare", old, new).status == 1
    assert cli("compare", old, old).status == 0
