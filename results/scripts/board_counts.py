"""Count the minimal dominating sets of chess graphs twice: with `auto`, and by a second method.

    python results/scripts/board_counts.py [PIECE-SIDE]...

Updates results/checks/board_counts.csv after each board, and exits with 1 if two counts differ.
All boards together take about eight minutes. Published terms serve as controls.
"""

import csv
import math
import sys
import time
from pathlib import Path

import networkx as nx
import numpy as np
from _second_counts import by_orbits, by_rows

import domatic
from domatic.engine import AUTO
from domatic.engine.narrow_lister import NarrowLister
from domatic.kernels.budget import UNLIMITED
from domatic.model.graph import Graph
from domatic.solving.task import Task

TABLE = Path(__file__).parents[1] / "checks" / "board_counts.csv"

# OEIS A286883, A295899, A286882 and A286881.
PUBLISHED = {
    "queen-8": 28281838,
    "bishop-10": 1535068962441,
    "knight-7": 25375648,
    "king-10": 16133593980207,
}
FURTHER = ("bishop-11", "bishop-12", "queen-9", "knight-8")


def board_turns(side: int) -> list[list[int]]:
    squares = np.arange(side * side).reshape(side, side)
    return [np.rot90(board, k).ravel().tolist() for board in (squares, squares.T) for k in range(4)]


def up_to_symmetry(graph: nx.Graph, side: int) -> int:
    turns, counts = board_turns(side), []
    for component in nx.connected_components(graph):
        number = {v: i for i, v in enumerate(sorted(component))}
        closed = [{number[u] for u in (v, *graph[v])} for v in number]
        own = [turn for turn in turns if turn[min(component)] in component]
        counts.append(by_orbits(closed, [[number[turn[v]] for v in number] for turn in own]))
    return math.prod(counts)


def by_lister_up_to_symmetry(graph: nx.Graph, side: int) -> int:
    """`auto`'s lister on one of each class of sets, for a connected board of at most 64 squares.

    The squares are shuffled, so that the classes are not those of `up_to_symmetry`.
    """
    number = np.random.default_rng(0).permutation(len(graph))
    ours = Graph.from_edges(len(graph), number[np.array(graph.edges)])
    closed, lister = [*map(set, ours.neighbourhoods())], NarrowLister(ours)

    def search(chosen, undominated, once, free):
        owned = [closed[v] & once for v in chosen]
        candidates = [v for v in free if not any(own <= closed[v] for own in owned)]
        before = int(lister.tally["sets"])
        lister.start_from(chosen, candidates)
        lister.advance(UNLIMITED, False, np.zeros(1, dtype=np.int64))
        return int(lister.tally["sets"]) - before

    turns = [number[np.array(turn)[number.argsort()]].tolist() for turn in board_turns(side)]
    return by_orbits(closed, turns, search)


def count_twice(board: str) -> dict:
    piece, _, digits = board.partition("-")
    side = int(digits)
    graph = domatic.generate_graph(piece, side * side)
    started = time.process_time()
    if piece == "knight":  # the 8x8 board takes several times as long without its symmetries
        first = by_lister_up_to_symmetry(graph, side)
    else:
        first = Task(AUTO).count(Graph.from_networkx(graph), visit=False).count
    between = time.process_time()
    if piece == "king":
        method, second = "rows", by_rows([{v, *graph[v]} for v in range(side * side)])
    else:
        method, second = "orbits", up_to_symmetry(graph, side)
    return {
        "board": board,
        "auto": first,
        "second": second,
        "published": PUBLISHED.get(board, ""),
        "second method": method,
        "auto CPU seconds": round(between - started),
        "second CPU seconds": round(time.process_time() - between),
    }


def main() -> int:
    for board in sys.argv[1:] or (*PUBLISHED, *FURTHER):
        row = count_twice(board)
        print(*row.values(), sep="\t", flush=True)
        if len({row["auto"], row["second"], PUBLISHED.get(board, row["auto"])}) > 1:
            print(f"the counts differ on {board}", file=sys.stderr)
            return 1
        earlier = csv.DictReader(TABLE.read_text().splitlines() if TABLE.exists() else [])
        rows = {old["board"]: old for old in earlier} | {board: row}
        with TABLE.open("w", newline="") as file:
            writer = csv.DictWriter(file, row, lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows.values())
    return 0


if __name__ == "__main__":
    sys.exit(main())
