"""The domatic numbers on the findings page, each checked by `domatic verify --strict`.

The results, with partition and certificate, are in results/values. One that is missing is solved
first, by the command in its row. Checking all takes about a minute, and solving all about ten.
Names as arguments choose some rows, and then nothing is written to results/checks.
"""

import csv
import json
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RESULTS = Path(__file__).parents[1]
LIMIT = "--work-limit 10000000000"

# For each name, the arguments of `generate` and those of `solve`.
VALUES = {
    **{f"queen-{side}": (f"queen -n {side**2}", "") for side in range(7, 13)},
    "queen-13": ("queen -n 169", LIMIT),
    **{f"total-queen-{side}": (f"queen -n {side**2}", "--total") for side in range(7, 13)},
    "total-queen-13": ("queen -n 169", f"--total {LIMIT}"),
    "halved-cube-8": ("halved-cube -n 128", ""),
    "halved-cube-9": ("halved-cube -n 256", ""),
}


def domatic(*arguments) -> bytes:
    command = [sys.executable, "-m", "domatic", *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout


def checked_row(name: str, graph: Path) -> dict:
    family, flags = VALUES[name]
    stored = RESULTS / "values" / f"{name}.json"
    solve = [*shlex.split(flags), "--certify", "--json"]
    graph.write_bytes(domatic("generate", *shlex.split(family)))
    if not stored.exists():
        stored.write_bytes(domatic("solve", graph, *solve))
    started = time.perf_counter()
    domatic("verify", graph, stored, "--strict")
    seconds, result = time.perf_counter() - started, json.loads(stored.read_text())
    certificate = result["certificate"]
    return {
        "graph": name,
        "lower": result["lower"],
        "upper": result["upper"],
        "bound by": certificate["proof"]["method"] if "proof" in certificate else "weights",
        "work": result["work"],
        "seconds to verify": round(seconds, 1),
        "command": f"domatic generate {family} | domatic solve - {shlex.join(solve)}",
    }


def main(names: list[str]) -> None:
    (RESULTS / "values").mkdir(exist_ok=True)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name in names or VALUES:
            rows.append(checked_row(name, Path(folder, "graph")))
            print(*rows[-1].values(), sep="\t", flush=True)
    if not names:
        with (RESULTS / "checks" / "domatic_values.csv").open("w") as table:
            writer = csv.DictWriter(table, rows[0], lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)


if __name__ == "__main__":
    main(sys.argv[1:])
