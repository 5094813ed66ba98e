"""Criteria that ask for any path between named ends."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from netsim.core.input.fields import OneOrMore
from netsim.core.jit import Ints
from netsim.model.criteria.base import Conditions, EndToEnd, KeyViolations, validate_name
from netsim.network.base import Network
from netsim.network.connectivity.components import build_connected_components
from netsim.network.connectivity.reachability import build_listed_pairs, build_reachability
from netsim.network.connectivity.structure_function import StructureFunction
from netsim.network.direct import DirectNetwork
from netsim.network.indirect import IndirectNetwork
from netsim.network.messages import some_names


class KTerminal(EndToEnd):
    def structure_function(self, conditions: Conditions) -> StructureFunction:
        network, up, all_failed, _ = conditions
        if isinstance(network, DirectNetwork):
            terminals = self.terminals(network)
            everyone = len(terminals) == network.nodes
            return (
                build_connected_components(network, up, network.nodes)
                if everyone
                else build_connected_components(network, up, 1, terminals)
            )
        assert isinstance(network, IndirectNetwork)
        processors, memories = self.sides(network)
        return build_listed_pairs(
            build_reachability(network, up, all_failed), processors, memories - network.first_memory
        )

    def path_parts(self, network: Network) -> Ints | None:
        if not isinstance(network, IndirectNetwork):
            return None
        from netsim.network.algorithms import distances_from

        (processors, memories), (tails, heads), size = self.sides(network), network.wiring.arcs(), network.vertices
        between = np.isfinite(
            distances_from(processors, size, tails, heads) + distances_from(memories, size, heads, tails)
        )
        return np.union1d(network.owner[between], self.terminals(network))

    def sides(self, network: IndirectNetwork) -> tuple[Ints, Ints]:
        vertices = network.vertex_of(self.terminals(network))
        return vertices[vertices < network.processors], vertices[vertices >= network.processors]


class Terminals(KTerminal):
    type: Literal["terminals"]
    nodes: Annotated[list[str], Field(min_length=1), OneOrMore]

    def ends(self, network: Network) -> Ints:
        return network.select(*self.nodes)

    def violations(self, network: Network) -> KeyViolations:
        switched = isinstance(network, IndirectNetwork)
        kinds = ("processor", "memory") if switched else ("node",)
        # A plain name that is ambiguous is more likely a slip than a wish for all its bearers.
        found = [
            objection
            for name in self.nodes
            for objection in validate_name(
                network, "nodes", name, *kinds, many=name in kinds or bool({*"*?["} & {*name})
            )
        ]
        yield from found
        if not found and isinstance(network, IndirectNetwork) and not all(map(len, self.sides(network))):
            yield "nodes", "needs at least one processor and one memory"

    def describe(self, network: Network) -> str:
        return f"{some_names(network, self.ends(network))} work and are connected"


class Broadcast(KTerminal):
    type: Literal["broadcast"]
    source: str = Field(alias="from")

    def ends(self, network: Network) -> Ints:
        return network.select(self.source)

    def terminals(self, network: Network) -> Ints:
        return network.select(self.source, "node", "memory")

    def violations(self, network: Network) -> KeyViolations:
        yield from validate_name(network, "from", self.source, "node" if network.count("node") else "processor")

    def describe(self, network: Network) -> str:
        return f"{self.source} reaches every {'other node' if network.count('node') else 'memory'}"
