"""Cost tables as people and their programs write them."""

import json
import random
from contextlib import suppress

import pytest
from samples import COSTS, costs, runs

from domatic.errors import InputError
from domatic.formats.costs.reading import read_costs
from domatic.formats.costs.series import CostRow

SIZES = range(10, 20, 2)


def table(header, row, groups=("",), sizes=SIZES):
    """`row` makes a line from a size and a group."""
    return "\n".join([header, *(row(n, group) for group in groups for n in sizes)]) + "\n"


def two_solvers(header, names=("alpha", "beta")):
    bases = dict(zip(names, (1.6, 1.2), strict=True))
    return table(header, lambda n, name: f"{name.format(n=n)},{n},{bases[name] ** n:.2f}", names)


def test_a_cost_table_from_a_spreadsheet(tmp_path):
    path = tmp_path / "costs.csv"
    path.write_bytes(COSTS.replace("\n", "\r\n").encode("utf-16"))
    assert {name: series.rows for name, series in read_costs(str(path)).items()} == {
        "a": [CostRow(10, 0.5, False, None)],
        "a;b": [CostRow(11, 1234.5, True, None)],
    }


@pytest.mark.parametrize(
    "text",
    [
        "n,cost\n10,0\n11,1234.5\n",
        "# n cost\n1.0e+01 0.0e+00\n1.1e+01 1.2345e+03\n",
        "Title, with a comma\n\nCOST\tN\tnote\n0\t10\t\n\t\t\n1 234,5\t11.0\tx\n",
        'n,cost,\n10,0,\nn,cost,\n11,"1,234.5",\n',
        "n   cost\n10  0,0\n11  1234,5\n",
        "x n cost y\na 10 0,0 b\na 11 1234,5 b\n",
        "n,cost\n10.000,0.000\n11.000,1234.500\n",
        "```csv\nn,cost\n-,-\n10,0\n11,\x1b[32m1234.5\x1b[0m\n```\n",
        "n,cost\n10,0,\n11,1234.5,\n",
        "n,cost\nn=10,<0.01\nn=11,~1234.5\nTotal,1234.5\n",
        '"n" "cost"\n"1" 10 0\n"7" 11 1234.5\n',
        '"","n","cost"\n"1",10,0\n"2",11,1234.5\n',
        " n    cost\n--  ------\n10       0\n11  1234.5\n",
        "# Results\n\nSee a | b.\n\nn | cost\n:-|--:\n10 | `0`\n**11** | **1,234.5**\n\nA, b.",
        "+--+--+\n| n | cost |\n+====+====+\n| 10 | 0 |\n+--+--+\n| 11 | 1234.5 |\n+--+--+\n",
        "┏━━┳━━┓\n┃ n ┃ cost ┃\n┡━━╇━━┩\n│ 10 │ 0 │\n│ 11 │ 1234.5 │\n└──┴──┘\n",
        " n  |  cost\n----+-------\n 10 |      0\n 11 | 1234.5\n(2 rows)\n",
        '[{"n": 10, "cost": 0}, {"n": 11, "cost": 1234.5}]',
        '{"n": 10, "cost": 0}\n{"n": 11, "cost": 1234.5, "more": {"a": []}}\n',
        '{"n": [10, 11], "cost": [0, 1234.5]}',
        '{"n": {"0": 10, "1": 11}, "cost": {"0": 0, "1": 1234.5}}',
        '{"columns": ["n", "cost"], "index": [0, 1], "data": [[10, 0], [11, 1234.5]]}',
        '{"host": "x", "runs": [{"n": 10, "cost": 0}, {"n": 11, "cost": 1234.5}]}',
    ],
)
def test_layouts_of_one_series(text):
    assert runs(text) == "cost: 10=0 11=1234.5"


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        ("58 ms", 0.058),
        ("58ms", 0.058),
        ("1.48 s", 1.48),
        ("1,48 sec", 1.48),
        ("7 µs", 7e-6),
        ("7μs", 7e-6),
        ("7 US", 7e-6),
        ("1 234.5 ns", 1.2345e-6),
        ("2 min", 120),
        ("1.5 hours", 5400),
        ("1m25s", 85),
        ("0m1.234s", 1.234),
        ("1h 2min 3s", 3723),
        ("1:25.22", 85.22),
        ("0:00.06elapsed", 0.06),
        ("1:02:03", 3723),
        ("1-00:00:05", 86405),
        ("0 days 00:01:25.220000", 85.22),
        ("1 day, 0:00:05", 86405),
        ("PT1M25S", 85),
        ("44.8±3μs", 44.8e-6),
        ("58 ms ± 3 ms", 0.058),
        ("1.2 s +/- 30 ms", 1.2),
    ],
)
def test_durations(cell, seconds):
    (series,) = costs(f"n;cost\n10;{cell}\n").values()
    assert (series.rows[0].cost, series.unit) == (pytest.approx(seconds), "seconds")


