"""Processors, switch inputs, links, buses and memories as they serve requests.

They run on the clock of `Fabric`. In one round, requests are routed at tick 0, buses are shared out at tick 1,
links choose at tick 2 and memories at tick 3.
"""

from abc import ABC, abstractmethod
from collections import deque
from typing import TYPE_CHECKING, NamedTuple

import simpy

from netsim.hardware.component import Steps
from netsim.traffic.arbitration import ARRIVING, ENTERING, LEAVING, MOVING, PASSING
from netsim.traffic.channels import NOWHERE
from netsim.traffic.injection import SILENT, STALLED

if TYPE_CHECKING:
    from netsim.hardware.network import Fabric

ROUND = 4  # ticks


class Request(NamedTuple):
    source: int
    target: int
    born: int  # the cycle in which it was first issued


class Way(NamedTuple):
    """The wires from an output to the next queue or to a memory; see `netsim.traffic.routing`."""

    start: int
    stop: int
    fault: int
    exit: int


class Processor:
    """A processor, or a node as it issues requests. It holds each in its `hand` until the network takes it."""

    def __init__(self, fabric: "Fabric", number: int) -> None:
        self.fabric, self.number, self.hand = fabric, number, fabric.queues[number]
        self.repeat: Request | None = None
        fabric.env.process(self.issue())

    def issue(self) -> Steps:
        fabric = self.fabric
        while True:
            key = yield fabric.time_to_issue
            request, self.repeat = self.repeat, None
            target = fabric.shared.request(self.number, key, fabric.cycle, request is None)
            if target != SILENT:
                fabric.ledger.book_offer(self.number, is_refused=target == STALLED)
                request = request or Request(self.number, target, fabric.cycle)
            if request:
                fabric.books.issue(request)
                self.hand.push(request)


class Queue:
    """The packets at one input of a switch or node, first in, first out."""

    def __init__(self, fabric: "Fabric", place: int) -> None:
        self.fabric, self.place = fabric, place
        self.packets: deque[Request] = deque()
        self.way: Way | None = None  # where the first packet wants to go, until it has gone
        self.room: simpy.Event | None = None  # what the link into this queue is waiting for

    @property
    def is_full(self) -> bool:
        return len(self.packets) >= self.fabric.capacity

    @property
    def is_jammed(self) -> bool:
        """Full, and its first packet failed to move in the last cycle."""
        return self.is_full and self.way is not None

    def push(self, request: Request) -> None:
        self.packets.append(request)
        self.fabric.occupied[self.place] = self

    def pop(self) -> Request:
        request, self.way = self.packets.popleft(), None
        if not self.packets:
            del self.fabric.occupied[self.place]
        self.tell_link(has_room=True)
        return request

    def tell_link(self, has_room: bool) -> None:
        if self.room:
            self.room.succeed(has_room)
            self.room = None

    def route(self) -> None:
        shared, request = self.fabric.shared, self.packets[0]
        self.way = shared.route(self.place, request.target, self.fabric.keys[MOVING])
        if not self.way:
            self.fabric.books.lose(self.pop(), shared.router(self.place))

    def try_detour(self) -> None:
        way = self.fabric.shared.detour(self.place, self.packets[0].target)
        if way and self.fabric.links[way.stop].is_free and not self.fabric.queues[way.stop].is_full:
            self.way = way

    def ask_for_link(self) -> None:
        fabric, way, rank = self.fabric, self.way, ENTERING
        if not way:
            return
        if fabric.layout.is_direct and fabric.queues[way.stop].is_full:
            if way.exit == self.packets[0].target or way.fault != NOWHERE:
                rank = LEAVING
            elif self.place >= 2 * fabric.layout.sources:
                rank = PASSING
        fabric.links[way.stop].ask(self, fabric.shared.claim(self.place, fabric.keys[MOVING], rank))

    def forward(self) -> None:
        way = self.way
        assert way
        self.fabric.links[way.stop].used = self.fabric.stamp
        self.fabric.reached = self.fabric.queues[way.stop]
        self.fabric.reached.push(self.pop())
        self.fabric.ledger.book_move(self.place, way.start)


class Arbiter(ABC):
    """Serves one request a cycle: of those that ask together, the one with the highest random claim."""

    delay: int  # the ticks in which the rivals ask

    def __init__(self, fabric: "Fabric", place: int) -> None:
        self.fabric, self.place = fabric, place
        self.used = -1
        self.claims: dict[int, Queue] = {}
        self.asked = fabric.env.event()
        fabric.env.process(self.arbitrate())

    @property
    def is_free(self) -> bool:
        return self.used != self.fabric.stamp

    def ask(self, queue: Queue, claim: int) -> None:
        if self.is_free:
            self.claims[claim] = queue
            if not self.asked.triggered:
                self.asked.succeed()

    def arbitrate(self) -> Steps:
        while True:
            yield self.asked
            yield self.fabric.env.timeout(self.delay)
            claims, self.claims, self.asked = self.claims, {}, self.fabric.env.event()
            if claims:
                yield from self.serve(claims[max(claims)])

    @abstractmethod
    def serve(self, winner: Queue) -> Steps: ...


class Link(Arbiter):
    """An output of a switch, with the wires behind it. In a direct network, one direction of a link."""

    delay = 2

    def serve(self, winner: Queue) -> Steps:
        fabric, way = self.fabric, winner.way
        assert way
        if way.fault != NOWHERE:
            self.used = fabric.stamp
            fabric.books.lose(winner.pop(), way.fault)
        elif way.exit == winner.packets[0].target:
            self.used = fabric.stamp
            fabric.memories[way.exit].ask(winner, fabric.shared.claim(winner.place, fabric.keys[ARRIVING], ENTERING))
        elif not (ahead := fabric.queues[self.place]).is_full:
            winner.forward()
        else:
            ahead.room = fabric.env.event()
            if (yield ahead.room):
                winner.forward()


class Memory(Arbiter):
    """A memory, or a node as it accepts requests."""

    delay = 1

    def serve(self, winner: Queue) -> Steps:
        assert winner.way
        self.used = self.fabric.stamp
        self.fabric.ledger.book_move(winner.place, winner.way.start)
        self.fabric.books.deliver(winner.pop(), self.place)
        yield from ()


def share_buses(fabric: "Fabric", links: list[Link], key: int) -> Steps:
    """Each working bus goes to one of the memories that are asked for. The other requests lose their turn."""
    yield fabric.env.timeout(1)
    asked, buses = [link for link in links if link.claims], fabric.shared.working_buses()
    free = len(buses)
    for unserved, link in zip(range(len(asked), 0, -1), asked, strict=True):
        if fabric.shared.gets_bus(key, unserved, free):
            fabric.books.use_bus(buses[(fabric.shared.one_of(key, len(buses)) + free) % len(buses)])
            free -= 1
        else:
            link.claims.clear()
