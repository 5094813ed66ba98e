"""The star graph (Wu 2007) and the (n,k)-star graph. Neighbours and distances are computed from labels."""

import math
from typing import Annotated, Literal

import numpy as np

from netsim.core.input.fields import Count, whole
from netsim.core.jit import Floats, Ints
from netsim.network.labelled import LabelledNetwork, Symbols
from netsim.network.topologies.arrangements import digits_of_ranks, digits_of_words, ranks_of_digits, words_of_digits
from netsim.network.topologies.base import Topology

SYMBOLS = "123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"


class StarGraph(Topology):
    type: Literal["star_graph"]
    n: Annotated[int, whole(2, len(SYMBOLS))]
    k: Count | None = None

    def count_parts(self) -> int:
        if self.k and self.k > self.n:
            raise ValueError("`k` must not be above `n`")
        return self.build().size

    def build(self) -> "StarNetwork":
        return StarNetwork(self.n, self.k or self.n)

    def describe(self) -> str:
        return f"the {f'({self.n},{self.k})' if self.k else self.n}-star graph of {self.build().nodes:,} nodes"


class StarNetwork(LabelledNetwork):
    """The nodes are the arrangements of k out of n symbols. A link swaps the first symbol with another, or
    replaces it with an unused one.

    Links are numbered by the position that they swap, with the replacing ones last, then by the symbols that
    stay, and then by the pair that move.
    """

    def __init__(self, n: int, k: int) -> None:
        nodes = math.perm(n, k)
        super().__init__(nodes, nodes * (n - 1) // 2)
        self.n, self.alphabet, self.length, self.fixable = n, SYMBOLS[:n], k, range(1, k)

    def words(self, nodes: Ints) -> Symbols:
        return words_of_digits(digits_of_ranks(nodes, self.n, self.length))

    def ranks(self, words: Symbols) -> Ints:
        return ranks_of_digits(digits_of_words(words), self.n)

    def find_nodes(self, label: str) -> list[int]:
        word = [self.alphabet.find(letter) for letter in label.upper()]
        is_node = len(word) == len(set(word) - {-1}) == self.length
        return [int(self.ranks(np.array([word], np.uint8))[0])] if is_node else []

    def count_fixings(self, order: int) -> int:
        return math.perm(self.n, order)

    def _staying(self, position: int) -> list[int]:
        """Position k stands for the unused symbols."""
        return [place for place in range(1, self.length) if place != position]

    def end_words(self, links: Ints) -> tuple[Symbols, Symbols]:
        half = self.nodes // 2
        positions = np.minimum(links // half + 1, self.length)
        words = np.empty((2, len(links), self.length + 1), np.uint8)
        for position in np.unique(positions).tolist():
            rows, staying = np.flatnonzero(positions == position), self._staying(position)
            higher, lower = np.tril_indices(self.n - len(staying), -1)
            rank, pair = np.divmod(links[rows] - (position - 1) * half, len(lower))
            digits = np.column_stack([digits_of_ranks(rank, self.n, len(staying)), lower[pair], higher[pair] - 1])
            symbols = words_of_digits(digits.astype(np.uint8))
            words[0, rows[:, None], [*staying, 0, position]] = symbols
            words[1, rows[:, None], [*staying, position, 0]] = symbols
        return words[0, :, :-1], words[1, :, :-1]

    def ends(self, links: Ints) -> Ints:
        return np.array([self.ranks(words) for words in self.end_words(links)])

    def arcs_from(self, nodes: Ints) -> tuple[Ints, Ints, Ints]:
        # With the unused symbols written after it, each of a node's links swaps its first symbol with another.
        digits = np.pad(digits_of_ranks(nodes, self.n, self.length), [(0, 0), (0, self.n - self.length)])
        whole, neighbours, links = words_of_digits(digits), [], []
        for place in range(1, self.n):
            swapped = whole[:, : self.length + 1].copy()
            position, staying = min(place, self.length), self._staying(place)
            swapped[:, 0], swapped[:, position] = whole[:, place], whole[:, 0]
            neighbours.append(self.ranks(swapped[:, : self.length]))

            digits = digits_of_words(np.column_stack([whole[:, staying], np.sort(whole[:, [0, place]])]))
            lower, higher = digits[:, -2], digits[:, -1].astype(np.int64) + 1
            rank, pairs = ranks_of_digits(digits[:, :-2], self.n), math.comb(self.n - len(staying), 2)
            links.append((position - 1) * (self.nodes // 2) + rank * pairs + higher * (higher - 1) // 2 + lower)
        return np.tile(nodes, self.n - 1), np.concatenate(neighbours), np.concatenate(links)

    def distances(self, source: int, nodes: Ints) -> Floats:
        """With c cycles that hold m symbols, the distance is c + m, less 2 if the first symbol is misplaced.

        The symbols that the source lacks make up one cycle together, and each adds a place outside the label.
        """
        k, places = self.length, np.arange(self.length)
        home = np.full(self.n, k)
        home[self.words(np.array([source]))[0]] = places
        sends = np.column_stack([home[self.words(nodes)], np.full(len(nodes), k)])
        misplaced, foreign = sends[:, :k] != places, (sends[:, :k] == k).sum(axis=1)
        at = highest = sends[:, :k]
        for _ in range(k):
            at = np.take_along_axis(sends, at, axis=1)
            highest = np.maximum(highest, at)
        cycles = (misplaced & (highest == places)).sum(axis=1) + (foreign > 0)
        distances: Floats = (cycles + misplaced.sum(axis=1) + foreign - 2 * misplaced[:, 0]).astype(float)
        return distances

    def antipode(self, node: int) -> int:
        """In a star graph, the basic antipode of Wu (2007), section 1.2.6: (23)(45)... or (234)(56)..."""
        if self.length < self.n or self.n < 3:
            return super().antipode(node)
        places = [0] if self.n % 2 else [0, 2, 3, 1]
        places += [place + step for place in range(len(places), self.n, 2) for step in (1, 0)]
        return int(self.ranks(self.words(np.array([node]))[:, places])[0])

    def between(self, source: int, target: int, length: int) -> Ints:
        found = frontier = np.array([source])
        for gone in range(1, length + 1):
            frontier = np.setdiff1d(self.arcs_from(frontier)[1], found)
            frontier = frontier[gone + self.distances(target, frontier) <= length]
            found = np.concatenate([found, frontier])
            if not len(frontier):
                break
        return np.sort(found)

    def stopovers(self, source: int, target: int) -> list[list[int]]:
        """Return the routes of Wu (2007), section 3.2.3, which put the permutation's cycles right one by one.

        Each starts with a different cycle. A cycle of two symbols can be passed in two ways, which make a hexagon.
        """
        if self.length < self.n:
            return []
        start, finish = self.words(np.array([source, target]))
        home, cycles, seen = np.argsort(finish)[start], list[list[int]](), set[int]()
        for place in (each for each in range(self.n) if home[each] != each and each not in seen):
            cycles.append([place])
            while (place := int(home[place])) != cycles[-1][0]:
                cycles[-1].append(place)
            seen.update(cycles[-1])
        routes = []
        for first in range(len(cycles) * (len(cycles) > 1)):
            word, stops = start.copy(), [source]
            for cycle in cycles[first:] + cycles[:first]:
                word[cycle] = finish[cycle]
                stops.append(int(self.ranks(word[None])[0]))
            routes.append(stops)
        return routes
