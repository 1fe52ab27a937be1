import pytest
from studies import SMALL, write_study

from domatic import DomaticError
from domatic.study.file import read_study
from domatic.study.profiles import PROFILES, profile_path

SERIES = '[[series]]\nalgorithm = "fgps"\nfamily = "path"\nsizes = [4, 5]\n'


@pytest.mark.parametrize("profile", PROFILES)
def test_each_profile_calibrates_on_the_known_bases(profile):
    expected = {series.expect for series in read_study(profile_path(profile)).series}
    assert expected >= {3, 1.5704, 1.4013}


def test_lists_expand_and_defaults_apply(tmp_path):
    text = """
    [defaults]
    instances = 2
    sizes = { from = 30, to = 50, step = 10 }

    [[series]]
    algorithm = ["brute-force", "schoening"]
    family = "regular"
    parameters = { degree = [3, 4] }
    """
    series = read_study(write_study(tmp_path, text)).series
    assert [(one.name, one.sizes, one.instances, one.repeats) for one in series] == [
        ("brute-force on regular (degree=3)", [30], 2, 1),
        ("brute-force on regular (degree=4)", [30], 2, 1),
        ("schoening on regular (degree=3)", [30, 40, 50], 2, 5),
        ("schoening on regular (degree=4)", [30, 40, 50], 2, 5),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_the_encoding_and_line_ending_change_nothing(tmp_path, encoding, ending):
    text = SMALL.replace("Small", "Schöning")
    expected = read_study(write_study(tmp_path, text))
    (tmp_path / "study.toml").write_bytes(text.replace("\n", ending).encode(encoding))
    assert read_study(tmp_path / "study.toml") == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", r"at least one \[\[series"),
        ("[[series]\n", "line 1"),
        ("format = 2\n" + SERIES, "needs a later domatic"),
        (SERIES + "instanses = 3", "number 1: unknown key 'instanses'; did you mean 'instances'"),
        (SERIES.replace("fgps", "fpgs"), "did you mean 'fgps'"),
        (SERIES.replace("path", "paths"), "did you mean 'path'"),
        (SERIES.replace("[4, 5]", "[]"), "sizes is an empty list"),
        (SERIES.replace("[4, 5]", "[4.5]"), "a size must be a whole number"),
        (SERIES.replace("[4, 5]", "[65]"), "at most 64 vertices"),
        (SERIES.replace("[4, 5]", "{ from = 1, to = 20000000 }"), "at most 10,000 sizes"),
        (SERIES.replace("[4, 5]", "[" * 5000), "nested too deeply"),
        (SERIES.replace('family = "path"', ""), "`family` is missing"),
        (SERIES + "run_seconds = -1", "run_seconds must be at least"),
        (SERIES + "parameters = { degree = 3 }", "unknown parameter of path 'degree'"),
        (SERIES + "options = 3", "options must be a table"),
        (SERIES + 'measure = "set"', "did you mean 'sets'"),
        (SERIES.replace("fgps", "nae-sat") + "k = 4", "k = 3 only"),
        (SERIES * 2, "2 series are called 'fgps on path'"),
        (SERIES + '[algorithms.mine]\ncommand = "solver {file}"', "must be a list of words"),
        (SERIES + "[algorithms.mine]\nbound = 2", "either `python` or `command`"),
    ],
)
def test_a_fault_is_named_with_its_file(tmp_path, text, message):
    with pytest.raises(DomaticError, match=f"study.toml.*{message}"):
        read_study(write_study(tmp_path, text))
