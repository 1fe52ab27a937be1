import pytest

from domatic.algorithms import table1
from domatic.algorithms.catalogue import PUBLISHED
from domatic.model.families import find_family
from domatic.study.file import read_study
from domatic.study.profiles import PROFILES, profile_path


@pytest.mark.parametrize("profile", PROFILES)
def test_no_power_is_stated_and_no_clock_is_near(profile):
    for series in read_study(profile_path(profile)).series:
        assert series.power is None
        assert min(series.run_seconds, series.series_seconds) >= 600


@pytest.mark.parametrize("profile", ["quick", "full"])
@pytest.mark.parametrize("algorithm", PUBLISHED, ids=lambda algorithm: algorithm.name)
def test_every_row_has_a_forced_and_a_random_family(profile, algorithm):
    own = [s for s in read_study(profile_path(profile)).series if s.algorithm == algorithm.name]
    for degree in table1.DEGREES if callable(algorithm.bound) else [None]:
        row = [s for s in own if degree in (None, s.parameters.get("degree"))]
        built = [s for s in row if not find_family(s.family).random and s.family != "hunted"]
        assert any(find_family(series.family).random for series in row)
        assert built or any(series.expect == algorithm.bound for series in row)
