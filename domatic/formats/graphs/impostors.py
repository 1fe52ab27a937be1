"""Texts that split into two words a line and yet are no edge lists.

Read as one, each would give a graph and a wrong domatic number. Formats with a signature are
refused by name, and the rest by what their first two cells look like.
"""

import re
from collections.abc import Sequence

from domatic.formats.faults import Fault, shown
from domatic.formats.graphs.listing import is_whole
from domatic.formats.numbers import is_number
from domatic.formats.table import Row, counts_rows

_COMMENTS = r"\A(?:\s*+(?://.*+|#.*+|%.*+|/\*(?s:.{,2000}?)\*/)){,50}\s*+"
_SIGNATURES = {
    "JSON": r'\A\s*+(\{\s*+["}]|\[\s*+[\[{\]"])',
    "a Python dict": r"\A\s*+(\w++ ?= ?)?(\w++\((<[^>]*+>, )?)?\{\s*+[^{}:\n]{1,80}:\s*+[\[{(]",
    "Graphviz DOT": rf"(?i){_COMMENTS}(strict\s++)?(di)?graph\b[^\n{{]{{,200}}\s*+\{{",
    "UCINET DL": r"\A\s*+[dD][lL][\s,]++[nN][rR]?\s*+=",
    "Mermaid": rf"{_COMMENTS}(```mermaid|(graph|flowchart) (TD|TB|LR|RL|BT)\b)",
    "PlantUML": r"\A\s*+@startuml",
    "LEDA": rf"{_COMMENTS}LEDA\.GRAPH",
    "LEMON's LGF": rf"{_COMMENTS}@(nodes|arcs|edges)\b",
    "Tulip's TLP": r"\A\s*+\(tlp\b",
    "GDF": r"(?i)\A\s*+nodedef>",
    "Netdraw's VNA": r"(?i)\A\s*+\*(node|tie) (data|properties)",
    "SteinLib's STP": r"(?im)\A\s*+33D32945|^SECTION Graph\s*$",
    "TSPLIB": r"(?m)^(NODE_COORD|EDGE_DATA|EDGE_WEIGHT)_SECTION\s*$",
    "RDF": rf"(?im){_COMMENTS}(@?prefix \S*+ <|<\w++:\S++ <\w++:\S++ \S.* ?\.$)",
    "gSpan": r"\A\s*+t # \d",
    "dreadnaut's input": r"\A\s*+(\$ ?= ?\d\s*+)?n ?= ?\d++\s++(\$ ?= ?\d\s*+)?g\b",
    "AMPL or MiniZinc data": r"(?m)^(param|set) \w++ ?:=|\A\s*+\w++ ?= ?\d++;",
    "ARFF": r"(?im)^@relation\s",
    "YAML": r"(?m)^\w++:[ \t]*+\n[ \t]*+- ",
}
_SNIFFED = 20_000  # characters

_TAGS = {"e", "edge", "a", "arc", "link", "v", "vertex", "n", "node"}
_COUNT_WORDS = re.compile(r"(n|m|c|p|nodes|vertices|edges|arcs|total|count|end)[:=]?", re.I)
_LINK_WORDS = {"to", "and", "vs", "with", "knows", "likes", "follows"}
_SIGNS = re.compile(r"[-=<>~|/:;&→←↔\u2013—]+|/\*|\*/")
_LEAST_ROWS = 3


def refuse_by_name(text: str, ending: str) -> None:
    """In LGL, `# a` starts the neighbours of a, so only the ending tells it from comments."""
    names = [name for name, sign in _SIGNATURES.items() if re.search(sign, text[:_SNIFFED])]
    for name in names + ["LGL"] * (ending == ".lgl" and "#" in text):
        raise Fault(f"this looks like {name}, which is not supported; convert it to GraphML")


def refuse_by_shape(rows: Sequence[Row], override: str) -> None:
    """The rows are the first ones of a list without a header. `override` says how to insist."""
    rows = [row for row in rows if len(row.filled) > 1]
    syntax = (_signs, _kinds_of_link, _tags, _counts, _punctuation, _joined)
    for check in (*syntax, _measurements, _row_numbers) if rows else ():
        if found := check(rows):
            raise Fault(f"{found[1]}. {override}", found[0].line)


def _column(rows: Sequence[Row], place: int) -> list[str]:
    return [row.cells[place] for row in rows if place < len(row.filled)]


def _signs(rows: Sequence[Row]) -> tuple[Row, str] | None:
    for row in rows:
        for name in row.cells[:2]:
            if _SIGNS.fullmatch(name) or "->" in name:
                return row, f"{shown(name)} looks like an arrow or a comment, not a vertex"
    return None