@pytest.mark.parametrize(
    ("cell", "limit"),
    [(word, 130) for word in ("TIMEOUT", "timed out", "T/O", "t.o.", "TLE", "DNF", "OOM", "memout")]
    + [(word, 130) for word in ("inf", "Infinity", "∞", "OUT OF MEMORY", ">1h", "killed")]
    + [(word, 150) for word in (">150", "> 150", "≥150", "150+", "TIMEOUT (150)", "150 (timeout)")],
)
def test_cells_of_runs_that_were_cut_off(cell, limit, capsys):
    assert runs(f"n,cost\n10,58\n12,130\n14,{cell}\n") == f"cost: 10=58 12=130 14>{limit}"
    assert ("at the largest finished cost" in capsys.readouterr().err) == (limit == 130)


@pytest.mark.parametrize(
    ("title", "finished", "cut_off"),
    [
        ("status", "SAT", "TIMEOUT"),
        ("Status", "ok", "TO"),
        ("result", "UNSAT", "UNKNOWN"),
        ("outcome", "finished", "time-limit"),
        ("status", "OPTIMAL", "TIME_LIMIT"),
        ("State", "COMPLETED", "OUT_OF_MEMORY"),
        ("Ergebnis", "sat", "indeterminate"),
        ("comment", "", "hit the time limit"),
        ("comment", "no timeout", "timed out"),
        ("remark", "", "killed after 1h"),
        ("res", "AC", "TLE"),
        ("status", "false(unreach-call)", "TIMEOUT"),
        ("status", "optimal", "feasible"),
        ("result", "SAT", "?"),
        ("capped", "False", "True"),
        ("timeout", "0", "1"),
        ("is_timeout", "False", "True"),
        ("censored", "no", "yes"),
        ("solved", "1", "0"),
        ("finished", "TRUE", "FALSE"),
        ("exit_code", "0", "124"),
        ("returncode", "0", "-9"),
        ("exit", "10", "0"),
        ("status", "20", "137"),
        ("timed_out", "", "TIMEOUT"),
        ("timeout", "300", "300"),
        ("time limit", "300", "300"),
    ],
)
def test_columns_that_mark_time_outs(title, finished, cut_off, capsys):
    text = f"n,cost,{title}\n10,58,{finished}\n12,130,{finished}\n14,300,{cut_off}\n"
    assert runs(text) == "cost: 10=58 12=130 14>300"
    assert title == "timed_out" or "--column timed_out=none" in capsys.readouterr().err
    assert runs(text, timed_out="none") == "cost: 10=58 12=130 14=300"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "n,cost,status\n10,5,ok\n12,0.1,crashed\n14,,timeout\n16,-1,timeout",
            "cost: 10=5 14>5 16>5",
        ),
        ("n,cost,limit\n10,5,60\n12,600,60\n", "cost: 10=5 12>60"),
        ("n,cost,timeout\n10,5000,60\n12,60010,60\n", "cost: 10=5000 12>60000"),
        ("n,time_ms,timeout\n10,5000,60000\n12,60000,60000\n", "time: 10=5 12>60"),
        ("n,time_ms,timeout\n10,5000,60\n12,60000,60\n", "time: 10=5 12>60"),
        ("n,cost,timeout\n10,5000,60\n12,60,60\n", "cost: 10=5000 12=60"),
        ("n,cost,result\n10,5,3\n12,7,4\n", "cost: 10=5 12=7"),
        ("n,cost,error\n10,5,0.3\n12,7,0.4\n", "cost: 10=5 12=7"),
        ("n,cost,exit\n10,5,1\n12,7,1\n", "cost: 10=5 12=7"),
        ("n,cost,file\n10,5,a.col\n12,7,timeout.col\n", "cost: 10=5 12=7"),
        ("n,cost\n10,5\nCommand terminated by signal 9\n12,7\n", "cost: 10=5 12>7"),
        ("n,cost,unit\n10,500,ms\n12,2,s\n14,1,min\n", "cost: 10=0.5 12=2 14=60"),
        ("n,cost,x\n10,500,ms\n12,2,s\n", "cost: 10=0.5 12=2"),
        ("n,cost,unit\n10,5,nodes\n12,7,nodes\n", "cost: 10=5 12=7"),
        ("n cost\n10 500 ms\n12 2 s\n14 > 60 s\n", "cost: 10=0.5 12=2 14>60"),
        ("n,cost\n10,58.2\n12,1:25\n", "cost: 10=58.2 12=85"),
        ("size,time_ms\n10,500\n12,2000\n", "time: 10=0.5 12=2"),
        ("Vertices;Time (min)\n10;1\n12;2\n", "Time: 10=60 12=120"),
        ("n,time\n,ms\n10,500\n12,2000\n", "time: 10=0.5 12=2"),
        ("n time (ms)\n10 500\n12 2000\n", "time: 10=0.5 12=2"),
        ("n,seed,m,seconds\n10,1,20,5\n12,2,24,7\n", "seconds: 10=5 12=7"),
        ("n,mean,median,sd,min,max\n10,6,5,1,4,9\n", "median: 10=5"),
        ("n,time,log_time,nodes/s,memory\n10,5,1.6,9,8\n", "time: 10=5"),
        ("n,real,user,sys\n10,0m5.0s,0m4.0s,0m0.1s\n", "real: 10=5"),
        ("n,time,nodes\n10,5,70\n", "time: 10=5; nodes: 10=70"),
        ("n,a,a sd,max-flow,speedup\n10,5,1,7,1.4\n", "a: 10=5; max-flow: 10=7"),
        ("n,a (ms),b (s)\n10,500,2\n", "a: 10=0.5; b: 10=2"),
        (
            "n,a,b\n10,5,7\n12,9,TIMEOUT\n14,11,-\n16,12,\n",
            "a: 10=5 12=9 14=11 16=12; b: 10=7 12>7",
        ),
        ("n,a_time,a_status,b_time,b_status\n10,5,ok,9,timeout\n", "a_time: 10=5; b_time: 10>9"),
        (",a,,b,\nn,time,status,time,status\n10,5,ok,9,timeout\n", "a: 10=5; b: 10>9"),
        ("n,run 1,run 2,mean\n10,5,7,6\n", "cost: 10=5 10=7"),
        ("solver,10,12,14\na,5,7,9\nb,1,2,TO\n", "a: 10=5 12=7 14=9; b: 10=1 12=2 14>2"),
        ("| n | 10 | 12 | 14 |\n|--|--|--|--|\n| cost | 5 | 7 | 9 |\n", "cost: 10=5 12=7 14=9"),
        ("## a\n|n|cost|\n|-|-|\n|10|5|\n## b\n|n|cost|\n|-|-|\n|10|7|\n", "a: 10=5; b: 10=7"),
        ("solver,n,cost\na,1,5\n,2,6\n,3,7\nb,1,1\n,2,2\n,3,3\n", "a: 1=5 2=6 3=7; b: 1=1 2=2 3=3"),
        ("    n  cost\n0  10     5\n1  12     7\n2  14     9\n", "cost: 10=5 12=7 14=9"),
        ("name,time\nsort/10,5\nsort/20,7\n", "sort: 10=5 20=7"),
    ],
)
def test_what_the_columns_mean(text, expected):
    assert runs(text) == expected


