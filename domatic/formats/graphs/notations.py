"""Edges with syntax around their ends: `a -> b`, `edge(a, b).` and `(a, b)`.

The first line that holds an edge decides the notation, and every other line must keep to it.
"""

import re
from collections.abc import Callable, Iterator
from itertools import islice, pairwise

from domatic.formats.faults import Fault, shown
from domatic.formats.graphs.listing import Listing
from domatic.formats.graphs.numbering import of_names
from domatic.formats.numbers import NUMBER
from domatic.formats.text import filled_lines

Pairs = Iterator[tuple[str, str]]  # a vertex that is only declared has an empty name for a partner

_QUOTED = r""""[^"]*+"|'[^']*+'"""
_NAME = rf"""{_QUOTED}|\([\w\s,.-]*+\)|[^\s,;:|()\[\]{{}}"'=<>]++"""
_DIRECTED = r"-{1,3}>|={1,2}>|<-{1,3}|[→←⟶⇒]"
_ARROW = re.compile(rf"\s*+(?:<-{{1,3}}>|<=>|{_DIRECTED}|-{{2,3}}|↔|—)\s*+|(?<=\S) [-\u2013] ")
# After `a -> b`, a bare whole number might be one more neighbour, so it is no weight.
_WEIGHT = re.compile(
    rf"(?<=\S)(?:\s*+:\s*+{NUMBER}|(?<!,)\s++\d*+\.\d++|\s*+\({NUMBER}\)|\s*+\[\w++ ?=.*\])$"
)
_is_name = re.compile(_NAME).fullmatch

_EDGE_WORDS = r"(?:\w++\.)?(?:add_?)?(?:(?:un)?directed)?(?:edge|e|arc|link|adj|adjacent|connected)"
_FACT = re.compile(
    rf"[\s,]*+(?:{_EDGE_WORDS}[(\[]\s*+({_NAME})\s*+,\s*+({_NAME})\s*+(,[^()\[\]]*+)?[)\]]"
    rf"|(?:\w++\.add_?)?(?:node|vertex|vtx|v|n)\(\s*+({_NAME})\s*+\))\s*+[.;,]?",
    re.I,
)
_TUPLE = re.compile(
    rf"[\s,]*+(?:- )?[(\[{{<]\s*+({_NAME})\s*+[,;]\s*+({_NAME})\s*+"
    rf"(,\s*+(?:{NUMBER}|\{{[^{{}}]*+\}})\s*+)?[)\]}}>]\s*+(?=[,;.(\[{{<]|$)[,;.]?"
)
_RANGE = re.compile(r"(\d{1,9})\.\.(\d{1,9})")
_COMMENT = re.compile(r"(?:^|\s)(?:%|#|//).*")
_MOST_IN_RANGES = 1_000_000


class _Misfit(Exception):
    """The line is not in the notation."""


class _Reader:
    def __init__(self) -> None:
        self.directed = self.weighted = False
        self.in_ranges = 0

    def arrows(self, line: str) -> Pairs:
        """`a -> b`, `a -- b -- c;`, `a -> b, c`, `a -> b, b -> c` and `a -> b: 0.5`."""
        self.directed |= bool(re.search(_DIRECTED, re.sub("<-*>|<=>", "", line)))
        for statement in filter(None, map(str.strip, line.strip("{}").split(";"))):
            *stops, last = _ARROW.split(statement.rstrip(",."))
            last, weights = _WEIGHT.subn("", last) if len(last) < 200 else (last, 0)
            self.weighted |= bool(weights)
            groups = [_names(stop) for stop in (*stops, last)]
            if len(groups) < 2 or len(groups[0]) > 1 or any(len(g) > 2 for g in groups[1:-1]):
                raise _Misfit
            for left, right in pairwise(groups):
                ends = right if right is groups[-1] else right[:1]
                yield from ((left[-1], end) for end in ends)

    def facts(self, line: str) -> Pairs:
        for first, second, further, lone in _matches(_FACT, line):
            self.weighted |= bool(further)
            if not lone:
                if _RANGE.fullmatch(first) or _RANGE.fullmatch(second):
                    raise _Misfit
                yield first, second
            elif span := _RANGE.fullmatch(lone):
                self.in_ranges += max(int(span[2]) - int(span[1]), 0)
                if self.in_ranges > _MOST_IN_RANGES:
                    raise Fault(f"ranges are past the limit of {_MOST_IN_RANGES:,} vertices")
                yield from ((str(v), "") for v in range(int(span[1]), int(span[2]) + 1))
            else:
                yield lone, ""

    def tuples(self, line: str) -> Pairs:
        for first, second, further in _matches(_TUPLE, line):
            self.weighted |= bool(further)
            yield first, second


