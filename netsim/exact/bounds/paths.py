"""Wu's (2007) bounds on the chance that a shortest path survives."""

from collections.abc import Iterator

import numpy as np

from netsim.core.jit import Ints
from netsim.exact.bounds.rbd import Block, Bound, by_blocks, by_formula, series_of_blocks
from netsim.exact.instance import ProblemInstance
from netsim.exact.probability import StateProbability, in_parallel, in_series, stacked
from netsim.model.criteria.paths import ShortestPath
from netsim.network.direct import DirectNetwork
from netsim.network.paths import container, shortest_path_subgraph
from netsim.network.topologies.star_graph import StarNetwork


def bounds(instance: ProblemInstance) -> Iterator[Bound]:
    network, criterion = instance.model.network, instance.criterion
    if not isinstance(criterion, ShortestPath) or not isinstance(network, DirectNetwork):
        return
    ends = criterion.ends(network)
    yield by_blocks(instance, "lower_bound", "disjoint paths (Wu 3.2)", [[ends], _between(network, *ends.tolist())])
    if isinstance(network, StarNetwork) and (chains := _chains(network, *ends.tolist())):
        ways, both = [series_of_blocks(instance, chain) for chain in chains], series_of_blocks(instance, [[ends]])

        def evaluate(probabilities: StateProbability) -> StateProbability:
            return in_series(
                stacked([both(probabilities), in_parallel(stacked([subgraph(probabilities) for subgraph in ways]))])
            )

        yield by_formula(instance, "lower_bound", "chains of hexagons (Wu 3.2.3)", evaluate)
    if not criterion.slack:
        subgraph = criterion.subgraph(network)
        nodes = (np.flatnonzero(subgraph.to_go == to_go) for to_go in range(subgraph.length + 1))
        links = (subgraph.links[subgraph.to_go[subgraph.heads] == to_go] for to_go in range(subgraph.length))
        layers = [list(subgraph.parts[layer, None]) for layer in (*nodes, *links)]
        yield by_blocks(instance, "upper_bound", "a part at each distance", layers)


def _between(network: DirectNetwork, source: int, target: int) -> Block:
    return [path[1:-1] for path in container(shortest_path_subgraph(network, source, target, 0))]


def _chains(network: StarNetwork, source: int, target: int) -> list[list[Block]]:
    """Each puts the cycles of the permutation right one by one, and starts with a different one.

    A cycle of two symbols can be passed in two ways, which make a hexagon.
    """
    start, finish = network.words(np.array([source, target]))
    if network.length < network.n:
        return []
    home, cycles, seen = np.argsort(finish)[start], list[list[int]](), set[int]()
    for place in (each for each in range(network.n) if home[each] != each and each not in seen):
        cycles.append([place])
        while (place := int(home[place])) != cycles[-1][0]:
            cycles[-1].append(place)
        seen.update(cycles[-1])
    chains = []
    for first in range(len(cycles) * (len(cycles) > 1)):
        word, stops = start.copy(), [source]
        for cycle in cycles[first:] + cycles[:first]:
            word[cycle] = finish[cycle]
            stops.append(int(network.ranks(word[None])[0]))
        inner: Ints = np.array(stops[1:-1])
        chains.append([[inner], *map(_between, [network] * len(cycles), stops, stops[1:])])
    parts = np.concatenate([[-1], *(branch for chain in chains for block in chain for branch in block)])
    return chains if len(np.unique(parts)) == len(parts) else []
