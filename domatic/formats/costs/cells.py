"""What one cell says about a run: `58`, `58 ms`, `1m25s`, `1:25.2`, `58 ± 3`, `>150`, `TIMEOUT`."""

import re
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from domatic.formats.costs.numerals import is_numeral
from domatic.formats.table import plain_name


class Ending(IntEnum):
    """How a run ended. Where two columns differ, the later one here holds."""

    FINISHED = 0
    MISSING = 1
    FAILED = 2
    CUT_OFF = 3


class Cell(NamedTuple):
    """`numeral` is as typed, since its decimal mark depends on the rest of the column."""

    numeral: str = ""
    unit: Fraction | None = None  # in seconds
    ending: Ending = Ending.FINISHED
    seconds: float | None = None  # of a duration in several parts, which has no numeral

    @property
    def has_value(self) -> bool:
        return bool(self.numeral) or self.seconds is not None


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


SECOND = Fraction(1)
_UNITS = {
    name: Fraction(seconds)
    for seconds, names in (
        ("1e-12", "ps picosecond"),
        ("1e-9", "ns nsec nanos nanosecond"),
        ("1e-6", "us \u03bcs usec \u03bcsec micros microsecond"),
        ("1e-3", "ms msec millis millisec millisecond"),
        ("1", "s sec second sek sekunden"),
        ("60", "m min minute"),
        ("3600", "h hr hour"),
        ("86400", "d day"),
    )
    for stem in names.split()
    for name in ((stem, stem + "s") if len(stem) > 1 and stem[-1] != "s" else (stem,))
}

# Whole cells, without case and punctuation.
_CUT_OFF = word_set(
    "to tl tle mo ml mle oot oom dnf inf infinity killed aborted interrupted cancelled canceled "
    "unfinished unsolved incomplete censored cutoff limit unknown indet indeterminate gaveup "
    "didnotfinish notsolved notfinished sigkill sigterm sigxcpu"
)
_FAILED = re.compile(r"(?:\w*error|err\b|fail|crash|exception|seg(?:mentation )?fault|sigsegv)")
_MISSING = frozenset(("", "na", "nan", "null", "none", "nil", "skipped", "skip", "notrun"))
_OUT_OF = re.compile(
    r"(?<![a-z])(?<!no )(?<!not )(?<!without )(?<!within )(?<!within the )(?:"
    r"(?:timed?|mem(?:ory)?)[ _-]?(?:out|limit)(?:s|ed|expired|error|exceeded|reached)?"
    r"|out[ _-]?of[ _-]?(?:time|memory)|(?:node|work|cpu)[ _-]?limit|memoryerror"
    r")(?![a-z])"
)

_NUMERAL = r"[-+]?[\d.,](?:[\d.,'\u2019]|\s(?=\d))*(?:[eE][-+]?\d+)?"
_UNIT = r"[^\W\d_]{1,12}+\.?"
_QUANTITY = re.compile(
    rf"({_NUMERAL})\s*({_UNIT})?(?:\s*\(?(?:±|\+/?-)\s*{_NUMERAL}\s*(%|{_UNIT})?\)?)?"
)
_PART = r"\d{1,9}(?:[.,]\d{1,12})?"
_TERM = re.compile(rf"({_PART})\s*({_UNIT})[\s,]*")
_CLOCK = re.compile(
    rf"(?:(\d{{1,5}})(?:-| days?,? ))?(?:(\d{{1,6}}):)?(\d{{1,6}}):(?=[0-5]?\d\b)({_PART})"
)
_AT_LEAST = re.compile(r"(?:>=?|[≥⩾])\s*(.+)|(.+?)\s*\+")
_WORD_AND_LIMIT = re.compile(r"(\D+?)\s*[(\[]?>?(\d[^()\[\]]*)[)\]]?")
_LIMIT_AND_WORD = re.compile(r">?(\d[^()\[\]]*?)\s*[(\[](\D+)[)\]]")
_LONGEST = 80  # a longer cell is a long whole number, or no cost


def time_unit(word: str) -> Fraction | None:
    """A capital M is a million rather than a minute."""
    return None if word == "M" else _UNITS.get(word.casefold().removesuffix("."))


def says_out_of_time(text: str) -> bool:
    """Whether the text plainly speaks of a limit on time or memory."""
    return bool(_OUT_OF.search(text[:200].casefold()))


def ending_of(word: str) -> Ending | None:
    """What a word in place of a cost, or in a column of statuses, says."""
    plain = plain_name(word)
    if "∞" in word or (plain in _CUT_OFF and word[0] != "-") or says_out_of_time(word):
        return Ending.CUT_OFF
    if _FAILED.match(word[:200].casefold()):
        return Ending.FAILED
    return Ending.MISSING if plain in _MISSING and word[:1] != "#" else None


def read_cell(text: str) -> Cell | None:
    if is_numeral(text):
        return Cell(text)
    if len(text) > _LONGEST:
        return None
    if cell := _amount(text.lstrip("~≈ ")):
        return cell
    if text.startswith(("<", "≤")) and _amount(text.lstrip("<≤= ")):
        return Cell("0")  # the fit takes 0 for a cost below the clock's resolution
    if (bound := _AT_LEAST.fullmatch(text)) and (cell := _amount(bound[1] or bound[2])):
        return cell._replace(ending=Ending.CUT_OFF)
    for pattern, word, limit in ((_WORD_AND_LIMIT, 1, 2), (_LIMIT_AND_WORD, 2, 1)):
        both = pattern.fullmatch(text)
        if both and ending_of(both[word]) == Ending.CUT_OFF and (cell := _amount(both[limit])):
            return cell._replace(ending=Ending.CUT_OFF)
    ending = ending_of(text)
    return None if ending is None else Cell(ending=ending)


def _amount(text: str) -> Cell | None:
    if (found := _QUANTITY.fullmatch(text)) and is_numeral(found[1]):
        # asv writes the unit once, after the spread.
        word = found[2] or (found[3] if found[3] != "%" else None)
        unit = time_unit(word) if word else None
        return Cell(found[1], unit) if unit or not word else None
    if clock := _CLOCK.fullmatch(text.removesuffix("elapsed")):
        parts = zip(clock.groups("0"), (86400, 3600, 60, 1), strict=True)
        return _duration([(part, Fraction(unit)) for part, unit in parts])
    if text.startswith("PT"):  # ISO 8601
        text = text[2:].lower()
    terms = [(part, time_unit(word)) for part, word in _TERM.findall(text)]
    known = [(part, unit) for part, unit in terms if unit]
    return _duration(known) if known and known == terms and not _TERM.sub("", text) else None


def _duration(terms: list[tuple[str, Fraction]]) -> Cell:
    seconds = sum(Fraction(part.replace(",", ".")) * unit for part, unit in terms)
    return Cell(unit=SECOND, seconds=float(seconds))
