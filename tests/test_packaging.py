import tomllib
from pathlib import Path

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