def _kinds_of_link(rows: Sequence[Row]) -> tuple[Row, str] | None:
    """`a knows b`: a few words that are never an end stand between names that are."""
    firsts, seconds, thirds = (set(_column(rows, place)) for place in range(3))
    between = not seconds & (firsts | thirds) and not any(map(is_number, seconds))
    few = 2 * len(seconds) <= len(rows) or not all(map(is_number, thirds))
    if thirds and between and few and (firsts & thirds or seconds <= _LINK_WORDS):
        doubt = f"{shown(rows[0].cells[1])} may be the kind of link between two ends"
        return rows[0], f"{doubt}; if so, pass --format sif"
    return None


def _tags(rows: Sequence[Row]) -> tuple[Row, str] | None:
    """`edge 1 2`: the first word says what the line is."""
    tags = {cell.lower().rstrip(":") for cell in _column(rows, 0)}
    seconds, thirds = set(_column(rows, 1)), set(_column(rows, 2))
    numbered = all(map(is_whole, seconds)) and all(map(is_whole, thirds))
    if thirds and tags <= _TAGS and tags.isdisjoint(seconds) and (numbered or seconds & thirds):
        return rows[
            0
        ], f"{shown(rows[0].cells[0])} looks like a tag before the ends; delete the tags"
    return None


def _counts(rows: Sequence[Row]) -> tuple[Row, str] | None:
    """`nodes 5` among numbered edges."""
    worded = [row for row in rows if not is_whole(row.cells[0])]
    if 2 * len(worded) < len(rows) and all(_COUNT_WORDS.fullmatch(r.cells[0]) for r in worded):
        for row in worded:
            return (
                row,
                f"{shown(' '.join(row.filled))} looks like a count or a remark; put # before it",
            )
    return None


def _punctuation(rows: Sequence[Row]) -> tuple[Row, str] | None:
    """Syntax that clings to the names makes two vertices of each: `f(1` and `1)`, or `u=1`."""
    firsts, seconds = _column(rows, 0), _column(rows, 1)
    if set(firsts) & set(seconds):
        return None
    for names, others in ((firsts, seconds), (seconds, firsts)):
        opened = all(sum(map(n.count, "([{<")) != sum(map(n.count, ")]}>")) for n in names)
        keyed = all(re.match(r"\w+=[^=]", name) for name in names)
        ended = sum(name[-1:] in (".", ",", ";", ":") for name in names) >= max(len(rows) - 1, 1)
        ended = ended and {name[:-1] for name in names} & set(others) != set()
        if opened or keyed or ended:
            return rows[
                0
            ], f"{shown(names[0])} looks like a name with syntax around it; delete that"
    return None


def _joined(rows: Sequence[Row]) -> tuple[Row, str] | None:
    """`1-2 5`: the first cell is the whole edge."""
    firsts, seconds = _column(rows, 0), _column(rows, 1)
    pairs = [found for name in firsts if (found := re.fullmatch(r"(\w+)[-:](\w+)", name))]
    chained = {pair[1] for pair in pairs} & {pair[2] for pair in pairs}
    if chained and len(pairs) == len(set(firsts) - set(seconds)) == len(rows) >= _LEAST_ROWS:
        return rows[0], f"{shown(firsts[0])} looks like an edge; put a space between its ends"
    return None


def _measurements(rows: Sequence[Row]) -> tuple[Row, str] | None:
    """Coordinates and costs are fractions that never come again."""
    names = _column(rows, 0) + _column(rows, 1)
    fractions = [name for name in names if is_number(name) and re.search(r"[.,]\d", name)]
    recurring = len(set(fractions)) < 0.9 * len(fractions)
    whole = all(re.search(r"[.,]0+(?:e\+\d+)?$", name) for name in fractions)
    if _LEAST_ROWS <= len(rows) <= len(fractions) + 1 and not recurring and not whole:
        return rows[0], f"{shown(fractions[0])} and the like look like measurements, not vertices"
    return None


def _row_numbers(rows: Sequence[Row]) -> tuple[Row, str] | None:
    """A data frame without its header: the rows are numbered, and two columns of names follow."""
    firsts, seconds, thirds = (_column(rows, place) for place in range(3))
    if len(thirds) < len(rows) or len(set(thirds)) < _LEAST_ROWS or not counts_rows(firsts):
        return None
    # In a weighted path or tree, the first two columns share their names instead.
    shared, unused = set(thirds) & set(seconds), set(firsts) - set(seconds) - set(thirds)
    pairs = set(zip(seconds, thirds, strict=True))
    if 2 * len(shared) > len(set(thirds)) and all(u != v for u, v in pairs) and len(unused) > 1:
        return rows[
            0
        ], "the first column may number the rows; if so, add the header `,source,target`"
    return None
