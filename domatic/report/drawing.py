"""A picture of a partition."""

import io
import warnings
from typing import Any

import networkx as nx
from matplotlib import colormaps, rc_context
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from domatic.model.graph import Graph
from domatic.solving.task import Solution

_MOST_LABELS = 100
_MOST_BY_DISTANCE = 300  # the layout that keeps distances is the clearer one, and far slower

# Shapes repeat after 7 sets and colours after 10, so 70 sets look different, also in grey.
_SHAPES = "osDphH8"
_COLOURS = colormaps["Set3"]([4, 5, 6, 3, 9, 11, 0, 7, 2, 10])


def _layout(graph: Graph) -> Any:
    network = graph.to_networkx()
    if 1 < graph.n <= _MOST_BY_DISTANCE and nx.is_connected(network):
        return nx.kamada_kawai_layout(network, pos=nx.spring_layout(network, seed=0))
    return nx.spring_layout(network, seed=0)


def picture(graph: Graph, solution: Solution, title: str, kind: str) -> bytes:
    """The graph with one colour and shape for each set, as a file of that kind."""
    place, index = _layout(graph), {label: v for v, label in enumerate(graph.labels)}
    figure = Figure(figsize=(8, 6.5), layout="constrained")
    axes = figure.subplots()
    lines = [(place[u], place[v]) for u, v in graph.edges().tolist()]
    axes.add_collection(LineCollection(lines, colors="0.7", linewidths=0.6, zorder=1))
    area = min(420, 16000 / max(graph.n, 1))

    def draw(vertices: list[int], name: str, colour: Any, shape: str) -> None:
        x, y = zip(*(place[v] for v in vertices), strict=True)
        style = {"color": colour, "marker": shape, "edgecolors": "0.25", "linewidths": 0.6}
        axes.scatter(x, y, area, label=f"{name} ({len(vertices)})", zorder=2, **style)

    rest = dict(index)
    for number, members in enumerate(solution.partition or ()):
        colour, shape = _COLOURS[number % len(_COLOURS)], _SHAPES[number % len(_SHAPES)]
        draw([rest.pop(label) for label in members], f"set {number + 1}", colour, shape)
    if rest:
        draw(list(rest.values()), "targets" if solution.partition else "vertices", "white", "o")
    for label, v in index.items() if graph.n <= _MOST_LABELS else ():
        text = "".join(filter(str.isprintable, str(label)))
        axes.text(
            place[v][0], place[v][1], text, size=8, ha="center", va="center", parse_math=False
        )
    axes.set(aspect="equal", title=title)
    axes.margins(0.06)
    axes.set_axis_off()
    if graph.n:
        columns = 1 + len(solution.partition or ()) // 25
        scale = (80 / area) ** 0.5
        figure.legend(loc="outside right center", frameon=False, markerscale=scale, ncols=columns)
    content = io.BytesIO()
    with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=kind, dpi=150)
    return content.getvalue()
