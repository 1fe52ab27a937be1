"""Whether the claims in a result of `solve` hold for its graph."""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from domatic.verify.bounds import check_bound
from domatic.verify.fields import Fault, Reach, labels, number

# Some certificates take a search to check. This many steps are a few seconds.
_MOST_STEPS = 30_000_000
_NO_LIMIT = 2**62


class Verdict(NamedTuple):
    """Why a result is wrong, if it is, and whether its upper bound was taken on trust."""

    fault: str | None
    on_trust: bool


def check_result(
    vertices: Iterable[Hashable],
    edges: Iterable[Iterable[Any]],
    result: dict[str, Any],
    *,
    patient: bool = False,
) -> Verdict:
    """Check one JSON object from `solve` against this graph. Labels are compared as text.

    An upper bound is taken on trust if it rests on a search that left no proof, or if its check
    takes more than some seconds and `patient` is false.
    """
    try:
        steps = _NO_LIMIT if patient else _MOST_STEPS
        return Verdict(None, not _check(vertices, edges, result, steps))
    except Fault as fault:
        return Verdict(str(fault), False)


def result_fault(
    vertices: Iterable[Hashable], edges: Iterable[Iterable[Any]], result: dict[str, Any]
) -> str | None:
    """Why a result is wrong for this graph, or None if no fault shows."""
    return check_result(vertices, edges, result).fault


def _check(
    vertices: Iterable[Hashable], edges: Iterable[Iterable[Any]], result: Any, steps: int
) -> bool:
    """Raise the first fault. Gives whether the upper bound, if there is one, was confirmed."""
    if not isinstance(result, dict):
        raise Fault("the result is not a JSON object")
    if all(result.get(key) is None for key in ("partition", "lower", "upper", "answer")):
        raise Fault("the result has no partition, lower, upper or answer")
    neighbours: Reach = {str(vertex): set() for vertex in vertices}
    for u, v in (map(str, edge) for edge in edges):
        if u != v:
            neighbours[u].add(v)
            neighbours[v].add(u)
    sizes = {"vertices": len(neighbours), "edges": sum(map(len, neighbours.values())) // 2}
    for key, size in sizes.items():
        if number(result, key) not in (None, size):
            raise Fault(f"the result is for a graph with {result[key]} {key}, not {size}")
    sensors, reach, free_sets = _reach(neighbours, result.get("variant"))
    smallest = min(map(len, reach.values()), default=0)
    classes = _classes(result.get("partition"), sensors, reach, smallest)
    shown = max(classes, min(free_sets, smallest))
    lower, upper = number(result, "lower"), number(result, "upper")
    if lower is not None and lower > shown:
        raise Fault(f"lower is {lower}, but the result shows only {shown} sets")
    if upper is not None and upper < shown:
        raise Fault(f"upper is {upper}, but there are {shown} disjoint dominating sets")
    refused = _check_answer(result, classes, shown)
    claimed = min((bound for bound in (upper, refused) if bound is not None), default=smallest)
    certified = check_bound(result.get("certificate"), claimed, sensors, reach, steps)
    return certified or claimed >= smallest


def _reach(neighbours: Reach, variant: Any) -> tuple[list[str], Reach, int]:
    """The vertices to split, who dominates whom, and the sets that exist if degrees allow."""
    variant = {} if variant is None else variant
    if not isinstance(variant, dict) or not set(variant) <= {"total", "radius", "targets"}:
        raise Fault("variant must be an object with the keys total, radius and targets")
    total, radius = variant.get("total", False), number(variant, "radius")
    if not isinstance(total, bool) or radius == 0:
        raise Fault("a variant's total must be true or false, and its radius at least 1")
    named = variant.get("targets")
    targets = set() if named is None else set(labels(named, "targets"))
    if strangers := targets - neighbours.keys():
        raise Fault(f"target {min(strangers)!r} is not a vertex of the graph")
    reach = {}
    for target in neighbours if named is None else sorted(targets):
        ball, rim = {target} | neighbours[target], neighbours[target]
        for _ in range(1, radius or 1):
            rim = {u for v in rim for u in neighbours[v]} - ball
            if not rim:
                break
            ball |= rim
        reach[target] = ball - ({target} if total and named is None else targets)
    by_ore = 2 if named is None and not total else 1
    return [vertex for vertex in neighbours if vertex not in targets], reach, by_ore


def _classes(partition: Any, sensors: list[str], reach: Reach, smallest: int) -> int:
    """The number of classes of a partition into dominating sets; 0 where none is given."""
    if partition is None or (partition == [] and not smallest):
        return 0
    if not isinstance(partition, list):
        raise Fault("partition must be a list of lists of vertices")
    class_of = dict.fromkeys(sensors, 0)
    for place, members in enumerate(partition, start=1):
        if not labels(members, f"class {place}"):
            raise Fault(f"class {place} is empty")
        for vertex in map(str, members):
            if vertex not in class_of:
                what = "a target" if vertex in reach else "not a vertex of the graph"
                raise Fault(f"class {place} holds {vertex!r}, which is {what}")
            if earlier := class_of[vertex]:
                raise Fault(f"vertex {vertex!r} is in class {earlier} and again in {place}")
            class_of[vertex] = place
    for vertex, place in class_of.items():
        if not place:
            raise Fault(f"vertex {vertex!r} is in no class")
    for target, near in reach.items():
        seen = {class_of[vertex] for vertex in near}
        if len(seen) < len(partition):
            missing = min(set(range(1, len(partition) + 1)) - seen)
            raise Fault(f"class {missing} does not dominate vertex {target!r}")
    return len(partition)


def _check_answer(result: dict[str, Any], classes: int, shown: int) -> int | None:
    """Check `answer` against `k`. Gives the upper bound that a "no" claims."""
    k, answer, upper = number(result, "k"), result.get("answer"), number(result, "upper")
    if answer not in (None, "yes", "no", "unknown"):
        raise Fault(f"answer must be yes, no or unknown, not {answer!r}")
    if answer == "yes" and (not classes or k not in (None, classes)):
        wanted = "" if k is None else f" for k = {k}"
        raise Fault(f"the answer is yes{wanted}, but the partition has {classes} classes")
    if answer != "no" or k is None:
        return None
    if shown >= k:
        raise Fault(f"the answer is no for k = {k}, but there are {shown} sets")
    if upper is not None and upper >= k:
        raise Fault(f"the answer is no for k = {k}, but upper is {upper}")
    return k - 1
