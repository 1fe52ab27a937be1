"""`enumerate --count`."""

import json
from decimal import Decimal

import pytest


def triangles(count):
    return "".join(f"{3 * i + a} {3 * i + (a + 1) % 3}\n" for i in range(count) for a in range(3))


def test_only_visiting_goes_over_the_sets(cli):
    counted, visited = (
        json.loads(cli("enumerate", "-", "--count", "--json", *more, stdin=triangles(10)).out)
        for more in ([], ["--visit"])
    )
    assert counted["count"] == visited["count"] == 3**10
    assert counted["work"] < 10 < 3**9 < visited["work"]


def test_a_count_may_have_more_digits_than_python_prints(cli):
    text = triangles(10_000)
    assert cli("enumerate", "-", "--count", stdin=text).out == f"{Decimal(3**10_000)}\n"
    printed = cli("enumerate", "-", "--count", "--json", stdin=text).out
    assert json.loads(printed, parse_int=Decimal)["count"] == 3**10_000


def test_a_stopped_count_is_never_given_as_the_count(cli):
    command = ("enumerate", "-", "--count", "--visit", "--timeout", 0.05)
    assert cli(*command, stdin=triangles(40)).out.startswith("at least ")
    stopped = json.loads(cli(*command, "--json", stdin=triangles(40)).out)
    assert (stopped["count"], stopped["stopped"]) == (None, "time-limit")
    assert stopped["at_least"] < 3**40


@pytest.mark.parametrize("option", [["--visit"], ["--timeout", 1]])
def test_options_of_counting_need_count(cli, option):
    refused = cli("enumerate", "-", *option, stdin=triangles(1))
    assert refused.status == 2
    assert f"{option[0]} needs --count" in refused.err
