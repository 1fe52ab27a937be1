"""Imports point one way, also those inside functions."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx
import pytest

from domatic.cli import app
from domatic.cli.help import JOBS

ROOT = Path(__file__).parent.parent

# A folder may import only from those in earlier lines.
LAYERS = [
    ["errors"],
    ["kernels"],
    ["model"],
    ["formats"],
    ["verify", "generators"],
    ["algorithms", "engine"],
    ["solving"],
    ["fitting"],
    ["estimates"],
    ["analysis"],
    ["hunt"],
    ["study"],
    ["report"],
    ["api"],
    ["cli"],
    ["__main__"],
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def name_of(path):
    parts = [*path.relative_to(ROOT).with_suffix("").parts]
    parts = parts[:-1] if parts[-1] == "__init__" else parts
    return ".".join(parts if parts[0] == "domatic" else ["domatic", *parts])


@pytest.fixture(scope="module")
def imports():
    paths = [path for top in ("domatic", "generators") for path in (ROOT / top).rglob("*.py")]
    modules = {name_of(path): path for path in paths}
    graph = nx.DiGraph()
    for module, path in modules.items():
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                graph.add_edges_from((module, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                package = name_of(path.with_name("__init__.py"))
                source = resolve_name("." * node.level + (node.module or ""), package)
                named = (f"{source}.{alias.name}" for alias in node.names)
                graph.add_edges_from((module, n if n in modules else source) for n in named)
    return graph.subgraph(modules)


def folder(module):
    return module.split(".")[1]


def reached(imports, start):
    inside = [module for module in imports if module != "domatic" and folder(module) == start]
    return {folder(found) for module in inside for found in nx.descendants(imports, module)}


def test_few_modules_lie_loose():
    loose = {path.name for path in (ROOT / "domatic").glob("*.py")}
    assert loose == {"__init__.py", "__main__.py", "api.py", "errors.py"}


def test_imports_point_only_backwards(imports):
    between = [(a, b) for a, b in imports.edges if "domatic" not in (a, b)]
    across = [(a, b) for a, b in between if folder(a) != folder(b)]
    assert len(across) > 100
    assert [(a, b) for a, b in across if LEVEL[folder(a)] <= LEVEL[folder(b)]] == []
    assert {folder(module) for module in imports.predecessors("domatic")} <= {"cli"}


def test_no_import_cycle(imports):
    assert list(nx.simple_cycles(imports)) == []


def test_fitting_knows_nothing_of_graphs(imports):
    assert reached(imports, "fitting") <= {"fitting", "errors"}


def test_the_checkers_share_no_code_with_a_solver(imports):
    assert not reached(imports, "verify") & {"algorithms", "engine", "solving"}


def test_help_names_every_command_and_loads_no_heavy_library():
    from typer.main import get_command

    assert sorted(sum(JOBS.values(), ())) == sorted(get_command(app).commands)
    command = [sys.executable, "-X", "importtime", "-m", "domatic", "--help"]
    ended = subprocess.run(command, capture_output=True, text=True, check=True)
    assert all(f"{job}:" in ended.stdout for job in JOBS)
    assert "--install-completion" in ended.stdout
    assert not any(heavy in ended.stderr for heavy in ("numpy", "numba", "networkx"))
