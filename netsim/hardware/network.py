"""The elements of a network, wired together and run cycle by cycle.

Cycles take microseconds and failures months, so the fabric has a SimPy clock of its own. The engine runs it
for some cycles in each configuration, or for one cycle at each tick of the main clock.
"""

import itertools

import simpy

from netsim.hardware.component import Steps
from netsim.hardware.elements import ROUND, Link, Memory, Processor, Queue, share_buses
from netsim.hardware.kernel_calls import Shared
from netsim.hardware.monitor import Books, Watcher
from netsim.model.model import Model
from netsim.network.base import Network
from netsim.traffic.analytic import Flow
from netsim.traffic.arbitration import ISSUING, SHARING
from netsim.traffic.channels import Layout
from netsim.traffic.counters import IN_FAILED_PART, IN_FLIGHT, Ledger
from netsim.traffic.sampler import run_cycles


def _multiplexers(network: Network, layout: Layout) -> dict[int, int]:
    """By the start of each way that has one: its vertex, which is where requests on that way are blocked."""
    found = {vertex: vertex for vertex in network.select("multiplexer").tolist()}  # they come before any split vertex
    return found | {start: wire for start, wire in enumerate(layout.places["onward"].tolist()) if wire in found}


class Fabric:
    """A `Carrier`."""

    def __init__(self, model: Model, ledger: Ledger, watch: Watcher) -> None:
        sources, workload = model.sources(), model.workload
        self.env, self.ledger, self.layout = simpy.Environment(), ledger, sources.routing.layout
        self.shared, self.books = Shared(sources), Books(ledger, sources.routing, watch)
        self.has_buffers, self.retries = workload.buffers > 0, workload.blocked == "retry"
        self.capacity = max(workload.buffers, 1)
        self.key = self.cycle = self.stamp = self.lost = 0  # `stamp` counts the cycles of a fabric's whole life
        self.time_to_issue = self.env.event()

        self.multiplexers = _multiplexers(model.network, self.layout)
        self.occupied: dict[int, Queue] = {}
        self.queues = [Queue(self, place) for place in range(len(self.layout.places))]
        self.reached = self.queues[0]  # by the last packet to move
        self.links = [Link(self, place) for place in range(len(self.layout.places))]
        self.memories = [Memory(self, target) for target in range(self.layout.targets)]
        self.processors = [Processor(self, source) for source in range(self.layout.sources)]

    def accounts(self) -> Ledger:
        return self.ledger

    def reset(self, key: int) -> None:
        self.key = key
        self.shared.deal(self.shared.child(key, -1))

    def change(self, part: int, up: bool) -> None:
        self.shared.change(part, up)
        if not up:
            self.lost += self.discard([queue for queue in self.waiting() if self.shared.router(queue.place) == part])
            if part < len(self.processors):
                self.processors[part].repeat = None

    def restart(self, cycle: int) -> tuple[int, int]:
        counts, self.lost = (self.discard(self.waiting()), self.lost), 0
        for processor in self.processors:
            processor.repeat = None
        self.shared.rewind(cycle)
        return counts

    def discard(self, queues: list[Queue]) -> int:
        count = sum(len(queue.packets) for queue in queues)
        for queue in queues:
            while queue.packets:
                self.books.watch("discard", self.shared.router(queue.place), queue.pop())
        return count

    def waiting(self) -> list[Queue]:
        return list(self.occupied.values())

    def sample(self, turn: int, first: int, warmup: int, cycles: int) -> Flow:
        return run_cycles(self, turn, first, warmup, cycles)

    def run_cycle(self, turn: int, cycle: int) -> None:
        self.shared.prepare()
        self.ledger.sheet[IN_FLIGHT] += self.lost + sum(len(queue.packets) for queue in self.waiting())
        self.ledger.sheet[IN_FAILED_PART] += self.lost
        self.cycle, self.stamp, self.lost, self.books.now = cycle, self.stamp + 1, 0, cycle + (not self.has_buffers)
        key = self.shared.cycle_key(self.key, turn, cycle)
        self.keys = [self.shared.child(key, purpose) for purpose in range(SHARING + 1)]
        unbuffered = self.cycle_in_turns if self.layout.is_direct else self.cycle_in_stages
        self.env.run(self.env.process(self.buffered_cycle() if self.has_buffers else unbuffered()))

    def buffered_cycle(self) -> Steps:
        queues = [queue for queue in self.waiting() if not self.is_held_back(queue)]
        yield from self.step(queues)
        if self.layout.is_direct:
            self.turn_loops(queues)
        yield from self.issue()

    def is_held_back(self, queue: Queue) -> bool:
        """A node's own requests wait while a queue that it feeds is jammed, or overload would choke the network."""
        is_own = self.layout.is_direct and queue.place < 2 * self.layout.sources
        return is_own and any(self.queues[way].is_jammed for way in self.shared.outputs(queue.place))

    def cycle_in_stages(self) -> Steps:
        yield from self.issue()
        for level in itertools.takewhile(lambda _: self.occupied, itertools.count(1)):
            queues = [queue for queue in self.waiting() if self.shared.level(queue.place) <= level]
            yield from self.step(queues)
            self.block(queues)

    def cycle_in_turns(self) -> Steps:
        """With no stages to go by, requests cross one by one in a random order, so the first always arrives."""
        yield from self.issue()
        others = sorted(self.waiting(), key=lambda queue: queue.place)
        while others:
            drawn = self.shared.one_of(self.shared.child(self.keys[SHARING], len(others)), len(others))
            self.reached, others[drawn] = others[drawn], others[-1]
            others.pop()
            while (queue := self.reached).packets:
                yield from self.step([queue])
                self.block([queue])

    def issue(self) -> Steps:
        yield self.env.timeout(0)  # the processors of a new fabric start first
        signal, self.time_to_issue = self.time_to_issue, self.env.event()
        backlog = self.shared.backlog(self.cycle - 1)
        signal.succeed(self.keys[ISSUING])
        yield self.env.timeout(1)
        self.ledger.book_backlog(self.shared.backlog(self.cycle) - backlog)
        hands = [processor.hand for processor in self.processors if processor.hand.packets]
        yield from self.step(hands)
        self.block(hands)

    def step(self, queues: list[Queue]) -> Steps:
        """The first packet of each queue tries to move on. One that fails keeps its `way`."""
        for queue in queues:
            queue.route()
        yield from self.round(queues)
        if self.layout.has_detours and (stuck := [queue for queue in queues if queue.way]):
            for queue in stuck:
                queue.try_detour()
            yield from self.round(stuck)

    def round(self, queues: list[Queue]) -> Steps:
        for queue in queues:
            queue.ask_for_link()
        if len(self.layout.buses):
            links = self.links[self.layout.first_target - self.layout.targets : self.layout.first_target]
            self.env.process(share_buses(self, links, self.keys[SHARING]))
        yield self.env.timeout(ROUND)
        for queue in queues:
            if queue.way:
                self.queues[queue.way.stop].tell_link(has_room=False)
        yield self.env.timeout(1)

    def turn_loops(self, queues: list[Queue]) -> None:
        """Full queues that wait for each other in a loop all pass a packet on at once, so there is no deadlock."""
        waits = {each: self.queues[each.way.stop] for each in queues if each.way and self.links[each.way.stop].is_free}
        for queue in list(waits):
            walk = []
            while queue in waits:
                walk.append(queue)
                queue = waits.pop(queue)
            for member in walk[walk.index(queue) :] if queue in walk else ():
                member.forward()

    def block(self, queues: list[Queue]) -> None:
        for queue in queues:
            if queue.way:
                rivalled = self.multiplexers.get(queue.way.start, self.shared.router(queue.place))
                request = queue.pop()
                self.books.block(request, rivalled, is_dropped=not self.retries)
                if self.retries:
                    self.processors[request.source].repeat = request
