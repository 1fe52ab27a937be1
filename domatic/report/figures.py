"""The figures of one series, and of the history."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from domatic.fitting.fit import Fit
from domatic.fitting.samples import Run
from domatic.formats.printable import printable
from domatic.report.canvas import (
    BLUE,
    CYCLE,
    GREEN,
    GREY,
    INK,
    MARKERS,
    VERMILION,
    Drawing,
    drawn,
    label_cost_axes,
    our_style,
)
from domatic.report.cells import base_text
from domatic.report.history import History

_MOST_MARKS = 1500


def places(runs: list[Run]) -> tuple[Any, Any]:
    """Where the runs lie, leaving out those that others would hide."""
    places = np.array([(run.n, math.log10(run.cost)) for run in runs]).reshape(-1, 2)
    places = np.unique(places.round(2), axis=0)
    return tuple(places[:: len(places) // _MOST_MARKS + 1].T)


def _dots(axes: Axes, runs: list[Run], colour: str, label: str) -> None:
    """Dots as the round ends of one broken line, a fifth of the size of markers in SVG."""
    if runs:
        x, y = places(runs)
        gaps = np.full(len(x), np.nan)
        xs, ys = np.column_stack([x, x + 1e-3, gaps]), np.column_stack([y, y, gaps])
        axes.plot(xs.ravel(), ys.ravel(), color=colour, lw=3, solid_capstyle="round", snap=False)
        axes.plot([], [], "o", color=colour, markersize=3, label=label)


def series_figure(
    title: str, unit: str, fit: Fit, bound: float | None, kinds: Mapping[str, list[Run]]
) -> Drawing:
    """`kinds` sorts the finished runs by how their cost is known."""
    with our_style():
        figure = Figure(figsize=(4.6, 3.5))
        axes = figure.add_axes((0.14, 0.13, 0.83, 0.74))
        runs = [run for run in fit.runs if run.cost > 0]
        smallest, largest = fit.span if len(fit.sample) else (1, 0)
        left_out = []
        for kind, finished in kinds.items():
            inside = [run for run in finished if smallest <= run.n <= largest]
            left_out += [run for run in finished if not smallest <= run.n <= largest]
            if kind == "estimated" and inside:
                axes.plot(*places(inside), "o", color=GREEN, mfc="none", ms=4, mew=0.8, label=kind)
            else:
                _dots(axes, inside, BLUE, kind)
        _dots(axes, left_out, GREY, "not fitted")
        if cut_off := [run for run in runs if run.censored]:
            axes.plot(*places(cut_off), "^", color=VERMILION, ms=5, label="cut off: at least this")
        logs = [math.log10(run.cost) for run in runs] or [0.0]
        if fit.curve:
            n = np.linspace(smallest, largest, 24)
            middle, margin = fit.curve.at(n) / math.log(10), fit.curve.margin_at(n) / math.log(10)
            axes.fill_between(n, middle - margin, middle + margin, color=INK, alpha=0.15, lw=0)
            axes.plot(n, middle, color=INK, lw=1.2, label=f"fit: {base_text(fit)}")
            if bound:
                ends = middle[0] + np.array([0, largest - smallest]) * math.log10(bound)
                axes.plot(
                    n[[0, -1]], ends, "--", color=VERMILION, lw=1.2, label="the bound's slope"
                )
        room = max(max(logs) - min(logs), 1)
        axes.set_ylim(min(logs) - 0.08 * room, min(logs) + 1.55 * room)
        label_cost_axes(axes)
        axes.set_ylabel(textwrap.shorten(printable(unit), 40))
        axes.set_title(textwrap.fill(printable(title), 56, max_lines=2), fontsize=9)
        if runs:
            axes.legend(loc="upper left", frameon=True, edgecolor="none", framealpha=0.85)
        return drawn(figure, outlines=True)


def history_figure(history: History) -> Drawing:
    with our_style():
        figure = Figure(figsize=(6.6, 3.6), layout="constrained")
        axes = figure.add_subplot()
        for i, (name, by_commit) in enumerate(history.values["base"].items()):
            bases = [by_commit.get(commit) or math.nan for commit in history.commits]
            style = {"color": CYCLE[i % len(CYCLE)], "marker": MARKERS[i % len(MARKERS)]}
            axes.plot(bases, label=printable(name), lw=1.2, ms=4.5, **style)  # type: ignore[arg-type]
        step = len(history.commits) // 8 + 1
        axes.set_xticks(range(0, len(history.commits), step), history.commits[::step], rotation=30)
        axes.set(xlabel="commit", ylabel="fitted base of the work")
        figure.legend(loc="outside right upper")
        return drawn(figure)
