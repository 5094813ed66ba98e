"""A link carries packets from an output to the next input, or to a memory."""

from typing import TYPE_CHECKING

from netsim.hardware.arbiter import Arbiter
from netsim.hardware.input_unit import InputUnit
from netsim.hardware.timing import LINK_GRANT, ProcessBody
from netsim.traffic.channels import NOWHERE

if TYPE_CHECKING:
    from netsim.hardware.network import SimpyNetwork


class Link:
    """A link carries one packet in each cycle. In a direct network there is one for each direction."""

    def __init__(self, network: "SimpyNetwork", channel: int) -> None:
        self.network, self.receiver = network, network.inputs[channel]
        self.arbiter = Arbiter(network, LINK_GRANT)
        network.env.process(self.run())

    def run(self) -> ProcessBody:
        """Grant the link to one of the inputs that request it, and carry its packet as soon as there is room."""
        network = self.network
        while True:
            sender = yield from self.arbiter.grant()
            path = sender.path
            assert path
            if path.fault != NOWHERE:  # the link has failed, or the part at its end has
                self.arbiter.mark_busy()
                network.monitor.lose(sender.pop(), path.fault)
            elif path.exit == sender.head.target:
                self.arbiter.mark_busy()
                network.memories[path.exit].request(sender)
            elif not self.receiver.is_full or (yield self.receiver.wait_for_room()):  # backpressure
                self.carry(sender)

    def carry(self, sender: InputUnit) -> None:
        """Move the sender's first packet into the buffer at the far end."""
        self.arbiter.mark_busy()
        self.network.monitor.move(sender)
        self.receiver.push(sender.pop())
        self.network.last_receiver = self.receiver
