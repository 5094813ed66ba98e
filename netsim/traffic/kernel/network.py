"""Request cycles: `hardware.fabric` for all requests at once.

A cycle is made of steps. In each, the first packets of some queues claim their next wires, and the winners move.
With buffers, one step moves them all and the next brings the new requests in. With none, the new requests come
first, and step follows step until each has arrived or been dropped. In a direct network they then go one by one.
"""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Records, compilable, indirect, inlined, signed
from netsim.core.rng import child
from netsim.traffic import arbitration
from netsim.traffic.analytic import Flow
from netsim.traffic.arbitration import ARRIVING, ENTERING, ISSUING, LEAVING, MOVING, PASSING, SHARING
from netsim.traffic.channels import NOWHERE, Layout
from netsim.traffic.counters import BLOCKED, IN_FAILED_PART, IN_FLIGHT, ISSUED, REFUSED, Ledger
from netsim.traffic.injection import SILENT, STALLED, Sources
from netsim.traffic.kernel.queues import PACKET, UNCLAIMED, Queues, queues_for
from netsim.traffic.kernel.switching import STATE, Switching
from netsim.traffic.routing import Routing
from netsim.traffic.sampler import Carrier, run_cycles
from netsim.traffic.workload import Workload


@compilable
class Cycles(NamedTuple):
    sources: Sources
    switching: Switching
    has_buffers: bool
    retries: bool
    repeats: Records  # by source: the packet to issue next, if it has a target

    def accounts(self) -> Ledger:
        return self.switching.ledger

    def reset(self, key: int) -> None:
        self.switching.state[0]["key"] = key
        self.sources.deal(child(key, -1))

    def change(self, part: int, up: bool) -> None:
        queues, heads, state = self.switching.queues, self.switching.heads, self.switching.state[0]
        self.sources.routing.change(part, up)
        if not up and part < len(self.repeats):
            self.repeats[part]["target"] = SILENT
        for number in range(queues.list_occupied(heads) if state["held"] and not up else 0):
            if self.sources.routing.layout.places[heads[number]]["router"] == part:
                lost = queues.drain(signed(heads[number]))
                state["held"] -= lost
                state["lost"] += lost

    def restart(self, cycle: int) -> tuple[int, int]:
        queues, heads, state = self.switching.queues, self.switching.heads, self.switching.state[0]
        for number in range(queues.list_occupied(heads) if state["held"] else 0):
            queues.drain(signed(heads[number]))
        for source in range(len(self.repeats)):
            self.repeats[source]["target"] = SILENT
        self.sources.demand.rewind(cycle)
        held, lost = state["held"], state["lost"]
        state["held"] = state["lost"] = 0
        return held, lost

    def sample(self, turn: int, first: int, warmup: int, cycles: int) -> Flow:
        return run_cycles(self, turn, first, warmup, cycles)

    def run_cycle(self, turn: int, cycle: int) -> None:
        switching, routing = self.switching, self.sources.routing
        state, sheet, layout = switching.state[0], switching.ledger.sheet, routing.layout
        self.sources.prepare()
        sheet[IN_FLIGHT] += state["held"] + state["lost"]
        sheet[IN_FAILED_PART] += state["lost"]
        state["now"], state["stamp"], state["lost"] = cycle + (not self.has_buffers), state["stamp"] + 1, 0
        key, step = arbitration.cycle_key(state["key"], turn, cycle), 0
        while step < 2 if self.has_buffers else step == 0 or state["held"] > 0:
            is_issuing = step == self.has_buffers
            if is_issuing:
                count = _issue(self, child(key, ISSUING), cycle)
            elif layout.is_direct and not self.has_buffers:
                count = _take_turns(switching, child(key, SHARING), step == 1)
            else:
                count = switching.queues.list_occupied(switching.heads)
                if layout.is_direct or not self.has_buffers:
                    count = _ready(switching, layout, count, step, self.has_buffers)
            count = _route(routing, switching, count, child(key, MOVING))
            for attempt in range(1 + (layout.has_detours and not is_issuing)):
                if attempt:
                    _try_detours(routing, switching, count)
                _claim(layout, switching, count, child(key, MOVING))
                if len(layout.buses) and not is_issuing:
                    _share_buses(routing, switching.queues, switching.ledger, child(key, SHARING))
                count = switching.advance(count, child(key, ARRIVING))
            if is_issuing or not self.has_buffers:
                _block(switching, count, self.repeats, self.retries)
            elif layout.is_direct:
                switching.turn_loops(count)
            step += 1


def cycles_for(sources: Sources, ledger: Ledger, workload: Workload) -> Cycles:
    routing, layout = sources.routing, sources.routing.layout
    places = len(layout.places)
    queues = queues_for(places, workload.buffers, layout.is_direct)
    ends, scratch = (layout.first_target, places - layout.targets), (np.zeros(places, np.uint32), np.zeros(1, STATE))
    switching = Switching(queues, routing.ways, routing.up, *ends, ledger, *scratch)
    repeats = np.zeros(layout.sources, PACKET)
    repeats["target"] = SILENT
    return Cycles(sources, switching, workload.buffers > 0, workload.blocked == "retry", repeats)


