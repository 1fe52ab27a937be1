"""What hyperfine, pytest-benchmark, Google Benchmark and asv write."""

import json
import random
import shutil
from pathlib import Path

import pytest
from samples import costs, runs

from domatic.errors import InputError
from domatic.formats.costs.reading import read_costs

TOOLS = Path(__file__).parents[2] / "data/tools"
GOOGLE = {"BM_Alpha": 1.6, "BM_Beta/k:3/n:{n}": 1.2, "BM_Fib": 1.7}
HYPERFINE = {"./grow 1.6 {n}": 1.6, "./grow 1.3 {n}": 1.25}
PYTEST = {"test_solve[fib-{n}]": 1.6, "test_solve[subsets-{n}]": 2}
ASV = {
    "b.Fib.time_fib": 1.6,
    "b.Search.track_nodes({n}, alpha)": 1.6,
    "b.Search.track_nodes({n}, beta)": 1.2,
}
FILES = {
    "google.json": GOOGLE,
    "google.csv": GOOGLE,
    "google-aggregates.json": {"BM_Alpha": 1.6},
    "hyperfine.json": HYPERFINE,
    "hyperfine.csv": HYPERFINE,
    "hyperfine.md": HYPERFINE,
    "hyperfine.org": HYPERFINE,
    "pytest.json": PYTEST,
    "pytest.csv": PYTEST,
    "asv/box/result.json": ASV,
}


def slopes(found):
    ends = {name: (series.rows[0], series.rows[-1]) for name, series in found.items()}
    return {name: (b.cost / a.cost) ** (1 / (b.n - a.n)) for name, (a, b) in ends.items()}


@pytest.mark.parametrize("file", FILES)
def test_each_benchmark_is_a_series(file):
    assert slopes(read_costs(str(TOOLS / file))) == pytest.approx(FILES[file], abs=0.07)


@pytest.mark.parametrize("file", ["google.json", "google.csv"])
def test_aggregates_are_no_runs_and_times_are_seconds(file, capsys):
    found = read_costs(str(TOOLS / file))
    for name, expected in (
        ("BM_Alpha", [1e-6 * 1.6**n for n in range(10, 20, 2) for _ in range(2)]),
        ("BM_Beta/k:3/n:{n}", [3e-3 * 1.2**n for n in range(10, 20, 2)]),
    ):
        assert [row.cost for row in found[name].rows] == pytest.approx(expected, rel=1e-5)
    assert "2 benchmarks without a size: 'BM_Broken/10', 'BM_Setup'" in capsys.readouterr().err


def test_another_statistic_or_a_counter_can_be_the_cost():
    counted = read_costs(str(TOOLS / "google.json"), {"cost": "nodes"})["BM_Alpha"]
    assert (counted.unit, counted.rows[0].cost) == ("nodes", 29)
    least = read_costs(str(TOOLS / "pytest.json"), {"cost": "min"})["test_solve[fib-{n}]"]
    assert (least.unit, least.rows[0].cost) == ("seconds", pytest.approx(4.799e-6))
    with pytest.raises(InputError, match="--column cost=cpu_time"):
        read_costs(str(TOOLS / "google.json"), {"cost": "cpu_tim"})


def test_hyperfine_repeats_one_instance_and_tells_time_outs_by_the_exit_code():
    rows = read_costs(str(TOOLS / "hyperfine-timeout.json"))["slow"].rows
    assert [row.timed_out for row in rows] == [False] * 4 + [True] * 6
    assert len({row.instance for row in rows}) == 5


def test_asv_without_its_list_of_benchmarks(tmp_path):
    found = read_costs(str(shutil.copy(TOOLS / "asv/box/result.json", tmp_path)))
    assert slopes(found) == pytest.approx(ASV, abs=0.02)
    assert found["b.Fib.time_fib"].unfinished == {60}


def test_the_first_format_of_asv():
    results = {"a.time_x": {"params": [["4", "6"]], "result": [1, 2]}, "a.time_y": 0.5}
    assert runs(json.dumps({"commit_hash": "a", "results": results})) == "a.time_x: 4=1 6=2"


def test_a_benchmark_that_reports_an_error_is_no_run():
    header = "name,iterations,real_time,cpu_time,time_unit,error_occurred,error_message\n"
    rows = 'B/4,1,2,2,s,,\nB/6,1,3,3,s,,\nB/8,,,,,true,"bad"\nB/10,,,,,true,"timed out"\n'
    assert runs(header + rows) == "B: 4=2 6=3 10>3"


