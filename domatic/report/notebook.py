"""Fits as a piece of HTML for a notebook: a table and one plot.

It has no style sheet and sets no background. Text and axes take the colour of the page's text,
so it reads on a dark theme too.
"""

import math
import textwrap
from collections.abc import Sequence
from html import escape

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from domatic.formats.printable import printable
from domatic.report.canvas import CYCLE, INK, MARKERS, as_svg, label_cost_axes, our_style
from domatic.report.cells import Table
from domatic.report.figures import places
from domatic.report.tables import all_series
from domatic.study.measurements import Measurement, Results

_MOST_PLOTTED = 12  # series; the table has them all
_CELL = 'style="text-align:left;padding:0.2em 1em 0.2em 0.2em"'


def html_fragment(results: Results) -> str:
    """What a `_repr_html_` returns for these results."""
    table = all_series(results, brief=True)
    plotted = [m for m in results.measurements if m.fit.runs][:_MOST_PLOTTED]
    notes = [table.marks] if table.marks else []
    notes += [f"{m.name}: {warning}." for m in results.measurements for warning in m.fit.warnings]
    if len(plotted) == _MOST_PLOTTED < len(results.measurements):
        notes.append(f"The plot shows the first {_MOST_PLOTTED} series.")
    parts = [_table(table), _plot(plotted) if plotted else ""]
    parts += [f'<p style="font-size:0.85em;margin:0.3em 0">{escape(note)}</p>' for note in notes]
    # These classes keep MathJax from reading a $ in a name.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _table(table: Table) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag} {_CELL}>{escape(c)}</{tag}>" for c in cells) + "</tr>"

    body = "".join(line("td", row) for row in table.rows)
    return f"<table><thead>{line('th', table.header)}</thead><tbody>{body}</tbody></table>"


def _plot(measurements: list[Measurement]) -> str:
    with our_style():
        figure = Figure(figsize=(6.4, 3.2 + 0.2 * len(measurements)), layout="constrained")
        axes = figure.add_subplot()
        lines = [_draw(axes, m, number) for number, m in enumerate(measurements)]
        names = [textwrap.fill(printable(m.name), 90, max_lines=1) for m in measurements]
        units = dict.fromkeys(m.unit for m in measurements)
        label_cost_axes(axes)
        axes.set_ylabel(textwrap.shorten(printable(" or ".join(units)), 40))
        figure.legend(lines, names, loc="outside lower left")
        svg = as_svg(figure, transparent=True)
    svg = svg.replace(f":{INK}", ":currentColor")
    return svg.replace("<svg ", '<svg role="img" style="max-width:100%;height:auto" ', 1)


def _draw(axes: Axes, measurement: Measurement, number: int) -> Line2D:
    """The runs and their curve. A hollow mark is a run that was cut off."""
    fit, colour = measurement.fit, CYCLE[number % len(CYCLE)]
    marker, runs = MARKERS[number % len(MARKERS)], [run for run in fit.runs if run.cost > 0]
    finished = places([run for run in runs if not run.censored])
    (dots,) = axes.plot(*finished, ls="", marker=marker, color=colour, ms=3.5)
    cut_off = places([run for run in runs if run.censored])
    axes.plot(*cut_off, ls="", marker=marker, color=colour, ms=5, mfc="none")
    if fit.curve and not measurement.witnesses:
        n = np.linspace(*fit.span, 24)
        axes.plot(n, fit.curve.at(n) / math.log(10), color=colour, lw=1.2)
    return dots
