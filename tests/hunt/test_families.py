import json
import shlex
from itertools import count
from random import Random

import pytest

from domatic.formats.graphs import graph6
from domatic.formats.pattern import JOINS, Pattern
from domatic.hunt import gauge
from domatic.hunt.gauge import Find
from domatic.hunt.growth import FamilyGauge
from domatic.hunt.joints import Joints, linked_shape_of, pattern_of
from domatic.hunt.quarry import Quarry
from domatic.hunt.shapes import Space

SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_octahedra_are_found_from_nothing(hunt, seed):
    found = hunt(
        "fgps", "--repeating", "-n", 7, "--objective", "count", "--rounds", 2, "--seed", seed
    )
    assert (found["base"], found["how"]) == (pytest.approx(15 ** (1 / 6)), "proved")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_fgps_does_more_than_list_them(hunt, seed):
    assert hunt("fgps", "--repeating", "-n", 8, "--rounds", 8, "--seed", seed)["base"] > 1.574


def test_the_printed_arguments_build_the_family(cli, hunt):
    found = hunt("lawler", "--repeating", "-n", 4, "--rounds", 1)
    built = cli("generate", *found["generate"], "--format", "graph6").out
    assert graph6.decode(built).digest() == Pattern.of(**found["parameters"]).graph(10).digest()
    assert shlex.split(found["command"])[2:] == found["generate"]
    assert found["base"] == pytest.approx(32 ** (1 / 4))
    assert found["command"] in cli("hunt", "lawler", "--repeating", "-n", 4, "--rounds", 1).out


@pytest.mark.slow
def test_a_chain_takes_degree_branch_to_its_bound(hunt):
    found = hunt("degree-branch", "--repeating", "-n", 3, "--max-degree", 3, "--rounds", 4)
    assert (found["base"], found["how"]) == (pytest.approx(12 ** (1 / 3)), "recurrence")


def test_the_sets_of_a_chain_have_their_published_base():
    paths = linked_shape_of(Pattern.of("@", "chain", "0-0"))
    measured = FamilyGauge(Quarry("fgps", "count", {}, Space(), "chain"))
    growth = measured.growth(Find(paths, 0, 0, None, 0), 10**8)
    assert (growth.base, growth.how) == (pytest.approx(1.4012684), "recurrence")


@pytest.mark.parametrize("join", JOINS)
def test_moves_give_patterns_that_survive_storage(join):
    cap = None if join == "hub" else 3
    moves, chance = Joints(Space(max_degree=cap), join, hub=2, dead_end=True), Random(1)
    linked, seen = moves.at_random(3, chance), set()
    for _ in range(200):
        linked = moves.changed(moves.resized(linked, chance.randint(2, 6), chance), chance)
        pattern = Pattern.of(**pattern_of(linked, join).parameters())
        assert linked_shape_of(pattern) == linked
        assert cap is None or pattern.graph(4).max_degree <= cap
        seen.add((pattern.order, bool(pattern.fixed and pattern.fixed.edge_count)))
    assert len(seen) > 2


def test_a_connected_family_keeps_its_limits(hunt):
    limits = ("--connected", "--max-degree", 3, "--exact-degree", "--join", "ring")
    found = hunt("brute-force", "--repeating", "-n", 2, "--rounds", 1, *limits)
    graph = Pattern.of(**found["parameters"]).graph(7)
    assert (graph.max_degree, len(list(graph.components()))) == (3, 1)
    assert found["base"] == pytest.approx(3)


def test_a_resumed_hunt_goes_the_way_of_an_unbroken_one(hunt, tmp_path, monkeypatch):
    arguments = ("fgps", "--repeating", "-n", 6, "--rounds", 2, "--state")
    whole = hunt(*arguments, tmp_path / "whole.json")

    def seconds_left(self, looks=count()):  # noqa: B008
        if next(looks) > 900 and self._deadline < float("inf"):
            raise gauge.OutOfTime

    with monkeypatch.context() as patch:
        patch.setattr(gauge.Gauge, "_seconds_left", seconds_left)
        assert hunt(*arguments, tmp_path / "cut.json", "--timeout", 999)["stopped"] == "time-limit"
    assert 0 < json.loads((tmp_path / "cut.json").read_text())["steps"] < 24
    assert hunt(*arguments, tmp_path / "cut.json") == whole
    states = [json.loads((tmp_path / name).read_text()) for name in ("whole.json", "cut.json")]
    assert states[0]["candidates"] == states[1]["candidates"]


def test_a_state_serves_only_its_own_kind_of_hunt_and_code(cli, hunt, tmp_path):
    arguments = ("fgps", "-n", 4, "--rounds", 1, "--state", path := tmp_path / "state.json")
    first = hunt(*arguments, "--repeating")
    state = json.loads(path.read_text())
    assert (state["format"], state["version"]) == ("domatic-family-hunt", 1)
    assert "a hunt with --repeating" in cli("hunt", *arguments).err
    state["candidates"][-1]["growth"]["base"] = 9
    path.write_text(json.dumps(state | {"kernels": "other"}))
    assert hunt(*arguments, "--repeating") == first
    path.write_text(json.dumps(state | {"finds": [{"pattern": {"part": "Bww"}}]}))
    assert "damaged" in cli("hunt", *arguments, "--repeating").err


@pytest.mark.parametrize("option", ["--scan", "--start"])
def test_given_graphs_are_tried_as_parts(hunt, option):
    rounds = ("--rounds", 1) if option == "--start" else ()
    arguments = ("fgps", "--repeating", "-n", 8, *rounds, option, "-")
    assert hunt(*arguments, stdin="Bw\nGF`jvG\nEznW\n")["graph6"] == "GF`jvG"


def test_no_time_is_an_outcome(hunt):
    found = hunt("fgps", "--repeating", "-n", 8, "--timeout", 0)
    assert (found["base"], found["generate"], found["stopped"]) == (None, None, "time-limit")
    assert found.keys() == hunt("fgps", "--repeating", "-n", 2, "--rounds", 1).keys()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("fgps --repeating", "most vertices of a part"),
        ("fgps -n 5 --join ring", "needs --repeating"),
        ("fgps -n 5 --repeating --join rign", "did you mean 'ring'"),
        ("fgps -n 5 --repeating --join hub --max-degree 3", "no maximum degree"),
        ("fgps -n 5 --repeating --join copies --connected", "not connected"),
        ("fgps -n 5 --repeating -o finds.g6", "writes no graphs"),
        ("fgps --repeating --scan - --join ring", "disjoint copies"),
        ("fgps -n 5 --repeating --objective sat", "no SAT step"),
        ("nae-sat -n 5 --objective sat", "needs --repeating"),
        ("nae-sat -n 5 --repeating --objective sat --max-degree 4", "degree of 8"),
    ],
)
def test_bad_hunts_are_refused(cli, arguments, message):
    ended = cli("hunt", *arguments.split())
    assert ended.status == 2
    assert message in ended.err
