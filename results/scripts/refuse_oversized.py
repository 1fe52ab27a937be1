"""How long `domatic solve` takes to refuse each kind of oversized input, in 1 GB of address space.

    python results/scripts/refuse_oversized.py

Times are for the whole process. Exits with 1 if an input is not refused for a limit. Linux only.
"""

import gzip
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MIB = 2**20
CAP = 10**9
ENTITIES = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))


def inputs():
    """Each input's description, its content, and whether it comes through a pipe."""
    yield "DIMACS, 10^12 vertices", b"p edge 1000000000000 1\ne 1 2\n", False
    yield "DIMACS, 10^12 edges", b"p edge 9 1000000000000\ne 1 2\n", False
    yield "sparse6, 2^36 vertices", b":~~~~~~~~\n", False
    yield "graph6, 200 million edges", b"~Cw_" + b"~" * (20_000 * 19_999 // 12) + b"{\n", False
    yield "METIS, 10^12 vertices", b"% METIS graph\n1000000000000 1\n", False
    yield "Pajek, 10^12 vertices", b"*Vertices 1000000000000\n", False
    banner = b"%%MatrixMarket matrix array real general\n"
    yield "Matrix Market, 10^12 entries", banner + b"1000000 1000000\n", False
    yield "GML, nested a million deep", b"graph [" + b" a [" * 10**6, False
    yield "GraphML, nested a million deep", b"<graphml>" + b"<a>" * 10**6, False
    laughs = f'<!DOCTYPE g [<!ENTITY e0 "ha">{ENTITIES}]><graphml>&e9;</graphml>'
    yield "GraphML, 10^9 entities", laughs.encode(), False
    yield "edge list, a line of 20 MiB", b"1 " * 10 * MIB, False
    yield "a line of 200 MiB", b"?" * 200 * MIB, False
    yield "edge list of 300 MiB", b"1 2\n" * 75 * MIB, False
    yield "the same through a pipe", b"1 2\n" * 75 * MIB, True
    yield "gzip that unpacks to 10 GiB", gzip.compress(b"1 2\n" * 4 * MIB) * 640, False


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main():
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "input"
        for what, content, piped in inputs():
            path.write_bytes(b"" if piped else content)
            started, cpu = time.perf_counter(), cpu_seconds()
            ended = subprocess.run(
                [sys.executable, "-m", "domatic", "solve", "-" if piped else path],
                input=content if piped else b"",
                capture_output=True,
                preexec_fn=cap_memory,
                check=False,
            )
            wall, cpu = time.perf_counter() - started, cpu_seconds() - cpu
            cause = ended.stderr.decode().strip().rpartition(": ")[2]
            failures += ended.returncode != 2 or not ("limit" in cause or "entities" in cause)
            print(f"{what:32} {wall:5.2f} s, CPU {cpu:5.2f} s  {cause}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
