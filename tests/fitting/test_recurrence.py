import math

import numpy as np
import pytest

from domatic.fitting.recurrence import find_recurrence


def of(count, sizes):
    return find_recurrence(sizes, [count(n) for n in sizes])


def obeying(coefficients, initial, length):
    terms = list(initial)
    while len(terms) < length:
        terms.append(sum(c * term for c, term in zip(coefficients, terms[::-1], strict=False)))
    return terms


def test_the_minimal_dominating_sets_of_paths():
    terms = obeying([0, 1, 1, 1, 0, -1], [1, 2, 2, 4, 4, 7], 40)
    assert terms[9::10] == [25, 738, 21529, 628417]  # OEIS A253412
    found = find_recurrence(range(1, 41), terms)
    assert str(found) == "a(n) = a(n-2) + a(n-3) + a(n-4) - a(n-6)"
    assert found.base == pytest.approx(1.4012684, abs=1e-7)
    assert (found.start, found.end, found.confirmed) == (1, 40, 28)


@pytest.mark.parametrize(
    ("count", "sizes", "base", "power"),
    [
        (lambda n: 15 ** (n // 6), range(6, 31, 6), 15 ** (1 / 6), 0),
        (lambda n: 95 ** (n // 13) + 4, range(13, 261, 13), 95 ** (1 / 13), 0),
        (lambda n: n**5 * 3**n + 2**n, range(1, 20), 3, 5),
        (lambda n: 3**n + n**4 * 2**n, range(1, 20), 3, 0),
        (lambda n: 3 ** (n // 3) * (1 + n % 3), range(20), 3 ** (1 / 3), 0),
        (lambda n: sum(c**n for c in range(999, 1003)), range(11), 1002, 0),
        (lambda n: 2 ** (n + 1) - n - 2, range(500, 3000, 100), 2, 0),
        (lambda n: n**10, range(30), 1, 10),
    ],
)
def test_periods_repeated_roots_and_huge_counts(count, sizes, base, power):
    found = of(count, sizes)
    assert (found.base, found.power) == (pytest.approx(base, rel=1e-14), power)
    beyond = sizes[-1] + 5 * sizes.step
    assert found.predict([beyond]) == [count(beyond)]


def test_three_terms_must_be_to_spare():
    assert of(lambda n: 7**n + 5**n + 1, range(1, 9)) is None
    assert of(lambda n: 7**n + 5**n + 1, range(1, 10)).confirmed == 3


@pytest.mark.parametrize("place", [-1, -2, -4, 12])
def test_one_wrong_term_leaves_no_recurrence(place):
    terms = [3**n + 2**n for n in range(20)]
    terms[place] += 1
    assert find_recurrence(range(20), terms) is None


def test_a_transient_is_left_out_and_named():
    found = find_recurrence(range(1, 12), [5, 90, 4, *(7**n + 1 for n in range(4, 12))])
    assert (found.coefficients, found.start) == ((8, -7), 4)


def test_repeats_must_agree_and_order_does_not_matter():
    sizes = [*range(20, 0, -2), *range(2, 21, 2)]
    assert of(lambda n: 3**n, np.array(sizes)).base == 3
    assert find_recurrence([*sizes, 8], [*(3**n for n in sizes), 1]) is None


def test_sizes_past_the_even_ones_must_obey_too():
    sizes = [1, *range(4, 21, 2), 30, 50]
    assert of(lambda n: 3**n + 1, sizes).end == 50
    assert of(lambda n: 3**n + (n < 50), sizes) is None
    assert of(lambda n: 3**n + 1, [*sizes, 51]) is None


@pytest.mark.parametrize(
    "count",
    [
        lambda n: 600,
        lambda n: min(2**n, 600),
        lambda n: 10**9 * 2**n - 3**n,
        lambda n: 10**12 * 2**n + (-3) ** n,
        math.factorial,
        lambda n: math.comb(2 * n, n),
    ],
)
def test_what_has_no_exact_base(count):
    assert of(count, range(1, 31)) is None
