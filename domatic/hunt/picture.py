"""A small graph as SVG, its components side by side and its vertices numbered."""

from typing import Any

import networkx as nx

_RADIUS, _SPACING, _GAP = 9, 22, 30  # in pixels


def picture(graph: Any) -> str:
    places, left, height = dict[int, tuple[float, float]](), 0.0, 0.0
    for vertices in sorted(nx.connected_components(graph), key=min):
        reach = _SPACING * (len(vertices) - 1) ** 0.6
        layout = nx.kamada_kawai_layout(graph.subgraph(vertices), scale=reach)
        leftmost = min(x for x, _ in layout.values())
        places |= {v: (left + _GAP / 2 + x - leftmost, y) for v, (x, y) in layout.items()}
        left = max(x for x, _ in places.values()) + _GAP / 2
        height = max(height, 2 * max(abs(y) for _, y in layout.values()) + _GAP)
    lines = "".join(
        "M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*places[u], *places[v]) for u, v in graph.edges
    )
    dots = "".join(
        f'<circle cx="{x:.0f}" cy="{y:.0f}" r="{_RADIUS}" fill="#0b5fa5"/>'
        f'<text x="{x:.0f}" y="{y + 4:.0f}" fill="white">{v}</text>'
        for v, (x, y) in places.items()
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="the graph" '
        f'viewBox="0 {-height / 2:.0f} {left:.0f} {height:.0f}" width="{left:.0f}" '
        'style="max-width:100%" font-size="11" font-family="sans-serif" text-anchor="middle">'
        f'<path d="{lines}" stroke="#888"/>{dots}</svg>'
    )
