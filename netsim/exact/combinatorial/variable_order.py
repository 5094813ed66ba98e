"""An order of a graph's nodes in which few at a time have neighbours on both sides."""

import heapq
from collections.abc import Sequence

_TRIED = 2_000  # nodes, in all trials together


def narrow_order(around: Sequence[list[int]]) -> list[int]:
    """From the neighbours of each node. It is the best of some greedy sweeps."""
    nodes = sorted((node for node, others in enumerate(around) if others), key=lambda node: len(around[node])) or [0]
    trials = min(max(_TRIED // len(around), 1), 1 + len(nodes) // 12)
    return min(_sweep(around, start) for start in nodes[:: max(len(nodes) // trials, 1)])[1]


def _sweep(around: Sequence[list[int]], start: int) -> tuple[float, list[int]]:
    """An order of the nodes, and its rough cost. The next node is one that widens the frontier least."""
    waiting = [set(others) - {node} for node, others in enumerate(around)]  # neighbours not yet placed
    placed: dict[int, None] = {}
    touched: dict[int, int] = {}
    queue, width, cost, rest = [(0, 0, start)], 0, 0.0, iter(range(len(around)))

    def growth(node: int) -> int:
        return bool(waiting[node]) - sum(other in placed and len(waiting[other]) == 1 for other in set(around[node]))

    while len(placed) < len(around):
        node = heapq.heappop(queue)[2] if queue else next(rest)
        if node in placed:
            continue
        width += growth(node)
        placed[node], cost = None, cost + 4.0 ** min(width, 100)
        for other in around[node]:
            waiting[other].discard(node)
        closing = (waiting[other] for other in around[node] if other in placed and len(waiting[other]) == 1)
        for other in sorted(waiting[node].union(*closing)):
            heapq.heappush(queue, (growth(other), touched.setdefault(other, len(touched)), other))
    return cost, list(placed)
