"""`enumerate` from the graphs to the printed sets and counts."""

import json
import sys
from collections.abc import Iterable

from domatic.cli import solution_text
from domatic.kernels.notice import announcing_compilation
from domatic.model.graph import Graph
from domatic.solving.task import Task


@announcing_compilation()
def count_all(task: Task, graphs: Iterable[Graph], as_json: bool) -> None:
    for graph in graphs:
        counted = task.count(graph)
        facts = {"count": counted.count, "work": counted.work, "seconds": counted.seconds}
        print(json.dumps(facts) if as_json else counted.count, flush=True)


@announcing_compilation()
def list_all(task: Task, graphs: Iterable[Graph], as_json: bool) -> None:
    """Print one set a line. In plain text a blank line comes between two graphs."""
    for number, graph in enumerate(graphs):
        spell = json.dumps if as_json else solution_text.word
        spelled = Graph(graph.offsets, graph.members, [spell(label) for label in graph.labels])
        start, gap, end = (
            (f'{{"graph": {number}, "set": [', ", ", "]}") if as_json else ("", " ", "")
        )
        if number and not as_json:
            print()
        sets = task.sets(spelled)
        sys.stdout.writelines(f"{start}{gap.join(map(str, members))}{end}\n" for members in sets)
