"""Tables drawn with bars and rules: Markdown, and likewise Org, psql, tabulate and rich."""

import re
from collections.abc import Iterator

from domatic.formats.costs.numerals import is_numeral
from domatic.formats.table import Row, is_rule
from domatic.formats.text import filled_lines

_BOX = dict.fromkeys(range(9472, 9600), "+")
_BOX |= dict(zip(map(ord, "│┃║─━═"), "|||---", strict=True))
_RULE = re.compile(r"^(?=[^\n]*?[|+])(?=[^\n]*?[-=])[-=:+| \t]{3,}+$", re.M)
_BAR = re.compile(r"(?<!\\)\|")
_MARKED = re.compile(r"(\*\*|__|[*_`=$])(.+)\1")
_ESCAPED = re.compile(r"\\([^\w\s])")
_ENTITIES = {"&gt;": ">", "&lt;": "<", "&nbsp;": " ", "&plusmn;": "±", "&infin;": "∞"}


def drawn_tables(text: str) -> Iterator[tuple[str, list[Row]]]:
    """Each table's rows, with the last heading above it. Any other text is passed over."""
    text = text if text.isascii() else text.translate(_BOX)
    if not _RULE.search(text):
        return
    title, rows, ruled = "", list[Row](), False
    for number, line in [*filled_lines(text), (0, "")]:
        rule = bool(_RULE.fullmatch(line))
        within = rule or "|" in line
        after_gap = len(rows) > 1 and rows[-1].line == number - 1 > rows[-2].line + 1
        if rule and ruled and after_gap and not any(map(is_numeral, rows[-1].cells)):
            yield title, rows[:-1]  # the last row is the header of a further table
            rows = rows[-1:]
        if not within:
            yield from [(title, rows)] * (ruled and bool(rows))
            rows, ruled = [], False
            title = _unmarked(line.strip("# ")) if line.startswith(("#", "**")) else title
        elif rule:
            ruled = True
        elif any(cells := _cells(line)) and not is_rule(Row(number, cells)):
            rows.append(Row(number, cells))


def _cells(line: str) -> list[str]:
    cells = _BAR.split(line)
    inner = cells[line.startswith("|") : len(cells) - (not cells[-1])]
    return [_unmarked(cell.strip()) for cell in inner]


def _unmarked(cell: str) -> str:
    """Without bold, italics, code marks and escapes."""
    for _ in range(3):
        if marked := _MARKED.fullmatch(cell):
            cell = marked[2].strip()
    for entity, character in _ENTITIES.items():
        cell = cell.replace(entity, character)
    return _ESCAPED.sub(r"\1", cell.replace("**", "").replace("\\pm", "±").replace("\\infty", "∞"))
