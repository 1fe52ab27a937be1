"""Which rows belong to one series. Two solvers that are pooled give a base that neither has."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domatic.formats.costs.headings import NAMES, REPEATS, SOLVERS
from domatic.formats.costs.numerals import Number, is_numeral
from domatic.formats.costs.sheet import NONE, Renamed, Sheet, option
from domatic.formats.faults import Fault, in_words, shown
from domatic.formats.table import plain_name
from domatic.formats.text import Source

_MOST_GROUPS = 30
_LEAST_SIZES = 3  # that a group must span to be more than a label of its instances
_LEAST_EFFECT = 0.05  # in log cost
# A table that was rightly pooled should hardly ever be refused, so the level is strict. A small
# table cannot reach it, and there the groups must account for nearly all the spread.
_LEVEL, _SMALL_TABLE_LEVEL, _NEARLY_ALL = 1e-4, 0.003, 0.98


class Point(NamedTuple):
    """A finished run."""

    column: int  # among the columns of costs
    series: str
    n: int
    cost: Number
    row: int


def series_columns(
    source: Source, sheet: Sheet, renamed: Renamed, taken: Collection[int]
) -> list[int]:
    """The columns that the user named, or else `series` and those that plainly name a solver."""
    if "series" in renamed and "+" in renamed["series"] and sheet.find(renamed["series"]) is None:
        parts = ({"series": name} for name in renamed["series"].split("+"))
        return [place for part in parts if (place := sheet.place_of("series", part)) is not None]
    stated = sheet.place_of("series", renamed)
    places = [] if stated is None else [stated]
    if stated is not None:
        sheet.require(stated)
    for place, title in enumerate(sheet.titles if "series" not in renamed else ()):
        if place in taken or plain_name(title) not in SOLVERS | NAMES:
            continue
        cells = sheet.column(place)
        # `name` may as well hold the names of instances, which mostly have numbers in them.
        if plain_name(title) in NAMES and any(re.search(r"\d", cell) for cell in cells):
            continue
        known = list(zip(*map(sheet.column, places), strict=True)) or [()] * len(cells)
        parted = len(set(zip(known, cells, strict=True)))
        if len(set(known)) < parted <= len(cells) / 2:
            places.append(place)
            note_parted(source, title)
    return places


def note_parted(source: Source, title: str) -> None:
    source.note(f"each value of {shown(title)} is a series; {option('series', NONE)} pools them")


def series_names(
    source: Source, sheet: Sheet, places: Sequence[int], sizes: Sequence[int]
) -> list[str]:
    columns = [_without_sizes(_filled(source, sheet, place), sizes) for place in places]
    return [", ".join(parts) for parts in zip(*columns, strict=True)] or [""] * len(sizes)


def _filled(source: Source, sheet: Sheet, place: int) -> list[str]:
    """People name a solver only in the first of its rows."""
    cells, title = sheet.column(place), sheet.titles[place]
    if all(cells):
        return cells
    named = [cell for cell in cells if cell]
    if not cells[0] or len(set(named)) < len(named) or len(named) > len(cells) / 3:
        raise Fault(f"{title} is empty", sheet.rows[cells.index("")].line)
    source.note(f"an empty cell under {shown(title)} stands for the name above it")
    for row, cell in enumerate(cells):
        cells[row] = cell or cells[row - 1]
    return cells


def _is_per_size(cells: Sequence[str], sizes: Sequence[int]) -> bool:
    return len(set(zip(cells, sizes, strict=True))) == len(set(cells))


def _without_sizes(cells: list[str], sizes: Sequence[int]) -> list[str]:
    """`alpha 10` and `alpha 12` are one series."""
    if not _is_per_size(cells, sizes):
        return cells
    pairs = zip(cells, sizes, strict=True)
    masked = [re.sub(rf"(?<!\d)0*{n}(?!\d)", "{n}", cell) for cell, n in pairs]
    return masked if all("{n}" in cell for cell in masked) and len(set(sizes)) > 1 else cells


def dividing_column(
    source: Source,
    sheet: Sheet,
    places: Iterable[int],
    points: Sequence[Point],
    sizes: Sequence[int],
    known: Sequence[int],
) -> int | None:
    """A column of names whose values differ in cost, and so are series.

    Any other such column is noted, or refused if it is a setting that changes the base.
    """
    for place in places:
        title, cells = sheet.titles[place], sheet.column(place)
        if not title or plain_name(title) in REPEATS:
            continue
        numeric = all(map(is_numeral, set(cells) - {""}))
        if not numeric and _is_per_size(cells, sizes):
            cells = [re.sub(r"\d+", "0", cell) for cell in cells]
        groups = [cells[point.row] for point in points]
        shared = any(len(mix) > 1 for mix in _mixes(points, groups))
        # A number that only follows the size, such as a count of edges, is no setting.
        if not 2 <= len(set(groups)) <= _MOST_GROUPS or (numeric and not shared):
            continue
        if not differ(points, groups):
            continue
        if plain_name(title) in NAMES:
            return place
        parting = option("series", "+".join(sheet.titles[p] for p in [*known, place]))
        values = in_words(map(shown, list(dict.fromkeys(groups))[:3]))
        cause = f"the costs depend on the column {shown(title)}, with {values}"
        if (_is_laid_out(points, groups) or not shared) and differ(points, groups, in_base=True):
            pooling = option("series", "+".join(sheet.titles[p] for p in known) or NONE)
            raise Fault(f"{cause}. Pass {parting} to part them, or {pooling} to pool them")
        source.note(f"{cause}. They are pooled; {parting} parts them")
    return None


def _mixes(points: Sequence[Point], groups: Sequence[str]) -> Iterable[Counter[str]]:
    """For each size of each series, how many runs each group has there."""
    mixes: dict[tuple[int, str, int], Counter[str]] = defaultdict(Counter)
    for point, group in zip(points, groups, strict=True):
        mixes[point.column, point.series, point.n][group] += 1
    return mixes.values()


def _is_laid_out(points: Sequence[Point], groups: Sequence[str]) -> bool:
    """Whether most sizes have the same mix of groups, as a setting gives and an outcome not."""
    mixed = Counter(frozenset(mix.items()) for mix in _mixes(points, groups) if len(mix) > 1)
    return max(mixed.values(), default=0) >= max(_LEAST_SIZES, mixed.total() / 2)


def differ(points: Sequence[Point], groups: Sequence[Hashable], in_base: bool = False) -> bool:
    """An F test of a level and a slope for each group, on the log costs within each size.

    With `in_base` only the slopes count: pooling costs that differ by a factor keeps their base.
    """
    from scipy.special import fdtrc

    by_series = defaultdict(list)
    for point, group in zip(points, groups, strict=True):
        if point.cost > 0:
            by_series[point.column, point.series].append((point.n, math.log(point.cost), group))
    misfits = sum(map(_misfits, by_series.values()), np.zeros((3, 2)))
    left, freedom = misfits[2]
    explained, terms = misfits[1 if in_base else 0] - misfits[2]
    if terms < 1 or freedom < 1 or explained < _LEAST_EFFECT**2 * (terms + freedom):
        return False
    chance = fdtrc(terms, freedom, explained / terms / max(left / freedom, 1e-12))
    nearly_all = left < (1 - _NEARLY_ALL) * misfits[0, 0]
    return bool(chance < (_SMALL_TABLE_LEVEL if nearly_all else _LEVEL))


def _misfits(runs: Sequence[tuple[int, float, Hashable]]) -> NDArray[np.float64]:
    """Sums of squares with their degrees of freedom: pooled, with levels, and with slopes too."""
    n, cost = np.array([run[:2] for run in runs], dtype=float).T
    numbers: dict[Hashable, int] = {}
    group = np.array([numbers.setdefault(run[2], len(numbers)) for run in runs])
    sizes, size = np.unique(n, return_inverse=True)
    misfits = np.zeros((3, 2))
    if len(numbers) < 2 or len(sizes) < _LEAST_SIZES:
        return misfits
    member = group[:, None] == np.arange(len(numbers))
    table = np.column_stack([cost, member, member * ((n - n.mean()) / n.std())[:, None]])
    cells = np.unique(np.column_stack([group, size]), axis=0)
    if len(cells) >= len(sizes) + _LEAST_SIZES:
        sums = np.zeros((len(sizes), table.shape[1]))
        np.add.at(sums, size, table)
        table -= (sums / np.bincount(size)[:, None])[size]
        common = len(sizes)
    elif np.bincount(cells[:, 0]).min() > _LEAST_SIZES:
        # The groups hardly share a size, so they are set against the fit's own curve.
        curve = np.column_stack([np.ones_like(n), np.log1p(n), n / n.max()])
        table -= curve @ np.linalg.lstsq(curve, table, rcond=None)[0]
        common = curve.shape[1]
    else:
        return misfits
    table[np.abs(table) < 1e-9] = 0
    for model in range(3):
        spread, design = table[:, 0], table[:, 1 : 1 + model * len(numbers)]
        coefficients, _, rank, _ = np.linalg.lstsq(design, spread, rcond=1e-9)
        left = np.square(spread - design @ coefficients).sum()
        misfits[model] = left, len(runs) - common - rank
    return misfits
