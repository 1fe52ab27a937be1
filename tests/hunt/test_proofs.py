from random import Random

import pytest

from domatic.algorithms import table1
from domatic.formats.pattern import Pattern
from domatic.hunt import trap
from domatic.hunt.forced import proved_base
from domatic.hunt.laws import laws_of
from domatic.hunt.shapes import Space, graph_of
from domatic.kernels.budget import Budget
from domatic.model.families import find_family
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

EXHAUSTIVE = {"exhaustive": True}
HIRSCH = pytest.param("hirsch", marks=pytest.mark.slow)


def work(algorithm, graph, options):
    task = Task(find_algorithm(algorithm), options=options)
    return (task.solve if task.algorithm.solver else task.count)(graph).work


@pytest.mark.parametrize(
    ("algorithm", "options"),
    [("fgps", {}), ("lawler", {}), ("riege-rothe", EXHAUSTIVE), ("moebius", {})],
)
def test_factors_multiply_and_the_real_work_is_no_less(algorithm, options):
    (law,), chance, factors = laws_of(algorithm, "work", options), Random(0), set()
    for _ in range(25):
        size = chance.randint(4, 6)
        drawn = (graph_of(Space().at_random(size, chance)) for _ in range(3))
        pattern = Pattern(max(drawn, key=lambda part: part.edge_count))
        factor, two = law.count(pattern, Budget()).factor, pattern.graph(2)
        if factor != 2**size:  # lawler's roots, which are not leaves
            assert law.count(Pattern(two), Budget()).factor == factor**2
        assert work(algorithm, two, options) >= factor**2
        factors.add(factor)
    assert len(factors) > 4


@pytest.mark.parametrize("solver", ["lookahead", HIRSCH])
def test_escapes_multiply_and_the_real_solver_branches_at_each(solver):
    (law, *_), chance = laws_of("nae-sat", "sat_nodes", {"sat": solver}, once=True), Random(1)
    task, harder = Task(find_algorithm("nae-sat"), 3, options={"sat": solver}), 0
    for _ in range(12 if law.hub else 6):
        size = chance.randint(3, 5) if law.hub else 7
        part = graph_of(max(Space().at_random(size, chance) for _ in range(6)))
        links = tuple((v, chance.randrange(law.hub)) for v in range(size)) if law.hub else ()
        pattern = Pattern(part, "hub" if links else "copies", links, trap.TRAP)
        product = law.count(pattern, Budget())
        both = links + tuple((u + size, v) for u, v in links)
        double = Pattern(Pattern(part).graph(2), pattern.join, both, trap.TRAP)
        assert law.count(double, Budget()).factor >= product.factor**2
        solution = task.solve(pattern.graph(2))
        assert solution.answer == "no"
        assert solution.counters["sat_branchings"] >= product.factor**2
        harder += product.parts["hardest_sat"] > 1
    assert harder or not law.hub


@pytest.mark.slow
def test_the_compiled_count_of_escapes_is_that_of_the_solver():
    pattern = Pattern.of(**find_family("sat-trap").as_repeating())
    assert trap.escapes(pattern, Budget(), "lookahead", False, once=False) == trap.escapes(
        pattern, Budget(), "lookahead", False, once=True
    )


@pytest.mark.parametrize(
    ("algorithm", "family", "options", "factor", "size"),
    [
        ("fgps", "fgps-copies", {}, 1677, 16),
        ("lawler", "lawler-copies", {}, 78592, 12),
        ("riege-rothe", "riege-rothe-copies", EXHAUSTIVE, 1426, 8),
        ("nae-sat", "sat-trap", {}, 46, 6),
        ("nae-sat", "fgps-copies", EXHAUSTIVE, 1677, 16),
        ("moebius", "cliques", {}, 14, 4),
        ("degree-branch", "star-chain", EXHAUSTIVE, 12, 3),
    ],
)
def test_shipped_families_force_their_bases(algorithm, family, options, factor, size):
    proof = proved_base(algorithm, family, {}, options)
    assert proof.base == pytest.approx(factor ** (1 / size))
    copies = 2 if factor < 1000 else 1
    graph = generate(find_family(family), proof.spare + copies * size, 0, {})
    assert work(algorithm, graph, options) >= factor**copies


def test_the_factors_of_theorem_5():
    proof = proved_base("nae-sat", "sat-trap")
    assert proof.factors["sets"] * proof.factors["sat"] == pytest.approx(proof.base)
    assert 1 < proof.factors["sat"] < proof.factors["hardest_sat"] < 1.234**2


def test_the_sets_of_octahedra():
    assert proved_base("fgps", "octahedra", measure="sets").base == pytest.approx(15 ** (1 / 6))
    octahedra = find_family("octahedra")
    repeated = Pattern.of(**octahedra.as_repeating()).graph(3)
    assert repeated.digest() == generate(octahedra, 18, 0, {}).digest()


@pytest.mark.parametrize(
    "question",
    [
        ("fgps", "path"),
        ("fgps", "repeating", {"part": "Bw", "join": "chain", "links": "0-0"}),
        ("fgps", "fgps-copies", {}, {}, "seconds"),
        ("riege-rothe", "riege-rothe-copies"),  # it stops at its first partition
        ("nae-sat", "octahedra"),
        ("nae-sat", "sat-trap", {}, {"sat": "hirsch"}),
        ("degree-branch", "star-chain"),
        ("degree-branch", "cliques", {}, EXHAUSTIVE),  # it takes the components in turn
        ("solver.py:solve", "cliques"),
    ],
)
def test_what_no_argument_covers_is_not_proved(question):
    assert proved_base(*question) is None


@pytest.mark.parametrize("degree", [3, 4, 5])
def test_a_dead_end_makes_degree_branch_reach_its_bound_in_its_default_mode(degree):
    fans = {3: "Bo", 4: "C{", 5: "D|_"}  # a star, with a path through all its leaves but the last
    links, tie = f"{degree - 1}-0,{degree - 2}-1", f"{degree - 1}-0"
    graph = Pattern.of(fans[degree], "chain", links, "Cl", tie, "vertex").graph(3)
    solution = Task(find_algorithm("degree-branch"), 3).solve(graph)
    assert (solution.answer, graph.max_degree) == ("no", degree)
    assert solution.work > table1.branching_base(degree) ** (2 * degree)