@pytest.mark.parametrize(
    ("header", "names", "expected"),
    [
        ("solver", ("alpha", "beta"), ["alpha", "beta"]),
        ("Algorithm", ("v1", "v2"), ["v1", "v2"]),
        ("name", ("alpha", "beta"), ["alpha", "beta"]),
        ("name", ("dp1", "dp2"), ["dp1", "dp2"]),
        ("command", ("./alpha {n}", "./beta {n}"), ["./alpha {n}", "./beta {n}"]),
    ],
)
def test_a_column_of_solvers_parts_the_series(header, names, expected, capsys):
    text = two_solvers(f"{header},n,cost", names)
    assert list(costs(text)) == expected
    assert "--column series=none" in capsys.readouterr().err
    assert list(costs(text, series="none")) == ["cost"]


@pytest.mark.parametrize(
    ("title", "names"),
    [("k", ("3", "4")), ("pruned", ("yes", "no")), ("graph", ("path{n}.col", "grid{n}.col"))],
)
def test_a_setting_that_changes_the_cost_is_refused_with_advice_that_works(title, names):
    text = two_solvers(f"{title},n,cost", names)
    with pytest.raises(InputError, match=f"--column series={title} to part them"):
        costs(text)
    assert [len(series.rows) for series in costs(text, series=title).values()] == [5, 5]


def test_groups_that_share_no_size():
    def text(other_base):
        return "n,cost,who\n" + "".join(
            f"{n},{(1.6, other_base)[n % 2] ** n:.0f},{'ab'[n % 2]}\n" for n in range(10, 20)
        )

    assert list(costs(text(1.6))) == ["cost"]
    with pytest.raises(InputError, match="--column series=who"):
        costs(text(1.2))


