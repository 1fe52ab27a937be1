"""The brackets, from series whose counts are made up so that the right row is known."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from domatic.report import findings, headline
from domatic.report.details import detail
from domatic.report.output import opening_tables, summary_json
from domatic.report.summary import summarise
from domatic.report.tables import all_series
from domatic.report.witnesses import witness_table
from domatic.study.file import study_of
from domatic.study.folder import Stored
from domatic.study.measurements import of_study
from domatic.study.records import Record

SIZES = list(range(12, 61, 6))


def series(algorithm, family, work, degree=4, **keys):
    entry = {"algorithm": algorithm, "family": family, "sizes": SIZES, "repeats": 1, **keys}
    return entry, work, degree


def noisy(base):
    random = np.random.default_rng(1)
    return lambda n: round(50 * base**n * random.lognormal(0, 0.1))


def measured(*described):
    study = study_of({"series": [entry for entry, _, _ in described]}, Path(), "Made up")
    records = [
        Record(one.name, n, i, 0, f"{one.name} {n} {i}", degree, "finished", work(n), 1e-4, "here")
        for one, (_, work, degree) in zip(study.series, described, strict=True)
        for n in one.sizes
        for i in range(one.instances)
    ]
    return of_study(Stored(study, Path(), records, {"here": {"corrections": 99}}))


def rows_of(*described):
    return json.loads(summary_json(summarise(measured(*described))))["rows"]


def recurring(**keys):
    """The counts of octahedra, on a family for which nothing is proved."""
    return series("fgps", "ladder", lambda n: 15 ** (n // 6), **keys)


def test_a_row_has_the_highest_family_and_the_random_one():
    typical = series("fgps", "regular", noisy(1.5), parameters={"degree": 4})
    (row,) = rows_of(typical, recurring(), series("fgps", "path", noisy(1.4)))
    assert row == {
        "algorithm": "fgps",
        "degree": None,
        "published": 1.7697,
        "forced": {
            "base": pytest.approx(15 ** (1 / 6)),
            "family": "ladder",
            "how": "recurrence",
        },
        "typical": {
            **dict.fromkeys(("base", "low", "high"), pytest.approx(1.5, abs=0.04)),
            "family": "regular (degree=4)",
        },
        "standing": "open",
        "warnings": [],
    }


@pytest.mark.parametrize(("expect", "how"), [(1.5704, "proved"), (1.574, "recurrence")])
def test_a_stated_base_is_proved_only_if_the_recurrence_has_it(expect, how):
    (row,) = rows_of(recurring(expect=expect))
    assert (row["forced"]["how"], round(row["forced"]["base"], 6)) == (how, 1.570418)


def test_a_stated_base_that_the_fit_contradicts_attains_nothing():
    results = measured(series("fgps", "path", noisy(1.6), expect=1.7697))
    (row,) = rows = summarise(results)
    assert (row.forced.how, row.standing) == ("estimated", "open")
    assert row.forced.base == results.measurements[0].fit.estimate.low < 1.6
    assert "calibration" in findings.alarms(results, rows)[0]


@pytest.mark.parametrize(
    ("work", "how", "base"),
    [
        (noisy(1.65), "proved", 15 ** (1 / 6)),
        (lambda n: 20 ** (n // 6), "recurrence", 20 ** (1 / 6)),
        (lambda n: 14 ** (n // 6), "recurrence", 14 ** (1 / 6)),
    ],
)
def test_a_proof_beats_an_estimate_and_falls_to_a_run_that_did_less(work, how, base):
    results = measured(series("fgps", "octahedra", work))
    (row,) = rows = summarise(results)
    assert (row.forced.how, row.forced.base) == (how, pytest.approx(base))
    assert len(findings.alarms(results, rows)) == (base < 1.57)


def test_an_interval_around_the_bound_leaves_it_open():
    (row,) = rows_of(series("fgps", "regular", noisy(1.7697)))
    assert row["typical"]["low"] < 1.7697 < row["typical"]["high"]
    assert (row["standing"], row["forced"]["base"]) == ("open", row["typical"]["low"])


def test_each_degree_has_a_row_and_the_headline_names_every_standing():
    def ring(degree, root):
        work = lambda n: root ** (n // 6)  # noqa: E731
        return series("degree-random", "rigid-ring", work, degree, parameters={"degree": degree})

    results = measured(ring(3, 64), ring(4, 64), *(ring(d, 1000) for d in (5, 6, 7)))
    rows = summarise(results)
    assert [row.standing for row in rows] == ["attained", "open", *["exceeded"] * 3]
    top, by_degree = opening_tables(results, rows)
    assert [row[-1] for row in top.rows] == [
        "attained at D = 3; open at D = 4; exceeded at D = 5 to 7"
    ]
    assert [row[1] for row in by_degree.rows] == ["2", "2.3570", "2.5820", "2.7262", "2.8197"]
    said = findings.sentences(results, rows)
    assert "our own order of vertices, which is no evidence against the published" in said[1]
    assert findings.alarms(results, rows) == []


def test_an_excess_with_no_known_cause_is_an_alarm():
    results = measured(series("fgps", "regular", noisy(1.9)))
    (alarm,) = findings.alarms(results, summarise(results))
    assert "exceeds its bound of 1.7697" in alarm


def test_witnesses_have_work_over_bound_and_no_base_or_verdict():
    results = measured(series("fgps", "hunted", lambda n: 2**n), recurring())
    hunted = results.measurements[0]
    assert (hunted.verdict, summarise(results)[0].forced.source.family) == (None, "ladder")
    (row,) = witness_table(results).rows
    assert (row[2], row[-1]) == ("60", f"{(2 / 1.7697) ** 60:.3g}")
    assert "no base" in " ".join(all_series(results).rows[0])
    assert "fit:" not in detail(1, hunted).panels[0].drawing.svg


def test_a_part_of_the_work_does_not_stand_for_the_whole():
    whole = series("nae-sat", "regular", noisy(1.4))
    part = series("nae-sat", "path", noisy(1.6), measure="sat_nodes")
    (row,) = rows_of(part, whole)
    assert (row["published"], row["forced"]["family"]) == (2.695, "regular")


def test_a_family_with_no_growth_forces_nothing():
    results = measured(series("fgps", "regular", lambda n: 100 + n))
    (row,) = rows = summarise(results)
    assert (row.forced, row.standing) == (None, "open")
    assert headline.answer_lines(rows) == ["Attained: none.", "Open: fgps."]


def test_each_point_is_called_counted_exact_or_estimated():
    (counted,) = measured(recurring()).measurements
    assert dict(detail(1, counted).panels[0].facts)["Points"] == "9 counted at n = 12 to 60"
    records = [replace(r, estimate={"exact": r.n < 30}) for r in counted.records]
    facts = dict(detail(1, replace(counted, records=records, times={})).panels[0].facts)
    assert facts["Points"] == "3 exact at n = 12 to 24; 6 estimated at n = 30 to 60"
