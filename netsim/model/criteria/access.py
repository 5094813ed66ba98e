"""Criteria that ask for a number of processors and memories. A node of a direct network is both."""

from abc import abstractmethod
from typing import Literal

from netsim.core.input.fields import Count
from netsim.model.criteria.base import Conditions, Criterion, KeyViolations
from netsim.network.base import Network
from netsim.network.connectivity.components import build_connected_components
from netsim.network.connectivity.mutual_access import build_mutual_access
from netsim.network.connectivity.structure_function import StructureFunction
from netsim.network.direct import DirectNetwork
from netsim.network.indirect import IndirectNetwork


class Access(Criterion):
    @abstractmethod
    def required_terminals(self, network: Network) -> tuple[int, int]: ...

    def violations(self, network: Network) -> KeyViolations:
        if isinstance(network, DirectNetwork) and (needed := max(self.required_terminals(network))) > network.nodes:
            yield "type", f"asks for {needed:,} connected nodes, but the network has {network.nodes:,}"

    def structure_function(self, conditions: Conditions) -> StructureFunction:
        network, up, all_failed, _ = conditions
        if isinstance(network, IndirectNetwork):
            return build_mutual_access(network, *self.required_terminals(network), up, all_failed)
        assert isinstance(network, DirectNetwork)
        return build_connected_components(network, up, max(self.required_terminals(network)))

    def describe(self, network: Network) -> str:
        processors, memories = self.required_terminals(network)
        if not isinstance(network, IndirectNetwork):
            return f"at least {max(processors, memories):,} of the {network.count_terminals()[0]:,} nodes are connected"
        return (
            f"at least {processors:,} of the {network.processors:,} processors all reach the same "
            f"{memories:,} of the {network.memories:,} memories"
        )


class FullAccess(Access):
    type: Literal["full_access"]

    def required_terminals(self, network: Network) -> tuple[int, int]:
        return network.count_terminals()


class AnyAccess(Access):
    type: Literal["any_access"]

    def required_terminals(self, network: Network) -> tuple[int, int]:
        return (1, 1) if isinstance(network, IndirectNetwork) else (2, 2)


class AtLeast(Access):
    type: Literal["at_least"]
    processors: Count
    memories: Count | None = None

    def required_terminals(self, network: Network) -> tuple[int, int]:
        return self.processors, self.memories or self.processors

    def violations(self, network: Network) -> KeyViolations:
        processors, memories = network.count_terminals()
        if self.processors > processors:
            yield "processors", f"asks for {self.processors:,} processors, but the network has {processors:,}"
        elif self.memories is None and self.processors > memories:
            yield "processors", f"asks for as many memories, but the network has {memories:,}; set `memories`"
        if self.memories and self.memories > memories:
            yield "memories", f"asks for {self.memories:,} memories, but the network has {memories:,}"


class ConnectedNodes(Access):
    type: Literal["connected_nodes"]
    count: Count

    def required_terminals(self, network: Network) -> tuple[int, int]:
        return self.count, self.count

    def violations(self, network: Network) -> KeyViolations:
        if not isinstance(network, DirectNetwork):
            yield "type", "connected_nodes is for a direct network; use at_least for processors and memories"
        yield from (("count", cause) for _, cause in super().violations(network))
