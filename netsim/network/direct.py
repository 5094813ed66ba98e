"""A direct network consists of nodes joined by links. The nodes are its first parts, and the links follow."""

import functools
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from netsim.core.jit import Flags, Floats, Ints, indices
from netsim.core.ragged import concatenate_ranges, group_by_key
from netsim.network.adjacency import Adjacency
from netsim.network.base import NO_PARTS, Edge, Network, PartArray, chunks, numbered
from netsim.network.connectivity.components import ConnectedComponents, build_connected_components
from netsim.network.connectivity.structure_function import StructureFunction


class DirectNetwork(Network):
    """A direct network is an undirected graph, each of whose nodes is both a terminal and a router."""

    source_kind = target_kind = "node"
    root = 0

    def __init__(self, nodes: int, links: int) -> None:
        self.nodes, self.links = nodes, links
        super().__init__([_Nodes("node", nodes, network=self), _Links("link", links, network=self)])
        self._distances = functools.lru_cache(maxsize=4)(self._search_from)

    @abstractmethod
    def ends(self, links: Ints) -> Ints:
        """Return the end nodes of these links, as two rows. Links count from 0 here."""

    def labels(self, nodes: Ints) -> list[str]:
        """Return the label of each of these nodes, which by default is its number."""
        return list(map(str, nodes.tolist()))

    def find_nodes(self, label: str) -> list[int]:
        """Return the nodes that have this label."""
        return numbered(label, self.nodes)

    def link_labels(self, links: Ints) -> Iterable[Sequence[str]]:
        """Return the labels of each of these links, which is named after its ends in either order."""
        return ((f"{a}/{b}", f"{b}/{a}") for a, b in zip(*map(self.labels, self.ends(links)), strict=True))

    def find_links(self, label: str) -> list[int]:
        """Return the links that have this label. The labels of their ends may contain slashes too."""
        found: set[int] = set()
        for cut in (index for index, letter in enumerate(label) if letter == "/"):
            ones, others = self.find_nodes(label[:cut]), self.find_nodes(label[cut + 1 :])
            if ones and others:
                _, neighbours, links = self.arcs_from(np.array(ones))
                found.update(links[np.isin(neighbours, others)].tolist())
        return sorted(found)

    def positions(self) -> Floats | None:
        """Return where to draw each node, or None if the network has no shape of its own."""
        return None

    @functools.cached_property
    def adjacency(self) -> Adjacency:
        """Return the adjacency lists, which are built when they are first needed."""
        ends = np.empty((2, self.links), np.uint32)
        for chunk in chunks(self.links):
            ends[:, chunk] = self.ends(chunk)
        first, order = group_by_key(ends.ravel(), self.nodes)
        neighbour, link = ends[::-1].ravel()[order], order % max(self.links, 1)
        return Adjacency(indices(first), indices(neighbour), indices(link), indices(ends))

    def arcs_from(self, nodes: Ints) -> tuple[Ints, Ints, Ints]:
        """Return three arrays with an entry for each link of these nodes: the node, its neighbour and the link."""
        first, neighbour, link, _ = self.adjacency
        degrees = (first[nodes + 1] - first[nodes]).astype(np.int64)
        arcs = concatenate_ranges(first[nodes].astype(np.int64), degrees)
        return np.repeat(nodes, degrees), neighbour[arcs].astype(np.int64), link[arcs].astype(np.int64)

    def distances(self, source: int, nodes: Ints) -> Floats:
        """Return the distances from the source to these nodes with no faults, infinite where there is no path."""
        return self._distances(source)[nodes]

    def _search_from(self, source: int) -> Floats:
        from netsim.network.algorithms import distances_from

        one, other = self.adjacency.ends
        return distances_from(source, self.nodes, np.append(one, other), np.append(other, one))

    def degrees(self) -> Ints:
        """Return the degree of each node, or a single one if all nodes are alike."""
        return np.diff(self.adjacency.first).astype(np.int64)

    def count_components(self) -> int:
        """Return the number of connected components with no faults."""
        return self.adjacency.label_components()[0]

    def antipodes(self, node: int) -> Ints:
        """Return the farthest nodes that can be reached from this one."""
        distances = np.concatenate([self.distances(node, chunk) for chunk in chunks(self.nodes)])
        return np.flatnonzero(distances == distances[np.isfinite(distances)].max())

    def antipode(self, node: int) -> int:
        """Return the first of the nodes that are farthest from this one."""
        return int(self.antipodes(node)[0])

    def between(self, source: int, target: int, length: int) -> Ints:
        """Return the nodes on walks of at most this length from the source to the target, in order of number."""
        nodes = np.arange(self.nodes)
        return np.flatnonzero(self.distances(source, nodes) + self.distances(target, nodes) <= length)

    @property
    def undirected(self) -> Self:
        """Return this network, which is an undirected graph."""
        return self

    def connected_components(self, up: Flags, needed: int = 1, terminals: Ints = NO_PARTS) -> ConnectedComponents:
        """Return the connected components of the parts that are up, kept up to date as parts change."""
        return build_connected_components(self.adjacency, self.root, up, needed, terminals)

    def k_out_of_n(self, sources: int, targets: int, up: Flags, all_failed: Flags) -> StructureFunction:
        """Return the structure function that is up while one connected component has enough nodes."""
        return self.connected_components(up, max(sources, targets))

    def k_terminal(self, terminals: Ints, up: Flags, all_failed: Flags) -> StructureFunction:
        """Return the structure function that is up while the terminals are in one connected component."""
        if len(terminals) == self.nodes:
            return self.connected_components(up, self.nodes)
        return self.connected_components(up, 1, terminals)

    def is_series_system(self, sources: int, targets: int, can_be_down: Flags) -> bool:
        """Return whether all nodes are needed, and no link that can be down has a way round it."""
        has_spare_links = self.links >= self.nodes and can_be_down[self.nodes :].any()
        if max(sources, targets) < self.nodes or has_spare_links:
            return False
        return self.is_regular or self.count_components() == 1

    def count_drawn(self) -> int:
        """Return the number of nodes and links."""
        return self.size

    def edges(self) -> list[Edge]:
        """Return the links as edges."""
        return [Edge(one, other, part) for part, (one, other) in enumerate(self.adjacency.ends.T.tolist(), self.nodes)]

    def direction_names(self, link: int) -> list[str]:
        """Return a name for each direction of a link, which starts with its sender."""
        return [f"link/{label}" for label in next(iter(self.link_labels(np.array([link - self.nodes]))))[:2]]


