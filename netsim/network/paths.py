"""Short and disjoint paths in a network without faults."""

import functools
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Ints
from netsim.network.direct import DirectNetwork


class ShortestPathSubgraph(NamedTuple):
    """The parts on walks of at most `length` links between two nodes. The rest knows a part by its place here."""

    parts: Ints  # in order, so the nodes come first
    source: int
    target: int
    length: int
    to_go: Ints  # by node: its distance from the target
    tails: Ints  # by arc, in order
    heads: Ints
    links: Ints


@functools.lru_cache(maxsize=4)
def shortest_path_subgraph(network: DirectNetwork, source: int, target: int, slack: int) -> ShortestPathSubgraph:
    length = int(network.distances(source, np.array([target]))[0]) + slack
    nodes = network.between(source, target, length)
    gone, to_go = (network.distances(end, nodes).astype(np.int64) for end in (source, target))
    tails, heads, links = network.arcs_from(nodes)
    inside = np.isin(heads, nodes) & (tails != target) & (heads != source)
    tails, heads, links = (np.searchsorted(nodes, tails[inside]), np.searchsorted(nodes, heads[inside]), links[inside])
    short = np.flatnonzero(gone[tails] + 1 + to_go[heads] <= length)
    short = short[np.argsort(tails[short], kind="stable")]
    used, places = np.unique(links[short], return_inverse=True)
    start, finish = np.searchsorted(nodes, [source, target]).tolist()
    parts = np.concatenate([nodes, network.nodes + used])
    return ShortestPathSubgraph(parts, start, finish, length, to_go, tails[short], heads[short], len(nodes) + places)


def container(subgraph: ShortestPathSubgraph) -> list[Ints]:
    """A largest set of paths that share only their ends. Each is its nodes and links, as parts, in order."""
    from netsim.network.algorithms import disjoint_paths

    tails, heads = np.concatenate([subgraph.tails, subgraph.links]), np.concatenate([subgraph.links, subgraph.heads])
    return [
        subgraph.parts[path]
        for path in disjoint_paths(len(subgraph.parts), tails, heads, subgraph.source, subgraph.target)
    ]
