"""How fast large edge lists are read, and how fast oversized inputs are refused. Linux only.

    python results/scripts/reading.py

Writes results/checks/reading.csv and takes about two minutes. Each reading has a process of its
own, and its CPU time and the growth of its peak memory count from after the imports. A refusal is
timed as a whole process within 1 GB of address space. Exits with 1 if an input is not refused.
"""

import csv
import gzip
import io
import multiprocessing
import re
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np

from domatic.formats.graphs import read_graphs
from domatic.formats.graphs.listing import edge_lines

OUT = Path(__file__).parents[1] / "checks/reading.csv"
LISTS = (
    ("domatic", 500_000, "%d %d\n"),
    ("domatic", 5_000_000, "%d %d\n"),
    ("domatic", 5_000_000, "v%d v%d\n"),
    ("networkx", 5_000_000, "%d %d\n"),
)
EDGES_PER_VERTEX = 5
MIB = 2**20
ADDRESS_SPACE = 10**9


def peak_megabytes():
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def read(reader, path):
    memory, started = peak_megabytes(), time.process_time()
    next(read_graphs(path)) if reader == "domatic" else nx.read_edgelist(path)
    return time.process_time() - started, peak_megabytes() - memory


def readings(path):
    for reader, size, line in LISTS:
        edges = np.random.default_rng(0).integers(size // EDGES_PER_VERTEX, size=(size, 2))
        path.write_text(edge_lines(edges, line))
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            seconds, memory = pool.submit(read, reader, str(path)).result()
        names = "named" if "v" in line else "numbered"
        yield f"{size} edges, {names}", f"read by {reader}", f"{seconds:.2f}", f"{memory:.0f}"


def workbook(xml):
    with zipfile.ZipFile(
        stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as book:
        book.writestr("xl/workbook.xml", xml)
    return stream.getvalue()


def oversized_graphs():
    yield "DIMACS, 10^12 vertices", b"p edge 1000000000000 1\ne 1 2\n"
    yield "DIMACS, 10^12 edges", b"p edge 9 1000000000000\ne 1 2\n"
    yield "sparse6, 2^36 vertices", b":~~~~~~~~\n"
    yield "graph6, 200 million edges", b"~Cw_" + b"~" * (20_000 * 19_999 // 12) + b"{\n"
    yield "METIS, 10^12 vertices", b"% METIS graph\n1000000000000 1\n"
    yield "Pajek, 10^12 vertices", b"*Vertices 1000000000000\n"
    yield "facts, 10^9 vertices", b"node(1..999999999).\n"
    banner = b"%%MatrixMarket matrix array real general\n"
    yield "Matrix Market, 10^12 entries", banner + b"1000000 1000000\n"
    yield "GML, nested a million deep", b"graph [" + b" a [" * 10**6
    yield "GraphML, nested a million deep", b"<graphml>" + b"<a>" * 10**6
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
    laughs = f'<!DOCTYPE g [<!ENTITY e0 "ha">{entities}]><graphml>&e9;</graphml>'
    yield "GraphML, 10^9 entities", laughs.encode()
    yield "edge list, a line of 20 MiB", b"1 " * 10 * MIB
    yield "a line of 200 MiB", b"?" * 200 * MIB
    yield "edge list of 300 MiB", b"1 2\n" * 75 * MIB
    yield "edge list of 300 MiB, through a pipe", b"1 2\n" * 75 * MIB
    yield "gzip that unpacks to 10 GiB", gzip.compress(b"1 2\n" * 4 * MIB) * 640


def oversized_costs():
    yield "JSON, nested ten million deep", b"[" * 10**7
    yield "JSON of 300 MiB", b'{"n": 1, "cost": 22}\n' * 15 * MIB
    yield "workbook that unpacks to 300 MiB", workbook(b" " * 300 * MIB)
    yield "workbook, nested a million deep", workbook(b"<a>" * 10**6)
    yield "a cost of a million digits", b"n,cost\n1," + b"9" * 10**6


def limit_memory():
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def refusals(path, command, inputs):
    for what, content in inputs:
        piped = what.endswith("pipe")
        path.write_bytes(b"" if piped else content)
        started = children_seconds()
        ended = subprocess.run(
            [sys.executable, "-m", "domatic", command, "-" if piped else path],
            input=content if piped else b"",
            capture_output=True,
            preexec_fn=limit_memory,
            check=False,
        )
        refused = ended.returncode == 2 and re.search(b"limit|entities", ended.stderr)
        outcome = "refused" if refused else "NOT REFUSED"
        yield what, outcome, f"{children_seconds() - started:.2f}", ""


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "input"
        rows = [
            *readings(path),
            *refusals(path, "solve", oversized_graphs()),
            *refusals(path, "fit", oversized_costs()),
        ]
    with OUT.open("w") as file:
        header = ("input", "outcome", "cpu_seconds", "megabytes")
        csv.writer(file, lineterminator="\n").writerows([header, *rows])
    print(OUT.read_text())
    return any(row[1] == "NOT REFUSED" for row in rows)


if __name__ == "__main__":
    sys.exit(main())
