from typing import Literal

import numpy as np

from netsim.model.network import Bank, Layer, SwitchedNetwork, gate_count, wires
from netsim.scenario.fields import Count
from netsim.topologies.base import Topology


class Crossbar(Topology):
    """Every processor reaches every memory, and requests contend only at the memories.

    `single` is one switch. `multiplexed` is the same device as a demultiplexer for each processor and a
    multiplexer for each memory (Blake 1987, section 8.2). In both, the links are the wires outside it.
    """

    type: Literal["crossbar"]
    size: Count | None = None
    processors: Count | None = None
    memories: Count | None = None
    detail: Literal["single", "multiplexed"] = "single"

    @property
    def shape(self) -> tuple[int, int]:
        if self.size and not (self.processors or self.memories):
            return self.size, self.size
        if self.processors and self.memories and not self.size:
            return self.processors, self.memories
        raise ValueError("needs either `size`, or both `processors` and `memories`")

    def count_parts(self) -> int:
        ports = sum(self.shape)
        return 2 * ports + (1 if self.detail == "single" else ports)

    def build(self) -> SwitchedNetwork:
        processors, memories = self.shape
        inputs, outputs = np.arange(processors), np.arange(memories)
        to_every_output = outputs.reshape(1, -1)
        if self.detail == "single":
            device = [
                wires("link/0", np.zeros_like(inputs)),
                Layer(Bank("switch/1", 1, gate_count(processors, memories)), to_every_output),
            ]
        else:
            device = [
                wires("link/0", inputs),
                Layer(Bank("demultiplexer", processors, gate_count(1, memories)), to_every_output),
                wires("multiplexer", outputs, gate_count(processors, 1)),
            ]
        return SwitchedNetwork([wires("processor", inputs), *device, wires("link/1", outputs)], memories)

    def describe(self) -> str:
        made_of = "one switch" if self.detail == "single" else "demultiplexers and multiplexers"
        return "a {}x{} crossbar made of {}".format(*self.shape, made_of)
