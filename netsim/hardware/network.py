"""The elements of a network, wired together and run cycle by cycle.

Cycles take microseconds and failures months, so the fabric has a SimPy clock of its own. The engine runs it
for some cycles in each configuration, or for one cycle at each tick of the main clock.
"""

import itertools

import simpy

from netsim.hardware.component import Steps
from netsim.hardware.elements import ROUND, Link, Memory, Processor, Queue, share_buses
from netsim.hardware.kernel_calls import KernelCalls
from netsim.hardware.monitor import PacketMonitor, PacketObserver
from netsim.model.model import Model
from netsim.network.base import Network
from netsim.traffic.analytic import Bandwidth
from netsim.traffic.arbitration import BUS_ALLOCATION, INJECTION
from netsim.traffic.channels import ChannelMap
from netsim.traffic.counters import IN_FAILED_PART, IN_FLIGHT, TrafficCounters
from netsim.traffic.sampler import run_cycles


def _multiplexers(network: Network, channel_map: ChannelMap) -> dict[int, int]:
    """By the start of each way that has one: its vertex, which is where requests on that way are blocked."""
    found = {vertex: vertex for vertex in network.select("multiplexer").tolist()}  # they come before any split vertex
    return found | {start: wire for start, wire in enumerate(channel_map.channels["onward"].tolist()) if wire in found}


