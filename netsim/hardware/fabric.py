"""The elements of a switched network, wired together.

Cycles take microseconds and failures months, so the fabric has a SimPy clock of its own. The engine runs it
for some cycles in each configuration, or for one cycle at each tick of the main clock.
"""

from collections.abc import Callable

import simpy

from netsim.hardware.elements import Element, Link, Memory, Processor, Request, Switch, Traffic
from netsim.model.bandwidth import Flow, mean_flow
from netsim.model.model import Model
from netsim.model.switched import SwitchedNetwork


class Fabric:
    def __init__(self, model: Model, watch: Callable[[str, int, Request], None]) -> None:
        network = model.network
        assert isinstance(network, SwitchedNetwork)
        self.model, self.network = model, network
        self.traffic = Traffic(simpy.Environment(), watch)
        self.cycle = network.hops + 1  # in hops: time for a request to cross
        self.processors = [
            Processor(number, self.traffic, model.workload.request_rate, self.cycle, network.memories)
            for number in range(network.processors)
        ]
        others = (self.element(network, number) for number in range(network.processors, network.vertices))
        self.elements = [*self.processors, *others]

        wiring = network.wiring
        successors = [self.elements[number] for number in wiring.successors]
        for element, first, outputs, up in zip(
            self.elements, wiring.first, wiring.outputs, model.faults.start, strict=True
        ):
            element.outputs, element.up = successors[first : first + outputs], bool(up)
        self.changed = True

    def element(self, network: SwitchedNetwork, number: int) -> Element:
        match network.bank(network.owner[number]).kind:
            case "link":
                return Link(number, self.traffic)
            case "memory":
                return Memory(number, self.traffic, number - network.first_memory)
        return Switch(number, self.traffic, int(network.wiring.stride[number]))

    def change(self, part: int, up: bool, mode: int) -> None:
        vertices = self.model.faults.vertices
        for entry in range(*vertices.affected(part, mode)):
            self.elements[vertices.vertex(entry)].up = up
        self.changed = True

    def flow(self) -> Flow:
        if self.changed and self.model.workload.targets == "live":
            for processor in self.processors:
                processor.targets = processor.reachable_memories()
        self.changed = False

        warmup, cycles = self.model.cycles
        for _ in range(warmup):
            self.run_cycle()
        accepted = squares = issued = 0
        for _ in range(cycles):
            self.run_cycle()
            accepted += self.traffic.accepted
            squares += self.traffic.accepted**2
            issued += self.traffic.issued
        return mean_flow(cycles, accepted, squares, issued)

    def run_cycle(self) -> None:
        self.traffic.issued = self.traffic.accepted = 0
        # SimPy stops before the events at `until`, which are the first of the next cycle.
        self.traffic.env.run(until=self.traffic.env.now + self.cycle)
