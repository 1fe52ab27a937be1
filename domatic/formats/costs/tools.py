"""From rows of named benchmarks, as the tools write them, to a sheet with `series` and `n`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from domatic.formats.costs.cells import read_cell, says_out_of_time
from domatic.formats.costs.endings import is_true
from domatic.formats.costs.headings import NAMES, is_perhaps_size, is_size, parameter_name
from domatic.formats.costs.names import Benchmark, place_benchmarks
from domatic.formats.costs.records import ASV, GOOGLE, HYPERFINE, PYTEST
from domatic.formats.costs.sheet import NONE, Renamed, Sheet, places_of
from domatic.formats.faults import Fault, counted, shown
from domatic.formats.table import Row, plain_name
from domatic.formats.text import Source

# For each tool, the first of these columns that its file has.
_COSTS = {
    HYPERFINE: ("time", "median", "mean"),
    PYTEST: ("median", "mean", "min"),
    GOOGLE: ("real_time", "cpu_time"),
    ASV: ("result",),
}
_TIMES = {"time", "median", "mean", "min", "max", "user", "system", "realtime", "cputime"}
_AGGREGATE = re.compile(r"(.+)_(mean|median|stddev|cv|BigO|RMS)")
# How Google Benchmark timed a benchmark is no part of what it timed.
_TIMING = re.compile(r"/(?:iterations|repeats|min_time|min_warmup_time):[^/]*|/\w+_time(?=/|$)")


def with_sizes(source: Source, sheet: Sheet, renamed: Renamed) -> tuple[Sheet, Renamed]:
    """The sheet as it is if it has its sizes, and the options that remain to be applied."""
    tool = sheet.tool if sheet.tool in _COSTS else _tool_of_csv(sheet)
    place = _name_column(sheet, renamed, tool)
    if place is None:
        return sheet, renamed
    sheet.require(place)
    if tool == GOOGLE:
        sheet = _without_aggregates(sheet, place)
    parameters, wanted = _parameters(sheet, place, renamed, tool)
    names = _short_names(source, sheet.column(place), tool)
    benchmarks = [
        Benchmark(name, tuple((key, cells[row]) for key, cells in parameters.items() if cells[row]))
        for row, name in enumerate(names)
    ]
    placed = place_benchmarks(source, benchmarks, wanted)
    _tell_of_unsized(source, [one.name for one in benchmarks if one not in placed], bool(placed))
    rest = {field: name for field, name in renamed.items() if field not in ("n", *wanted)}
    if "series" in rest and sheet.find(rest["series"]) == place:
        del rest["series"]
    if tool:
        columns = _tool_columns(sheet, tool, rest)
        rest = {field: name for field, name in rest.items() if name == NONE}
    else:
        others = [
            t for p, t in enumerate(sheet.titles) if t and p != place and not parameter_name(t)
        ]
        columns = {title: sheet.column(sheet.find(title) or 0) for title in others}
    title = "series"
    if title in map(plain_name, columns):  # the user's choice replaces ours, and a table's joins it
        title = "" if tool else "benchmark"
    # With the user's own choice of columns, a table of one benchmark has the usual series `cost`.
    usual = "cost" in renamed and not sheet.tool and len({p.series for p in placed.values()}) == 1
    rows = [
        Row(
            row.line,
            [str(placed[one].n), "cost" if usual else placed[one].series or "cost"]
            + [cells[index] for cells in columns.values()],
        )
        for index, (row, one) in enumerate(zip(sheet.rows, benchmarks, strict=True))
        if one in placed
    ]
    header = Row(sheet.header.line, ["n", title, *columns])
    return replace(sheet, header=header, rows=rows, tool=tool), rest


def _tool_of_csv(sheet: Sheet) -> str:
    titles = set(map(plain_name, sheet.titles))
    if "cost" in titles:
        return ""
    if "name" in titles and titles & {"realtime", "cputime"} and titles.isdisjoint(("status",)):
        return GOOGLE if titles & {"timeunit", "iterations"} or len(titles) == 2 else ""
    parameters = any(map(parameter_name, sheet.titles))
    if {"command", "mean"} <= titles and (parameters or {"user", "system"} <= titles):
        return HYPERFINE
    if "name" in titles and titles & {"median", "mean", "min"}:
        return PYTEST if parameters or "iqr" in titles or ".py::" in sheet.rows[0].cells[0] else ""
    return ""


def _name_column(sheet: Sheet, renamed: Renamed, tool: str) -> int | None:
    if tool:
        return sheet.place_of("n", {"n": "command" if tool == HYPERFINE else "name"})
    if "n" in renamed and (place := sheet.find(renamed["n"])) is not None:
        cells = map(read_cell, sheet.column(place))
        return None if any(cell and cell.has_value for cell in cells) else place
    if "n" not in renamed and (any(map(is_size, sheet.titles)) or is_perhaps_size(sheet.titles[0])):
        return None
    return next((p for p, title in enumerate(sheet.titles) if plain_name(title) in NAMES), None)


def _parameters(
    sheet: Sheet, name_place: int, renamed: Renamed, tool: str
) -> tuple[dict[str, list[str]], Renamed]:
    """The columns of parameters by their names, and the user's choices among parameters."""
    wanted = {}
    if "n" in renamed and sheet.find(renamed["n"]) != name_place:
        place = sheet.find(renamed["n"])
        title = renamed["n"] if place is None else sheet.titles[place]
        wanted["n"] = parameter_name(title) or title
    if renamed.get("instance", NONE) != NONE and sheet.find(renamed["instance"]) is None:
        wanted["instance"] = renamed["instance"]
    # A counter called `size` may be that of the answer, so the name has the first word.
    numbered = any(re.search(r"\d", name) for name in sheet.column(name_place))
    parameters: dict[str, list[str]] = {}
    for place, title in enumerate(sheet.titles):
        counter = tool and is_size(title) and not (numbered and "size" in title.lower())
        if key := parameter_name(title):
            parameters[key] = sheet.column(place)
        elif counter or title == wanted.get("n"):
            parameters.setdefault(title, sheet.column(place))
    return parameters, wanted


