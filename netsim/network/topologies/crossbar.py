"""Networks in which requests take one step: the crossbar and the multiple bus."""

from typing import Literal

import numpy as np

from netsim.core.input.fields import Count
from netsim.network.base import PartArray
from netsim.network.indirect import IndirectNetwork
from netsim.network.topologies.base import Topology
from netsim.network.topologies.layers import Layer, build_layered_network, gate_count, switches, wires


class _Sized(Topology):
    size: Count | None = None
    processors: Count | None = None
    memories: Count | None = None

    @property
    def shape(self) -> tuple[int, int]:
        if self.size and not (self.processors or self.memories):
            return self.size, self.size
        if self.processors and self.memories and not self.size:
            return self.processors, self.memories
        raise ValueError("needs either `size`, or both `processors` and `memories`")

    def around(self, *device: Layer) -> IndirectNetwork:
        processors, memories = map(np.arange, self.shape)
        return build_layered_network(
            [wires("processor", processors), *device, wires("link/1", memories)], len(memories)
        )


def _to_all(count: int) -> np.ndarray:
    return np.arange(count).reshape(1, -1)


class Crossbar(_Sized):
    """Every processor reaches every memory, and requests contend only at the memories.

    `single` is one switch. `multiplexed` is the same device as a demultiplexer for each processor and a
    multiplexer for each memory (Blake 1987, section 8.2). In both, the links are the wires outside it.
    """

    type: Literal["crossbar"]
    detail: Literal["single", "multiplexed"] = "single"

    def count_parts(self) -> int:
        ports = sum(self.shape)
        return 2 * ports + (1 if self.detail == "single" else ports)

    def build(self) -> IndirectNetwork:
        processors, memories = self.shape
        if self.detail == "single":
            switch = switches("switch/1", 1, processors, memories)
            return self.around(wires("link/0", np.zeros(processors, np.int64)), Layer(switch, _to_all(memories)))
        return self.around(
            wires("link/0", np.arange(processors)),
            Layer(PartArray("demultiplexer", processors, gate_count(1, memories)), _to_all(memories)),
            wires("multiplexer", np.arange(memories), gate_count(processors, 1)),
        )

    def describe(self) -> str:
        made_of = "one switch" if self.detail == "single" else "demultiplexers and multiplexers"
        return "the {}x{} crossbar made of {}".format(*self.shape, made_of)


class Multibus(_Sized):
    """Each processor and memory has one link, which attaches it to every bus."""

    type: Literal["multibus"]
    buses: Count

    def count_parts(self) -> int:
        return 2 * sum(self.shape) + self.buses

    def build(self) -> IndirectNetwork:
        processors, memories = self.shape
        links = Layer(PartArray("link/0", processors), _to_all(self.buses))
        return self.around(links, Layer(PartArray("bus", self.buses), _to_all(memories)))

    def describe(self) -> str:
        return "the {}x{} network of {} bus{}".format(*self.shape, self.buses, "es" * (self.buses > 1))
