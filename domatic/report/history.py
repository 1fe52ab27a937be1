"""The fitted bases and work counts that asv has stored, commit by commit."""

import itertools
import json
import math
from dataclasses import dataclass
from pathlib import Path

from domatic.errors import InputError
from domatic.report.cells import Table

_ASV_FORMAT = 2
_TRACKED = {
    "track_base": "base",
    "track_estimated_base": "estimated base",
    "track_exact_base": "exact base",
    "track_work": "work",
}


@dataclass(frozen=True)
class History:
    """`values[quantity][algorithm][commit]`. A benchmark that failed there has None.

    One that was skipped, since the commit lacks what it measures, has no entry.
    """

    commits: list[str]
    values: dict[str, dict[str, dict[str, float | None]]]


def read_history(folder: Path) -> History | None:
    """The quantities are the same on every machine, so all machines' results are merged."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder of asv results")
    dates: dict[str, int] = {}
    values: dict[str, dict[str, dict[str, float | None]]] = {q: {} for q in _TRACKED.values()}
    for path in sorted(folder.glob("*/*.json")):
        if path.name == "machine.json":
            continue
        try:
            stored = json.loads(path.read_bytes())
            if stored["version"] != _ASV_FORMAT:
                raise ValueError(f"format {stored['version']}")
            commit = str(stored["commit_hash"])[:8]
            for benchmark, cells in stored["results"].items():
                if quantity := _TRACKED.get(benchmark.rpartition(".")[2]):
                    row = dict(zip(stored["result_columns"], cells, strict=False))
                    names = [
                        " ".join(p).replace("'", "") for p in itertools.product(*row["params"])
                    ]
                    for name, value in zip(
                        names, row["result"] or [None] * len(names), strict=True
                    ):
                        if value is not None and math.isnan(value):
                            continue
                        sound = value is not None and value > 0
                        values[quantity].setdefault(name, {})[commit] = value if sound else None
                    dates[commit] = int(stored["date"])
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(f"{path} is not a result file of asv that we know: {error}") from None
    return History(sorted(dates, key=dates.__getitem__), values) if dates else None


def history_table(history: History) -> Table:
    def cell(quantity: str, by_commit: dict[str, float | None], commit: str) -> str:
        if (value := by_commit.get(commit)) is None:
            return "FAILED" if commit in by_commit else ""
        return f"{value:.4f}" if quantity != "work" else f"{value:,.0f}"

    commits = history.commits[-8:]
    return Table(
        "Across commits",
        "From asv, oldest first. Each value comes from a small fixed set of instances, so it "
        "shows whether the code changed. It is no estimate to quote.",
        ("Algorithm", "Tracked", *commits),
        [
            (name, quantity, *(cell(quantity, by_commit, commit) for commit in commits))
            for quantity, by_name in history.values.items()
            for name, by_commit in by_name.items()
        ],
    )
