"""This module finds distances, routes and substars in star graphs with no faults.

A node is its label, such as `"13254"`. Symbols after 9 are A, B and so on. Give `n` for an (n,k)-star graph, whose
labels have k of the n symbols. A label that is no node raises `ValueError`.

`distance` and `shortest_route` work from the labels, up to n = 19. `antipodes` and `disjoint_paths` search the graph,
and so keep to the limit on parts, which admits n = 10.
"""

import itertools
import math

import numpy as np

from netsim.core import limits
from netsim.network.paths import container, shortest_path_subgraph
from netsim.network.topologies.star_graph import SYMBOLS, StarNetwork

__all__ = ["antipodes", "disjoint_paths", "distance", "shortest_route", "substars"]


def distance(source: str, target: str, n: int | None = None) -> int:
    """Return the number of links on a shortest path between two nodes.

    Args:
        source: The label of one node.
        target: The label of the other.
        n: The number of symbols of an (n,k)-star graph. By default it is the length of a label.

    Examples:
        >>> distance("13254", "12345")
        6
    """
    network, (start, finish) = _locate(n, source, target)
    return int(network.distances(start, np.array([finish]))[0])


def shortest_route(source: str, target: str, n: int | None = None) -> list[str]:
    """Return the labels of the nodes on one shortest path, with both ends.

    Args:
        source: The label of the first node.
        target: The label of the last node.
        n: The number of symbols of an (n,k)-star graph. By default it is the length of a label.

    Examples:
        >>> shortest_route("2143", "1234")
        ['2143', '1243', '4213', '3214', '1234']
    """
    network, (node, finish) = _locate(n, source, target)
    route = [node]
    while route[-1] != finish:
        neighbours = network.arcs_from(np.array(route[-1:]))[1]
        route.append(int(neighbours[np.argmin(network.distances(finish, neighbours))]))
    return network.labels(np.array(route))


def antipodes(node: str, n: int | None = None) -> list[str]:
    """Return the labels of all the nodes that are farthest from a node, in dictionary order.

    Args:
        node: The label of the node.
        n: The number of symbols of an (n,k)-star graph. By default it is the length of the label.

    Examples:
        >>> antipodes("12345")
        ['13254', '14523', '15432']
    """
    network, (start,) = _locate(n, node, searched=True)
    return network.labels(network.antipodes(start))


def disjoint_paths(source: str, target: str, n: int | None = None, *, shortest: bool = False) -> list[list[str]]:
    """Return n−1 paths that share only their ends, the shortest first. Each is a list of labels, with both ends.

    Args:
        source: The label of the first node.
        target: The label of the last node, which must be another.
        n: The number of symbols of an (n,k)-star graph. By default it is the length of a label.
        shortest: Whether to allow only shortest paths. The result is then a largest set of those, and may have fewer
            than n−1.

    Examples:
        >>> len(disjoint_paths("214365", "123456")), len(disjoint_paths("214365", "123456", shortest=True))
        (5, 4)
    """
    network, (start, finish) = _locate(n, source, target, searched=True)
    if start == finish:
        raise ValueError("the source and the target are the same node")
    sets = (container(shortest_path_subgraph(network, start, finish, slack)) for slack in itertools.count())
    paths = next(paths for paths in sets if shortest or len(paths) == network.n - 1)
    return [network.labels(path[::2]) for path in paths]


def substars(n: int, k: int | None = None, order: int = 1) -> list[str]:
    """Return the substars of a star graph, each as a pattern that its labels match, with `?` for any symbol.

    Args:
        n: The number of symbols.
        k: The length of a label, in an (n,k)-star graph. By default it is n.
        order: How many sizes smaller the substars are, which is how many symbols each pattern fixes.

    Examples:
        >>> substars(3)
        ['?1?', '?2?', '?3?', '??1', '??2', '??3']
    """
    network = _network(n, n if k is None else k)
    if not 1 <= order < network.length:
        raise ValueError(f"the order must be at least 1 and below {network.length}, not {order}")
    if math.comb(network.length - 1, order) * network.count_fixings(order) > limits.PARTS:
        raise ValueError(f"the number of substars passes the limit of {limits.PARTS:,}")
    fixings = (
        dict(zip(positions, symbols, strict=True))
        for positions in itertools.combinations(network.fixable, order)
        for symbols in itertools.permutations(network.alphabet, order)
    )
    return ["".join(fixed.get(position, "?") for position in range(network.length)) for fixed in fixings]


def _network(n: int, k: int) -> StarNetwork:
    if not (1 <= k <= n and 2 <= n <= len(SYMBOLS) and n * math.perm(n, k) < 2**63):
        raise ValueError(f"there is no ({n},{k})-star graph, or it has too many nodes to number")
    return StarNetwork(n, k)


def _locate(n: int | None, *labels: str, searched: bool = False) -> tuple[StarNetwork, list[int]]:
    """Return the graph that the labels belong to, and their node numbers.

    One that is `searched` must not be too large.
    """
    network = _network(len(labels[0]) if n is None else n, len(labels[0]))
    if searched and network.size > limits.PARTS:
        raise ValueError(f"this searches the graph, which passes the limit of {limits.PARTS:,} parts")
    for label in labels:
        if not network.find_nodes(label):
            raise ValueError(f"{label!r} is not {network.length} different symbols out of {network.alphabet}")
    return network, [network.find_nodes(label)[0] for label in labels]
