"""GML: nested lists of keys and values, with `node [ id .. ]` and `edge [ .. ]` in `graph [ ]`.

networkx's reader refuses repeated edges, repeated labels and any text that is not ASCII.

Keys have case: `Label` is not `label`. A capital is forgiven only in a key that the graph cannot do
without, and that is absent otherwise.
"""

import html
import re
from collections.abc import Hashable, Iterator

from domatic.formats import limits
from domatic.formats.faults import Fault, shown
from domatic.formats.graphs.declared import Declared
from domatic.formats.graphs.listing import Listing, edge_lines, names_or_numbers
from domatic.formats.text import Source
from domatic.model.graph import Graph

_TOKEN = re.compile(r'\n|#[^\n]*+|"[^"]*+"?|[\[\]]|[^\s\[\]"]++')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_INTEGER = re.compile(r"[-+]?[0-9]{1,99}")
_REFERENCE = re.compile(r"&(?:#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w{1,32});")
_START = re.compile(
    r'(?:\s++|#[^\n]*+|(?!graph\b)[a-z]++[ \t]++(?>"[^"]*+"|\S++)){,200}graph\s*+\[', re.I
)
_NEEDED = {"node": ("id",), "edge": ("source", "target")}


def recognises(text: str) -> bool:
    return bool(_START.match(text))


def read(source: Source) -> Iterator[Listing]:
    graph, names = Declared(), []
    fields: dict[str, str] = {}
    opened, found = 0, False
    for path, typed, value, line in _entries(source.text):
        key = typed.lower() if value in ("[", "]") else typed
        if path == ("graph",) and key in ("node", "edge"):
            if value == "[":
                fields, opened = {}, line
            elif value != "]":
                raise Fault(f"expected `[` after {key}, not {shown(value)}", line)
            elif key == "node":
                fields = _forgiven(fields, "id")
                graph.add_vertex(_identifier(fields.get("id")), opened)
                names.append(_text(fields.get("label") or fields.get("name", "")))
            else:
                fields = _forgiven(fields, "source", "target")
                ends = map(_identifier, (fields.get("source"), fields.get("target")))
                graph.add_edge(next(ends), next(ends), opened)
                graph.weighted |= "weight" in fields or "value" in fields
        elif path in (("graph", "node"), ("graph", "edge")) and value not in ("[", "]"):
            needed = _NEEDED[path[1]]
            if (
                key in fields
                and key.lower() in needed
                and (key in needed or key.lower() not in fields)
            ):
                raise Fault(f"the {path[1]} has a second {key}", line)
            fields[key] = value
        elif path == ("graph",) and key.lower() == "directed":
            graph.directed = value != "0"
        elif path == ("graph", "node") and key in ("node", "edge"):
            raise Fault(f"a node holds another {key}; is a `]` missing?", line)
        elif not path and key in ("node", "edge"):
            raise Fault(f"the {key} is outside `graph [ ]`; is there a `]` too many?", line)
        elif not path and key == "graph" and value == "]":
            labels = names_or_numbers(source, names, tuple(graph.index))
            yield Listing(labels, graph.ends(), graph.directed, graph.weighted)
            graph, names, found = Declared(), [], True
    if not found:
        raise Fault("there is no `graph [`")


def _forgiven(fields: dict[str, str], *needed: str) -> dict[str, str]:
    """A list that has none of the keys that it needs may be written in capitals throughout."""
    if any(key in fields for key in needed):
        return fields
    return {key.lower(): value for key, value in fields.items()} | fields


def _entries(text: str) -> Iterator[tuple[tuple[str, ...], str, str, int]]:
    """The enclosing keys, key, value and line of each pair. A list gives `[`, and later `]`."""
    path: tuple[str, ...] = ()
    key, line = None, 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n" or token[0] == "#":
            pass
        elif key is None and token == "]" and path:
            yield path[:-1], path[-1], token, line
            path = path[:-1]
        elif key is None:
            if not _KEY.fullmatch(token):
                raise Fault(f"expected a key, not {shown(token)}", line)
            key = token
        else:
            if token == "]":
                raise Fault(f"{shown(key)} has no value", line)
            if token[0] == '"' and not token[1:].endswith('"'):
                raise Fault("a quote is never closed", line)
            yield path, key, token, line
            if token == "[":
                path += (key.lower(),)
                if len(path) > limits.MAX_NESTING:
                    raise Fault(f"lists nest past the limit of {limits.MAX_NESTING}", line)
            key = None
        line += token.count("\n")
    if path or key:
        raise Fault(f"the file is cut short inside {shown(key or path[-1])}", line)


def _text(value: str) -> str:
    if not value.startswith('"'):
        return value
    return _REFERENCE.sub(lambda reference: html.unescape(reference[0]), value[1:-1])


def _identifier(value: str | None) -> Hashable | None:
    if value is None:
        return None
    return int(value) if _INTEGER.fullmatch(value) else _text(value)


def write(graph: Graph) -> str:
    nodes = "".join(f'  node [ id {v} label "{v}" ]\n' for v in range(graph.n))
    edges = edge_lines(graph.edges(), "  edge [ source %d target %d ]\n")
    return f"graph [\n{nodes}{edges}]\n"
