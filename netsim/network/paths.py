"""This module finds short and disjoint paths in a direct network without faults."""

import functools
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Ints
from netsim.network.direct import DirectNetwork


class ShortestPathSubgraph(NamedTuple):
    """This subgraph holds the parts on walks of at most `length` links between two nodes.

    Its other fields refer to a part by its index in `parts`.
    """

    parts: Ints  # in order, so the nodes come first
    source: int
    target: int
    length: int
    to_target: Ints  # by node: its distance from the target
    tails: Ints  # by arc, in order
    heads: Ints
    links: Ints


@functools.lru_cache(maxsize=4)
def shortest_path_subgraph(network: DirectNetwork, source: int, target: int, slack: int) -> ShortestPathSubgraph:
    """Build the subgraph of the walks that are at most `slack` links longer than a shortest path."""
    length = int(network.distances(source, np.array([target]))[0]) + slack
    nodes = network.between(source, target, length)
    from_source, to_target = (network.distances(end, nodes).astype(np.int64) for end in (source, target))
    tails, heads, links = network.arcs_from(nodes)
    inside = np.isin(heads, nodes) & (tails != target) & (heads != source)
    tails, heads, links = (np.searchsorted(nodes, tails[inside]), np.searchsorted(nodes, heads[inside]), links[inside])
    short = np.flatnonzero(from_source[tails] + 1 + to_target[heads] <= length)
    short = short[np.argsort(tails[short], kind="stable")]
    used, link_indices = np.unique(links[short], return_inverse=True)
    start, finish = np.searchsorted(nodes, [source, target]).tolist()
    parts = np.concatenate([nodes, network.nodes + used])
    return ShortestPathSubgraph(
        parts, start, finish, length, to_target, tails[short], heads[short], len(nodes) + link_indices
    )


def container(subgraph: ShortestPathSubgraph) -> list[Ints]:
    """Return a largest set of paths that share only their ends. Each lists its nodes and links, as parts, in order."""
    from netsim.network.algorithms import disjoint_paths

    tails, heads = np.concatenate([subgraph.tails, subgraph.links]), np.concatenate([subgraph.links, subgraph.heads])
    return [
        subgraph.parts[path]
        for path in disjoint_paths(len(subgraph.parts), tails, heads, subgraph.source, subgraph.target)
    ]
