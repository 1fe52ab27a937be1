"""The worst graphs that `domatic hunt` has found: ours in hunted.toml, or a user's in a file."""

import tomllib
from functools import cache
from pathlib import Path

from domatic.errors import InputError, unknown_name
from domatic.formats.graphs import graph6, read_graphs
from domatic.model.families import Family, NoSuchSize
from domatic.model.graph import Graph
from domatic.model.parameters import Parameter

from .pairing import Edge


@cache
def _shipped() -> dict[str, dict[int | None, list[str]]]:
    """For each algorithm and maximum degree, the lines of graph6."""
    stored = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="ascii"))
    del stored["version"]
    finds: dict[str, dict[int | None, list[str]]] = {}
    for series, lines in stored.items():
        algorithm, _, degree = series.rpartition("-")
        key = (algorithm, int(degree)) if degree.isdecimal() else (series, None)
        finds.setdefault(key[0], {})[key[1]] = lines
    return finds


def _ours(algorithm: str, degree: int | None) -> list[Graph]:
    if algorithm not in _shipped():
        raise unknown_name("hunted algorithm", algorithm, _shipped())
    by_degree = _shipped()[algorithm]
    if None in by_degree and degree is not None:
        raise InputError(f"{algorithm} was hunted without a degree bound; leave degree unset")
    if degree not in by_degree:
        degrees = " or ".join(sorted(map(str, by_degree)))
        raise InputError(f"{algorithm} was hunted by maximum degree; set degree to {degrees}")
    return [graph6.decode(line) for line in by_degree[degree]]


def hunted(n: int, seed: int, algorithm: str, degree: int | None, file: str | None) -> list[Edge]:
    sizes = set()
    for graph in _ours(algorithm, degree) if file is None else read_graphs(file):
        if graph.n == n:
            return [(u, v) for u, v in graph.edges().tolist()]
        sizes.add(graph.n)
    span = f"; the finds have {min(sizes)} to {max(sizes)}" if sizes else ""
    raise NoSuchSize(f"no hunted graph has {n} vertices{span}")


FAMILIES = (
    Family(
        "hunted",
        "the worst graphs that `domatic hunt` found for an algorithm",
        hunted,
        (
            Parameter("algorithm", str, "fgps", "the algorithm that was hunted"),
            Parameter("degree", int, None, "the maximum degree, for the algorithms of Table 1"),
            Parameter("file", str, None, "your own finds from `hunt -o`, in place of ours"),
        ),
        random=False,
    ),
)
