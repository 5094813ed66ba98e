import re
from typing import Annotated, Literal

import numpy as np

from netsim.core.input.fields import whole
from netsim.core.jit import Floats, Ints
from netsim.network.labelled import LabelledNetwork, Symbols
from netsim.network.topologies.base import Topology


class Hypercube(Topology):
    """The nodes are the words of `dimension` bits, and a link flips one bit."""

    type: Literal["hypercube"]
    dimension: Annotated[int, whole(1, 60)]

    def count_parts(self) -> int:
        return (2 + self.dimension) << (self.dimension - 1)

    def build(self) -> "CubeNetwork":
        return CubeNetwork(self.dimension)

    def describe(self) -> str:
        return f"the {self.dimension}-cube of {2**self.dimension:,} nodes"


class CubeNetwork(LabelledNetwork):
    alphabet = "01"

    def __init__(self, dimension: int) -> None:
        super().__init__(1 << dimension, dimension << (dimension - 1))
        self.length, self.fixable = dimension, range(dimension)

    def ends(self, links: Ints) -> Ints:
        place, others = np.divmod(links, self.nodes // 2)
        low = (others >> place << (place + 1)) | (others & ((1 << place) - 1))
        return np.array([low, low | (1 << place)])

    def words(self, nodes: Ints) -> Symbols:
        return (nodes[:, None] >> np.arange(self.length)[::-1] & 1).astype(np.uint8)

    def end_words(self, links: Ints) -> tuple[Symbols, Symbols]:
        one, other = self.ends(links)
        return self.words(one), self.words(other)

    def positions(self) -> Floats:
        """Each dimension has a direction of its own, and a length of its own so that no nodes coincide."""
        steps = np.exp((0.17 + 1j * np.pi / self.length) * np.arange(self.length))
        points = self.words(np.arange(self.nodes)) @ steps
        return np.column_stack([points.real, points.imag])

    def count_fixings(self, order: int) -> int:
        return 1 << order

    def find_nodes(self, label: str) -> list[int]:
        return [int(label, 2)] if re.fullmatch(f"[01]{{{self.length}}}", label) else []
