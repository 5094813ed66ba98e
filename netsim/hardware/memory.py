"""A memory accepts requests."""

from typing import TYPE_CHECKING

from netsim.hardware.arbiter import Arbiter
from netsim.hardware.input_unit import InputUnit
from netsim.hardware.timing import LINK_GRANT, MEMORY_GRANT, ProcessBody
from netsim.traffic.arbitration import EJECTION, ENTERING

if TYPE_CHECKING:
    from netsim.hardware.network import SimpyNetwork


class Memory:
    """A memory module accepts one request in each cycle. A node of a direct network has one too."""

    def __init__(self, network: "SimpyNetwork") -> None:
        self.network = network
        self.arbiter = Arbiter(network, MEMORY_GRANT - LINK_GRANT)
        network.env.process(self.run())

    def request(self, sender: InputUnit) -> None:
        """Ask for service for the first packet of an input, which has won a link to this memory."""
        self.arbiter.request(sender, self.network.kernels.draw_priority(sender.channel, EJECTION, ENTERING))

    def run(self) -> ProcessBody:
        """Accept one of the requests that arrive together. The others are blocked."""
        monitor = self.network.monitor
        while True:
            sender = yield from self.arbiter.grant()
            self.arbiter.mark_busy()
            monitor.move(sender)
            monitor.deliver(sender.pop())
