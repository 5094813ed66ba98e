"""Which way a request takes from each place.

Where a router has a choice, it keeps to the outputs by which working parts reach the target. If there are none,
it chooses as if nothing had failed, so that the request contends until it meets the fault.
"""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Ints, Records, compilable, highest_bit, signed
from netsim.network.base import Network
from netsim.network.indirect import AT_RANDOM, OR_SIDEWAYS, STRAIGHT
from netsim.traffic.channels import NOWHERE, Layout, layout_of
from netsim.traffic.routing_tables import Guide, guide_for

# `stop` is the place that a way leads to, or the failed wire that cuts it short. `fault` is the vertex that loses
# what is sent that way, if any.
_WAY = np.dtype([("stop", "i4"), ("fault", "i4"), ("exit", "i4"), ("router", "i4")])
_LUCK = 2**24  # the low bits of a random number choose the route; arbitration takes the high ones


@compilable
class Routing(NamedTuple):
    layout: Layout
    guide: Guide
    up: Flags
    ways: Records  # by the place at which each starts
    working_buses: Ints
    state: Records

    def change(self, part: int, up: bool) -> None:
        self.up[part] = up
        self.guide.change(part, up)
        self.state[0]["stale"] = True

    def refresh(self) -> bool:
        """Take the changes in. Returns whether there were any."""
        state, places = self.state[0], self.layout.places
        if not state["stale"]:
            return False
        self.guide.retrace()
        for number in range(len(places) - 1, -1, -1):
            place, way = places[number], self.ways[number]
            if not self.up[place["vertex"]]:
                way["stop"], way["fault"] = place["outlet"], place["vertex"]
            elif place["onward"] == NOWHERE:
                way["stop"], way["fault"] = place["outlet"], NOWHERE if self.up[place["router"]] else place["router"]
            else:
                way["stop"], way["fault"] = self.ways[place["onward"]]["stop"], self.ways[place["onward"]]["fault"]
        state["stale"], state["buses"] = False, 0
        for bus in self.layout.buses:
            self.working_buses[state["buses"]] = bus
            state["buses"] += self.up[bus]
        return True

    def route(self, place: int, target: int, luck: int) -> int:
        """A way, or `NOWHERE` if the router has none for this target."""
        at, successors = self.layout.places[place], self.layout.successors
        first, outputs, stride = signed(at["first"]), signed(at["outputs"]), at["stride"]
        if stride > 0:
            if len(self.layout.buses) and place >= self.layout.sources and self.state[0]["buses"] == 0:
                return NOWHERE
            if (stride & (stride - 1)) | (outputs & (outputs - 1)):
                return signed(
                    successors[first + signed(np.uint32(np.uint32(target) // np.uint32(stride)) % np.uint32(outputs))]
                )
            return signed(successors[first + (target >> highest_bit(stride) & (outputs - 1))])  # far quicker

        router = signed(at["router"])
        by_working_parts, rank = self.guide.joins(router, target), 0
        if stride == AT_RANDOM:
            for output in range(outputs):
                rank += self.serves(router, signed(successors[first + output]), target, by_working_parts)
            rank = (luck & (_LUCK - 1)) * rank // _LUCK
        for output in range(outputs):
            way = signed(successors[first + ((output + at["port"]) % outputs if stride == STRAIGHT else output)])
            rank -= self.serves(router, way, target, by_working_parts)
            if rank < 0:
                return way
        return NOWHERE

    def detour(self, place: int, target: int) -> int:
        """The way for a request that finds its own busy, or `NOWHERE`."""
        at = self.layout.places[place]
        if at["stride"] != OR_SIDEWAYS:
            return NOWHERE
        router, way = signed(at["router"]), signed(self.layout.successors[at["first"] + at["outputs"] - 1])
        return way if self.serves(router, way, target, self.guide.joins(router, target)) else NOWHERE

    def serves(self, router: int, way: int, target: int, by_working_parts: bool) -> bool:
        ahead = self.ways[way]
        is_whole = ahead["fault"] == NOWHERE or not by_working_parts
        return bool(is_whole & self.guide.leads(router, signed(ahead["router"]), target, by_working_parts))


def routing_for(network: Network, up: Flags, worst: Flags, live_targets: bool) -> Routing:
    guide, layout = guide_for(network, up, worst, live_targets), layout_of(network)  # the first may refuse its size
    ways = np.zeros(len(layout.places), _WAY)
    ways["exit"], ways["router"] = layout.places["exit"], layout.places["router"]
    state = np.array([(0, True)], [("buses", "i8"), ("stale", "?")])
    return Routing(layout, guide, up.copy(), ways, np.zeros(len(layout.buses), np.int64), state)
