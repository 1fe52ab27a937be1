"""What the heading of a column, or the name of a benchmark's parameter, says that it holds."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from domatic.formats.costs.cells import time_unit, word_set
from domatic.formats.table import plain_name

# Whole headings, without case and punctuation.
_COUNT_OF = "(?:n|num|number|numberof|no|nr)?"
_SIZE = re.compile(
    rf"n|(?:problem|input|instance|graph)?sizes?n?|nsize|{_COUNT_OF}(?:vertices|variables|vars)n?"
    r"|vertexcount"
)
# These may as well count the work, or something else.
_PERHAPS_SIZE = re.compile(
    rf"{_COUNT_OF}(?:nodes|items|elements|bits)|v|order|length|dim(?:ension)?"
)
REPEATS = word_set(
    "seed seeds randomseed rep reps repeat repetition replicate replication run trial sample "
    "instance inst iteration round attempt id index idx runid"
)
RESOURCES = word_set("threads jobs workers cores cpus procs processes iterations repeats rounds")
NAMES = word_set("name command cmd benchmark bench test case label benchmarkname testname")
SOLVERS = word_set(
    "solver algorithm algo alg method program tool implementation impl variant config "
    "configuration heuristic approach strategy engine backend library encoding family function "
    "metric measure variable solvername algorithmname graphfamily graphtype verfahren algorithmus"
)
UNITS = word_set("unit units timeunit costunit einheit")
_NO_COSTS = (
    REPEATS
    | RESOURCES
    | word_set(
        "i no nr row unnamed0 m e edges numedges nedges clauses k p d degree maxdegree mindegree "
        "density runs trials samples instances year date version answer result status outcome "
        "solved timeout timeouts timedout cutoff exitcode returncode domaticnumber"
    )
)

# Words within a heading.
TIMES = word_set(
    "time times runtime runtimes elapsed duration wall walltime wallclock clock cpu cputime real "
    "latency cost costs zeit laufzeit dauer temps tiempo tempo"
)
_WORK = word_set(
    "work nodes steps calls operations count conflicts decisions propagations branches leaves "
    "comparisons states tries flips evaluations backtracks value"
)
_CENTRES = word_set("mean median avg average total")
_ASIDES = word_set(
    "std stddev sd stdev dev deviation err error stderr sem se var variance cv ci min max minimum "
    "maximum low high lower upper iqr q user sys system memory mem rss maxrss peak kb mb gb bytes "
    "ratio speedup relative log ln lg limit timelimit budget rate percent pct throughput ops "
    "start end stamp timestamp"
)
ENDINGS = word_set(
    "status outcome state result answer verdict termination reason timeout timeouts timed out "
    "timedout censored cutoff cut off killed aborted solved finished completed complete success "
    "successful done ok optimal failed crashed exit return code exitcode returncode rc is hit"
)
_FILLERS = word_set("run running solve solving execution exec search in of number num per op")
_KNOWN = TIMES | _WORK | _CENTRES | _ASIDES | ENDINGS | _FILLERS | UNITS

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+")
_BRACKETED = re.compile(r"[(\[]\s*(?:in )?([^\W\d]+\.?)(?:/op)?\s*[)\]]")
_LAST_WORD = re.compile(r"(?:^|[\s_./,-]+(?:in[ _])?|(?<=[a-z])(?=[A-Z]))([^\W\d_]+?)(?:/op)?$")
_RATE = re.compile(r"(.*?)(?:/|[ _]per[ _])s(?:ec(?:ond)?)?[)\]]?", re.I)


class Heading(NamedTuple):
    name: str  # without the unit
    unit: Fraction | None  # in seconds
    words: tuple[str, ...]

    @property
    def owner(self) -> tuple[str, ...]:
        """The words that say whose column it is: `alpha` in `alpha time (s)`."""
        return tuple(word for word in self.words if word not in _KNOWN)

    @property
    def is_time(self) -> bool:
        return self.unit is not None or not TIMES.isdisjoint(self.words)

    @property
    def is_work(self) -> bool:
        return not self.is_time and not _WORK.isdisjoint(self.words)

    @property
    def is_centre(self) -> bool:
        return not _CENTRES.isdisjoint(self.words)

    @property
    def is_aside(self) -> bool:
        """Whether it may tell about a cost without being one, as a spread or a ratio does."""
        return not _ASIDES.isdisjoint(self.words)

    @property
    def is_never_a_cost(self) -> bool:
        return plain_name(self.name) in _NO_COSTS


@lru_cache(maxsize=1024)
def heading(title: str) -> Heading:
    title = title[:100]
    rate = _RATE.fullmatch(title)
    if rate and TIMES.isdisjoint(_split(rate[1])) and plain_name(rate[1]) != "t":
        return Heading(title, None, ("rate",))
    name, unit = _without_unit(title)
    return Heading(name or title, unit, _split(name))


def _split(text: str) -> tuple[str, ...]:
    return tuple(word.lower() for word in _WORD.findall(text))


def _without_unit(title: str) -> tuple[str, Fraction | None]:
    if (found := _BRACKETED.search(title)) and (unit := time_unit(found[1])):
        return (title[: found.start()] + title[found.end() :]).strip(" _"), unit
    if (found := _LAST_WORD.search(title)) and (unit := time_unit(found[1])):
        rest, word = title[: found.start()], found[1].lower()
        # `time_min` is a minimum, and `solver_h` or `tabu_ms` may be a solver's whole name.
        if word not in ("min", "m", "d") and (rest or len(word) > 1):
            timed = not TIMES.isdisjoint(_split(rest))
            return (rest, unit) if timed or word not in ("h", "ps") else (title, None)
    return title, None


def is_size(title: str) -> bool:
    return bool(_SIZE.fullmatch(plain_name(title[:100])))


def is_perhaps_size(title: str) -> bool:
    return bool(_PERHAPS_SIZE.fullmatch(plain_name(title[:100])))


def parameter_name(title: str) -> str | None:
    """The parameter in a column of hyperfine's CSV or pytest-benchmark's."""
    found = re.fullmatch(r"parameter(?:_(.+))?|param:(.+)", title)
    return found and (found[1] or found[2] or title)
