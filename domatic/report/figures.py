"""The figures. Colours are Okabe and Ito's, and no mark is told apart by colour alone."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from domatic.fitting.fit import Fit
from domatic.fitting.samples import Run
from domatic.formats.printable import printable
from domatic.report.cells import base_text
from domatic.report.history import History
from domatic.report.selection import Bracket
from domatic.report.svg import shrunk

_BLUE, _VERMILION, _GREY, _INK = "#0072b2", "#d55e00", "#8c8c8c", "#1a1a1a"
_CYCLE = (_BLUE, _VERMILION, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", _INK)
_MARKERS = "osD^vP<>X*"
_MOST_MARKS = 1500
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans"],
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "domatic",
    "pdf.fonttype": 42,
    "path.simplify": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
}


@dataclass(frozen=True)
class Drawing:
    """One figure in both formats. The SVG has no prolog, so it can stand inside a page."""

    svg: str
    pdf: bytes


@contextmanager
def _style() -> Iterator[None]:
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _drawn(figure: Figure) -> Drawing:
    svg, pdf = io.StringIO(), io.BytesIO()
    figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return Drawing(shrunk(svg.getvalue()), pdf.getvalue())


def _places(runs: list[Run]) -> tuple[Any, Any]:
    """Where the runs lie, leaving out those that others would hide."""
    places = np.array([(run.n, math.log10(run.cost)) for run in runs]).reshape(-1, 2)
    places = np.unique(places.round(2), axis=0)
    return tuple(places[:: len(places) // _MOST_MARKS + 1].T)


def _dots(axes: Axes, runs: list[Run], colour: str, label: str) -> None:
    """Dots as the round ends of one broken line, a fifth of the size of markers in SVG."""
    if runs:
        x, y = _places(runs)
        gaps = np.full(len(x), np.nan)
        xs, ys = np.column_stack([x, x + 1e-3, gaps]), np.column_stack([y, y, gaps])
        axes.plot(xs.ravel(), ys.ravel(), color=colour, lw=3, solid_capstyle="round", snap=False)
        axes.plot([], [], "o", color=colour, markersize=3, label=label)


def _power_of_ten(exponent: float, _: object) -> str:
    if exponent % 1:
        return f"{10**exponent:.3g}"
    whole = int(exponent)
    return f"{10.0**whole:g}" if -3 <= whole <= 3 else "10" + str(whole).translate(_SUPERSCRIPTS)


def series_figure(title: str, unit: str, fit: Fit, bound: float | None) -> Drawing:
    with _style():
        figure = Figure(figsize=(4.6, 3.5))
        axes = figure.add_axes((0.14, 0.13, 0.83, 0.74))
        runs = [run for run in fit.runs if run.cost > 0]
        smallest, largest = fit.span if len(fit.sample) else (1, 0)
        finished = [run for run in runs if not run.censored]
        _dots(axes, [run for run in finished if smallest <= run.n <= largest], _BLUE, "runs")
        _dots(axes, [r for r in finished if not smallest <= r.n <= largest], _GREY, "not fitted")
        if cut_off := [run for run in runs if run.censored]:
            axes.plot(
                *_places(cut_off), "^", color=_VERMILION, ms=5, label="cut off: at least this"
            )
        logs = [math.log10(run.cost) for run in runs] or [0.0]
        if fit.curve:
            n = np.linspace(smallest, largest, 24)
            middle, margin = fit.curve.at(n) / math.log(10), fit.curve.margin_at(n) / math.log(10)
            axes.fill_between(n, middle - margin, middle + margin, color=_INK, alpha=0.15, lw=0)
            axes.plot(n, middle, color=_INK, lw=1.2, label=f"fit: {base_text(fit)}")
            if bound:
                ends = middle[0] + np.array([0, largest - smallest]) * math.log10(bound)
                axes.plot(
                    n[[0, -1]], ends, "--", color=_VERMILION, lw=1.2, label="the bound's slope"
                )
        room = max(max(logs) - min(logs), 1)
        axes.set_ylim(min(logs) - 0.08 * room, min(logs) + 1.55 * room)
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        axes.yaxis.set_major_formatter(FuncFormatter(_power_of_ten))
        axes.xaxis.set_major_locator(MaxNLocator(7, integer=True))
        axes.set(xlabel="n", ylabel=textwrap.shorten(printable(unit), 40))
        axes.set_title(textwrap.fill(printable(title), 56, max_lines=2), fontsize=9)
        if runs:
            axes.legend(loc="upper left", frameon=True, edgecolor="none", framealpha=0.85)
        return _drawn(figure)


def overview_figure(rows: list[Bracket]) -> Drawing:
    """For each algorithm the published base, and the hunted and the typical one with intervals."""
    with _style():
        figure = Figure(figsize=(6.6, 1.1 + 0.27 * len(rows)), layout="constrained")
        axes = figure.add_subplot()
        bounds = [(m.bound, y) for y, row in enumerate(rows) if (m := row.measured[0]).bound]
        if bounds:
            axes.plot(*zip(*bounds, strict=True), "|", color=_INK, ms=13, mew=2, label="published")
        right = 3.05
        for label, colour, marker, shift, chosen in (
            ("hunted", _VERMILION, "D", -0.17, [row.hunted for row in rows]),
            ("typical", _BLUE, "o", 0.17, [row.typical for row in rows]),
        ):
            for y, measurement in enumerate(chosen):
                if measurement is None or (estimate := measurement.fit.estimate) is None:
                    continue
                axes.plot([estimate.low, estimate.high], [y + shift] * 2, color=colour, lw=1.4)
                if measurement.fit.growth == "exponential":
                    axes.plot(estimate.base, y + shift, marker, color=colour, ms=4.5)
                    right = max(right, 1.05 * estimate.base)
                else:
                    place = max(estimate.base, 1)
                    axes.plot(place, y + shift, marker, color=colour, mfc="white", ms=4.5)
            if any(chosen):
                axes.plot([], [], f"-{marker}", color=colour, ms=4.5, label=label)
        if any(m.fit.growth == "not-detected" for row in rows for m in row.measured):
            axes.plot([], [], "o", color=_GREY, mfc="white", ms=4.5, label="not-detected")
        for y in range(0, len(rows), 2):
            axes.axhspan(y - 0.5, y + 0.5, color="#f2f2f2", lw=0, zorder=0)
        labels = [textwrap.fill(printable(row.label), 34, max_lines=1) for row in rows]
        axes.set_yticks(range(len(rows)), labels)
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="x", color="#d9d9d9", lw=0.6)
        axes.set(xlim=(0.95, right), ylim=(len(rows) - 0.5, -0.5))
        axes.set_xlabel("base c of cⁿ, with its 95% interval")
        figure.legend(loc="outside upper right", ncols=4)
        return _drawn(figure)


def history_figure(history: History) -> Drawing:
    with _style():
        figure = Figure(figsize=(6.6, 3.6), layout="constrained")
        axes = figure.add_subplot()
        for i, (name, by_commit) in enumerate(history.values["base"].items()):
            bases = [by_commit.get(commit) or math.nan for commit in history.commits]
            style = {"color": _CYCLE[i % len(_CYCLE)], "marker": _MARKERS[i % len(_MARKERS)]}
            axes.plot(bases, label=printable(name), lw=1.2, ms=4.5, **style)  # type: ignore[arg-type]
        step = len(history.commits) // 8 + 1
        axes.set_xticks(range(0, len(history.commits), step), history.commits[::step], rotation=30)
        axes.set(xlabel="commit", ylabel="fitted base of the work")
        figure.legend(loc="outside right upper")
        return _drawn(figure)
