"""How each run ended, by the columns that tell: a flag, a status, an exit code or a limit."""

import re
from collections.abc import Collection, Sequence

from domatic.formats.costs.cells import Ending, ending_of, read_cell, says_out_of_time, word_set
from domatic.formats.costs.headings import ENDINGS, heading
from domatic.formats.costs.sheet import NONE, Renamed, Sheet, option
from domatic.formats.faults import Fault, counted, shown
from domatic.formats.table import plain_name
from domatic.formats.text import Source

_TRUTHS = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "wahr", "vrai", "verdadero"), True),
    **dict.fromkeys(("ja", "oui", "x", "✓", "✔"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "falsch", "faux", "falso", ""), False),
    **dict.fromkeys(("nein", "non", "-", "✗", "✘"), False),
}
_YES = frozenset(("sat", "satisfiable", "ssatisfiable", "yes", "feasible"))
_NO = frozenset(("unsat", "unsatisfiable", "sunsatisfiable", "no", "infeasible"))
_FINISHED = _YES | _NO
_FINISHED |= word_set(
    "ok okay done finished finish solved complete completed success successful succeeded optimal "
    "optimum opt optimumfound pass passed correct valid normal exited found notfound proved "
    "converged good ac"
)

# Headings, without case, punctuation and the name of a solver.
_CUT_IF_TRUE = re.compile(
    r"(?:is|was|hit)?(?:timed?outs?|timelimit|limit|censored|cutoff|killed|aborted|interrupted"
    r"|capped|truncated|unsolved|unfinished|tle|dnf|oom|memout)(?:hit|reached|exceeded|flag)?"
)
_CUT_IF_FALSE = re.compile(
    r"(?:is|was)?(?:solved|finished|completed?|success(?:ful)?|done|ok|optimal|converged)"
)
_FAILED_IF_TRUE = re.compile(r"(?:is|has)?(?:failed|crashed|error|erroroccurred)")
_EXIT_CODE = re.compile(r"(?:exit|return|ret)(?:code|status|value)|exit|rc")
_STATUS = re.compile(r"(?:run|solver?|job)?(?:status|outcome|state)|termination(?:reason)?")
_ANSWER = re.compile(r"result|answer|verdict|reason")
_LIMIT = re.compile(r"timeout|(?:time|cpu|wall)?limit|cutoff(?:time)?|(?:time)?budget")

_STOPPED = re.compile(r"(?:TLE|MLE|DNF|OOM|[Kk]illed|[Aa]borted|[Dd]id not finish)(?!\w)")

_MOST_STATUSES = 20
_SAT_CODES = {10, 20, 30}
# Of timeout(1); and SIGKILL, SIGALRM, SIGTERM and SIGXCPU, as a shell and as Python give them.
_CUT_OFF_CODES = {124, *(code for signal in (9, 14, 15, 24) for code in (128 + signal, -signal))}
_IGNORE = f"{option('timed_out', NONE)} takes every run for finished"


def is_true(cell: str) -> bool:
    return _TRUTHS.get(cell.lower(), False)


def _kind(title: str) -> str:
    """The heading without the name of its solver: `status` for `alpha status`."""
    plain, parsed = plain_name(heading(title).name), heading(title)
    known = (_CUT_IF_TRUE, _CUT_IF_FALSE, _FAILED_IF_TRUE, _EXIT_CODE, _STATUS, _LIMIT)
    if any(kind.fullmatch(plain) for kind in known) or ENDINGS.isdisjoint(parsed.words):
        return plain
    return "".join(word for word in parsed.words if word not in parsed.owner)


def owner_of(title: str) -> tuple[str, ...]:
    return () if _kind(title) == plain_name(heading(title).name) else heading(title).owner


def is_limit(title: str) -> bool:
    return bool(_LIMIT.fullmatch(_kind(title)))


