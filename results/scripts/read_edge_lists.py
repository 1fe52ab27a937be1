"""Time and memory of reading random edge lists, beside `networkx.read_edgelist`.

    python results/scripts/read_edge_lists.py [--names] [--skip-networkx]

Each reading has a process of its own. Time is its CPU time and memory the growth of its peak
resident size, both from after the imports. Ours is the best of three. Linux only.
"""

import argparse
import multiprocessing
import re
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np

from domatic.formats.graphs import read_graphs
from domatic.formats.graphs.listing import edge_lines

SIZES = (500_000, 5_000_000)
EDGES_PER_VERTEX = 5


def peak_megabytes():
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def measure(reader, path):
    memory, started = peak_megabytes(), time.process_time()
    graph = next(read_graphs(path)) if reader == "domatic" else nx.read_edgelist(path)
    seconds, memory = time.process_time() - started, peak_megabytes() - memory
    return seconds, memory, graph.n if reader == "domatic" else len(graph)


def in_new_process(reader, path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, reader, str(path)).result()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--names", action="store_true", help="call the vertices v0, v1, ...")
    parser.add_argument("--skip-networkx", action="store_true")
    options = parser.parse_args()
    ours = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "random.edges"
        for size in SIZES:
            edges = np.random.default_rng(0).integers(size // EDGES_PER_VERTEX, size=(size, 2))
            path.write_text(edge_lines(edges, "v%d v%d\n" if options.names else "%d %d\n"))
            seconds, memory, n = min(in_new_process("domatic", path) for _ in range(3))
            ours.append((seconds, memory))
            print(f"{size:>9,} edges, {n:>9,} vertices: domatic  {seconds:6.2f} s {memory:5.0f} MB")
        if not options.skip_networkx:
            theirs, memory, n = in_new_process("networkx", path)
            print(f"{size:>9,} edges, {n:>9,} vertices: networkx {theirs:6.2f} s {memory:5.0f} MB")
            print(f"{theirs / seconds:.1f} times as fast as networkx")
    time_ratio, memory_ratio = np.divide(ours[1], ours[0])
    print(f"ten times the edges: {time_ratio:.1f} times the time, {memory_ratio:.1f} the memory")


if __name__ == "__main__":
    main()
