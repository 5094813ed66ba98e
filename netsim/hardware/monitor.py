"""A monitor records what becomes of each packet, in the counters and for a trace."""

from collections.abc import Callable

from netsim.hardware.input_unit import InputUnit
from netsim.hardware.packet import Packet
from netsim.traffic.counters import TrafficCounters
from netsim.traffic.routing import Routing

PacketObserver = Callable[[str, int, Packet], None]  # is told of an event, and of the vertex where it happened


class PacketMonitor:
    """The processes report to a monitor, which has no effect on them."""

    def __init__(self, counters: TrafficCounters, routing: Routing, observe: PacketObserver) -> None:
        self.counters, self.observe, self.up = counters, observe, routing.up
        self.first_target = routing.channel_map.first_target
        self.first_ejection_port = len(routing.channel_map.channels) - routing.channel_map.targets
        self.now = 0  # the cycle, or with no buffers its end, as a request then takes all of one

    def offer(self, source: int, is_refused: bool) -> None:
        """Record a new request, which is refused if its source is still repeating another."""
        self.counters.count_offer(source, is_refused)

    def issue(self, packet: Packet) -> None:
        """Record a request that is issued, for the first time or again."""
        self.counters.count_issued(1)
        self.observe("issue", packet.source, packet)

    def move(self, sender: InputUnit) -> None:
        """Record that the first packet of an input crosses its output path."""
        assert sender.path
        self.counters.count_move(sender.channel, sender.path.start)

    def use_bus(self, bus: int) -> None:
        """Record that a bus carries a request."""
        self.counters.increment(self.counters.carried, bus)

    def deliver(self, packet: Packet) -> None:
        """Record a request that its target accepts."""
        port = self.first_ejection_port + packet.target
        self.counters.count_delivery(packet.source, port, self.now - packet.issue_cycle)
        self.observe("accept", self.first_target + packet.target, packet)

    def block(self, packet: Packet, vertex: int, is_dropped: bool) -> None:
        """Record a request that lost an arbitration, and could not wait."""
        self.counters.count_blocked(1, is_dropped)
        self.observe("block", vertex, packet)

    def lose(self, packet: Packet, vertex: int) -> None:
        """Record a request that met a fault."""
        self.counters.count_loss(self.up[self.first_target + packet.target])
        self.observe("lose", vertex, packet)
