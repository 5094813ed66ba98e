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
    """A labelled network has words as its nodes. Fixing the symbols at some positions leaves one of its kind."""

    alphabet: str
    length: int
    fixable: range  # positions, from 0

    @property
    def labelled(self) -> Self:
        """Return this network, whose nodes are words."""
        return self

    def waypoints(self, source: int, target: int) -> list[list[int]]:
        """Return shortest routes as lists of nodes, between which they may take any shortest path, if any are known."""
        return []

    def degrees(self) -> Ints:
        """Return the one degree that all nodes have, without listing the links."""
        return np.array([2 * self.links // self.nodes])

    @abstractmethod
    def words(self, nodes: Ints) -> Symbols:
        """Return the word of each of these nodes, as a row of symbols."""

    @abstractmethod
    def end_words(self, links: Ints) -> tuple[Symbols, Symbols]:
        """Return the words at one end of each of these links, and those at the other."""

    @abstractmethod
    def count_fixings(self, order: int) -> int:
        """Return the number of ways to fix the symbols at `order` given positions."""

    def labels(self, nodes: Ints) -> list[str]:
        """Return the words of these nodes, written in the alphabet."""
        letters = np.frombuffer(self.alphabet.encode(), np.uint8)[self.words(nodes)]
        labels: list[str] = np.ascontiguousarray(letters).view(f"S{self.length}").ravel().astype(str).tolist()
        return labels

    def part_words(self, with_links: bool) -> Symbols:
        """Return a word for each node, and perhaps for each link. A link's is `BLANK` where its ends differ."""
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
