"""A processor issues requests."""

from typing import TYPE_CHECKING

from netsim.hardware.packet import Packet
from netsim.hardware.timing import ROUTING, ProcessBody
from netsim.traffic.injection import SILENT, STALLED

if TYPE_CHECKING:
    from netsim.hardware.network import SimpyNetwork


class Processor:
    """A processor issues at most one request in each cycle. A node of a direct network has one too."""

    def __init__(self, network: "SimpyNetwork", number: int) -> None:
        self.network, self.number = network, number
        self.injection_queue = network.inputs[number]
        self.retry: Packet | None = None  # a request that was blocked, under `blocked: retry`
        network.env.process(self.run())

    def run(self) -> ProcessBody:
        """In each cycle, issue a request and offer it to the network, which takes it or blocks it."""
        network, queue = self.network, self.injection_queue
        while True:
            yield network.injection_signal
            if packet := self.next_request():
                network.monitor.issue(packet)
                queue.push(packet)
                queue.route()
                yield network.env.ticks(ROUTING)
                yield from network.contend([queue])
                if queue.is_blocked:
                    network.reject(queue)

    def next_request(self) -> Packet | None:
        """Return the request that was blocked, or else a new one if the traffic pattern has one in this cycle."""
        network, retry, self.retry = self.network, self.retry, None
        target = network.kernels.draw_target(self.number, network.cycle, is_free=retry is None)
        if target == SILENT:  # no new request
            return retry
        network.monitor.offer(self.number, is_refused=target == STALLED)  # the retry goes in its place
        return retry or Packet(self.number, target, network.cycle)
