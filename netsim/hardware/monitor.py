"""What becomes of each request: an entry in the ledger, and an event for a trace."""

from collections.abc import Callable

from netsim.hardware.elements import Request
from netsim.traffic import counters as ledger
from netsim.traffic.counters import TrafficCounters
from netsim.traffic.routing import Routing

PacketObserver = Callable[[str, int, Request], None]  # is told of an event, and of the vertex where it happened


class PacketMonitor:
    def __init__(self, own: TrafficCounters, routing: Routing, watch: PacketObserver) -> None:
        self.counters, self.counts, self.routing, self.watch = own, own.counts, routing, watch
        self.first_ejection_port = len(routing.channel_map.channels) - routing.channel_map.targets
        self.now = 0  # the cycle, or with no buffers its end, as a request then takes all of one

    def issue(self, request: Request) -> None:
        self.counts[ledger.ISSUED] += 1
        self.watch("issue", request.source, request)

    def use_bus(self, bus: int) -> None:
        self.counters.increment(self.counters.carried, bus)

    def deliver(self, request: Request, target: int) -> None:
        self.counters.count_delivery(
            request.source, self.first_ejection_port + target, max(self.now - request.issue_cycle, 1)
        )
        self.watch("accept", self.routing.channel_map.first_target + target, request)

    def block(self, request: Request, vertex: int, is_dropped: bool) -> None:
        self.counts[ledger.BLOCKED] += 1
        self.counts[ledger.REFUSED] += is_dropped
        self.watch("block", vertex, request)

    def lose(self, request: Request, vertex: int) -> None:
        is_alive = self.routing.up[self.routing.channel_map.first_target + request.target]
        self.counts[ledger.NO_ROUTE if is_alive else ledger.DEAD_TARGET] += 1
        self.watch("lose", vertex, request)
