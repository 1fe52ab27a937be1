"""Which column holds the sizes, and which hold costs. Every guess gets a note."""

import re
from collections.abc import Collection, Sequence

from domatic.formats.costs.cells import Ending, read_cell, time_unit
from domatic.formats.costs.headings import (
    ENDINGS,
    NAMES,
    SOLVERS,
    UNITS,
    heading,
    is_perhaps_size,
    is_size,
    parameter_name,
)
from domatic.formats.costs.sheet import Renamed, Sheet, option
from domatic.formats.faults import Fault, in_words, shown
from domatic.formats.table import plain_name
from domatic.formats.text import Source

_SAMPLE = 200
# Beside a cost these are asides. Alone, they are what was measured.
_LONE_COSTS = {"min", "max", "user", "memory", "mem", "rss", "maxrss", "peak", "bytes"}


def size_column(source: Source, sheet: Sheet, renamed: Renamed) -> int:
    place = sheet.place_of("n", renamed)
    if place is not None:
        return place
    taken = {sheet.find(name) for name in renamed.values()}
    titles = {p: parameter_name(t) or t for p, t in enumerate(sheet.titles) if p not in taken}
    found = [place for place, title in titles.items() if is_size(title)]
    found = found or [0] * is_perhaps_size(titles.get(0, ""))
    if not found:
        raise sheet.lacks("n", "n")
    if len({tuple(sheet.column(place)) for place in found}) > 1:
        choices = " or ".join(option("n", sheet.titles[place]) for place in found)
        raise Fault(f"which column holds the size? Pass {choices}", sheet.header.line)
    source.note(f"took {shown(sheet.titles[found[0]])} for the size; --column n=NAME names another")
    return found[0]


def unit_column(sheet: Sheet, renamed: Renamed, taken: Collection[int]) -> int | None:
    """The one headed `unit`, or one that holds nothing but units of time."""
    place = sheet.place_of("unit", renamed)
    if place is not None or "unit" in renamed:
        return place
    for place, title in enumerate(sheet.titles):
        words = set(sheet.column(place)) - {""} if place not in taken else set()
        plain = all(map(time_unit, words)) and any(len(word) > 1 for word in words)
        if words and (plain_name(title) in UNITS or (plain and plain_name(title) not in SOLVERS)):
            return place
    return None


def cost_columns(sheet: Sheet, taken: Collection[int]) -> list[int]:
    """For a table without a column `cost`: the columns that hold times or counts of work."""
    headings = {
        place: heading(title)
        for place, title in enumerate(sheet.titles)
        if place not in taken and _may_hold_costs(sheet, place)
    }
    if len(headings) == 1 and all(_LONE_COSTS & set(one.words) for one in headings.values()):
        return list(headings)
    owners = {one.owner for one in headings.values() if not one.is_aside} | {()}
    # `alpha sd` stands beside `alpha`, but `min-degree` may be a solver.
    headings = {
        place: one
        for place, one in headings.items()
        if not (one.is_aside and (one.owner in owners or one.words[0] in ("log", "ln", "speedup")))
    }
    measures = {place for place, one in headings.items() if one.is_time or one.is_work}
    centres = {place for place, one in headings.items() if one.is_centre}
    if any(not headings[place].owner for place in measures - centres):
        kept = measures  # the other numbers are settings
    elif len(headings.keys() - centres) > 1:
        kept = {place for place in headings if place not in centres or headings[place].owner}
    else:
        kept = measures | centres or set(headings)
    medians = {headings[place].owner for place in kept if "median" in headings[place].words}
    means = {p for p in kept & centres if "median" not in headings[p].words}
    places = sorted(kept - {place for place in means if headings[place].owner in medians})
    if not places:
        raise sheet.lacks("cost", "cost")
    for place in places:
        sheet.find(sheet.titles[place])  # refuses two of one name
    return places


def _may_hold_costs(sheet: Sheet, place: int) -> bool:
    title = sheet.titles[place]
    one, plain = heading(title), plain_name(title)
    if not plain or one.is_never_a_cost or plain in SOLVERS | NAMES or parameter_name(title):
        return False
    if is_size(title) or (one.words[-1:] and one.words[-1] in ENDINGS - {"optimal", "cut"}):
        return False
    cells = [read_cell(row.cells[place]) for row in sheet.rows[:_SAMPLE] if place < len(row.cells)]
    amounts = sum(bool(cell and cell.has_value) for cell in cells)
    if not amounts and not one.is_time:  # a solver that never finished, or no costs
        return all(cell and cell.ending == Ending.CUT_OFF for cell in cells)
    return amounts >= cells.count(None) or (one.is_time and not one.owner and amounts > 0)


def numbered_runs(titles: Sequence[str]) -> tuple[str, bool] | None:
    """For `run 1`, `run 2` and so on: the stem, and whether they are surely repeats."""
    stems = {re.sub(r"[\s_#.=-]*\d+$", "", heading(title).name) for title in titles}
    if len(titles) < 2 or len(stems) > 1 or not all(heading(t).name[-1].isdigit() for t in titles):
        return None
    (stem,) = stems
    if plain_name(stem) in ("run", "rep", "repeat", "trial", "seed", "sample", "instance", "try"):
        return "cost", True
    vague = plain_name(stem) in ("", "t", "r") or (
        heading(stem).is_time and not heading(stem).owner
    )
    return (stem if len(stem) > 1 else "cost", False) if vague else None


def note_costs(source: Source, titles: Sequence[str]) -> None:
    listed = in_words([*map(shown, titles[:8]), *["more"] * (len(titles) > 8)])
    what = "the cost" if len(titles) == 1 else "costs"
    source.note(f"took {listed} for {what}; --column cost=NAME names one column")
