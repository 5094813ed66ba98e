"""This module builds multistage interconnection networks from a list of their stages."""

from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Ints
from netsim.network.base import PartArray
from netsim.network.indirect import IndirectNetwork
from netsim.network.topologies.base import Topology
from netsim.network.topologies.layers import Layer, build_layered_network, switches, wires
from netsim.network.wiring import AT_RANDOM


class Stage(NamedTuple):
    """A stage is a column of like switches, in which output k of switch j is line j × outputs + k.

    The lines of the last stage lead to the memories.
    """

    switches: int
    inputs: int
    outputs: int
    stride: int  # a request for memory m leaves by output m // stride % outputs; `wiring` has the other choices
    switch_of: Callable[[Ints], Ints]  # from each line that enters the stage to the switch that it enters


class Multistage(Topology):
    """A multistage topology is given by its stages, of which there may be several copies in parallel."""

    @abstractmethod
    def list_stages(self) -> list[Stage]:
        """Return the stages of one copy, from the processors to the memories."""

    def count_copies(self) -> int:
        """Return the number of copies, which share the processors and the memories."""
        return 1

    def count_parts(self) -> int:
        """Return the number of terminals, and of switches and links in all copies."""
        stages = self.list_stages()
        processors, memories = _count_terminals(stages)
        inside = processors + sum(stage.switches * (1 + stage.outputs) for stage in stages)
        return processors + self.count_copies() * inside + memories

    def build(self) -> IndirectNetwork:
        """Build the network, whose switches and links are numbered copy after copy."""
        stages, copies = self.list_stages(), np.arange(self.count_copies())[:, None]
        processors, memories = _count_terminals(stages)
        entries = (np.arange(processors) + copies * processors).T
        layers = [Layer(PartArray("processor", processors), entries, AT_RANDOM if len(copies) > 1 else 1)]
        for number, stage in enumerate(stages, 1):
            entered = stage.switch_of(np.arange(stage.switches * stage.inputs)) + copies * stage.switches
            part_array = switches(f"switch/{number}", len(copies) * stage.switches, stage.inputs, stage.outputs)
            lines = np.arange(part_array.count * stage.outputs).reshape(part_array.count, -1)
            layers += [wires(f"link/{number - 1}", entered.ravel()), Layer(part_array, lines, stage.stride)]
        return build_layered_network(
            [*layers, wires(f"link/{len(stages)}", np.tile(np.arange(memories), len(copies)))], memories
        )


def _count_terminals(stages: list[Stage]) -> tuple[int, int]:
    return stages[0].switches * stages[0].inputs, stages[-1].switches * stages[-1].outputs
