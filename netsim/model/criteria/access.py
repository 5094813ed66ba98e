"""Criteria that ask for a number of processors and memories. A node of a direct network is both."""

from abc import abstractmethod
from typing import Literal

from netsim.core.input.fields import Count
from netsim.model.criteria.base import Conditions, Criterion, KeyViolations
from netsim.network.base import Network
from netsim.network.connectivity.structure_function import StructureFunction


class Access(Criterion):
    @abstractmethod
    def required_terminals(self, network: Network) -> tuple[int, int]: ...

    def violations(self, network: Network) -> KeyViolations:
        needed, (nodes, _) = max(self.required_terminals(network)), network.count_terminals()
        if network.sources_are_targets and needed > nodes:
            yield "type", f"asks for {needed:,} connected nodes, but the network has {nodes:,}"

    def structure_function(self, conditions: Conditions) -> StructureFunction:
        network, up, all_failed, _ = conditions
        return network.k_out_of_n(*self.required_terminals(network), up, all_failed)

    def describe(self, network: Network) -> str:
        (processors, memories), (sources, targets) = self.required_terminals(network), network.count_terminals()
        if network.sources_are_targets:
            return f"at least {max(processors, memories):,} of the {sources:,} nodes are connected"
        return (
            f"at least {processors:,} of the {sources:,} processors all reach the same "
            f"{memories:,} of the {targets:,} memories"
        )


class FullAccess(Access):
    type: Literal["full_access"]

    def required_terminals(self, network: Network) -> tuple[int, int]:
        return network.count_terminals()


class AnyAccess(Access):
    type: Literal["any_access"]

    def required_terminals(self, network: Network) -> tuple[int, int]:
        return (2, 2) if network.sources_are_targets else (1, 1)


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
        if not network.sources_are_targets:
            yield "type", "connected_nodes is for a direct network; use at_least for processors and memories"
        yield from (("count", cause) for _, cause in super().violations(network))
