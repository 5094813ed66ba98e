"""In a hypercube or a star graph the nodes are words, and fixing some of their symbols leaves a subnetwork."""

import functools
from abc import abstractmethod
from typing import Self

import numpy as np
from numpy.typing import NDArray

from netsim.core.jit import Ints, frozen
from netsim.network.base import chunks
from netsim.network.direct import DirectNetwork

Symbols = NDArray[np.uint8]
BLANK = 255


class LabelledNetwork(DirectNetwork):
    """One whose nodes are words. Fixing the symbols at some positions leaves a smaller network of its kind."""

    alphabet: str
    length: int
    fixable: range  # positions, from 0

    @property
    def labelled(self) -> Self:
        """Return this network, whose nodes are words."""
        return self

    def stopovers(self, source: int, target: int) -> list[list[int]]:
        """Return shortest routes as lists of nodes, between which they may take any shortest path, if any are known."""
        return []

    def degrees(self) -> Ints:
        """Return the one degree that all nodes have, without listing the links."""
        return np.array([2 * self.links // self.nodes])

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
