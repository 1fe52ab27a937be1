"""GraphML, through expat. A file that declares an entity is refused, so none is ever expanded."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from domatic.formats import limits
from domatic.formats.faults import Fault, shown
from domatic.formats.graphs.declared import Declared
from domatic.formats.graphs.listing import Listing, edge_lines
from domatic.formats.text import Source, line_at
from domatic.model.graph import Graph

_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)[^\W\d][\w.:-]*+;")
_CUT_SHORT = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)


def recognises(text: str) -> bool:
    return bool(
        re.match(r"\s*+<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|graph|gexf|html)\b)", text, re.I)
    )


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.graphs: list[Declared] = []
        self.path: list[str] = []
        self.weight_keys: set[str | None] = set()
        # XML allows nothing before its declaration, but pasted text often starts with a blank line.
        self.text = source.text.lstrip()
        self.lines_above = line_at(source.text, len(source.text) - len(self.text)) - 1
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = lambda _: self.path.pop()
        self.parser.StartDoctypeDeclHandler = self.doctype

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.lines_above

    def doctype(self, name: str, system: str | None, public: str | None, subset: int) -> None:
        # Under any DOCTYPE, expat drops an unknown entity from an attribute without a word.
        if subset or _ENTITY.search(self.text):
            raise Fault("XML entities are never expanded; remove them and the DOCTYPE", self.line)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag, parent = name.rpartition(":")[2], self.path[-1] if self.path else None
        in_data = "data" in self.path or "default" in self.path
        self.path.append(tag)
        if len(self.path) > limits.MAX_NESTING:
            raise Fault(f"elements nest past the limit of {limits.MAX_NESTING}", self.line)
        if parent is None and tag != "graphml":
            raise Fault(f"this XML is not GraphML: its root is {shown(name)}", self.line)
        if in_data:
            return
        if tag == "key" and attributes.get("attr.name", "").lower() == "weight":
            self.weight_keys.add(attributes.get("id"))
        elif tag == "graph":
            self.start_graph(parent, attributes)
        elif tag in ("hyperedge", "locator"):
            raise Fault(f"a <{tag}> has no meaning in a simple graph", self.line)
        elif tag in ("node", "edge") and parent != "graph":
            raise Fault(f"a <{tag}> stands outside a <graph>", self.line)
        elif tag == "node":
            self.graphs[-1].add_vertex(attributes.get("id"), self.line)
        elif tag == "edge":
            self.graphs[-1].add_edge(attributes.get("source"), attributes.get("target"), self.line)
            self.graphs[-1].directed |= attributes.get("directed") == "true"
        elif tag == "data" and parent == "edge":
            self.graphs[-1].weighted |= attributes.get("key") in self.weight_keys

    def start_graph(self, parent: str | None, attributes: dict[str, str]) -> None:
        if parent in ("node", "edge"):
            message = "nested graphs are flattened, and a node that holds one stays a vertex"
            self.source.note(message, self.line)
        else:
            self.graphs.append(Declared())
        self.graphs[-1].directed |= attributes.get("edgedefault") == "directed"


def read(source: Source) -> Iterator[Listing]:
    reader = _Reader(source)
    try:
        reader.parser.Parse(reader.text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        state = "cut short" if cause in _CUT_SHORT else f"damaged: {cause}"
        raise Fault(f"the XML is {state}", error.lineno + reader.lines_above) from None
    if not reader.graphs:
        raise Fault("there is no <graph>")
    for graph in reader.graphs:
        yield Listing(tuple(graph.index), graph.ends(), graph.directed, graph.weighted)


def write(graph: Graph) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '  <graph edgedefault="undirected">\n'
        + "".join(f'    <node id="{v}"/>\n' for v in range(graph.n))
        + edge_lines(graph.edges(), '    <edge source="%d" target="%d"/>\n')
        + "  </graph>\n</graphml>\n"
    )
