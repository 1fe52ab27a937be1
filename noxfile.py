"""The project's checks and publishing steps. `nox --list` describes them."""

import argparse
import shutil
from pathlib import Path

import nox

nox.options.sessions = ["lint", "types", "tests", "checked", "tutorial"]

PUBLISHED = Path("results/full")
KERNEL_TESTS = ["tests/algorithms", "tests/engine"]


def _install(session: nox.Session, extras: str = "[dev]") -> None:
    """Under --no-venv, as the Makefile calls us, the project is there already."""
    if session.venv_backend != "none":
        session.install("-c", "constraints.txt", "-e", f".{extras}")


def _python(session: nox.Session, *arguments: str | Path, **env: str) -> None:
    session.run("python", *arguments, env=env)


@nox.session
def lint(session: nox.Session) -> None:
    """ruff, on all code."""
    _install(session)
    _python(session, "-m", "ruff", "check")
    _python(session, "-m", "ruff", "format", "--check")


@nox.session
def types(session: nox.Session) -> None:
    """Strict mypy, on the source."""
    _install(session)
    _python(session, "-m", "mypy")


@nox.session
def tests(session: nox.Session) -> None:
    """The tests, the examples of the docs among them."""
    _install(session)
    _python(session, "-m", "pytest", *session.posargs)


@nox.session(python=["3.11", "3.12", "3.13"])
def pythons(session: nox.Session) -> None:
    """The tests on each supported Python."""
    tests(session)


@nox.session
def checked(session: nox.Session) -> None:
    """The kernels' tests with array bounds checked, under a compile cache of their own."""
    _install(session)
    _python(session, "-m", "pytest", *KERNEL_TESTS, *session.posargs, NUMBA_BOUNDSCHECK="1")


@nox.session
def slow(session: nox.Session) -> None:
    """The long tests: the census on 8 vertices and the largest published values."""
    _install(session)
    _python(session, "-m", "pytest", "-m", "slow", *session.posargs)


@nox.session(python="3.11")
def lowest(session: nox.Session) -> None:
    """The tests, with each dependency at the lowest version that pyproject.toml allows."""
    project = nox.project.load_toml("pyproject.toml")["project"]
    needs = [*project["dependencies"], *project["optional-dependencies"]["cluster"]]
    session.install("-e", ".[dev]", *(need.replace(">=", "==") for need in needs))
    _python(session, "-m", "pytest", *session.posargs)


@nox.session
def tutorial(session: nox.Session) -> None:
    """Run the notebook, which asserts what it says. With `-- --inplace` it keeps the outputs."""
    _install(session)
    session.run("jupyter-execute", "--timeout=600", *session.posargs, "docs/tutorial.ipynb")


@nox.session
def figures(session: nox.Session) -> None:
    """Measure the published figures again, into results/checks: nox -s figures -- [SCRIPT]..."""
    scripts = {path.stem: path for path in sorted(Path("results/scripts").glob("[!_]*.py"))}
    if unknown := set(session.posargs) - scripts.keys():
        session.error(f"no script {min(unknown)!r}; there are {', '.join(scripts)}")
    _install(session)
    for name in session.posargs or scripts:
        _python(session, scripts[name])


@nox.session
def bench(session: nox.Session) -> None:
    """pytest-benchmark on the kernels, the readers and the harness. Needs an idle machine."""
    _install(session)
    _python(session, "-m", "pytest", "benchmarks/pytest", *session.posargs)


@nox.session
def peers(session: nox.Session) -> None:
    """auto beside SAT and CP solvers, and beside SHD: nox -s peers -- --shd EXECUTABLE."""
    parser = argparse.ArgumentParser(prog="nox -s peers --")
    parser.add_argument("--shd", help="without it, the listers are not compared")
    parser.add_argument("--seed", default="2026", help="of the fresh instances")
    parser.add_argument("--out", default="build/comparison")
    given = parser.parse_args(session.posargs)
    _install(session, "[compare]")
    common = ("--seed", given.seed, "--out", given.out, "--force")
    if given.shd:
        _python(session, "benchmarks/peers/compare_listers.py", "--shd", given.shd, *common)
    _python(session, "benchmarks/peers/compare_counters.py", *common)
    _python(session, "benchmarks/peers/compare_solvers.py", *common)


@nox.session
def compare(session: nox.Session) -> None:
    """Fail if work or a base rose: nox -s compare -- OLD NEW [ALGORITHM]..."""
    _install(session)
    _python(session, "benchmarks/asv/compare.py", *session.posargs)


@nox.session
def report(session: nox.Session) -> None:
    """Run a built-in study and write its report: nox -s report -- --profile smoke."""
    _install(session, "")
    _python(session, "-m", "domatic", "reproduce", *session.posargs)


@nox.session
def replay(session: nox.Session) -> None:
    """Replay the published study: nox -s replay -- --sample 300."""
    _install(session, "")
    _python(session, "-m", "domatic", "replay", PUBLISHED, *session.posargs)


@nox.session
def site(session: nox.Session) -> None:
    """The published report and asv's pages, as a static site in build/site."""
    _install(session)
    out = Path("build/site")
    shutil.rmtree(out, ignore_errors=True)
    _python(session, "-m", "domatic", "report", PUBLISHED, "--out", out)
    _python(session, "-m", "asv", "publish", "--html-dir", out / "asv")
    for name in ("study.json", "runs.jsonl", "environments.jsonl"):
        shutil.copy(PUBLISHED / name, out)
    links = " · ".join(
        f'<a href="{target}">{text}</a>'
        for text, target in (
            ("asv's history (needs the network)", "asv/index.html"),
            ("CSV", "fits.csv"),
            ("LaTeX", "table.tex"),
            ("Markdown", "report.md"),
            ("records", "runs.jsonl"),
        )
    )
    page = (out / "report.html").read_text(encoding="utf-8")
    index = page.replace("</h1>", f"</h1>\n<nav><p>{links}</p></nav>", 1)
    (out / "index.html").write_text(index, encoding="utf-8")