def find_endings(
    source: Source, sheet: Sheet, renamed: Renamed, taken: Collection[int], series: Sequence[str]
) -> dict[int, list[Ending]]:
    """For each column that tells how the runs ended, what it says of each row."""
    stated = sheet.place_of("timed_out", renamed)
    found = {}
    if stated is not None:
        sheet.require(stated)
        found[stated] = _stated(sheet, stated, series)
    for place, title in enumerate(sheet.titles if "timed_out" not in renamed else ()):
        cells = sheet.column(place)
        if place in taken or place == stated or not any(cells) or _holds_limits(title, cells):
            continue
        endings = (
            _by_heading(title, cells, series)
            or _by_words(source, sheet, place, series, must_know=stated is None)
            or _by_remarks(cells)
        )
        if endings is None:
            continue
        found[place] = endings
        if unfinished := sum(ending != Ending.FINISHED for ending in endings):
            runs = counted(unfinished, "run")
            source.note(f"by the column {shown(title)}, {runs} did not finish; {_IGNORE}")
    return found


def _stated(sheet: Sheet, place: int, series: Sequence[str]) -> list[Ending]:
    cells, title = sheet.column(place), sheet.titles[place]
    if _EXIT_CODE.fullmatch(_kind(title)) and (coded := _by_exit_codes(cells, series)):
        return coded
    if flagged := _by_flags(cells, _CUT_IF_FALSE.fullmatch(_kind(title)) is None):
        return flagged
    endings = []
    for cell, row in zip(cells, sheet.rows, strict=True):
        ending = Ending.CUT_OFF if is_true(cell) else _by_word(cell)
        if ending is None and cell.lower() not in _TRUTHS:
            raise Fault(f"{title} must be true or false, not {shown(cell)}", row.line)
        endings.append(ending or Ending.FINISHED)
    return endings


def _by_heading(title: str, cells: Sequence[str], series: Sequence[str]) -> list[Ending] | None:
    """For a column of exit codes or of flags."""
    kind = _kind(title)
    like_codes = _STATUS.fullmatch(kind) and {"10", "20", "124", "137"} & set(cells)
    if like_codes or _EXIT_CODE.fullmatch(kind):
        return _by_exit_codes(cells, series)
    if _CUT_IF_TRUE.fullmatch(kind):
        return _by_flags(cells, True)
    if _CUT_IF_FALSE.fullmatch(kind):
        return _by_flags(cells, False)
    if _FAILED_IF_TRUE.fullmatch(kind) and all(cell.lower() in _TRUTHS for cell in cells):
        return [Ending.FAILED if is_true(cell) else Ending.FINISHED for cell in cells]
    return None


def _holds_limits(title: str, cells: Sequence[str]) -> bool:
    """Under `timeout`, 0 and 1 are flags, but nothing but 1 is a limit of one second."""
    distinct = set(cells) - {""}
    flags = distinct & {"0", "0.0"} or (distinct <= {"1", "1.0"} and not all(cells))
    amounts = all(cell and cell.has_value for cell in map(read_cell, distinct))
    return is_limit(title) and amounts and not flags


def _by_words(
    source: Source, sheet: Sheet, place: int, series: Sequence[str], must_know: bool
) -> list[Ending] | None:
    """For a column of statuses, whatever its heading."""
    cells, title = sheet.column(place), sheet.titles[place]
    kind = _kind(title)
    telling = any(one.fullmatch(kind) for one in (_STATUS, _CUT_IF_TRUE, _CUT_IF_FALSE, _EXIT_CODE))
    named = telling or _ANSWER.fullmatch(kind) or _FAILED_IF_TRUE.fullmatch(kind)
    if not named and len(set(cells)) > _MOST_STATUSES:
        return None
    words = _meanings(set(cells))
    answers = {cell for cell in words if plain_name(cell) in _FINISHED}
    odd = {cell for cell, ending in words.items() if ending is None}
    if answers and not odd and not any(words.values()):
        odd = words.keys() - answers  # a run that was stopped leaves no answer
        telling = telling or bool(_ANSWER.fullmatch(kind))
    if telling and odd and len(words) > 1 and must_know:
        row = next(row for row, cell in enumerate(cells) if cell in odd)
        cause = f"the column {shown(title)} may mark runs that were cut off"
        raise Fault(
            f"{cause}, but {shown(cells[row])} is not a known status. Add a column timed_out "
            f"of true and false, or pass {option('timed_out', NONE)} if every run finished",
            sheet.rows[row].line,
        )
    if named or "sat" in map(plain_name, answers):
        _note_pooled_answers(source, title, cells, series)
    if named or (answers and None not in words.values() and any(words.values())):
        return [words[cell] or Ending.FINISHED for cell in cells]
    return None