def test_files_that_were_joined():
    parts = ({"results": [{"command": f"./a {n}", "mean": n / 2}]} for n in (4, 6))
    assert runs("\n".join(map(json.dumps, parts))) == "./a {n}: 4=2 6=3"


def named(*patterns, **values):
    """pytest-benchmark's JSON for the sizes 10 to 16. `values` makes parameters from a size."""
    benchmarks = [
        {
            "name": pattern.format(n=n, m=2 * n, i=i, word=["tiny", "small", "big", "huge"][i]),
            "params": {key: value(n, pattern) for key, value in values.items()},
            "stats": {"median": 1.5**n},
        }
        for pattern in patterns
        for i, n in enumerate(range(10, 18, 2))
    ]
    return json.dumps({"benchmarks": benchmarks})


def size(n, _):
    return n


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (named("t[{n}]", "u[{n}]"), ["t", "u"]),
        (named("t[10-{n}]", "t[12-{n}]"), ["t[10-{n}]", "t[12-{n}]"]),
        (named("dp2 g{n}.col", "dp3 g{n}.col"), ["dp2 g{n}.col", "dp3 g{n}.col"]),
        (named("t[n={n}-m={m}]"), ["t[n={n}-m=*]"]),
        (named("t[{n}x{n}]"), ["t[{n}x{n}]"]),
        (named("t[{m}-{n}]", size=size), ["t[*-{n}]"]),
        (named("t[graph{i}-{n}]"), ["t[graph*-{n}]"]),
        (named("t[{word}]", n=size), ["t"]),
        (named("t[{n}]", queens=size), ["t"]),
        (named("a.py::t[{n}]", "b.py::t[{n}]"), ["a.py::t", "b.py::t"]),
        (named(*(f"t[{seed}-{{n}}]" for seed in range(5))), [f"t[{s}-{{n}}]" for s in range(5)]),
        (named("t[1-{n}]", "t[2-{n}]", n=size, seed=lambda _, name: name[2]), ["t[*-{n}]"]),
        (named("t[a-{word}]", "t[b-{word}]", n=size, by=lambda _, t: t[2]), ["t, by=a", "t, by=b"]),
    ],
    ids=range(13),
)
def test_the_size_comes_from_a_parameter_or_the_name(text, names):
    found = costs(text)
    assert list(found) == names
    assert slopes(found) == pytest.approx(dict.fromkeys(names, 1.5))


def test_two_numbers_that_could_be_the_size():
    text = named("t[{n}-{m}]")
    with pytest.raises(InputError, match=r"--column n=arg1 \(10, 12, 14, ...\) or --column n=arg2"):
        costs(text)
    assert [row.n for row in costs(text, n="arg2")["t[*-{n}]"].rows] == [20, 24, 28, 32]


@pytest.mark.parametrize("text", [named("t[graph{i}]"), named("t[{n}]", threads=size)], ids="ab")
def test_a_case_number_or_a_count_of_threads_is_no_size(text):
    with pytest.raises(InputError, match="no benchmark has a size"):
        costs(text)


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("google.txt", "Google Benchmark's console output"),
        ("hyperfine.txt", "hyperfine's console output"),
        ("pytest.txt", "pytest-benchmark's console output"),
        ("asv/benchmarks.json", "asv's list of benchmarks"),
    ],
)
def test_their_other_files_are_refused_by_name(file, cause):
    with pytest.raises(InputError, match=cause):
        read_costs(str(TOOLS / file))


@pytest.mark.parametrize("depth", [101, 10**6])
def test_json_keeps_to_the_limit_of_nesting(depth):
    with pytest.raises(InputError, match="nests past the limit of 100"):
        costs('{"results":' + "[" * depth + "]" * depth + "}")
    assert runs(json.dumps([{"n": 1, "cost": 2, "note": '"[' * 200}])) == "cost: 1=2"


def with_one_value_changed(value, chance):
    if isinstance(value, dict | list) and value and chance.random() < 0.9:
        key = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
        changed = value.copy()
        changed[key] = with_one_value_changed(value[key], chance)
        return changed
    return chance.choice([None, True, -1, 10**400, float("nan"), "", "\ud800", [], [[]], {}])


@pytest.mark.parametrize("file", [file for file in FILES if file.endswith(".json")])
def test_json_with_a_wrong_value_gives_a_result_or_our_own_error(file):
    chance, document, refused = random.Random(file), json.loads((TOOLS / file).read_text()), set()
    for _ in range(60):
        try:
            refused.add(not costs(json.dumps(with_one_value_changed(document, chance))))
        except InputError:
            refused.add(True)
    assert refused == {True, False}
