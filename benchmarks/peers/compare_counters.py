"""`enumerate --count` beside Graphillion, which builds a decision diagram of all the sets.

Both get the same shuffled graph and one thread. A time is that of one run,
from the edges in memory to the count. Graphillion orders the graph itself. Exits with 1 if two
counts differ. Takes under two minutes.
"""

import multiprocessing
import os
import sys
import time

import networkx as nx
from instances import queen, shuffled
from measuring import Results, parser

import domatic
from domatic.engine import AUTO
from domatic.model.graph import Graph
from domatic.solving.task import Task

GRAPHS = {
    "grid-6x6": lambda: nx.grid_2d_graph(6, 6),
    "grid-7x7": lambda: nx.grid_2d_graph(7, 7),
    "grid-9x9": lambda: nx.grid_2d_graph(9, 9),
    "king-8x8": lambda: domatic.generate_graph("king", 64),
    "path-10000": lambda: nx.path_graph(10_000),
    "snowflakes-100": lambda: domatic.generate_graph("snowflakes", 1302),
    "queen-6x6": lambda: queen(6),
}


def run_auto(graph: Graph, limit: float) -> tuple[float, int] | None:
    counted = Task(AUTO, timeout=limit).count(graph, visit=False)
    return None if counted.stopped else (counted.seconds, counted.count)


def _graphillion(edges: list, answer) -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    from graphillion import Universe, VertexSetSet

    answer.send(None)
    started = time.perf_counter()
    Universe.set_universe(edges)
    count = VertexSetSet.dominating_sets(edges).minimal().len()
    answer.send((time.perf_counter() - started, count))


def run_graphillion(graph: Graph, limit: float) -> tuple[float, int] | str:
    """The time and the count, or why there is none."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    edges = [(u + 1, v + 1) for u, v in graph.edges().tolist()]
    process = context.Process(target=_graphillion, args=(edges, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()  # the imports are over
        return ours.recv() if ours.poll(limit) else f"over {limit:g}"
    except EOFError:
        return "failed"
    finally:
        process.kill()
        process.join()


def main() -> int:
    options = parser(__doc__)
    options.add_argument("--seed", type=int, default=2026, help="of the shuffling")
    options.add_argument("--limit", type=float, default=20, help="seconds for each run")
    arguments = options.parse_args()
    results = Results(arguments, "counters")
    for name, build in GRAPHS.items():
        graph = shuffled(build(), arguments.seed)
        ours = run_auto(graph, 2 * arguments.limit)
        theirs = run_graphillion(graph, arguments.limit)
        if ours is None or (isinstance(theirs, tuple) and theirs[1] != ours[1]):
            print(f"the counts differ on {name}, or auto has none", file=sys.stderr)
            return 1
        seconds = theirs if isinstance(theirs, str) else theirs[0]
        results.add(graph=name, digits=len(str(ours[1])), auto=ours[0], Graphillion=seconds)
    results.finish(seed=arguments.seed, limit=arguments.limit)
    return 0


if __name__ == "__main__":
    sys.exit(main())
