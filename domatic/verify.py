"""Checkers in plain Python. They share no code with any solver, and import nothing of ours."""

from collections.abc import Hashable, Iterable
from typing import Any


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
