import json
from datetime import timedelta
from fractions import Fraction

import numpy as np
import pytest

from domatic import DomaticError, fit_growth

SIZES = list(range(10, 31, 2))
COSTS = [1.5**n * (1 + n % 3 / 10) for n in SIZES]


def test_the_attributes_are_what_the_command_prints(cli):
    cut_off = [n == 30 for n in SIZES]
    rows = "".join(f"{n},{c},{t}\n" for n, c, t in zip(SIZES, COSTS, cut_off, strict=True))
    printed = json.loads(cli("fit", "-", "--json", stdin=f"n,cost,timed_out\n{rows}").out)
    fit = fit_growth(SIZES, COSTS, timed_out=cut_off)
    assert dict(fit) == printed
    assert (fit.censored, fit["base"]) == (1, fit.base)


@pytest.mark.parametrize(
    "given",
    [
        lambda: (np.array(SIZES), np.array(COSTS)),
        lambda: (np.array(SIZES, dtype=float), map(Fraction, COSTS)),
        lambda: (dict.fromkeys(SIZES).keys(), [timedelta(seconds=cost) for cost in COSTS]),
        lambda: (iter(SIZES), (np.array(COSTS) * 1e9).astype("timedelta64[ns]")),
    ],
)
def test_other_kinds_of_columns(given):
    assert fit_growth(*given()).base == pytest.approx(fit_growth(SIZES, COSTS).base)


def test_pandas_columns_keep_every_digit():
    pandas = pytest.importorskip("pandas")
    table = pandas.DataFrame({"n": range(25, 40), "cut": False}, index=range(15, 0, -1))
    table["work"] = 3**table.n + 1
    assert fit_growth(table.n, table.work, timed_out=table.cut).exact["end"] == 39
    with pytest.raises(DomaticError, match=r"costs\[0\] must be a finite number"):
        fit_growth(table.n, table.work.astype("Int64").shift())


def test_the_repr_says_how_the_base_is_known():
    assert "exponential, typical base 1.4" in repr(fit_growth(SIZES, COSTS))
    assert "base 3 from a recurrence" in repr(fit_growth(SIZES, [3**n for n in SIZES]))
    assert "warning: a fit needs" in repr(fit_growth([1, 2], [1, 2]))


@pytest.mark.parametrize(
    ("sizes", "costs", "timed_out", "message"),
    [
        ([], [], None, "no runs"),
        ([1, 2], [1], None, "sizes has 2 values and costs has 1"),
        ([1], [1], [], "timed_out has 0"),
        (5, [1], None, "sizes must be a sequence"),
        ([1], {1: 2}, None, "costs must be a sequence"),
        ([1, 2], np.ones((2, 3)), None, "one dimension"),
        ([1.5], [1], None, r"sizes\[0\] must be a whole number"),
        ([np.nan], [1], None, r"sizes\[0\]"),
        ([1, 2], [1, -1], None, r"costs\[1\] .* not -1$"),
        ([1], ["3"], None, "not '3'"),
        ([1], [np.inf], None, "mark it in timed_out"),
        ([1], [1], ["no"], "True or False"),
    ],
)
def test_bad_input_is_named(sizes, costs, timed_out, message):
    with pytest.raises(DomaticError, match=message):
        fit_growth(sizes, costs, timed_out=timed_out)
