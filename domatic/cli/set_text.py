"""`enumerate` from the graphs to the printed sets and counts."""

import json
import sys
from collections.abc import Iterable
from decimal import MAX_EMAX, MAX_PREC, Decimal, localcontext

from domatic.cli import solution_text
from domatic.kernels.notice import announcing_compilation
from domatic.model.graph import Graph
from domatic.solving.task import Count, Task

_SHORT_BITS = 4096


@announcing_compilation()
def count_all(task: Task, graphs: Iterable[Graph], visit: bool, as_json: bool) -> None:
    for graph in graphs:
        counted = task.count(graph, visit=visit)
        print(_count_json(counted) if as_json else _count_text(counted), flush=True)


def _count_text(counted: Count) -> str:
    digits = _digits(counted.count)
    return f"at least {digits} (stopped at the time limit)" if counted.stopped else digits


def _count_json(counted: Count) -> str:
    """Written by hand, since `json` refuses long integers. A lower bound never goes in `count`."""
    digits = _digits(counted.count)
    start = f'"count": {digits}'
    if counted.stopped:
        start = f'"count": null, "at_least": {digits}, "stopped": "{counted.stopped}"'
    return f'{{{start}, "work": {counted.work}, "seconds": {json.dumps(counted.seconds)}}}'


def _digits(number: int) -> str:
    """`str` refuses more than 4,300 digits, and its time grows with the square of their number."""

    def by_halves(part: int) -> Decimal:
        half = part.bit_length() // 2
        if half < _SHORT_BITS:
            return Decimal(part)
        return by_halves(part >> half) * Decimal(2) ** half + by_halves(part & (1 << half) - 1)

    with localcontext(prec=MAX_PREC, Emax=MAX_EMAX):
        return str(by_halves(number))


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
