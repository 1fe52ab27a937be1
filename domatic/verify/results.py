"""Whether the claims in a result of `solve` hold for its graph."""

from collections.abc import Hashable, Iterable
from typing import Any

# For each target, the vertices that dominate it.
Reach = dict[str, set[str]]

# A packing certificate takes a search to check. This many steps are a few seconds.
_MOST_STEPS = 10_000_000


class _Fault(Exception):
    """A claim of a result that is false or malformed."""


def result_fault(
    vertices: Iterable[Hashable], edges: Iterable[Iterable[Any]], result: dict[str, Any]
) -> str | None:
    """Why one JSON object from `solve` is wrong for this graph, or None if no fault shows.

    Labels are compared as text. An `upper` that rests on an exhausted search cannot be checked
    here, so it passes; `unchecked_upper` tells that case apart.
    """
    try:
        _check(vertices, edges, result)
    except _Fault as fault:
        return str(fault)
    return None


def unchecked_upper(
    vertices: Iterable[Hashable], edges: Iterable[Iterable[Any]], result: dict[str, Any]
) -> bool:
    """Whether a result without a fault claims an upper bound that was taken on trust."""
    try:
        return not _check(vertices, edges, result)
    except _Fault:
        return False


def _check(vertices: Iterable[Hashable], edges: Iterable[Iterable[Any]], result: Any) -> bool:
    """Raise the first fault. Gives whether the upper bound, if there is one, was confirmed."""
    if not isinstance(result, dict):
        raise _Fault("the result is not a JSON object")
    if all(result.get(key) is None for key in ("partition", "lower", "upper", "answer")):
        raise _Fault("the result has no partition, lower, upper or answer")
    neighbours: Reach = {str(vertex): set() for vertex in vertices}
    for u, v in (map(str, edge) for edge in edges):
        if u != v:
            neighbours[u].add(v)
            neighbours[v].add(u)
    sizes = {"vertices": len(neighbours), "edges": sum(map(len, neighbours.values())) // 2}
    for key, size in sizes.items():
        if _number(result, key) not in (None, size):
            raise _Fault(f"the result is for a graph with {result[key]} {key}, not {size}")
    sensors, reach, free_sets = _reach(neighbours, result.get("variant"))
    smallest = min(map(len, reach.values()), default=0)
    classes = _classes(result.get("partition"), sensors, reach, smallest)
    shown = max(classes, min(free_sets, smallest))
    lower, upper = _number(result, "lower"), _number(result, "upper")
    if lower is not None and lower > shown:
        raise _Fault(f"lower is {lower}, but the result shows only {shown} sets")
    if upper is not None and upper < shown:
        raise _Fault(f"upper is {upper}, but there are {shown} disjoint dominating sets")
    refused = _check_answer(result, classes, shown)
    claimed = min((bound for bound in (upper, refused) if bound is not None), default=smallest)
    return _certified(result.get("certificate"), claimed, sensors, reach) or claimed >= smallest


def _number(source: dict[str, Any], key: str) -> int | None:
    value = source.get(key)
    if value is not None and (type(value) is not int or value < 0):
        raise _Fault(f"{key} must be a whole number of at least 0, not {value!r}")
    return value


def _labels(value: Any, what: str) -> list[str]:
    if not isinstance(value, list):
        raise _Fault(f"{what} must be a list of vertices")
    return [str(label) for label in value]


def _reach(neighbours: Reach, variant: Any) -> tuple[list[str], Reach, int]:
    """The vertices to split, who dominates whom, and the sets that exist if degrees allow."""
    variant = {} if variant is None else variant
    if not isinstance(variant, dict) or not set(variant) <= {"total", "radius", "targets"}:
        raise _Fault("variant must be an object with the keys total, radius and targets")
    total, radius = variant.get("total", False), _number(variant, "radius")
    if not isinstance(total, bool) or radius == 0:
        raise _Fault("a variant's total must be true or false, and its radius at least 1")
    named = variant.get("targets")
    targets = set() if named is None else set(_labels(named, "targets"))
    if strangers := targets - neighbours.keys():
        raise _Fault(f"target {min(strangers)!r} is not a vertex of the graph")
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
        raise _Fault("partition must be a list of lists of vertices")
    class_of = dict.fromkeys(sensors, 0)
    for number, members in enumerate(partition, start=1):
        if not _labels(members, f"class {number}"):
            raise _Fault(f"class {number} is empty")
        for vertex in map(str, members):
            if vertex not in class_of:
                what = "a target" if vertex in reach else "not a vertex of the graph"
                raise _Fault(f"class {number} holds {vertex!r}, which is {what}")
            if earlier := class_of[vertex]:
                raise _Fault(f"vertex {vertex!r} is in class {earlier} and again in {number}")
            class_of[vertex] = number
    for vertex, number in class_of.items():
        if not number:
            raise _Fault(f"vertex {vertex!r} is in no class")
    for target, near in reach.items():
        seen = {class_of[vertex] for vertex in near}
        if len(seen) < len(partition):
            missing = min(set(range(1, len(partition) + 1)) - seen)
            raise _Fault(f"class {missing} does not dominate vertex {target!r}")
    return len(partition)


def _check_answer(result: dict[str, Any], classes: int, shown: int) -> int | None:
    """Check `answer` against `k`. Gives the upper bound that a "no" claims."""
    k, answer, upper = _number(result, "k"), result.get("answer"), _number(result, "upper")
    if answer not in (None, "yes", "no", "unknown"):
        raise _Fault(f"answer must be yes, no or unknown, not {answer!r}")
    if answer == "yes" and (not classes or k not in (None, classes)):
        wanted = "" if k is None else f" for k = {k}"
        raise _Fault(f"the answer is yes{wanted}, but the partition has {classes} classes")
    if answer != "no" or k is None:
        return None
    if shown >= k:
        raise _Fault(f"the answer is no for k = {k}, but there are {shown} sets")
    if upper is not None and upper >= k:
        raise _Fault(f"the answer is no for k = {k}, but upper is {upper}")
    return k - 1


def _certified(certificate: Any, upper: int, sensors: list[str], reach: Reach) -> bool:
    """Whether the certificate was followed to its end. Raises where it is false."""
    if certificate is None:
        return False
    kind = certificate.get("kind") if isinstance(certificate, dict) else None
    if kind == "degree":
        vertex = str(certificate.get("vertex"))
        if vertex not in reach:
            raise _Fault(f"the certificate names {vertex!r}, which is not a vertex to dominate")
        if len(reach[vertex]) > upper:
            raise _Fault(f"vertex {vertex!r} allows {len(reach[vertex])} sets, more than {upper}")
        return True
    if kind == "packing":
        least, weights = _number(certificate, "least"), _weights(certificate, sensors)
        if not least or sum(weights.values()) // least > upper:
            raise _Fault(f"the certificate's weights allow more than {upper} sets")
        return _none_lighter(least, weights, reach)
    if kind != "search":
        raise _Fault("the certificate's kind must be degree, packing or search")
    return False


def _weights(certificate: dict[str, Any], sensors: list[str]) -> dict[str, int]:
    pairs = certificate.get("weights")
    if pairs is None:
        return dict.fromkeys(sensors, 1)
    weights = dict.fromkeys(sensors, 0)
    for pair in pairs if isinstance(pairs, list) else [None]:
        if not (isinstance(pair, list) and len(pair) == 2 and str(pair[0]) in weights):
            raise _Fault("the certificate's weights must be pairs of a vertex and a number")
        weights[str(pair[0])] = _number({"a weight": pair[1]}, "a weight") or 0
    return weights


def _none_lighter(least: int, weights: dict[str, int], reach: Reach) -> bool:
    """Search for a dominating set that weighs less than `least`. False if the steps run out."""
    costly = {target for target, near in reach.items() if all(weights[v] for v in near)}
    covers: Reach = {}
    for target in costly:
        for vertex in reach[target]:
            covers.setdefault(vertex, set()).add(target)
    steps, waiting = 0, [(0, costly, set(covers))]
    while waiting:
        spent, undominated, allowed = waiting.pop()
        if not undominated:
            raise _Fault(f"a dominating set weighs {spent}, less than the certificate's {least}")
        steps += len(allowed) + len(undominated)
        if steps > _MOST_STEPS:
            return False
        room = least - 1 - spent
        allowed = {v for v in allowed if weights[v] <= room}
        # Give up if even the best rate of targets per weight cannot finish within the room.
        if all(
            len(covers[v] & undominated) * room < len(undominated) * weights[v] for v in allowed
        ):
            continue
        target = min(undominated, key=lambda target: (len(reach[target] & allowed), target))
        for vertex in sorted(reach[target] & allowed):
            allowed = allowed - {vertex}
            waiting.append((spent + weights[vertex], undominated - covers[vertex], allowed))
    return True
