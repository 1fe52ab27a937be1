"""What the comparisons of `auto` share: where results go, and on what they were measured."""

import argparse
import csv
import io
import json
import os
import platform
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from domatic.formats.files import refuse_existing, write_whole
from domatic.kernels.sources import kernel_digest
from domatic.study.environment import processor


def parser(description: str) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    result.add_argument("--out", type=Path, required=True, help="the folder for the results")
    result.add_argument("--force", action="store_true", help="overwrite earlier results")
    return result


def _version(package: str) -> str | None:
    try:
        return version(package)
    except PackageNotFoundError:
        return None


class Results:
    """NAME.csv with a row for each instance, and NAME.json with the summary and the machine."""

    def __init__(self, arguments: argparse.Namespace, name: str) -> None:
        arguments.out.mkdir(parents=True, exist_ok=True)
        self._stem, self._force = arguments.out / name, arguments.force
        self.rows: list[dict] = []
        for ending in () if self._force else (".csv", ".json", ".svg"):
            refuse_existing(self._stem.with_suffix(ending))

    def add(self, **row) -> None:
        self.rows.append(row)
        print(*map(_rounded, row.values()), sep="\t", flush=True)

    def write(self, ending: str, content: str | bytes) -> None:
        write_whole(self._stem.with_suffix(ending), content, overwrite=self._force)

    def finish(self, **summary) -> None:
        table = io.StringIO()
        writer = csv.writer(table, lineterminator="\n")
        writer.writerows([self.rows[0], *(map(_rounded, row.values()) for row in self.rows)])
        self.write(".csv", table.getvalue())
        packages = (
            "domatic",
            "numba",
            "numpy",
            "scipy",
            "python-sat",
            "ortools",
            "igraph",
            "graphillion",
        )
        record = {
            "format": 1,
            "summary": summary,
            "machine": {"processor": processor(), "cores": os.cpu_count()},
            "versions": {"python": platform.python_version()} | {p: _version(p) for p in packages},
            "kernels": kernel_digest(),
        }
        self.write(".json", json.dumps(record, indent=1) + "\n")
        print(json.dumps(summary, indent=1))


def _rounded(value):
    return f"{value:.4g}" if isinstance(value, float) else value