def carrier_for(sources: Sources, ledger: Ledger, workload: Workload) -> Carrier:
    """For a rule or meter, into each of which the cycles would otherwise be compiled."""
    methods = Carrier.reset, Carrier.change, Carrier.restart, Carrier.sample
    return indirect(cycles_for(sources, ledger, workload), *methods)


@inlined
def _issue(cycles: Cycles, key: int, cycle: int) -> int:
    """Put the requests in the sources' hands, and those among the `heads`."""
    switching, count, backlog = cycles.switching, 0, cycles.sources.demand.backlog(cycle - 1)
    for source in range(len(cycles.repeats)):
        packet = cycles.repeats[source]
        target = cycles.sources.request(source, key, cycle, packet["target"] == SILENT)
        if target != SILENT:
            switching.ledger.book_offer(source, target == STALLED)
            if target != STALLED:
                packet["target"], packet["source"], packet["born"] = target, source, cycle
        if packet["target"] != SILENT:
            switching.queues.push(source, packet)
            packet["target"], switching.heads[count], count = SILENT, source, count + 1
    switching.ledger.sheet[ISSUED] += count
    switching.ledger.book_backlog(cycles.sources.demand.backlog(cycle) - backlog)
    switching.state[0]["held"] += count
    return count


@inlined
def _take_turns(switching: Switching, key: int, is_first: bool) -> int:
    """The request that is under way, or else a random one of the others, which are kept behind it in `heads`."""
    state, heads = switching.state[0], switching.heads
    if is_first:
        switching.queues.list_occupied(heads[1:])
    if is_first or switching.queues.at[state["reached"]]["length"] == 0:
        drawn = 1 + arbitration.one_of(child(key, state["held"]), state["held"])
        state["reached"], heads[drawn] = heads[drawn], heads[state["held"]]
    heads[0] = state["reached"]
    return 1


@inlined
def _ready(switching: Switching, layout: Layout, count: int, step: int, has_buffers: bool) -> int:
    """Leave out the requests that are ahead of their step, and a node's own while a queue that it feeds is jammed."""
    left = 0
    for number in range(count):
        place = switching.heads[left] = switching.heads[number]
        at = layout.places[place]
        is_ready = at["level"] <= step
        for output in range(at["outputs"] if has_buffers and place < 2 * layout.sources else 0):
            ahead = switching.queues.at[layout.successors[at["first"] + output]]
            is_ready &= ahead["length"] < switching.queues.capacity or ahead["way"] == NOWHERE
        left += is_ready
    return left


@inlined
def _route(routing: Routing, switching: Switching, count: int, key: int) -> int:
    queues, left = switching.queues, 0
    for number in range(count):
        place = signed(switching.heads[number])
        way = queues.at[place]["way"] = routing.route(place, queues.front(place)["target"], child(key, place))
        if way == NOWHERE:
            switching.lose(place)
        else:
            switching.heads[left], left = place, left + 1
    return left


@inlined
def _try_detours(routing: Routing, switching: Switching, count: int) -> None:
    queues = switching.queues
    for place in switching.heads[:count]:
        detour = routing.detour(place, queues.front(place)["target"])
        if detour != NOWHERE:
            aside = queues.at[routing.ways[detour]["stop"]]
            if aside["used"] != switching.state[0]["stamp"] and aside["length"] < queues.capacity:
                queues.at[place]["way"] = detour


@inlined
def _claim(layout: Layout, switching: Switching, count: int, key: int) -> None:
    queues, stamp = switching.queues, switching.state[0]["stamp"]
    for number in range(count):
        place = signed(switching.heads[number])
        way = switching.ways[queues.at[place]["way"]]
        wire, rank = queues.at[way["stop"]], ENTERING
        if layout.is_direct and wire["length"] >= queues.capacity:
            is_leaving = way["exit"] == queues.front(place)["target"] or way["fault"] != NOWHERE
            rank = LEAVING if is_leaving else PASSING if place >= 2 * layout.sources else ENTERING
        if wire["used"] != stamp:
            wire["claim"] = max(wire["claim"], arbitration.claim(place, child(key, place), rank))


@inlined
def _share_buses(routing: Routing, queues: Queues, ledger: Ledger, key: int) -> None:
    """Withdraw the claims on the memories that get no bus."""
    links = range(routing.layout.first_target - routing.layout.targets, routing.layout.first_target)
    buses = free = routing.state[0]["buses"]
    unserved = 0
    for link in links:
        unserved += queues.at[link]["claim"] != UNCLAIMED
    for link in links:
        if queues.at[link]["claim"] != UNCLAIMED:
            if arbitration.gets_bus(key, unserved, free):
                ledger.book(ledger.carried, routing.working_buses[(arbitration.one_of(key, buses) + free) % buses])
                free -= 1
            else:
                queues.at[link]["claim"] = UNCLAIMED
            unserved -= 1


@inlined
def _block(switching: Switching, count: int, repeats: Records, retries: bool) -> None:
    for number in range(count):
        packet = switching.queues.front(signed(switching.heads[number]))
        if retries:
            repeats[packet["source"]] = packet
        switching.queues.release(signed(switching.heads[number]))
    switching.state[0]["held"] -= count
    switching.ledger.sheet[BLOCKED] += count
    switching.ledger.sheet[REFUSED] += 0 if retries else count
