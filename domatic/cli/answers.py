"""`solve` from the graphs to the printed answers."""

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
