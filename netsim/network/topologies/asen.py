"""This module defines the augmented shuffle-exchange network (ASEN)."""

from functools import partial
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator

from netsim.core.input.fields import whole
from netsim.network.base import PartArray
from netsim.network.indirect import IndirectNetwork
from netsim.network.topologies.base import Topology, check_power
from netsim.network.topologies.layers import Layer, build_layered_network, gate_count, wires
from netsim.network.wiring import IN_ORDER, OR_SIDEWAYS


class Asen(Topology):
    """The augmented shuffle-exchange network (Kumar and Reddy 1987) joins the switches of a stage in loops.

    This is the form with loops of two switches that Blake (1987) analyses.

    Multiplexer i takes processors i and i XOR N/2, and feeds switch i // 2. Output b of switch j leads to switch
    (2j + b) mod N/2. In all but the last of the n−1 stages, switch j has an auxiliary link to j XOR N/8. A
    last-stage switch includes its two demultiplexers, and serves the four memories from 4(j mod N/4) on.
    """

    type: Literal["asen"]
    size: Annotated[int, whole(4), AfterValidator(partial(check_power, radix=2))]

    @property
    def stages(self) -> int:
        """Return the number of stages, which is log₂ N − 1."""
        return self.size.bit_length() - 2

    def count_parts(self) -> int:
        """Return the number of parts, with the multiplexers and the auxiliary links."""
        return (2 * self.stages + 6) * self.size + self.size // 2

    def build(self) -> IndirectNetwork:
        """Build the network, and note its loops and the pairs of links that share a demultiplexer."""
        size, half = self.size, self.size // 2
        lines, switches, exits = np.arange(size), np.arange(half), np.arange(2 * size)
        layers = [
            Layer(PartArray("processor", size), exits.reshape(-1, 2), IN_ORDER),
            wires("link/0", np.column_stack([lines, lines ^ half]).ravel()),
            wires("multiplexer", lines, gate_count(2, 1)),
            wires("link/mux", lines // 2),
        ]
        for stage in range(1, self.stages):
            # A switch that is entered by its auxiliary link is a second vertex, with no way back.
            part_array, onward = PartArray(f"switch/{stage}", half, gate_count(3, 3)), lines.reshape(-1, 2)
            layers += [
                Layer(part_array, np.column_stack([onward + size, switches]), OR_SIDEWAYS),
                wires(f"link/aux/{stage}", switches ^ (size // 8)),
                Layer(part_array, onward, IN_ORDER),
                wires(f"link/{stage}", lines % half),
            ]
        last = PartArray(f"switch/{self.stages}", half, gate_count(2, 2) + 2 * gate_count(1, 2))
        layers += [Layer(last, exits.reshape(-1, 4)), wires(f"link/{self.stages}", exits % size)]
        network = build_layered_network(layers, size)
        network.paired = network.first_memory - len(exits) + exits[1::2]  # a demultiplexer feeds two
        lower = switches[switches & (size // 8) == 0]
        for stage in range(1, self.stages):
            looped = network.select(f"switch/{stage}/*")
            network.loops = [*network.loops, *looped[np.column_stack([lower, lower + size // 8])]]
        return network

    def describe(self) -> str:
        """Name the network with its size."""
        return f"the {self.size}x{self.size} augmented shuffle-exchange network"
