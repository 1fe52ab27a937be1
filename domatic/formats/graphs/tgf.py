"""Trivial Graph Format, as yEd writes it: `id label` for each vertex, `#`, then `id id label`."""

import re
from collections.abc import Iterator
from itertools import islice

from domatic.formats.faults import Fault, shown
from domatic.formats.graphs.declared import Declared
from domatic.formats.graphs.listing import Listing, names_or_numbers
from domatic.formats.text import Source, filled_lines

_DIVIDER = re.compile(r"^#[ \t]*+$", re.M)


def recognises(text: str) -> bool:
    """In an edge list `#` is an empty comment, and the second names above it are vertices too."""
    divider = _DIVIDER.search(text) if "#" in text else None
    if not divider:
        return False
    labels = {}
    for _, line in filled_lines(text[: divider.start()], "#%"):
        identifier, *label = line.split(None, 1)
        if identifier in labels:
            return False
        labels[identifier] = "".join(label)
    below = [line.split() for _, line in islice(filled_lines(text[divider.end() :], "#%"), 200)]
    if not below or any(len(words) < 2 for words in below):
        return False
    declared = sum(words[0] in labels and words[1] in labels for words in below)
    like_edges = all(
        label.partition(" ")[0] in labels and label != identifier
        for identifier, label in labels.items()
    )
    return 2 * declared > len(below) and not like_edges


def read(source: Source) -> Iterator[Listing]:
    graph, names, in_edges = Declared(), list[str](), False
    for number, line in filled_lines(source.text, "%"):
        first, *rest = line.split(None, 1)
        if line.startswith("#"):
            in_edges |= line == "#" and bool(names)
        elif not in_edges:
            graph.add_vertex(first, number)
            names.append("".join(rest))
        elif rest:
            graph.add_edge(first, rest[0].split()[0], number)
        else:
            raise Fault(f"expected the two ends of an edge, not {shown(line)}", number)
    if not in_edges:
        raise Fault("no line `#` follows the vertices; is the file cut short?")
    yield Listing(names_or_numbers(source, names, list(graph.index)), graph.ends())
