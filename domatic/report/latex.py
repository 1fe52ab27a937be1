"""Tables for a plain LaTeX article: they need no package, fit the line and take any name."""

import re
import textwrap
import unicodedata
from collections.abc import Sequence

from domatic.formats.printable import printable
from domatic.report.cells import Table

_MOST_LINES = 60  # of one tabular, which cannot break across pages
_CHARACTERS = 78  # in a line of the article class at 10 pt, set in \scriptsize with these gaps
_LONGEST_WORD = 14  # a longer one may break anywhere
_INTERVAL = re.compile(r"(\d\S*) (\(\S+ to \S+\))")
_WIDE = re.compile(r"[A-Zmw@%&#+=<>~]|[^ -~]")

_GREEK = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_GREEK |= {letter: _GREEK[letter.lower()].capitalize() for letter in "ΓΔΘΛΞΠΣΦΨΩ"}
_SIGNS = {
    "≤": "leq",
    "≥": "geq",
    "≠": "neq",
    "≈": "approx",
    "\N{MULTIPLICATION SIGN}": "times",
    "±": "pm",
    "·": "cdot",
    "→": "to",
    "∞": "infty",
    "∈": "in",
    "†": "dagger",
    "√": "surd",
    "\N{MICRO SIGN}": "mu",
    "\N{INCREMENT}": "Delta",
    "\\": "backslash",
    "~": "sim",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_REPLACED = {
    **{character: f"\\{character}" for character in "&%#_"},
    **{character: f"{{{character}}}" for character in "[]*"},  # a row's end would take them
    **{character: f"${character}$" for character in "<>|"},
    **{character: f"$\\{name}$" for character, name in (_GREEK | _SIGNS).items()},
    **{"$": r"$\$$", "{": r"$\{$", "}": r"$\}$", "^": r"\^{}", "`": r"\`{}", '"': "''"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}"},
    **{"\N{EN DASH}": "--", "\N{EM DASH}": "---", "\N{MINUS SIGN}": "$-$"},
}


def _character(character: str) -> str:
    """What pdfTeX has no glyph for is written as its code point."""
    if character in _REPLACED or character.isascii():
        return _REPLACED.get(character, character)
    kind, _, _ = unicodedata.decomposition(character).partition(" ")
    parts = unicodedata.normalize("NFKD", character)
    letter, marks = parts[0], parts[1:]
    if letter.isascii() and letter.isalnum():
        if kind in ("<super>", "<sub>") and not marks:
            return f"${'^' if kind == '<super>' else '_'}{letter}$"
        if marks in _ACCENTS:
            return f"\\{_ACCENTS[marks]}{{{letter}}}"
    return (
        "".join(map(_character, parts)) if parts.isascii() else f"{{[}}U+{ord(character):04X}{{]}}"
    )


def _cell(text: str) -> str:
    """An interval starts a line of its own, and "D = 3" stays on one."""
    if found := _INTERVAL.fullmatch(text):
        return r"\newline ".join(map(latex_text, found.groups()))
    return latex_text(text).replace("D = ", "D~=~")


def _length(text: str) -> float:
    """About how many digits are as wide."""

    def width(character: str) -> float:
        if "U+" in _character(character):
            return 9
        if character in "MW":
            return 2
        if character in " .,()":
            return 0.7
        return 1.7 if _WIDE.match(character) else 1

    return sum(map(width, text))


def _word(word: str) -> str:
    pieces = [_character(character) for character in word]
    if max(map(_length, word.split("-"))) > _LONGEST_WORD:
        return r"\allowbreak{}".join(pieces)
    return "".join(pieces).replace("--", "-{}-")


def latex_text(text: str) -> str:
    return " ".join(map(_word, printable(unicodedata.normalize("NFC", text)).split()))


def _widths(table: Table) -> list[float]:
    """In characters: each column's longest word, and a share of the rest by what it would fill."""
    columns = list(zip(table.header, *table.rows, strict=True))
    words = [re.split(r"\s|(?<=-)", " ".join(column)) for column in columns]
    least = [min(max(map(_length, some)), _LONGEST_WORD) + 1 for some in words]
    for place, column in enumerate(columns):
        intervals = [_length(found[2]) for found in map(_INTERVAL.fullmatch, column) if found]
        least[place] = max(least[place], min(max(intervals, default=0), 2 * _LONGEST_WORD) + 1.5)
    wanted = [
        min(max([0, *(_length(cell) - width for cell in column[1:])]), 30) + 0.1
        for column, width in zip(columns, least, strict=True)
    ]
    spare = max(_CHARACTERS - sum(least), 0)
    return [width + spare * more / sum(wanted) for width, more in zip(least, wanted, strict=True)]


def _lines(cell: str, width: float) -> int:
    found = _INTERVAL.fullmatch(cell)
    letters = max(int((width - 1) * len(cell) / max(_length(cell), 1)), 1)
    return sum(len(textwrap.wrap(part, letters)) for part in (found.groups() if found else [cell]))


def _pages(rows: Sequence[Sequence[str]], widths: list[float]) -> list[list[Sequence[str]]]:
    pages: list[list[Sequence[str]]] = [[]]
    lines = 0.0
    for row in rows:
        height = 0.25 + max(map(_lines, row, widths))
        if pages[-1] and lines + height > _MOST_LINES:
            pages.append([])
            lines = 0
        pages[-1].append(row)
        lines += height
    return pages


def latex_table(table: Table) -> str:
    """One or more `tabular`s as wide as the line, which go into the text or into any float."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(rf"\raggedright {_cell(cell)}" for cell in cells) + r" \tabularnewline"

    widths = _widths(table)
    shares = [int(1000 * width / sum(widths)) / 1000 for width in widths]
    columns = "".join(rf"p{{\dimexpr{share}\linewidth-2\tabcolsep\relax}}" for share in shares)
    lines = [f"% {table.title}. {table.note}", r"{\par\scriptsize\setlength{\tabcolsep}{2pt}"]
    for page in _pages(table.rows, widths):
        lines += [rf"\noindent\begin{{tabular}}{{{columns}}}", r"\hline", line(table.header)]
        lines += [
            r"\hline",
            *(rf"\noalign{{\vskip2pt}}{line(row)}" for row in page),
            r"\hline",
            r"\end{tabular}\par\smallskip",
        ]
    marks = [rf"\noindent\raggedright {latex_text(table.marks)}\par"] if table.marks else []
    return "\n".join([*lines, *marks, r"}\bigskip", ""])
