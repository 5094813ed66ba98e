"""Networks made of stages of like switches."""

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
    """Output k of switch j is line j × outputs + k. The lines of the last stage are the memories'."""

    switches: int
    inputs: int
    outputs: int
    stride: int  # see `Wiring`
    switch_of: Callable[[Ints], Ints]  # for each line that enters the stage


class Multistage(Topology):
    @abstractmethod
    def list_stages(self) -> list[Stage]: ...

    def count_copies(self) -> int:
        return 1

    def count_parts(self) -> int:
        stages = self.list_stages()
        processors, memories = _ends(stages)
        inside = processors + sum(stage.switches * (1 + stage.outputs) for stage in stages)
        return processors + self.count_copies() * inside + memories

    def build(self) -> IndirectNetwork:
        """Switches and links are numbered copy after copy."""
        stages, copies = self.list_stages(), np.arange(self.count_copies())[:, None]
        processors, memories = _ends(stages)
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


def _ends(stages: list[Stage]) -> tuple[int, int]:
    return stages[0].switches * stages[0].inputs, stages[-1].switches * stages[-1].outputs
