"""`domatic bounds` against the printed values, and `domatic audit` against itself."""

import json
import random
from itertools import combinations

import networkx as nx
import pytest

from domatic.algorithms import table1
from domatic.analysis import audit_fgps, bounds
from domatic.analysis.audit import Audit
from domatic.analysis.formulas import doubled_nae, three_times_each
from domatic.analysis.recurrences import PAPER_WEIGHTS, branching_number, recurrences
from domatic.formats.graphs import graph6
from domatic.model.graph import Graph
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task


@pytest.fixture
def constants(cli):
    ended = cli("bounds", "--json")
    assert ended.status == 0
    return {facts["name"]: facts for facts in map(json.loads, ended.out.splitlines())}


def test_branching_numbers():
    assert branching_number([1, 1, 1]) == pytest.approx(3)
    assert branching_number([1, 2]) == pytest.approx((1 + 5**0.5) / 2)


def test_derived_constants_are_the_printed_ones(constants):
    for name, printed in {"fgps": 1.7697, "lawler": 2.8805}.items():
        assert 0.999 * printed < constants[name]["derived"] <= printed
    assert constants["fgps paper's weights"]["derived"] == pytest.approx(1.7697, abs=1e-4)
    assert round(constants["sat-hirsch"]["derived"], 3) == 1.239
    assert round(constants["nae-sat"]["derived"], 3) == 2.695
    for row in table1.ROWS:
        for degree, printed in zip(table1.DEGREES, row.printed, strict=True):
            derived = constants[f"{row.algorithm} D={degree}"]["derived"]
            assert derived == pytest.approx(float(printed), abs=1.0001e-4)
    quoted = {name for name, facts in constants.items() if facts["status"] == "quoted"}
    assert quoted == {"riege-rothe", "sat-yamamoto", "sat-lookahead"}


def test_the_weights_found_satisfy_every_recurrence(constants):
    for name in ("fgps", "lawler"):
        alpha, weights = constants[name]["alpha"], constants[name]["weights"]
        sums = [sum(alpha**-drop for drop in drops) for _, drops in recurrences(weights)]
        assert max(sums) == pytest.approx(1, abs=1e-9)


def test_the_audits_alpha_is_within_the_published_bound():
    assert audit_fgps.ALPHA ** (1 + PAPER_WEIGHTS[-1]) <= 1.7697


def test_a_constant_that_disagrees_fails_the_command(cli, monkeypatch):
    monkeypatch.setattr(bounds, "_YAMAMOTO", 1.24)
    ended = cli("bounds")
    assert ended.status == 1
    assert "nae-sat" in ended.err


def lines(graphs):
    return "".join(f"{graph6.encode(Graph.from_networkx(graph))}\n" for graph in graphs)


def pairs_only():
    """K4 with a vertex on each edge, and two more that cover those: rule 7 is reached."""
    graph = nx.empty_graph(12)
    for middle, ends in enumerate(combinations(range(4), 2), start=6):
        graph.add_edges_from((middle, v) for v in (*ends, 4 + middle % 2))
    return graph


GRAPHS = lines([pairs_only(), *(nx.gnp_random_graph(20, 0.2, seed=seed) for seed in range(10))])


def test_fgps_passes_with_every_rule_in_use(cli):
    ended = cli("audit", "fgps", "-", "--json", stdin=GRAPHS)
    facts = json.loads(ended.out)
    assert (ended.status, facts["misses"], facts["inputs"]) == (0, 0, 11)
    assert all(rule["checked"] for rule in facts["rules"])
    for number, rule in enumerate(facts["rules"][1:], start=1):
        vectors = [drops for which, drops in recurrences(PAPER_WEIGHTS) if which == number]
        worst = max(sum(audit_fgps.ALPHA**-drop for drop in drops) for drops in vectors)
        assert rule["share"] <= worst + 1e-9
        share = sum(audit_fgps.ALPHA**-drop for drop in rule["drops"])
        assert rule["share"] == pytest.approx(share, abs=1e-4)


@pytest.mark.parametrize("weakened", ["edges", "size-four"])
def test_a_weakened_rule_fails_the_audit_of_fgps(cli, weakened):
    ended = cli("audit", "fgps", "-", "--weaken", weakened, "--json", stdin=GRAPHS)
    assert ended.status == 1
    assert [rule["rule"] for rule in json.loads(ended.out)["rules"] if rule["misses"]] == [weakened]


def audit_formulas(solver, weaken=None):
    audit = Audit(Task(find_algorithm("nae-sat"), options={"sat": solver}), weaken)
    chance = random.Random(3)
    for _ in range(30):
        audit.add_formula(three_times_each(40, 0, True, chance))
        graph = Graph.from_networkx(nx.random_regular_graph(4, 40, seed=chance))
        audit.add_formula(doubled_nae(graph, chance))
    return audit


@pytest.mark.parametrize(("solver", "rule"), [("lookahead", "good-formula"), ("hirsch", "two-way")])
def test_sat_passes_until_a_rule_is_weakened(solver, rule):
    sound, weakened = audit_formulas(solver), audit_formulas(solver, rule)
    assert sound.misses == 0
    assert all(entry.checked for entry in sound.rules)
    assert weakened.rules[0].misses > 0
    again = Audit(Task(find_algorithm("nae-sat"), options={"sat": solver}), rule)
    again.add_formula(weakened.rules[0].tightest["clauses"])
    assert again.misses > 0


def test_the_audit_sees_every_branching_of_nae_sat(cli):
    graph = nx.random_regular_graph(4, 20, seed=1)
    task = Task(find_algorithm("nae-sat"), 3, options={"exhaustive": True})
    branchings = task.solve(Graph.from_networkx(graph)).counters["sat_branchings"]
    ended = cli("audit", "nae-sat", "-", stdin=lines([graph]))
    assert branchings > 0
    assert ended.out.endswith(f"graphs: 1; branchings: {branchings:,}; misses: 0\n")


def test_a_cut_audit_says_so(cli):
    assert "11 cut short" in cli("audit", "fgps", "-", "--work-limit", 10, stdin=GRAPHS).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["lawler"], "only fgps and nae-sat"), (["fgps", "--weaken", "edge"], "did you mean 'edges'")],
)
def test_bad_audits_are_refused(cli, arguments, message):
    ended = cli("audit", *arguments, "-", stdin=GRAPHS)
    assert ended.status == 2
    assert message in ended.err