class SimpyNetwork:
    """A `PacketNetwork`."""

    def __init__(self, model: Model, counters: TrafficCounters, watch: PacketObserver) -> None:
        injectors, workload = model.injectors(), model.workload
        self.env, self.counters, self.channel_map = simpy.Environment(), counters, injectors.routing.channel_map
        self.shared, self.books = KernelCalls(injectors), PacketMonitor(counters, injectors.routing, watch)
        self.has_buffers, self.retries = workload.buffers > 0, workload.blocked == "retry"
        self.capacity = max(workload.buffers, 1)
        self.key = self.cycle = self.cycle_id = self.lost = 0  # `cycle_id` counts the cycles of a fabric's whole life
        self.time_to_issue = self.env.event()

        self.multiplexers = _multiplexers(model.network, self.channel_map)
        self.occupied: dict[int, Queue] = {}
        self.queues = [Queue(self, channel) for channel in range(len(self.channel_map.channels))]
        self.reached = self.queues[0]  # by the last packet to move
        self.links = [Link(self, channel) for channel in range(len(self.channel_map.channels))]
        self.memories = [Memory(self, target) for target in range(self.channel_map.targets)]
        self.processors = [Processor(self, source) for source in range(self.channel_map.sources)]

    def get_counters(self) -> TrafficCounters:
        return self.counters

    def reset(self, key: int) -> None:
        self.key = key
        self.shared.draw_permutation(self.shared.child(key, -1))

    def change(self, part: int, up: bool) -> None:
        self.shared.change(part, up)
        if not up:
            self.lost += self.discard([queue for queue in self.waiting() if self.shared.router(queue.channel) == part])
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
                self.books.watch("discard", self.shared.router(queue.channel), queue.pop())
        return count

    def waiting(self) -> list[Queue]:
        return list(self.occupied.values())

    def sample(self, sample_index: int, first: int, warmup: int, cycles: int) -> Bandwidth:
        return run_cycles(self, sample_index, first, warmup, cycles)

    def run_cycle(self, sample_index: int, cycle: int) -> None:
        self.shared.prepare()
        self.counters.counts[IN_FLIGHT] += self.lost + sum(len(queue.packets) for queue in self.waiting())
        self.counters.counts[IN_FAILED_PART] += self.lost
        self.cycle, self.cycle_id, self.lost, self.books.now = (
            cycle,
            self.cycle_id + 1,
            0,
            cycle + (not self.has_buffers),
        )
        key = self.shared.cycle_key(self.key, sample_index, cycle)
        self.keys = [self.shared.child(key, purpose) for purpose in range(BUS_ALLOCATION + 1)]
        unbuffered = self.cycle_in_turns if self.channel_map.is_direct else self.cycle_in_stages
        self.env.run(self.env.process(self.buffered_cycle() if self.has_buffers else unbuffered()))

    def buffered_cycle(self) -> Steps:
        queues = [queue for queue in self.waiting() if not self.is_held_back(queue)]
        yield from self.step(queues)
        if self.channel_map.is_direct:
            self.resolve_deadlock(queues)
        yield from self.issue()

    def is_held_back(self, queue: Queue) -> bool:
        """A node's own requests wait while a queue that it feeds is jammed, or overload would choke the network."""
        is_own = self.channel_map.is_direct and queue.channel < 2 * self.channel_map.sources
        return is_own and any(self.queues[path].is_stalled for path in self.shared.outputs(queue.channel))

    def cycle_in_stages(self) -> Steps:
        yield from self.issue()
        for level in itertools.takewhile(lambda _: self.occupied, itertools.count(1)):
            queues = [queue for queue in self.waiting() if self.shared.level(queue.channel) <= level]
            yield from self.step(queues)
            self.block(queues)

    def cycle_in_turns(self) -> Steps:
        """With no stages to go by, requests cross one by one in a random order, so the first always arrives."""
        yield from self.issue()
        others = sorted(self.waiting(), key=lambda queue: queue.channel)
        while others:
            drawn = self.shared.one_of(self.shared.child(self.keys[BUS_ALLOCATION], len(others)), len(others))
            self.reached, others[drawn] = others[drawn], others[-1]
            others.pop()
            while (queue := self.reached).packets:
                yield from self.step([queue])
                self.block([queue])

    def issue(self) -> Steps:
        yield self.env.timeout(0)  # the processors of a new fabric start first
        signal, self.time_to_issue = self.time_to_issue, self.env.event()
        backlog = self.shared.backlog(self.cycle - 1)
        signal.succeed(self.keys[INJECTION])
        yield self.env.timeout(1)
        self.counters.count_backlog(self.shared.backlog(self.cycle) - backlog)
        injection_queues = [processor.hand for processor in self.processors if processor.hand.packets]
        yield from self.step(injection_queues)
        self.block(injection_queues)

    def step(self, queues: list[Queue]) -> Steps:
        """The first packet of each queue tries to move on. One that fails keeps its `path`."""
        for queue in queues:
            queue.route()
        yield from self.round(queues)
        if self.channel_map.has_detours and (stuck := [queue for queue in queues if queue.path]):
            for queue in stuck:
                queue.try_detour()
            yield from self.round(stuck)

    def round(self, queues: list[Queue]) -> Steps:
        for queue in queues:
            queue.ask_for_link()
        if len(self.channel_map.buses):
            links = self.links[self.channel_map.first_target - self.channel_map.targets : self.channel_map.first_target]
            self.env.process(share_buses(self, links, self.keys[BUS_ALLOCATION]))
        yield self.env.timeout(ROUND)
        for queue in queues:
            if queue.path:
                self.queues[queue.path.stop].tell_link(has_room=False)
        yield self.env.timeout(1)

    def resolve_deadlock(self, queues: list[Queue]) -> None:
        """Full queues that wait for each other in a loop all pass a packet on at once, so there is no deadlock."""
        waits = {
            each: self.queues[each.path.stop] for each in queues if each.path and self.links[each.path.stop].is_free
        }
        for queue in list(waits):
            walk = []
            while queue in waits:
                walk.append(queue)
                queue = waits.pop(queue)
            for component in walk[walk.index(queue) :] if queue in walk else ():
                component.forward()

    def block(self, queues: list[Queue]) -> None:
        for queue in queues:
            if queue.path:
                rivalled = self.multiplexers.get(queue.path.start, self.shared.router(queue.channel))
                request = queue.pop()
                self.books.block(request, rivalled, is_dropped=not self.retries)
                if self.retries:
                    self.processors[request.source].repeat = request
