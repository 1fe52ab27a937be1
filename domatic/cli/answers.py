"""`solve` and `enumerate` from the graphs to the printed answers."""

import json
import sys
from collections.abc import Iterable

from domatic.cli import solution_text
from domatic.cli.solve_files import Outputs
from domatic.formats.faults import tell
from domatic.kernels.notice import announcing_compilation
from domatic.model.graph import Graph
from domatic.solving.task import Interrupted, Task


@announcing_compilation()
def solve_all(task: Task, graphs: Iterable[Graph], outputs: Outputs, as_json: bool) -> None:
    """Print an answer for each graph. Ctrl-C prints what is known of the current one, and ends."""
    hinted = False
    for graph in outputs.admit(graphs):
        if outputs.export:
            outputs.write_model(outputs.export, task, graph)
            return
        task.warm_up()
        try:
            solution = task.solve(graph, solution_text.Progress())
        except Interrupted as interruption:
            solution = interruption.solution
        print(
            solution_text.as_json(solution) if as_json else solution_text.as_text(solution),
            flush=True,
        )
        if not hinted and (hint := solution_text.isolation_hint(solution)):
            hinted = True
            tell(hint)
        outputs.write_results(task, graph, solution)
        if solution.stopped == "interrupt":
            raise KeyboardInterrupt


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
