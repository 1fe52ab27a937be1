"""The measured commit, through its command and the names in `domatic.__all__` alone."""

import io
import json
import sys
from collections.abc import Iterable, Mapping
from contextlib import redirect_stdout
from functools import cache
from importlib.metadata import entry_points
from typing import Any

import networkx as nx


class CommandFailed(RuntimeError):
    pass


def command(*arguments: object, stdin: str = "") -> str:
    """What `domatic` prints. It runs in this process, which has its kernels loaded."""
    main = entry_points(group="console_scripts")["domatic"].load()
    printed, saved = io.BytesIO(), (sys.argv, sys.stdin)
    sys.argv = ["domatic", *map(str, arguments)]
    sys.stdin = io.TextIOWrapper(io.BufferedReader(io.BytesIO(stdin.encode())))
    try:
        with redirect_stdout(stream := io.TextIOWrapper(printed, "utf-8")):
            main()
    except SystemExit as ending:
        if ending.code:
            raise CommandFailed(f"{' '.join(sys.argv)} ended with status {ending.code}") from None
    finally:
        sys.argv, sys.stdin = saved
    stream.flush()
    return printed.getvalue().decode()


@cache
def listed() -> list[list[str]]:
    """The words of each line of `domatic list`."""
    return [words for line in command("list").splitlines() if (words := line.split())]


def has_algorithm(name: str) -> bool:
    return any(words[0] == name for words in listed())


def has_option(name: str, option: str) -> bool:
    return any(words[0] == name and words[1].startswith(f"{option}=") for words in listed())


def generated(family: str, n: int, count: int, parameters: Mapping[str, object]) -> list[nx.Graph]:
    """The graphs of the seeds 0 to count - 1."""
    settings = [f"--set={name}={value}" for name, value in parameters.items()]
    lines = command("generate", family, "-n", n, "--count", count, "--format", "graph6", *settings)
    return [nx.from_graph6_bytes(line.encode()) for line in lines.split()]


def counted(name: str, graphs: Iterable[nx.Graph]) -> list[dict[str, Any]]:
    """A lister's `work` and `seconds` on each graph."""
    text = b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs).decode()
    flags = ("--format", "graph6", "--algorithm", name, "--count", "--json")
    return [json.loads(line) for line in command("enumerate", "-", *flags, stdin=text).splitlines()]


def fitted(costs: Iterable[tuple[int, float]]) -> dict[str, Any]:
    """The keys of `fit --json`. No growth is an error: asv takes NaN for "skipped"."""
    table = "n,cost\n" + "".join(f"{n},{cost}\n" for n, cost in costs)
    fit = json.loads(command("fit", "-", "--json", stdin=table))
    if (fit["base"] or 0) <= 1:  # these sizes may be too few to show that it is exponential
        raise RuntimeError(f"the fit failed: {fit['growth']}, {fit['warnings']}")
    return fit