def _without_aggregates(sheet: Sheet, place: int) -> Sheet:
    """A mean, a spread or a fitted complexity is no run. The median stands in for absent runs."""
    names = sheet.column(place)
    present = set(names)
    repeated = {found[1] for name in present if (found := _AGGREGATE.fullmatch(name))}
    rows = []
    for name, row in zip(names, sheet.rows, strict=True):
        run, _, statistic = name.rpartition("_")
        if run not in repeated or name in repeated:
            rows.append(row)
        elif run not in present and statistic == (
            "median" if f"{run}_median" in present else "mean"
        ):
            rows.append(Row(row.line, [*row.cells[:place], run, *row.cells[place + 1 :]]))
    return replace(sheet, rows=rows)


def _short_names(source: Source, names: Sequence[str], tool: str) -> Sequence[str]:
    """Without what may differ between two runs of one benchmark, unless it tells two apart."""
    if tool == GOOGLE:
        short = [_TIMING.sub("", name) for name in names]
    elif tool == PYTEST:
        short = [name[name.partition("[")[0].rfind(":") + 1 :] for name in names]
        if len(set(names)) < len(names):
            source.note("some benchmarks are here more than once, and their saved runs are pooled")
    else:
        return names
    return short if len(_families(short)) == len(_families(names)) else names


def _families(names: Sequence[str]) -> set[str]:
    return {re.sub(r"[\d.]+", "0", name) for name in names}


def _tell_of_unsized(source: Source, names: Sequence[str], others: bool) -> None:
    if not others:
        example = f", such as {shown(names[0])}" if names and names[0] else ""
        raise Fault(
            f"no benchmark has a size: no parameter or number in a name varies{example}; "
            "--column n=NAME names the parameter or the column that holds it"
        )
    if distinct := list(dict.fromkeys(names)):
        listed = ", ".join([*map(shown, distinct[:3]), *["..."] * (len(distinct) > 3)])
        source.note(f"left out {counted(len(distinct), 'benchmark')} without a size: {listed}")


def _tool_columns(sheet: Sheet, tool: str, renamed: Renamed) -> dict[str, list[str]]:
    """The columns that matter, under our names. The rest are statistics."""

    def place_of(name: str) -> int | None:
        spellings = (name, f"parameter_{name}", f"param:{name}")
        return next(
            (found[0] for one in spellings if (found := places_of(one, sheet.header))), None
        )

    def cells(name: str) -> list[str]:
        place = place_of(name)
        return [""] * len(sheet.rows) if place is None else sheet.column(place)

    for field, name in renamed.items():
        if place_of(name) is None and (name != NONE or field == "cost"):
            raise sheet.lacks(field, name)
    usual = (name for name in _COSTS[tool] if sheet.find(name) is not None)
    cost = renamed.get("cost") or next(usual, _COSTS[tool][-1])
    if (place := place_of(cost)) is None:
        raise sheet.lacks("cost", cost)
    sheet.require(place if cost in _COSTS[tool] else 0)
    timed = plain_name(sheet.titles[place]) in _TIMES
    columns = {"cost": [cell or "skipped" for cell in cells(cost)]}
    if tool == GOOGLE:
        columns["unit"] = cells("time_unit") if timed else [cost] * len(sheet.rows)
        flags = zip(*map(cells, ("error_occurred", "error_message", "skipped")), strict=True)
        for row, (error, message, skipped) in enumerate(flags):
            if is_true(error):
                columns["cost"][row] = "timeout" if says_out_of_time(message) else "failed"
            elif is_true(skipped):
                columns["cost"][row] = "skipped"
    else:
        columns["unit"] = (
            cells("unit") if tool == ASV else ["s" if timed else cost] * len(sheet.rows)
        )
    if tool == HYPERFINE:
        columns |= {name: cells(name) for name in ("exit code", "instance")}
    columns |= {f: cells(name) for f, name in renamed.items() if f != "cost" and name != NONE}
    return columns
