from typing import Literal

from netsim.model.network import HubNetwork
from netsim.scenario.fields import Count
from netsim.topologies.base import Topology


class Star(Topology):
    """A hub with a link to each leaf: the one-hop star of Kozłowska (2008)."""

    type: Literal["star"]
    leaves: Count

    def count_parts(self) -> int:
        return 2 * self.leaves + 1

    def build(self) -> HubNetwork:
        return HubNetwork(self.leaves)

    def describe(self) -> str:
        return f"a star of one hub and {self.leaves:,} leaves"
