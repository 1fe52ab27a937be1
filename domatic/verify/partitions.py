"""Whether classes are disjoint dominating sets.

`partition_fault` is plain Python. `colouring_fault` does the same check on arrays, fast enough to
run on every answer.
"""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np


def partition_fault(
    vertices: Iterable[Hashable],
    edges: Iterable[Iterable[Any]],
    partition: Iterable[Iterable[Hashable]],
) -> str | None:
    """Why `partition` is not a split of the vertices into dominating sets, or None if it is."""
    seen: dict[Hashable, set[int]] = {vertex: set() for vertex in vertices}
    class_of: dict[Hashable, int] = {}
    classes = [list(members) for members in partition]
    for number, members in enumerate(classes, start=1):
        if not members:
            return f"class {number} is empty"
        for vertex in members:
            if vertex not in seen:
                return f"class {number} holds {vertex!r}, which is not a vertex of the graph"
            if vertex in class_of:
                return f"vertex {vertex!r} is in class {class_of[vertex]} and again in {number}"
            class_of[vertex] = number
            seen[vertex].add(number)
    for vertex in seen:
        if vertex not in class_of:
            return f"vertex {vertex!r} is in no class"
    for u, v in edges:
        seen[u].add(class_of[v])
        seen[v].add(class_of[u])
    for vertex, numbers in seen.items():
        if len(numbers) < len(classes):
            missing = min(set(range(1, len(classes) + 1)) - numbers)
            return f"class {missing} does not dominate vertex {vertex!r}"
    return None


def colouring_fault(offsets: Any, members: Any, colours: Any, k: int) -> str | None:
    """Why some target lacks one of the classes 0..k-1, or None if none does.

    The vertices that dominate target t are `members[offsets[t]:offsets[t + 1]]`.
    """
    targets = len(offsets) - 1
    row_starts = np.repeat(np.arange(0, targets * k, k), offsets[1:] - offsets[:-1])
    seen = np.zeros(targets * k, dtype=np.bool_)
    seen[row_starts + colours[members]] = True
    if seen.all():
        return None
    target, missing = divmod(int(seen.argmin()), k)
    return f"class {missing + 1} does not dominate vertex {target}"