def test_several_columns_name_a_series():
    text = table("solver,k,n,cost", lambda n, g: f"{g[0]},{g[1]},{n},{g[1] ** n}", PAIRS)
    with pytest.raises(InputError, match=r"--column series=solver\+k "):
        costs(text)
    assert list(costs(text, series="solver+k")) == ["a, 2", "a, 3", "b, 2", "b, 3"]


PAIRS = [(solver, k) for solver in "ab" for k in (2, 3)]


def test_columns_that_do_not_change_the_cost_leave_it_pooled():
    """The test for that is statistical, so a rare refusal is to be expected."""
    chance, pooled = random.Random(1), 0
    for _ in range(100):
        text = table(
            "n,cost,Lauf,host,graph,solver",
            lambda n, i: f"{n},{1.5**n * chance.lognormvariate(0, n / 20)},{i},h{i % 2},g{n}_{i},a",
            range(chance.randint(2, 6)),
        )
        with suppress(InputError):
            pooled += list(costs(text)) == ["cost"]
    assert pooled >= 99


def test_an_outcome_that_goes_with_the_cost_is_pooled_with_a_note(capsys):
    chance = random.Random(2)

    def row(n, _):
        hard = chance.random() < 0.5
        return f"{n},{1.5**n * (9 if hard else 1)},{3 + hard},{'UNSAT' if hard else 'SAT'}"

    assert list(costs(table("n,cost,colours,status", row, range(9)))) == ["cost"]
    notes = capsys.readouterr().err
    assert "--column series=colours parts them" in notes
    assert "yes- and no-instances are pooled" in notes


def test_numbered_columns_are_series_if_their_costs_differ():
    assert list(costs(table("n,t1,t2", lambda n, _: f"{n},{2**n},{2**n + n % 3}"))) == ["cost"]
    assert list(costs(table("n,t1,t2", lambda n, _: f"{n},{2**n},{3**n}"))) == ["t1", "t2"]


def test_a_level_top_gets_a_warning():
    (series,) = costs(table("n,cost", lambda n, _: f"{n},{min(2**n, 9000)}")).values()
    assert "stay near 9000 from n = 14" in series.warnings[0]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1,234 0,125", [1.234, 0.125]),
        ("1,234 1,234,567", [1234, 1234567]),
        ("1.234 2,5", [1234, 2.5]),
        ("292 657 1,478 3,325", [292, 657, 1478, 3325]),
        ("292 657 1.478 3.325", [292, 657, 1478, 3325]),
        ("1 2 4.125 9.375", [1, 2, 4.125, 9.375]),
        ("1.478 3.325 60 60", [1.478, 3.325, 60, 60]),
        ("292ms 657ms 1.478s", [0.292, 0.657, 1.478]),
    ],
)
def test_other_cells_settle_a_mark(cells, expected):
    text = "n;cost\n" + "".join(f"{n};{cell}\n" for n, cell in enumerate(cells.split(), 1))
    assert [row.cost for row in costs(text)["cost"].rows] == expected


@pytest.mark.parametrize(
    "template",
    ["n,cost\n5,{}\n", "n;a;b\n5;{:,};0.5\n", "|n|cost|\n|-|-|\n|5|{}|\n", '[{{"n":5,"cost":{}}}]'],
)
@pytest.mark.parametrize("count", [2**53 + 1, 3**700])
def test_whole_numbers_keep_every_digit(template, count):
    cost = next(iter(costs(template.format(count)).values())).rows[0].cost
    assert (cost, type(cost)) == (count, int)


