import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Minisat22

from domatic import DomaticError
from domatic.algorithms.sat.search import solve_cnf
from domatic.kernels.budget import Budget, Status


def check_against_minisat(clauses):
    result = solve_cnf(clauses, Budget())
    with Minisat22() as peer:
        for clause in clauses:
            peer.add_clause(clause)
        assert result.status is (Status.FOUND if peer.solve() else Status.EXHAUSTED)
    if result.status is Status.FOUND:
        assert all(any((abs(a) in result.model) == (a > 0) for a in clause) for clause in clauses)
    return result


literals = st.integers(1, 6).flatmap(lambda variable: st.sampled_from([variable, -variable]))


@given(st.lists(st.lists(literals, max_size=4), max_size=25))
def test_small_formulas_with_repeats_tautologies_and_empty_clauses(clauses):
    check_against_minisat(clauses)


def test_random_formulas_near_the_threshold_branch_without_a_miss():
    chance = random.Random(1)
    results = []
    for _ in range(300):
        names = chance.sample(range(1, 65), chance.randint(8, 24))
        clauses = [
            [name * chance.choice([1, -1]) for name in chance.sample(names, 3)]
            for _ in range(int(len(names) * chance.uniform(2, 5)))
        ]
        results.append(check_against_minisat(clauses))
    assert {result.status for result in results} == {Status.FOUND, Status.EXHAUSTED}
    assert sum(result.branchings for result in results) > 500
    assert sum(result.misses for result in results) == 0


def test_a_variable_past_the_word_is_refused():
    with pytest.raises(DomaticError, match="1 to 64"):
        solve_cnf([[65]], Budget())
