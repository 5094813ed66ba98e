"""The links of a direct network are kept as adjacency lists in compressed sparse rows."""

from typing import NamedTuple

from netsim.core.jit import Flags, Indices, Ints


class Adjacency(NamedTuple):
    """The arcs of node v are `first[v]` up to `first[v + 1]`. Each link is an arc of both its ends."""

    first: Indices
    neighbour: Indices
    link: Indices
    ends: Indices  # two rows, by link

    @property
    def nodes(self) -> int:
        """Return the number of nodes."""
        return len(self.first) - 1

    def label_components(self, links: Flags | slice = slice(None)) -> tuple[int, Ints]:
        """Return the number of connected components that these links make, and the component of each node."""
        from netsim.network.algorithms import label_components

        return label_components(self.nodes, *self.ends[:, links])
