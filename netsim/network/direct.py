"""Direct networks: nodes joined by links. The nodes are the first parts, and the links follow."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netsim.core.jit import Flags, Floats, Indices, Ints, frozen, indices
from netsim.core.ragged import concatenate_ranges, group_by_key
from netsim.network.base import Network, PartArray, chunks, numbered

Symbols = NDArray[np.uint8]
BLANK = 255


class Adjacency(NamedTuple):
    """The arcs of node v are `first[v]` up to `first[v + 1]`. Each link is an arc of both its ends."""

    first: Indices
    neighbour: Indices
    link: Indices
    ends: Indices  # two rows, by link


class DirectNetwork(Network, ABC):
    root = 0

    def __init__(self, nodes: int, links: int) -> None:
        self.nodes, self.links = nodes, links
        super().__init__([_Nodes("node", nodes, network=self), _Links("link", links, network=self)])
        self._distances = functools.lru_cache(maxsize=4)(self._search_from)

    @abstractmethod
    def ends(self, links: Ints) -> Ints:
        """Two rows of nodes. Links count from 0 here."""

    def labels(self, nodes: Ints) -> list[str]:
        return list(map(str, nodes.tolist()))

    def find_nodes(self, label: str) -> list[int]:
        return numbered(label, self.nodes)

    def link_labels(self, links: Ints) -> Iterable[Sequence[str]]:
        """A link is named after its ends, in either order."""
        return ((f"{a}/{b}", f"{b}/{a}") for a, b in zip(*map(self.labels, self.ends(links)), strict=True))

    def find_links(self, label: str) -> list[int]:
        found: set[int] = set()
        for cut in (place for place, letter in enumerate(label) if letter == "/"):
            ones, others = self.find_nodes(label[:cut]), self.find_nodes(label[cut + 1 :])
            if ones and others:
                _, neighbours, links = self.arcs_from(np.array(ones))
                found.update(links[np.isin(neighbours, others)].tolist())
        return sorted(found)

    def positions(self) -> Floats | None:
        """Where to draw each node, if the network has a shape of its own."""
        return None

    @functools.cached_property
    def adjacency(self) -> Adjacency:
        ends = np.empty((2, self.links), np.uint32)
        for chunk in chunks(self.links):
            ends[:, chunk] = self.ends(chunk)
        first, order = group_by_key(ends.ravel(), self.nodes)
        neighbour, link = ends[::-1].ravel()[order], order % max(self.links, 1)
        return Adjacency(indices(first), indices(neighbour), indices(link), indices(ends))

    def arcs_from(self, nodes: Ints) -> tuple[Ints, Ints, Ints]:
        """For each link of these nodes: the node, its neighbour and the link."""
        first, neighbour, link, _ = self.adjacency
        degrees = (first[nodes + 1] - first[nodes]).astype(np.int64)
        arcs = concatenate_ranges(first[nodes].astype(np.int64), degrees)
        return np.repeat(nodes, degrees), neighbour[arcs].astype(np.int64), link[arcs].astype(np.int64)

    def distances(self, source: int, nodes: Ints) -> Floats:
        """With no faults. They are infinite where there is no path."""
        return self._distances(source)[nodes]

    def _search_from(self, source: int) -> Floats:
        from netsim.network.algorithms import distances_from

        one, other = self.adjacency.ends
        return distances_from(source, self.nodes, np.append(one, other), np.append(other, one))

    def pieces(self, links: Flags | slice = slice(None)) -> tuple[int, Ints]:
        """How many connected groups these links make, and the group of each node."""
        from netsim.network.algorithms import label_components

        return label_components(self.nodes, *self.adjacency.ends[:, links])

    def antipodes(self, node: int) -> Ints:
        """The farthest nodes that can be reached."""
        distances = np.concatenate([self.distances(node, chunk) for chunk in chunks(self.nodes)])
        return np.flatnonzero(distances == distances[np.isfinite(distances)].max())

    def antipode(self, node: int) -> int:
        return int(self.antipodes(node)[0])

    def between(self, source: int, target: int, length: int) -> Ints:
        """The nodes on walks of at most this length, in order of number."""
        nodes = np.arange(self.nodes)
        return np.flatnonzero(self.distances(source, nodes) + self.distances(target, nodes) <= length)


@dataclass(frozen=True, eq=False)
class _Nodes(PartArray):
    network: DirectNetwork = field(kw_only=True)

    def spellings(self, indices: Ints) -> Iterable[Sequence[str]]:
        return ([label] for label in self.network.labels(indices))

    def find(self, label: str) -> list[int]:
        return self.network.find_nodes(label)


@dataclass(frozen=True, eq=False)
class _Links(PartArray):
    network: DirectNetwork = field(kw_only=True)

    def spellings(self, indices: Ints) -> Iterable[Sequence[str]]:
        return self.network.link_labels(indices)

    def find(self, label: str) -> list[int]:
        return self.network.find_links(label)


class ListedNetwork(DirectNetwork):
    """One whose links are given as two rows of nodes."""

    def __init__(self, nodes: int, ends: Ints, positions: Floats | None = None) -> None:
        super().__init__(nodes, ends.shape[1])
        self._ends, self._positions = ends, positions

    def ends(self, links: Ints) -> Ints:
        return self._ends[:, links]

    def positions(self) -> Floats | None:
        return self._positions


class LabelledNetwork(DirectNetwork):
    """One whose nodes are words. Fixing the symbols at some positions leaves a smaller network of its kind."""

    alphabet: str
    length: int
    fixable: range  # positions, from 0

    @abstractmethod
    def words(self, nodes: Ints) -> Symbols:
        """A row for each node."""

    @abstractmethod
    def end_words(self, links: Ints) -> tuple[Symbols, Symbols]: ...

    @abstractmethod
    def count_fixings(self, order: int) -> int:
        """The ways to fill this many positions."""

    def labels(self, nodes: Ints) -> list[str]:
        letters = np.frombuffer(self.alphabet.encode(), np.uint8)[self.words(nodes)]
        labels: list[str] = np.ascontiguousarray(letters).view(f"S{self.length}").ravel().astype(str).tolist()
        return labels

    def part_words(self, with_links: bool) -> Symbols:
        """A row for each part. That of a link is blank where its ends differ."""
        return self._all_words if with_links else self._node_words

    @functools.cached_property
    def _node_words(self) -> Symbols:
        return self._spell(0)

    @functools.cached_property
    def _all_words(self) -> Symbols:
        return self._spell(self.links)

    def _spell(self, links: int) -> Symbols:
        words = np.empty((self.nodes + links, self.length), np.uint8)
        for chunk in chunks(self.nodes):
            words[chunk] = self.words(chunk)
        for chunk in chunks(links):
            one, other = self.end_words(chunk)
            words[self.nodes + chunk] = np.where(one == other, one, BLANK)
        return frozen(words)
