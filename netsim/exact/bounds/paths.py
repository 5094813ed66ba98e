"""This module gives Wu's (2007) bounds on the probability that a shortest path survives."""

import itertools
from collections.abc import Iterator

import numpy as np

from netsim.core.jit import Ints
from netsim.exact.bounds.rbd import Block, Bound, by_blocks, by_formula, series_of_blocks
from netsim.exact.instance import ProblemInstance
from netsim.exact.probability import StateProbability, in_parallel, in_series, stacked
from netsim.model.criteria.paths import ShortestPath
from netsim.network.direct import DirectNetwork
from netsim.network.labelled import LabelledNetwork
from netsim.network.paths import container, shortest_path_subgraph


def bounds(instance: ProblemInstance) -> Iterator[Bound]:
    """Yield the bounds for a shortest-path criterion in a direct network."""
    network, criterion = instance.model.network.undirected, instance.criterion
    if not isinstance(criterion, ShortestPath) or not network:
        return
    ends = criterion.named_terminals(network)
    yield by_blocks(instance, "lower_bound", "disjoint paths (Wu 3.2)", [[ends], _between(network, *ends.tolist())])
    if network.labelled and (chains := _chains(network.labelled, *ends.tolist())):
        routes, both = [series_of_blocks(instance, chain) for chain in chains], series_of_blocks(instance, [[ends]])

        def evaluate(probabilities: StateProbability) -> StateProbability:
            return in_series(
                stacked([both(probabilities), in_parallel(stacked([route(probabilities) for route in routes]))])
            )

        yield by_formula(instance, "lower_bound", "chains of hexagons (Wu 3.2.3)", evaluate)
    if not criterion.slack:
        subgraph = criterion.subgraph(network)
        nodes = (np.flatnonzero(subgraph.to_target == to_target) for to_target in range(subgraph.length + 1))
        links = (
            subgraph.links[subgraph.to_target[subgraph.heads] == to_target] for to_target in range(subgraph.length)
        )
        layers = [list(subgraph.parts[layer, None]) for layer in (*nodes, *links)]
        yield by_blocks(instance, "upper_bound", "a part at each distance", layers)


def _between(network: DirectNetwork, source: int, target: int) -> Block:
    """Return a block whose branches are disjoint shortest paths, without their two ends."""
    return [path[1:-1] for path in container(shortest_path_subgraph(network, source, target, 0))]


def _chains(network: LabelledNetwork, source: int, target: int) -> list[list[Block]]:
    """Return routes that share no part, each as its intermediate nodes and the disjoint paths from one to the next."""
    chains = []
    for stops in network.waypoints(source, target):
        inner: Ints = np.array(stops[1:-1])
        chains.append([[inner], *(_between(network, *pair) for pair in itertools.pairwise(stops))])
    parts = np.concatenate([[-1], *(branch for chain in chains for block in chain for branch in block)])
    return chains if len(np.unique(parts)) == len(parts) else []
