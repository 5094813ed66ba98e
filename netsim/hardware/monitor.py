"""What becomes of each request: an entry in the ledger, and an event for a trace."""

from collections.abc import Callable

from netsim.hardware.elements import Request
from netsim.traffic import counters as ledger
from netsim.traffic.counters import Ledger
from netsim.traffic.routing import Routing

Watcher = Callable[[str, int, Request], None]  # is told of an event, and of the vertex where it happened


class Books:
    def __init__(self, own: Ledger, routing: Routing, watch: Watcher) -> None:
        self.ledger, self.sheet, self.routing, self.watch = own, own.sheet, routing, watch
        self.first_door = len(routing.layout.places) - routing.layout.targets
        self.now = 0  # the cycle, or with no buffers its end, as a request then takes all of one

    def issue(self, request: Request) -> None:
        self.sheet[ledger.ISSUED] += 1
        self.watch("issue", request.source, request)

    def use_bus(self, bus: int) -> None:
        self.ledger.book(self.ledger.carried, bus)

    def deliver(self, request: Request, target: int) -> None:
        self.ledger.book_delivery(request.source, self.first_door + target, max(self.now - request.born, 1))
        self.watch("accept", self.routing.layout.first_target + target, request)

    def block(self, request: Request, vertex: int, is_dropped: bool) -> None:
        self.sheet[ledger.BLOCKED] += 1
        self.sheet[ledger.REFUSED] += is_dropped
        self.watch("block", vertex, request)

    def lose(self, request: Request, vertex: int) -> None:
        is_alive = self.routing.up[self.routing.layout.first_target + request.target]
        self.sheet[ledger.NO_ROUTE if is_alive else ledger.DEAD_TARGET] += 1
        self.watch("lose", vertex, request)
