"""Where to draw each node, in inches."""

import math
from collections import defaultdict

import networkx as nx
import numpy as np
from scipy.spatial import KDTree

from netsim.jit import Floats
from netsim.model.direct import DirectNetwork
from netsim.model.network import Network

Positions = dict[int, Floats]

_FEW = 300  # nodes, up to which the slower and better method is used


def columns_of(network: Network, graph: nx.MultiGraph) -> dict[str, list[int]]:
    """The parts of a switched network, stage by stage."""
    columns = defaultdict(list)
    for part in sorted(graph):
        columns[network.bank(part).prefix].append(part)
    return columns


def in_columns(columns: dict[str, list[int]]) -> Positions:
    rows = max(map(len, columns.values()))
    height, gap = min(0.42 * rows, 40), min(1.1 + rows / 32, 4)
    return {
        part: np.array([column * gap, -(row + 0.5) / len(parts) * height])
        for column, parts in enumerate(columns.values())
        for row, part in enumerate(parts)
    }


def spread_out(network: DirectNetwork, graph: nx.MultiGraph) -> Positions:
    simple, points = nx.Graph(graph), network.positions()
    if points is None:
        few = len(simple) <= _FEW and nx.is_connected(simple)
        found = nx.kamada_kawai_layout(simple, weight=None) if few else nx.spring_layout(simple, weight=None, seed=1)
        points = np.array([found[node] for node in range(network.nodes)])
    known = np.isfinite(points.sum(axis=1))
    points = (points - points[known].min(axis=0)) / (np.ptp(points[known], axis=0).max() or 1)

    # A node with no place, or with another's, goes beside its neighbours.
    for number, node in enumerate(np.flatnonzero(~known)):
        near = [other for other in simple[node] if known[other]] or np.flatnonzero(known)
        points[node] = points[near].mean(axis=0) + 0.07 * _direction(number)
    for number, (_, node) in enumerate(sorted(KDTree(points).query_pairs(1e-4))):
        points[node] += 0.025 * _direction(number)
    return dict(enumerate(points * min(max(0.55 / usual_gap(points), 4.5), 14 + math.sqrt(len(points)) / 3)))


def usual_gap(points: Floats) -> float:
    """From a point to the nearest other."""
    return float(np.median(KDTree(points).query(points, k=2)[0][:, 1]))


def _direction(number: int) -> Floats:
    golden_angle = math.pi * (3 - math.sqrt(5))
    return np.array([math.cos(number * golden_angle), math.sin(number * golden_angle)])
