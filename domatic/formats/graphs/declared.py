"""What GML and GraphML share: vertices are declared with an id, and edges refer to the ids."""

from array import array
from collections.abc import Hashable
from dataclasses import dataclass, field

from domatic.formats.faults import Fault, shown


@dataclass
class Declared:
    """An edge may come before the vertices that it joins."""

    index: dict[Hashable, int] = field(default_factory=dict)
    edges: list[tuple[Hashable, Hashable, int]] = field(default_factory=list)
    directed: bool = False
    weighted: bool = False

    def add_vertex(self, identifier: Hashable | None, line: int) -> None:
        if identifier is None:
            raise Fault("a node has no id", line)
        if identifier in self.index:
            raise Fault(f"two nodes have the id {shown(str(identifier))}", line)
        self.index[identifier] = len(self.index)

    def add_edge(self, source: Hashable | None, target: Hashable | None, line: int) -> None:
        if source is None or target is None:
            raise Fault(f"an edge has no {'source' if source is None else 'target'}", line)
        self.edges.append((source, target, line))

    def ends(self) -> "array[int]":
        ends = array("q")
        for *identifiers, line in self.edges:
            for identifier in identifiers:
                if identifier not in self.index:
                    raise Fault(f"an edge ends at {shown(str(identifier))}, which is no node", line)
                ends.append(self.index[identifier])
        return ends
