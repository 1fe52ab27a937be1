import random
from collections import Counter
from itertools import chain

import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Minisat22

import domatic
from domatic import DomaticError
from domatic.algorithms.sat import hirsch
from domatic.algorithms.sat.search import solve_cnf
from domatic.analysis.formulas import three_times_each
from domatic.analysis.recurrences import branching_number
from domatic.kernels.budget import Budget, Status

each_solver = pytest.mark.parametrize("solver", ["lookahead", "hirsch"])


def check_against_minisat(clauses, solver):
    result = solve_cnf(clauses, Budget(), solver)
    with Minisat22() as peer:
        for clause in clauses:
            peer.add_clause(clause)
        assert result.status is (Status.FOUND if peer.solve() else Status.EXHAUSTED)
    if result.status is Status.FOUND:
        assert all(any((abs(a) in result.model) == (a > 0) for a in clause) for clause in clauses)
    return result


literals = st.integers(1, 6).flatmap(lambda variable: st.sampled_from([variable, -variable]))


@each_solver
@given(clauses=st.lists(st.lists(literals, max_size=4), max_size=25))
def test_small_formulas_with_repeats_tautologies_and_empty_clauses(solver, clauses):
    check_against_minisat(clauses, solver)


@each_solver
def test_random_formulas_near_the_threshold_branch_without_a_miss(solver):
    chance = random.Random(1)
    results = []
    for _ in range(300):
        names = chance.sample(range(1, 65), chance.randint(8, 24))
        clauses = [
            [name * chance.choice([1, -1]) for name in chance.sample(names, 3)]
            for _ in range(int(len(names) * chance.uniform(2, 5)))
        ]
        results.append(check_against_minisat(clauses, solver))
    assert {result.status for result in results} == {Status.FOUND, Status.EXHAUSTED}
    assert sum(result.branchings for result in results) > 300
    assert sum(result.misses for result in results) == 0


@each_solver
@pytest.mark.parametrize("short_share", [0, 0.5, 0.9])
def test_formulas_whose_literals_all_occur_three_times(solver, short_share):
    chance = random.Random(2)
    for variables in range(20, 65, 2):
        clauses = three_times_each(variables, short_share, variables % 4 == 0, chance)
        assert list(Counter(chain(*clauses)).values()) == [3] * 2 * variables
        assert check_against_minisat(clauses, solver).misses == 0


def test_hirschs_base_is_the_branching_number_of_6_7_6_7():
    assert 0 < hirsch.BASE - branching_number([6, 7, 6, 7]) < 1e-6


@given(graph=oracles.graphs(min_vertices=1, max_vertices=14))
def test_nae_sat_gives_the_same_answer_with_either_solver(graph):
    ours, hirschs = (
        domatic.solve(graph, 3, algorithm="nae-sat", options={"sat": sat, "exhaustive": True})
        for sat in ("lookahead", "hirsch")
    )
    assert ours.answer == hirschs.answer
    assert ours.counters["sets"] == hirschs.counters["sets"]
    assert ours.counters["sat_misses"] == hirschs.counters["sat_misses"] == 0


def test_a_variable_past_the_widest_set_is_refused():
    with pytest.raises(DomaticError, match="1 to 512"):
        solve_cnf([[513]], Budget())
