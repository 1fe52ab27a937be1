"""The finds that ship as the family `hunted`."""

import hashlib
from contextlib import suppress

import pytest

from domatic.algorithms import table1
from domatic.errors import InputError
from domatic.model.families import NoSuchSize, find_family
from domatic.solving.instances import generate
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

SERIES = [(algorithm, None) for algorithm in ("fgps", "nae-sat", "riege-rothe", "lawler")] + [
    (row.algorithm, degree) for row in table1.ROWS for degree in table1.DEGREES
]


def members(family, **values):
    for n in range(65):
        with suppress(NoSuchSize):
            yield generate(find_family(family), n, 0, values)


@pytest.mark.parametrize(("algorithm", "degree"), SERIES)
def test_a_series_has_enough_sizes_and_keeps_its_limits(algorithm, degree):
    graphs = list(members("hunted", algorithm=algorithm, degree=degree))
    assert len(graphs) >= 8
    assert degree is None or {graph.max_degree for graph in graphs} == {degree}
    if find_algorithm(algorithm).randomized:
        decider = Task(find_algorithm("nae-sat"), 3)
        assert {decider.solve(graph).answer for graph in graphs} == {"yes"}


def test_the_graphs_that_records_name_never_change():
    graphs = [
        g for name, degree in SERIES for g in members("hunted", algorithm=name, degree=degree)
    ]
    for family in ("star-chain", "rigid-ring"):
        graphs += [graph for degree in table1.DEGREES for graph in members(family, degree=degree)]
    digests = "".join(graph.digest() for graph in graphs)
    assert hashlib.sha256(digests.encode()).hexdigest()[:16] == "9267bb66b601718e"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"algorithm": "schoning"}, "did you mean 'schoening'"),
        ({"algorithm": "schoening"}, "set degree to 3 or 4"),
        ({"algorithm": "schoening", "degree": 9}, "set degree to 3 or 4"),
        ({"degree": 3}, "leave degree unset"),
    ],
)
def test_a_series_that_was_not_hunted_is_an_error_and_no_missing_size(values, message):
    with pytest.raises(InputError, match=message) as error:
        generate(find_family("hunted"), 12, 0, values)
    assert not isinstance(error.value, NoSuchSize)
