"""What all figures share. Colours are Okabe and Ito's, and never alone tell two marks apart."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import Normal
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, MaxNLocator

from domatic.report.svg import shrunk

BLUE, VERMILION, GREEN, GREY, INK = "#0072b2", "#d55e00", "#009e73", "#8c8c8c", "#1a1a1a"
CYCLE = (BLUE, VERMILION, GREEN, "#cc79a7", "#e69f00", "#56b4e9", INK)
MARKERS = "osD^vP<>X*"

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_INKED = ("text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color")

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
    **dict.fromkeys(_INKED, INK),
}


@dataclass(frozen=True)
class Drawing:
    """One figure in both formats. The SVG has no prolog, so it can stand inside a page."""

    svg: str
    pdf: bytes


@contextmanager
def our_style() -> Iterator[None]:
    """Whatever style the user's own session has set stays out of our figures."""
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def as_svg(figure: Figure, transparent: bool = False) -> str:
    svg, unsigned = io.StringIO(), dict.fromkeys(("Date", "Creator", "Format", "Type"))
    figure.savefig(svg, format="svg", metadata=unsigned, transparent=transparent)
    return shrunk(svg.getvalue())


def drawn(figure: Figure, outlines: bool = False) -> Drawing:
    """With `outlines` the PDF has no font, whose embedding takes longer than all the rest."""
    svg, pdf = as_svg(figure), io.BytesIO()
    for text in figure.findobj(Text) if outlines else ():
        text.set_path_effects([Normal()])
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return Drawing(svg, pdf.getvalue())


def _power_of_ten(exponent: float, _: object) -> str:
    if exponent % 1 and exponent < 300:
        return f"{10**exponent:.3g}"
    whole = int(exponent)
    return f"{10.0**whole:g}" if -3 <= whole <= 3 else "10" + str(whole).translate(_SUPERSCRIPTS)


def label_cost_axes(axes: Axes) -> None:
    """For n against the decimal logarithm of a cost, which may itself be too large for a float."""
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(FuncFormatter(_power_of_ten))
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True))
    axes.set_xlabel("n")
