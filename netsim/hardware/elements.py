"""Processors, switch inputs, links, buses and memories as they serve requests.

They run on the clock of `SimpyNetwork`. In one round, requests are routed at tick 0, buses are shared out at tick 1,
links choose at tick 2 and memories at tick 3.
"""

from abc import ABC, abstractmethod
from collections import deque
from typing import TYPE_CHECKING, NamedTuple

import simpy

from netsim.hardware.component import Steps
from netsim.traffic.arbitration import EJECTION, ENTERING, LEAVING, PASSING, SWITCHING
from netsim.traffic.channels import NOWHERE
from netsim.traffic.injection import SILENT, STALLED

if TYPE_CHECKING:
    from netsim.hardware.network import SimpyNetwork

ROUND = 4  # ticks


class Request(NamedTuple):
    source: int
    target: int
    issue_cycle: int  # the cycle in which it was first issued


class Way(NamedTuple):
    """The wires from an output to the next queue or to a memory; see `netsim.traffic.routing`."""

    start: int
    stop: int
    fault: int
    exit: int


class Processor:
    """A processor, or a node as it issues requests. It holds each in its `hand` until the network takes it."""

    def __init__(self, fabric: "SimpyNetwork", number: int) -> None:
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
                fabric.counters.count_offer(self.number, is_refused=target == STALLED)
                request = request or Request(self.number, target, fabric.cycle)
            if request:
                fabric.books.issue(request)
                self.hand.push(request)


class Queue:
    """The packets at one input of a switch or node, first in, first out."""

    def __init__(self, fabric: "SimpyNetwork", channel: int) -> None:
        self.fabric, self.channel = fabric, channel
        self.packets: deque[Request] = deque()
        self.path: Way | None = None  # where the first packet wants to go, until it has gone
        self.room: simpy.Event | None = None  # what the link into this queue is waiting for

    @property
    def is_full(self) -> bool:
        return len(self.packets) >= self.fabric.capacity

    @property
    def is_stalled(self) -> bool:
        """Full, and its first packet failed to move in the last cycle."""
        return self.is_full and self.path is not None

    def push(self, request: Request) -> None:
        self.packets.append(request)
        self.fabric.occupied[self.channel] = self

    def pop(self) -> Request:
        request, self.path = self.packets.popleft(), None
        if not self.packets:
            del self.fabric.occupied[self.channel]
        self.tell_link(has_room=True)
        return request

    def tell_link(self, has_room: bool) -> None:
        if self.room:
            self.room.succeed(has_room)
            self.room = None

    def route(self) -> None:
        shared, request = self.fabric.shared, self.packets[0]
        self.path = shared.route(self.channel, request.target, self.fabric.keys[SWITCHING])
        if not self.path:
            self.fabric.books.lose(self.pop(), shared.router(self.channel))

    def try_detour(self) -> None:
        path = self.fabric.shared.detour(self.channel, self.packets[0].target)
        if path and self.fabric.links[path.stop].is_free and not self.fabric.queues[path.stop].is_full:
            self.path = path

    def ask_for_link(self) -> None:
        fabric, path, rank = self.fabric, self.path, ENTERING
        if not path:
            return
        if fabric.channel_map.is_direct and fabric.queues[path.stop].is_full:
            if path.exit == self.packets[0].target or path.fault != NOWHERE:
                rank = LEAVING
            elif self.channel >= 2 * fabric.channel_map.sources:
                rank = PASSING
        fabric.links[path.stop].ask(self, fabric.shared.claim(self.channel, fabric.keys[SWITCHING], rank))

    def forward(self) -> None:
        path = self.path
        assert path
        self.fabric.links[path.stop].used = self.fabric.cycle_id
        self.fabric.reached = self.fabric.queues[path.stop]
        self.fabric.reached.push(self.pop())
        self.fabric.counters.count_move(self.channel, path.start)


class Arbiter(ABC):
    """Serves one request a cycle: of those that ask together, the one with the highest random claim."""

    delay: int  # the ticks in which the rivals ask

    def __init__(self, fabric: "SimpyNetwork", channel: int) -> None:
        self.fabric, self.channel = fabric, channel
        self.used = -1
        self.claims: dict[int, Queue] = {}
        self.asked = fabric.env.event()
        fabric.env.process(self.arbitrate())

    @property
    def is_free(self) -> bool:
        return self.used != self.fabric.cycle_id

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
        fabric, path = self.fabric, winner.path
        assert path
        if path.fault != NOWHERE:
            self.used = fabric.cycle_id
            fabric.books.lose(winner.pop(), path.fault)
        elif path.exit == winner.packets[0].target:
            self.used = fabric.cycle_id
            fabric.memories[path.exit].ask(winner, fabric.shared.claim(winner.channel, fabric.keys[EJECTION], ENTERING))
        elif not (ahead := fabric.queues[self.channel]).is_full:
            winner.forward()
        else:
            ahead.room = fabric.env.event()
            if (yield ahead.room):
                winner.forward()


class Memory(Arbiter):
    """A memory, or a node as it accepts requests."""

    delay = 1

    def serve(self, winner: Queue) -> Steps:
        assert winner.path
        self.used = self.fabric.cycle_id
        self.fabric.counters.count_move(winner.channel, winner.path.start)
        self.fabric.books.deliver(winner.pop(), self.channel)
        yield from ()


def share_buses(fabric: "SimpyNetwork", links: list[Link], key: int) -> Steps:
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
