"""A drawing of a network, with its failed parts marked."""

import io
import warnings
from collections import Counter

import matplotlib
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from scipy.spatial import KDTree

from netsim.model.direct import DirectNetwork
from netsim.model.network import Network
from netsim.report.terminal import printable, tell
from netsim.survey.layout import Positions, columns_of, in_columns, spread_out, usual_gap

# Failed parts differ in shape as well as in colour.
_WORKING, _FILL, _FAILED, _WIRE = "#0072b2", "#dcecf7", "#d55e00", "#8a8a8a"
_MARKERS = {"processor": "o", "memory": "o", "node": "o", "link": ".", "multiplexer": ">", "demultiplexer": "<"}
_STYLE = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "netsim", "font.size": 8}
_MARGIN = 0.7  # inches


def draw(network: Network, graph: nx.MultiGraph, title: str, form: str) -> bytes:
    columns = {} if isinstance(network, DirectNetwork) else columns_of(network, graph)
    positions = spread_out(network, graph) if isinstance(network, DirectNetwork) else in_columns(columns)
    points = np.array(list(positions.values()))
    low, high = points.min(axis=0) - _MARGIN, points.max(axis=0) + _MARGIN
    room = 72 * usual_gap(points)  # in points, between neighbours

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(record=True, action="always") as noticed:  # type: ignore[arg-type]
        figure = Figure(figsize=(high[0] - low[0], high[1] - low[1]))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        axes.set_axis_off()
        axes.set_title(printable(title), fontsize=11, y=1, pad=-12)
        _draw_links(axes, graph, positions, bool(columns))
        _draw_nodes(axes, graph, positions, room, bool(columns))
        for name, parts in columns.items():
            axes.text(positions[parts[0]][0], low[1] + _MARGIN / 2, name, ha="center", va="center")
        if any(data.get("failed") for *_, data in [*graph.nodes(data=True), *graph.edges(data=True)]):
            mark = Line2D([], [], color=_FAILED, linestyle="--", marker="X", markersize=8, label="failed")
            axes.legend(handles=[mark], loc="upper right", bbox_to_anchor=(1, 0.02), frameon=False)
        figure.savefig(file := io.BytesIO(), format=form, dpi=120, bbox_inches="tight")
    if form != "svg" and any("missing from font" in str(each.message) for each in noticed):
        tell("warning: the font lacks some letters of the names; an .svg drawing leaves those to its viewer")
    return file.getvalue()


def _draw_links(axes: Axes, graph: nx.MultiGraph, positions: Positions, staged: bool) -> None:
    drawn: Counter[frozenset[int]] = Counter()
    paths: dict[bool, list[Path]] = {False: [], True: []}
    tree = KDTree(np.array(list(positions.values())))
    for one, other, failed in graph.edges(data="failed", default=False):
        start, end, pair = positions[one], positions[other], frozenset([one, other])
        along = positions[max(pair)] - positions[min(pair)]
        length = float(np.hypot(*along)) or 1.0
        # Parallel links bow to either side, and so does one that would run through other nodes.
        probes = start + np.linspace(0, 1, 61)[1:-1, None] * (end - start)
        passes = len({*np.concatenate(tree.query_ball_point(probes, 0.02)), *tree.query([start, end])[1]}) > 2
        bow = drawn[pair] + (passes or (staged and along[0] == 0))
        drawn[pair] += 1
        offset = (
            (-1) ** bow * ((bow + 1) // 2) * (0.15 + 0.15 * length * passes) * np.array([-along[1], along[0]]) / length
        )
        paths[failed].append(Path([start, (start + end) / 2 + offset, end], [Path.MOVETO, Path.CURVE3, Path.CURVE3]))
    width = 0.9 if len(drawn) < 1_000 else 0.4
    axes.add_collection(PathCollection(paths[False], facecolors="none", edgecolors=_WIRE, linewidths=width))
    axes.add_collection(
        PathCollection(paths[True], facecolors="none", edgecolors=_FAILED, linewidths=2, linestyles="--")
    )


def _draw_nodes(axes: Axes, graph: nx.MultiGraph, positions: Positions, room: float, staged: bool) -> None:
    size = min(0.6 * room, 17 if staged else 9)
    markers = {
        node: "X" if data["failed"] else _MARKERS.get(data["kind"], "s") for node, data in graph.nodes(data=True)
    }
    for marker in dict.fromkeys(markers.values()):
        x, y = np.array([positions[node] for node in graph if markers[node] == marker]).T
        colours = (_FAILED, "white") if marker == "X" else (_FILL, _WORKING)
        area = (max(1.3 * size, 8) if marker == "X" else size) ** 2
        axes.scatter(
            x, y, area, marker=marker, facecolors=colours[0], edgecolors=colours[1], linewidths=0.8, zorder=2.5
        )
    for node, data in graph.nodes(data=True) if room > 14 and len(graph) <= 1_000 else ():
        x, y = positions[node]
        if staged and data["kind"] != "link":
            colour = "white" if data["failed"] else "black"
            axes.text(
                x, y, data["part"].rpartition("/")[2], ha="center", va="center_baseline", fontsize=7, color=colour
            )
        elif not staged:
            backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5}
            axes.text(x, y + 0.1, printable(data["part"].removeprefix("node/")), ha="center", fontsize=7, bbox=backing)
