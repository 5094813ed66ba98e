"""This module draws a network, with its failed parts marked and its busy ones coloured."""

from collections import Counter
from collections.abc import Mapping

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PathCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from rich.cells import cell_len

from netsim.network.geometry.diagram import DiagramNode, NetworkDiagram, median_gap
from netsim.report.figures.style import clipped, styled

# Failed parts differ in shape as well as in colour.
_WORKING, _FILL, _FAILED, _WIRE, _IDLE = "#0072b2", "#dcecf7", "#d55e00", "#8a8a8a", "#d4d4d4"
_HEAT = ListedColormap(matplotlib.colormaps["viridis_r"](np.linspace(0.05, 1, 10)))
_MARKERS = {"processor": "o", "memory": "o", "node": "o", "link": ".", "multiplexer": ">", "demultiplexer": "<"}
_MARGIN = 0.55  # inches
_BAR_WIDTH = 0.9  # inches, for the colour bar

Loads = Mapping[str, float]


@styled()
def draw(diagram: NetworkDiagram, title: str = "", loads: Loads | None = None, most: float = np.inf) -> Figure:
    """Draw a diagram. `loads` are the utilisations of parts, and `most` is the longest side in inches."""
    loads, points = loads or {}, np.array([(node.x, node.y) for node in diagram.nodes])
    bends = np.array([(link.x, link.y) for link in diagram.links]).reshape(-1, 2)
    ends = points[np.array([(link.start, link.end) for link in diagram.links], int).reshape(-1, 2)]
    reach = np.concatenate([points, (bends + ends.mean(axis=1)) / 2])
    low, high = reach.min(axis=0), reach.max(axis=0)
    scale = np.minimum(1, most / np.maximum(high - low, 1e-9))
    scale = scale if diagram.columns else np.full(2, scale.min())
    longest = 0 if diagram.columns else max(cell_len(_label(node)) for node in diagram.nodes)
    margins = np.array([max(_MARGIN, 0.035 * longest), _MARGIN])
    width, height = (high - low) * scale + 2 * margins
    low, high, bar_width = low - margins / scale, high + margins / scale, _BAR_WIDTH * bool(loads)

    figure = Figure(figsize=(width + bar_width, height))
    axes = figure.add_axes((0, 0, width / (width + bar_width), 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set_axis_off()
    size = min(11, max(5, 115 * width / max(len(title), 1)))
    axes.text(
        0.5, 1 - 0.08 / height, clipped(title, 120), fontsize=size, ha="center", va="top", transform=axes.transAxes
    )
    _draw_links(axes, diagram, loads)
    rows = max(Counter(node.x for node in diagram.nodes).values())
    gap = (height - 2 * _MARGIN) / (rows - 1) if diagram.columns and rows > 1 else median_gap(points * scale)
    _draw_nodes(axes, diagram, loads, 72 * gap, 0.1 / scale[1])
    crowded = width / (len(diagram.columns) or 1) < 0.75
    for name, x in diagram.columns.items():
        y = low[1] + 0.55 * _MARGIN / scale[1]
        axes.text(x, y, clipped(name), fontsize=8 - crowded, rotation=30 * crowded, ha="center", va="center")
    if any(node.failed for node in diagram.nodes) or any(link.failed for link in diagram.links):
        mark = Line2D([], [], color=_FAILED, linestyle="--", marker="X", markersize=8, label="failed")
        axes.legend(handles=[mark], loc="lower right", borderpad=0, borderaxespad=0.2)
    if loads:
        bar = figure.add_axes(((width + 0.05) / (width + bar_width), 0.25, 0.14 / (width + bar_width), 0.5))
        figure.colorbar(ScalarMappable(Normalize(0, 1), _HEAT), bar, label="utilisation (share of capacity)")
    return figure


def _draw_links(axes: Axes, diagram: NetworkDiagram, loads: Loads) -> None:
    width, strokes = 0.9 if len(diagram.links) < 300 else 0.5, []
    for link in diagram.links:
        start, end = diagram.nodes[link.start], diagram.nodes[link.end]
        path = Path([(start.x, start.y), (link.x, link.y), (end.x, end.y)], [Path.MOVETO, Path.CURVE3, Path.CURVE3])
        load = max((loads[name] for name in link.names if name in loads), default=None)
        if link.failed:
            strokes.append((path, _FAILED, 2.0, "--"))
        elif load is None:
            strokes.append((path, _IDLE if loads else _WIRE, width, "-"))
        else:
            strokes.append((path, matplotlib.colors.to_hex(_HEAT(float(load))), width * (1 + 2.5 * load), "-"))
    if strokes:
        paths, colours, widths, styles = zip(*sorted(strokes, key=lambda stroke: stroke[2]), strict=True)
        lines = PathCollection(paths, facecolors="none", edgecolors=colours, linewidths=widths, linestyles=list(styles))
        axes.add_collection(lines, autolim=False)


def _draw_nodes(axes: Axes, diagram: NetworkDiagram, loads: Loads, room: float, lift: float) -> None:
    """Draw the nodes. `room` is the distance between neighbours in points, and `lift` the height of a label above."""
    staged = bool(diagram.columns)
    size = max(min((0.8 if staged else 0.6) * room, 17 if staged else 9), 2)
    markers = {node: "X" if node.failed else _MARKERS.get(node.kind, "s") for node in diagram.nodes}
    for marker in dict.fromkeys(markers.values()):
        nodes = [node for node in diagram.nodes if markers[node] == marker]
        fills = [
            _HEAT(float(loads[node.name])) if node.name in loads else "white" if loads else _FILL for node in nodes
        ]
        axes.scatter(
            [node.x for node in nodes],
            [node.y for node in nodes],
            (max(1.3 * size, 8) if marker == "X" else size) ** 2,
            marker=marker,
            facecolors=_FAILED if marker == "X" else fills,
            edgecolors="white" if marker == "X" else _WIRE if loads else _WORKING,
            linewidths=0.6,
            zorder=2.5,
        )
    for node in diagram.nodes if room > (14 if staged else 24) and len(diagram.nodes) <= 1_000 else ():
        if staged and node.kind != "link":
            colour = "white" if node.failed or loads.get(node.name, 0) >= 0.5 else "black"
            label = clipped(node.name.rpartition("/")[2])
            axes.text(node.x, node.y, label, ha="center", va="center_baseline", fontsize=7, color=colour)
        elif not staged:
            backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5}
            axes.text(node.x, node.y + lift, _label(node), ha="center", fontsize=7, bbox=backing)


def _label(node: DiagramNode) -> str:
    return clipped(node.name.removeprefix("node/"))