def _names(text: str) -> list[str]:
    names = [text] if _is_name(text) else [name.strip() for name in text.split(",")]
    if not all(map(_is_name, names)):
        raise _Misfit
    return names


def _matches(pattern: re.Pattern[str], line: str) -> Iterator[tuple[str, ...]]:
    position = 0
    while position < len(line):
        if not (found := pattern.match(line, position)):
            raise _Misfit
        yield found.groups("")
        position = found.end()


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Without comments, a logic program's directives, and the brackets around a list."""
    for number, line in filled_lines(text, "#%"):
        line = line if '"' in line else _COMMENT.sub("", line).strip()
        line = re.sub(r"^(?:\w++ ?= ?)?[\[{](?=\s*+(?:[(\[{]|\w++\[|$))", "", line)
        if line.count("]") > line.count("[") or line.count("}") > line.count("{"):
            line = line.removesuffix(";")[:-1] if line.rstrip(";")[-1] in "]}" else line
        if line.strip():
            yield number, line.strip()


def _notation(reader: _Reader, text: str) -> tuple[Callable[[str], Pairs], str] | None:
    """An arrow may as well be part of a name, as in `a--b,c`, so most lines must have one."""
    lines = [line for _, line in islice(_lines(text[: 2**20]), 20)]
    if not lines:
        return None
    fact = _FACT.match(lines[0])
    if fact and (fact[1] or fact[0].endswith(".") or "add" in fact[0]):  # `v(1)` may be a name
        return reader.facts, "edge(a, b)."
    # networkx writes an edge of a grid as `(0, 0) (0, 1)`.
    pairs_of_tuples = all(
        re.match(r"\([^()]*+\)[\s,;]*+\([^()]*+\)[^()]*$", line) for line in lines
    )
    listed = lines[0].endswith(",") or re.match(r"\s*+(?:\w++ ?= ?)?[\[{]", text)
    if _TUPLE.match(lines[0]) and (listed or not pairs_of_tuples):
        return reader.tuples, "(a, b)"
    starts = (_ARROW.split(line[:2000], 1) for line in lines)
    arrowed = [len(parts) > 1 and bool(_is_name(parts[0].lstrip("{"))) for parts in starts]
    # A lone hyphen is commoner within names, so it must be all that the line has.
    hyphened = not _ARROW.search(re.sub(" [-\u2013] ", " ", lines[0]))
    plain = not hyphened or re.fullmatch(rf"(?:{_NAME}) . (?:{_NAME})[;,]?", lines[0])
    if arrowed[0] and 2 * sum(arrowed) > len(lines) and plain:
        if all(re.fullmatch(rf"[^,]++, ?{NUMBER};?", line) for line in lines):
            cause = "the number after the comma could be a weight or one more neighbour"
            raise Fault(f"{cause}; write `a -> b: 5` for a weight, or pass --format adjlist")
        return reader.arrows, "a -> b"
    return None


def recognises(text: str) -> bool:
    return _notation(_Reader(), text) is not None


def read(text: str) -> Listing | None:
    """The listing, if the text is in one of the notations."""
    reader = _Reader()
    if not (found := _notation(reader, text)):
        return None
    pairs_in, example = found

    def pairs() -> Pairs:
        for number, line in _lines(text):
            try:
                for first, second in pairs_in(line):
                    yield _unquoted(first), _unquoted(second)
            except _Misfit:
                cause = f"expected edges in the form `{example}`, not {shown(line)}"
                advice = "; for lists of neighbours pass --format adjlist" * ("->" in example)
                raise Fault(cause + advice, number) from None

    labels, ends = of_names(pairs())
    return Listing(labels, ends, reader.directed, reader.weighted)


def _unquoted(name: str) -> str:
    return name[1:-1].strip() or name if name[:1] in ("'", '"') else name