def _by_remarks(cells: Sequence[str]) -> list[Ending] | None:
    """A remark such as `timed out` counts in any column, but a name such as `timeout.col` not."""
    distinct = set(cells)
    plain = {cell for cell in distinct if says_out_of_time(cell) or _STOPPED.match(cell)}
    said = {cell for cell in plain if not re.search(r"[=./]\w", cell)}
    if said and said != distinct:
        return [Ending.CUT_OFF if cell in said else Ending.FINISHED for cell in cells]
    return None


def _meanings(words: set[str]) -> dict[str, Ending | None]:
    """Some words mean one thing or another by the words beside them."""
    meanings = {word: _by_word(word) for word in words}
    plain = {word: plain_name(word.partition("(")[0]) for word in words}
    marks_cut_offs = Ending.CUT_OFF in meanings.values()
    for word in words:
        if marks_cut_offs and plain[word] in ("true", "false"):  # verdicts, as in BenchExec
            meanings[word] = Ending.FINISHED
        elif word == "?" or (plain[word] == "feasible" and "optimal" in plain.values()):
            meanings[word] = Ending.CUT_OFF
    return meanings


def _by_word(cell: str) -> Ending | None:
    if plain_name(cell.partition("(")[0]) in _FINISHED:
        return Ending.FINISHED
    ending = ending_of(cell)
    if ending is None and cell.lower().startswith(("solved", "finished", "optimal ")):
        return Ending.FINISHED
    return Ending.FINISHED if ending == Ending.MISSING and "skip" not in cell.lower() else ending


def _by_flags(cells: Sequence[str], cut_if: bool) -> list[Ending] | None:
    if not all(cell.lower() in _TRUTHS for cell in cells):
        return None
    return [Ending.CUT_OFF if is_true(cell) == cut_if else Ending.FINISHED for cell in cells]


def _by_exit_codes(cells: Sequence[str], series: Sequence[str]) -> list[Ending] | None:
    """A solver that answers with 10 and 20 has given up when it exits with 0.

    Any other code is a failure, unless the series never gives a better one.
    """
    if not all(re.fullmatch(r"-?\d{1,4}(?:\.0)?|", cell) for cell in cells):
        return None
    runs = [(name, int(float(cell or 0))) for name, cell in zip(series, cells, strict=True)]
    answering = {name for name, code in runs if code in _SAT_CODES}
    succeeding = answering | {name for name, code in runs if code == 0}

    def ending(name: str, code: int) -> Ending:
        if code in _CUT_OFF_CODES or (code == 0 and name in answering):
            return Ending.CUT_OFF
        crashed = not 0 <= code < 126
        if crashed or (name in succeeding and code != 0 and code not in _SAT_CODES):
            return Ending.FAILED
        return Ending.FINISHED

    return [ending(*run) for run in runs]


def _note_pooled_answers(
    source: Source, title: str, cells: Sequence[str], series: Sequence[str]
) -> None:
    answers = set(zip(series, map(plain_name, cells), strict=True))
    with_yes, with_no = ({name for name, word in answers if word in kind} for kind in (_YES, _NO))
    if with_yes & with_no:
        source.note(f"yes- and no-instances are pooled; {option('series', title)} parts them")
