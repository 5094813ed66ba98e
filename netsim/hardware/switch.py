"""A switching element routes packets from its inputs to its outputs."""

from typing import TYPE_CHECKING

from netsim.hardware.input_unit import InputUnit
from netsim.hardware.timing import ROUTING, ProcessBody

if TYPE_CHECKING:
    from netsim.hardware.network import SimpyNetwork


class SwitchingElement:
    """This is an input-queued switch with an arbiter at each output (Dally and Towles 2004, chapters 16 to 18).

    Only the first packet at an input can move, so those behind it suffer head-of-line blocking. The router of a node
    in a direct network works in the same way. Each arbiter belongs to the `Link` on its output.
    """

    def __init__(self, network: "SimpyNetwork") -> None:
        self.network = network
        self.clock = network.env.event()
        network.env.process(self.run())

    def step(self, inputs: list[InputUnit]) -> None:
        """Let the first packets at these inputs try to move."""
        clock, self.clock = self.clock, self.network.env.event()
        clock.succeed(inputs)

    def run(self) -> ProcessBody:
        """In each step, route the packets and contend for outputs. A loser waits in its buffer, or is rejected."""
        network = self.network
        while True:
            inputs: list[InputUnit] = yield self.clock
            for unit in inputs:
                unit.route()
            yield network.env.ticks(ROUTING)
            yield from network.contend(inputs)

            losers = [unit for unit in inputs if unit.is_blocked]
            if losers and network.channel_map.has_detours:  # as an ASEN has
                for unit in losers:
                    unit.try_auxiliary_link()
                yield from network.contend(losers)

            for unit in losers:
                if unit.is_blocked and not network.has_buffers:
                    network.reject(unit)
