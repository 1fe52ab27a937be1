import tomllib
from pathlib import Path

from suite.workloads import WORKLOADS

from domatic.solving.registry import BY_NAME

ROOT = Path(__file__).parent.parent


def test_the_wheel_holds_every_source_and_data_file():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    for top, package in (("domatic", ("domatic",)), ("generators", ("domatic", "generators"))):
        for path in (ROOT / top).rglob("*"):
            if path.is_file() and "__pycache__" not in path.parts:
                assert (
                    ".".join(package + path.relative_to(ROOT / top).parts[:-1])
                    in settings["packages"]
                )
                assert any(map(path.match, ["*.py", *settings["package-data"]["*"]])), path


def test_asv_tracks_every_algorithm():
    assert WORKLOADS.keys() == BY_NAME.keys()
