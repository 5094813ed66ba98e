"""This module orders a graph's nodes so that few at a time have neighbours on both sides, which keeps a BDD narrow."""

import heapq
from collections.abc import Sequence

_SWEPT_NODES = 2_000  # in all sweeps together


def narrow_order(neighbours: Sequence[list[int]]) -> list[int]:
    """Return the best order that some greedy sweeps find, given the neighbours of each node."""
    nodes = sorted(
        (node for node, others in enumerate(neighbours) if others), key=lambda node: len(neighbours[node])
    ) or [0]
    sweeps = min(max(_SWEPT_NODES // len(neighbours), 1), 1 + len(nodes) // 12)
    return min(_sweep(neighbours, start) for start in nodes[:: max(len(nodes) // sweeps, 1)])[1]


def _sweep(neighbours: Sequence[list[int]], start: int) -> tuple[float, list[int]]:
    """Return the rough cost of a greedy order, and the order. The next node is one that widens the frontier least."""
    waiting = [set(others) - {node} for node, others in enumerate(neighbours)]  # neighbours not yet placed
    placed: dict[int, None] = {}
    touched: dict[int, int] = {}
    queue, width, cost, rest = [(0, 0, start)], 0, 0.0, iter(range(len(neighbours)))

    def growth(node: int) -> int:
        return bool(waiting[node]) - sum(
            other in placed and len(waiting[other]) == 1 for other in set(neighbours[node])
        )

    while len(placed) < len(neighbours):
        node = heapq.heappop(queue)[2] if queue else next(rest)
        if node in placed:
            continue
        width += growth(node)
        placed[node], cost = None, cost + 4.0 ** min(width, 100)
        for other in neighbours[node]:
            waiting[other].discard(node)
        closing = (waiting[other] for other in neighbours[node] if other in placed and len(waiting[other]) == 1)
        for other in sorted(waiting[node].union(*closing)):
            heapq.heappush(queue, (growth(other), touched.setdefault(other, len(touched)), other))
    return cost, list(placed)
