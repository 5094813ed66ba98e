"""Criteria that ask for a number of processors and memories. A node of a direct network is both."""

from abc import abstractmethod
from typing import Literal

from netsim.core.input.fields import Count
from netsim.model.criteria.base import Conditions, Criterion, KeyObjections
from netsim.network.base import Network
from netsim.network.connectivity.components import groups_of
from netsim.network.connectivity.mutual_access import mutual_access
from netsim.network.connectivity.structure_function import Rule
from netsim.network.direct import DirectNetwork
from netsim.network.indirect import SwitchedNetwork


class Access(Criterion):
    @abstractmethod
    def needs(self, network: Network) -> tuple[int, int]: ...

    def objections(self, network: Network) -> KeyObjections:
        if isinstance(network, DirectNetwork) and (needed := max(self.needs(network))) > network.nodes:
            yield "type", f"asks for {needed:,} connected nodes, but the network has {network.nodes:,}"

    def rule(self, conditions: Conditions) -> Rule:
        network, up, worst, _ = conditions
        if isinstance(network, SwitchedNetwork):
            return mutual_access(network, *self.needs(network), up, worst)
        assert isinstance(network, DirectNetwork)
        return groups_of(network, up, max(self.needs(network)))

    def describe(self, network: Network) -> str:
        processors, memories = self.needs(network)
        if not isinstance(network, SwitchedNetwork):
            return f"at least {max(processors, memories):,} of the {network.count_ends()[0]:,} nodes are connected"
        return (
            f"at least {processors:,} of the {network.processors:,} processors all reach the same "
            f"{memories:,} of the {network.memories:,} memories"
        )


class FullAccess(Access):
    type: Literal["full_access"]

    def needs(self, network: Network) -> tuple[int, int]:
        return network.count_ends()


class AnyAccess(Access):
    type: Literal["any_access"]

    def needs(self, network: Network) -> tuple[int, int]:
        return (1, 1) if isinstance(network, SwitchedNetwork) else (2, 2)


class AtLeast(Access):
    type: Literal["at_least"]
    processors: Count
    memories: Count | None = None

    def needs(self, network: Network) -> tuple[int, int]:
        return self.processors, self.memories or self.processors

    def objections(self, network: Network) -> KeyObjections:
        processors, memories = network.count_ends()
        if self.processors > processors:
            yield "processors", f"asks for {self.processors:,} processors, but the network has {processors:,}"
        elif self.memories is None and self.processors > memories:
            yield "processors", f"asks for as many memories, but the network has {memories:,}; set `memories`"
        if self.memories and self.memories > memories:
            yield "memories", f"asks for {self.memories:,} memories, but the network has {memories:,}"


class ConnectedNodes(Access):
    type: Literal["connected_nodes"]
    count: Count

    def needs(self, network: Network) -> tuple[int, int]:
        return self.count, self.count

    def objections(self, network: Network) -> KeyObjections:
        if not isinstance(network, DirectNetwork):
            yield "type", "connected_nodes is for a direct network; use at_least for processors and memories"
        yield from (("count", cause) for _, cause in super().objections(network))
