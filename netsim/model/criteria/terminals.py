"""Criteria that ask for any path between named ends."""

from typing import Annotated, Literal

from pydantic import Field

from netsim.core.input.fields import OneOrMore
from netsim.core.jit import Ints
from netsim.model.criteria.base import Conditions, EndToEnd, KeyViolations, validate_name
from netsim.network.base import Network
from netsim.network.connectivity.structure_function import StructureFunction
from netsim.network.messages import some_names


class KTerminal(EndToEnd):
    def structure_function(self, conditions: Conditions) -> StructureFunction:
        network, up, all_failed, _ = conditions
        return network.k_terminal(self.terminals(network), up, all_failed)

    def path_parts(self, network: Network) -> Ints | None:
        return network.parts_between(self.terminals(network))


class Terminals(KTerminal):
    type: Literal["terminals"]
    nodes: Annotated[list[str], Field(min_length=1), OneOrMore]

    def ends(self, network: Network) -> Ints:
        return network.select(*self.nodes)

    def violations(self, network: Network) -> KeyViolations:
        kinds = tuple(dict.fromkeys([network.source_kind, network.target_kind]))
        # A plain name that is ambiguous is more likely a slip than a wish for all its bearers.
        found = [
            objection
            for name in self.nodes
            for objection in validate_name(
                network, "nodes", name, *kinds, many=name in kinds or bool({*"*?["} & {*name})
            )
        ]
        yield from found
        if not found and network.acyclic and not all(map(len, network.acyclic.split_terminals(self.ends(network)))):
            yield "nodes", "needs at least one processor and one memory"

    def describe(self, network: Network) -> str:
        return f"{some_names(network, self.ends(network))} work and are connected"


class Broadcast(KTerminal):
    type: Literal["broadcast"]
    source: str = Field(alias="from")

    def ends(self, network: Network) -> Ints:
        return network.select(self.source)

    def terminals(self, network: Network) -> Ints:
        return network.select(self.source, network.target_kind)

    def violations(self, network: Network) -> KeyViolations:
        yield from validate_name(network, "from", self.source, network.source_kind)

    def describe(self, network: Network) -> str:
        return f"{self.source} reaches every {'other node' if network.sources_are_targets else 'memory'}"
