"""This module defines the networks in which requests take one step: the crossbar and the multiple bus."""

from typing import Literal

import numpy as np

from netsim.core.input.fields import Count
from netsim.network.base import PartArray
from netsim.network.indirect import IndirectNetwork
from netsim.network.topologies.base import Topology
from netsim.network.topologies.layers import Layer, build_layered_network, gate_count, switches, wires


class _Sized(Topology):
    """This topology is sized either by `size`, or by `processors` and `memories`."""

    size: Count | None = None
    processors: Count | None = None
    memories: Count | None = None

    @property
    def shape(self) -> tuple[int, int]:
        """Return the number of processors and the number of memories."""
        if self.size and not (self.processors or self.memories):
            return self.size, self.size
        if self.processors and self.memories and not self.size:
            return self.processors, self.memories
        raise ValueError("needs either `size`, or both `processors` and `memories`")

    def build_around(self, *device: Layer) -> IndirectNetwork:
        """Build the network that has these layers between the processors and the links to the memories."""
        processors, memories = map(np.arange, self.shape)
        return build_layered_network(
            [wires("processor", processors), *device, wires("link/1", memories)], len(memories)
        )


def _to_all(count: int) -> np.ndarray:
    return np.arange(count).reshape(1, -1)


class Crossbar(_Sized):
    """In a crossbar every processor reaches every memory, and requests contend only at the memories.

    `single` is one switch. `multiplexed` is the same device as a demultiplexer for each processor and a
    multiplexer for each memory (Blake 1987, section 8.2). In both, the links are the wires outside it.
    """

    type: Literal["crossbar"]
    detail: Literal["single", "multiplexed"] = "single"

    def count_parts(self) -> int:
        """Return the number of terminals and their links, with the one switch or a selector for each terminal."""
        ports = sum(self.shape)
        return 2 * ports + (1 if self.detail == "single" else ports)

    def build(self) -> IndirectNetwork:
        """Build the crossbar in the chosen detail."""
        processors, memories = self.shape
        if self.detail == "single":
            switch = switches("switch/1", 1, processors, memories)
            return self.build_around(wires("link/0", np.zeros(processors, np.int64)), Layer(switch, _to_all(memories)))
        return self.build_around(
            wires("link/0", np.arange(processors)),
            Layer(PartArray("demultiplexer", processors, gate_count(1, memories)), _to_all(memories)),
            wires("multiplexer", np.arange(memories), gate_count(processors, 1)),
        )

    def describe(self) -> str:
        """Name the crossbar with its size and what it is made of."""
        made_of = "one switch" if self.detail == "single" else "demultiplexers and multiplexers"
        return "the {}x{} crossbar made of {}".format(*self.shape, made_of)


class Multibus(_Sized):
    """In a multiple-bus network (Lang, Valero and Alegre 1982), any bus can join any processor to any memory.

    Each processor and memory has one link, which attaches it to every bus.
    """

    type: Literal["multibus"]
    buses: Count

    def count_parts(self) -> int:
        """Return the number of terminals, their links and the buses."""
        return 2 * sum(self.shape) + self.buses

    def build(self) -> IndirectNetwork:
        """Build the network with the buses as its one stage."""
        processors, memories = self.shape
        links = Layer(PartArray("link/0", processors), _to_all(self.buses))
        return self.build_around(links, Layer(PartArray("bus", self.buses), _to_all(memories)))

    def describe(self) -> str:
        """Name the network with its size and its number of buses."""
        return "the {}x{} network of {} bus{}".format(*self.shape, self.buses, "es" * (self.buses > 1))
