"""The one figure: each bracket from the forced base to the published one."""

import textwrap
from itertools import groupby
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from domatic.formats.printable import printable
from domatic.report.canvas import BLUE, GREEN, INK, VERMILION, Drawing, drawn, our_style
from domatic.report.headline import by_algorithm, standing_text
from domatic.report.summary import Row

_COLOURS = {"attained": GREEN, "open": BLUE, "exceeded": VERMILION}
_TEXT_COLOURS = {"attained": "#00694d", "exceeded": "#a33c00"}
_LINE_INCHES = 0.125
_PADDING = 0.4  # lines above and below each algorithm
_FAINT = "#595959"


def overview_figure(rows: list[Row], typical: str) -> Drawing:
    """A line for each row, and a band for each algorithm. `typical` names the dots."""
    groups = list(by_algorithm(rows).values())
    height = len(rows) + 2 * _PADDING * len(groups)
    with our_style():
        figure = Figure(figsize=(5.2, 0.85 + _LINE_INCHES * max(height, 5)), layout="constrained")
        axes = figure.add_subplot()
        top, middles = 0.0, []
        for number, group in enumerate(groups):
            bottom = top + len(group) + 2 * _PADDING
            if number % 2 == 0:
                axes.axhspan(top, bottom, color="#f2f2f2", lw=0, zorder=0)
            places = [top + _PADDING + 0.5 + i for i in range(len(group))]
            for row, y in zip(group, places, strict=True):
                _draw_bracket(axes, row, y)
            _write_standings(axes, group, places)
            middles.append((top + bottom) / 2)
            top = bottom
        names = [textwrap.fill(printable(group[0].algorithm), 26, max_lines=1) for group in groups]
        axes.set_yticks(middles, names)
        axes.tick_params(axis="y", length=0)
        axes.spines.left.set_visible(False)
        axes.grid(axis="x", color="#d9d9d9", lw=0.6)
        axes.set_axisbelow(True)
        left = 0.7 if any(row.degree for row in rows) else 0.95
        axes.set(xlim=(left, _right_end(rows)), ylim=(top, 0), xlabel="base c of cⁿ")
        axes.set_xticks([x for x in axes.get_xticks() if 1 <= x <= axes.get_xlim()[1]])
        _add_legend(figure, axes, rows, typical)
        return drawn(figure)


def _right_end(rows: list[Row]) -> float:
    bases = [1.1, *(row.published for row in rows if row.published)]
    bases += [row.forced.base for row in rows if row.forced]
    fits = [row.typical.fit for row in rows if row.typical]
    bases += [
        min(fit.estimate.high, 1.2 * fit.estimate.base)
        for fit in fits
        if fit.estimate and fit.growth == "exponential"
    ]
    return 1.03 * max(bases)


def _draw_bracket(axes: Axes, row: Row, y: float) -> None:
    colour = _COLOURS[row.standing]
    if row.degree is not None:
        place = axes.get_yaxis_transform()
        axes.text(0.005, y, f"D={row.degree}", size=7, color=_FAINT, va="center", transform=place)
    if row.published:
        axes.plot(row.published, y, "|", color=INK, ms=9, mew=1.6, zorder=4)
    if row.forced:
        if row.published:
            ends = [row.forced.base, row.published]
            axes.plot(ends, [y, y], color=colour, lw=5, alpha=0.35, solid_capstyle="butt")
        face = "white" if row.forced.how == "estimated" else colour
        axes.plot(row.forced.base, y, "D", color=colour, mfc=face, ms=5, zorder=3)
    if row.typical and (estimate := row.typical.fit.estimate):
        if row.typical.fit.growth == "exponential":
            axes.plot([estimate.low, estimate.high], [y, y], color=INK, lw=0.9, zorder=5)
            axes.plot(estimate.base, y, "o", color=INK, ms=2.6, zorder=5)
        else:
            axes.plot([1, max(estimate.high, 1)], [y, y], ":|", color=INK, lw=0.9, ms=3, zorder=5)


def _write_standings(axes: Axes, group: list[Row], places: list[float]) -> None:
    """Once for each run of degrees that share a standing."""
    lines = [(standing_text([r]), y) for r, y in zip(group, places, strict=True) if r.published]
    for standing, run in groupby(lines, lambda line: line[0]):
        ys = [y for _, y in run]
        style: dict[str, Any] = {"color": _TEXT_COLOURS.get(standing, _FAINT), "clip_on": False}
        place = axes.get_yaxis_transform()
        if len(ys) > 1:
            axes.plot([1.012] * 2, [ys[0] - 0.35, ys[-1] + 0.35], lw=1, transform=place, **style)
        weight = "bold" if standing in _TEXT_COLOURS else "normal"
        middle = (ys[0] + ys[-1]) / 2
        axes.text(1.03, middle, standing, va="center", weight=weight, transform=place, **style)


def _add_legend(figure: Figure, axes: Axes, rows: list[Row], typical: str) -> None:
    hows = {row.forced.how for row in rows if row.forced}
    growths = {row.typical.fit.growth for row in rows if row.typical and row.typical.fit.estimate}
    if any(row.published for row in rows):
        axes.plot([], [], "|", color=INK, ms=9, mew=1.6, label="published bound")
    if "exponential" in growths:
        axes.plot([], [], "-o", color=INK, ms=2.6, lw=0.9, label=f"{typical}, 95% interval")
    if hows - {"estimated"}:
        axes.plot([], [], "D", color=_FAINT, ms=5, label="forced, exactly")
    if "estimated" in hows:
        axes.plot([], [], "D", color=_FAINT, mfc="white", ms=5, label="forced, estimated")
    if growths - {"exponential"}:
        axes.plot([], [], ":", color=INK, lw=0.9, label="growth not detected")
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside upper center", ncols=2, labelspacing=0.2)