@dataclass(frozen=True, eq=False)
class _Nodes(PartArray):
    """This part array holds the nodes of a direct network, which supplies their labels."""

    network: DirectNetwork = field(kw_only=True)

    def spellings(self, indices: Ints) -> Iterable[Sequence[str]]:
        """Return the one label that the network gives to each of these nodes."""
        return ([label] for label in self.network.labels(indices))

    def find(self, label: str) -> list[int]:
        """Return the nodes to which the network gives this label."""
        return self.network.find_nodes(label)


@dataclass(frozen=True, eq=False)
class _Links(PartArray):
    """This part array holds the links of a direct network, which supplies their labels."""

    network: DirectNetwork = field(kw_only=True)

    def spellings(self, indices: Ints) -> Iterable[Sequence[str]]:
        """Return the labels that the network gives to each of these links."""
        return self.network.link_labels(indices)

    def find(self, label: str) -> list[int]:
        """Return the links to which the network gives this label."""
        return self.network.find_links(label)


class ListedNetwork(DirectNetwork):
    """A listed network is a direct network whose links are given as two rows of nodes."""

    def __init__(self, nodes: int, ends: Ints, positions: Floats | None = None) -> None:
        super().__init__(nodes, ends.shape[1])
        self._ends, self._positions = ends, positions

    def ends(self, links: Ints) -> Ints:
        """Return the end nodes of these links from the list."""
        return self._ends[:, links]

    def positions(self) -> Floats | None:
        """Return the positions that were given, if any."""
        return self._positions
