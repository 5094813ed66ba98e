"""These criteria ask for shortest paths between two nodes (Wu 2007, chapters 3 and 4)."""

import functools
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from netsim.core import limits
from netsim.core.input.fields import Count, whole
from netsim.core.jit import Ints, indices
from netsim.model.criteria.base import Conditions, EndToEnd, KeyViolations, validate_name
from netsim.model.structure_functions.restricted import Restricted
from netsim.model.structure_functions.shortest_path import build_bounded_length_path
from netsim.network.base import Network, required
from netsim.network.connectivity.k_out_of_n import Cutoffs, build_k_out_of_n
from netsim.network.connectivity.structure_function import StructureFunction
from netsim.network.direct import DirectNetwork
from netsim.network.paths import ShortestPathSubgraph, container, shortest_path_subgraph


class _TwoNodes(EndToEnd):
    """This is the base of the criteria whose terminals are two nodes of a direct network."""

    source: str = Field(alias="from")
    to: str

    def named_terminals(self, network: Network) -> Ints:
        """Return the source and the target. The target `antipode` is a node that is farthest from the source."""
        return _ends(required(network.undirected), self.source, self.to)

    def violations(self, network: Network) -> KeyViolations:
        """Yield a violation unless the names stand for two different, connected nodes of a direct network."""
        if not (graph := network.undirected):
            yield "type", "is for a direct network; use terminals for a processor and a memory"
            return
        named = {"from": self.source} | ({} if self.to == "antipode" else {"to": self.to})
        if found := [
            violation for key, name in named.items() for violation in validate_name(network, key, name, "node")
        ]:
            yield from found
            return
        ends = self.named_terminals(network)
        distance = graph.distances(int(ends[0]), ends[1:])[0]
        if not 0 < distance < np.inf:
            yield (
                "to",
                "is the same node as `from`" if distance == 0 else "has no path from `from`, even with no faults",
            )

    def describe_ends(self, network: Network) -> str:
        """Return the names of the two nodes, joined by "and"."""
        return " and ".join(map(network.name, self.named_terminals(network).tolist()))


@functools.lru_cache(maxsize=4)
def _ends(network: DirectNetwork, source: str, target: str) -> Ints:
    start = int(network.select(source)[0])
    return np.array([start, network.antipode(start) if target == "antipode" else network.select(target)[0]])


@functools.lru_cache(maxsize=4)
def _container(network: DirectNetwork, source: int, target: int) -> list[Ints]:
    return container(shortest_path_subgraph(network, source, target, 0))


class ShortestPath(_TwoNodes):
    """This criterion is up while a path of at most the fault-free distance plus `slack` joins the two nodes."""

    type: Literal["shortest_path"]
    slack: Annotated[int, whole(0, limits.PARTS)] = 0

    def subgraph(self, network: Network) -> ShortestPathSubgraph:
        """Return the shortest-path subgraph, which holds every path that is short enough."""
        source, target = self.named_terminals(network).tolist()
        return shortest_path_subgraph(required(network.undirected), source, target, self.slack)

    def structure_function(self, conditions: Conditions) -> StructureFunction:
        """Build a structure function that searches the shortest-path subgraph."""
        return build_bounded_length_path(self.subgraph(conditions.network), conditions.up)

    def path_parts(self, network: Network) -> Ints:
        """Return the nodes and links of the shortest-path subgraph."""
        return self.subgraph(network).parts

    def describe(self, network: Network) -> str:
        """Describe the criterion by the greatest length that is allowed."""
        return f"a path of at most {self.subgraph(network).length:,} links joins {self.describe_ends(network)}"


class Container(_TwoNodes):
    """This criterion is up while at least `paths` paths of a container work.

    A container is a fixed largest set of node-disjoint shortest paths between the two nodes. `width` caps its size.
    """

    type: Literal["container"]
    paths: Count = 1
    width: Count | None = None

    def disjoint_paths(self, network: Network) -> list[Ints]:
        """Return the parts of each path of the container."""
        return _container(required(network.undirected), *self.named_terminals(network).tolist())[: self.width]

    def violations(self, network: Network) -> KeyViolations:
        """Yield the violations of the two nodes, or else one if the container has too few paths."""
        if found := list(super().violations(network)):
            yield from found
        elif self.paths > (width := len(self.disjoint_paths(network))):
            yield "paths", f"asks for {self.paths:,} disjoint shortest paths, but the container has {width:,}"

    def structure_function(self, conditions: Conditions) -> StructureFunction:
        """Build a k-out-of-n block of the paths, each of which is a series of its parts."""
        paths = np.array(self.disjoint_paths(conditions.network))
        parts, positions = np.unique(paths, return_inverse=True)
        cutoffs = Cutoffs.of(*positions.reshape(paths.shape).T)
        return Restricted(indices(parts), build_k_out_of_n(conditions.up[parts], (cutoffs, self.paths)))

    def path_parts(self, network: Network) -> Ints:
        """Return the nodes and links of the container."""
        return np.unique(self.disjoint_paths(network))

    def describe(self, network: Network) -> str:
        """Describe the criterion by the number of paths that are needed and the container's width."""
        width = len(self.disjoint_paths(network))
        return (
            f"at least {self.paths} of {width} disjoint shortest paths between {self.describe_ends(network)} are whole"
        )