def test_columns_with_other_names():
    text = "Size,cost,Time (s),file,late\n10,7,0.5,a.g6,1\n"
    found = costs(text, n="size", cost="Time (s)", instance="file", timed_out="late")
    assert found["cost"].rows == [CostRow(10, 0.5, True, "a.g6")]
    assert runs("file,time\ng10.col,5\ng12.col,7\n", n="file") == "g{n}.col: 10=5 12=7"
    with pytest.raises(InputError, match="did you mean 'cost'"):
        read_costs("unread.csv", {"cots": "x"})


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("n,seed\n1,2\n", 1, "no column 'cost' among 'n', 'seed'; .*--column cost="),
        ("x,time\n1,2\n", 1, "no column 'n' among 'x', 'time'; .*--column n="),
        ("size,vertices,time\n1,2,3\n", 1, "--column n=size or --column n=vertices"),
        ("10,58\n12,130\n", 1, "the header is missing"),
        ("g10,10,58,59,60\ng12,12,130,131,132\n", 1, "the header is missing"),
        ("n,cost,cost\n1,2,3\n", 1, "two columns"),
        ("n,cost\n", 1, "no rows"),
        ("n,cost\n1,2\n2,-1\n", 3, "at least 0, not -1"),
        ("n,cost\n1,nan\n", 2, "cost is 'nan'; write TIMEOUT"),
        ("n,cost\n1,1e999\n", 2, "finite"),
        ("n,cost\n1,2\n\n2,\n", 4, "cost is empty"),
        ("n,cost\n1,#DIV/0!\n", 2, "'#DIV/0!' is not a number"),
        ("n,cost\n1,1_0\n", 2, "not a number"),
        ("n,cost\n1,5M\n", 2, "not a number"),
        ("n,cost\n1," + "9" * 5000, 2, "past the limit"),
        ("n" + ",a" * 1000 + "\n1" + ",2" * 1000, 1, "past the limit of 1,000 cells"),
        ("n,cost\n1.5,2\n", 2, "whole number"),
        ("n,cost\n1,2,5\n", 2, "3 cells, and the header 2"),
        ("n,cost\n1,2,5\n2,4,5\n3,8,5\n", 2, "3 cells, and the header 2"),
        ("n,cost\n1,2\nSegmentation fault\n", 3, "'Segmentation fault' has 1 cell"),
        ("n,cost,timed_out\n1,2,no\n2,3", 3, "cut short"),
        ("n,cost,timed_out\n1,2,60\n", 2, "true or false"),
        ("n,cost,status\n1,2,2\n2,3,9\n", 2, "'2' is not a known status.*timed_out=none"),
        ("n,cost,status\n1,2,SAT\n2,3,\n", 3, "'' is not a known status"),
        ("n,cost,solved\n1,2,10\n2,3,7\n", 2, "not a known status"),
        ("n,a,b,status\n1,2,3,ok\n2,3,4,timeout\n", 1, "whose runs did not finish"),
        ("n,cost\n1,58\n2,3 s\n", 3, "is in 'seconds', and the first of 'cost' has no unit"),
        ("n,cost,unit\n1,900,KB\n2,3,MB\n", 3, "is in 'MB'"),
        ("series,n,cost\na,1,2\n,2,3\n", 3, "series is empty"),
        ("series,n,cost\na,1,2\na,2,3\nTotal,3,5\n", 4, "a row of totals"),
        ("n;cost\n1;900\n2;1,234\n", 3, "could be 1234 or 1.234"),
        ("n;cost\n1.000;3\n2.000;5\n", 2, "could be 1000 or 1, since the point"),
        ("n;cost\n1;1.5\n2;2,5\n", 3, "another decimal mark"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_cost_tables(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        costs(text)
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("<html><table><tr><td>n</td></tr></table>", "HTML"),
        ('<?xml version="1.0"?>\n<result/>', "XML"),
        ("\\begin{tabular}{rr}\nn & cost \\\\\n10 & 58 \\\\\n\\end{tabular}\n", "LaTeX"),
        ("runs:\n  - n: 10\n    cost: 58\n", "YAML"),
        ('[study]\ntitle = "x"\n', "TOML"),
        ("BenchmarkFib/10-8   \t 300\t 58.1 ns/op\n", "go test"),
        ('[{"benchmark": "a", "primaryMetric": {}}]', "JMH"),
        ('{"benchmarks": [{"runs": []}], "version": "1.0"}', "pyperf"),
        ('{"Title": "x", "HostEnvironmentInfo": {}, "Benchmarks": []}', "BenchmarkDotNet"),
        ('{"a": "b"}', "JSON"),
        ('{"a": 1}', "JSON"),
        ("{}", "JSON"),
        ("[]", "JSON"),
        ("[1, 2]", "JSON"),
        ('{"results": [{"mean": 1', r"JSON \(it is cut short"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"SQLite format 3\0", "SQLite"),
        (b"\x80\x04\x95", "pickle"),
        (b"\xd0\xcf\x11\xe0\xa1", r"\.xls"),
    ],
)
def test_other_formats_are_refused_by_name(content, name):
    with pytest.raises(InputError, match=name):
        costs(content)


def test_a_tables_own_unit_has_a_key_of_its_own(cli):
    fit = json.loads(cli("fit", "-", "--json", stdin="n,cost\n1,2 ms\n2,4 ms\n3,1 s\n").out)
    assert (fit["unit"], fit["cost_unit"]) == ("cost", "seconds")
