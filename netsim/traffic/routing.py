"""Which way a request takes from each place.

Where a router has a choice, it keeps to the outputs by which working parts reach the target. If there are none,
it chooses as if nothing had failed, so that the request contends until it meets the fault.
"""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Ints, Records, compilable, highest_bit, signed
from netsim.network.base import Network
from netsim.network.wiring import AT_RANDOM, OR_SIDEWAYS, STRAIGHT
from netsim.traffic.channels import NOWHERE, ChannelMap, build_channel_map
from netsim.traffic.routing_tables import RoutingTable, build_routing_table

# `stop` is the place that a way leads to, or the failed wire that cuts it short. `fault` is the vertex that loses
# what is sent that way, if any.
_WAY = np.dtype([("stop", "i4"), ("fault", "i4"), ("exit", "i4"), ("router", "i4")])
_LUCK = 2**24  # the low bits of a random number choose the route; arbitration takes the high ones


@compilable
class Routing(NamedTuple):
    channel_map: ChannelMap
    table: RoutingTable
    up: Flags
    paths: Records  # by the place at which each starts
    working_buses: Ints
    state: Records

    def change(self, part: int, up: bool) -> None:
        self.up[part] = up
        self.table.change(part, up)
        self.state[0]["stale"] = True

    def refresh(self) -> bool:
        """Take the changes in. Returns whether there were any."""
        state, channels = self.state[0], self.channel_map.channels
        if not state["stale"]:
            return False
        self.table.recompute()
        for number in range(len(channels) - 1, -1, -1):
            channel, path = channels[number], self.paths[number]
            if not self.up[channel["vertex"]]:
                path["stop"], path["fault"] = channel["outlet"], channel["vertex"]
            elif channel["onward"] == NOWHERE:
                path["stop"], path["fault"] = (
                    channel["outlet"],
                    NOWHERE if self.up[channel["router"]] else channel["router"],
                )
            else:
                path["stop"], path["fault"] = (
                    self.paths[channel["onward"]]["stop"],
                    self.paths[channel["onward"]]["fault"],
                )
        state["stale"], state["buses"] = False, 0
        for bus in self.channel_map.buses:
            self.working_buses[state["buses"]] = bus
            state["buses"] += self.up[bus]
        return True

    def route(self, channel: int, target: int, random_bits: int) -> int:
        """A way, or `NOWHERE` if the router has none for this target."""
        at, successors = self.channel_map.channels[channel], self.channel_map.successors
        first, outputs, stride = signed(at["first"]), signed(at["outputs"]), at["stride"]
        if stride > 0:
            if len(self.channel_map.buses) and channel >= self.channel_map.sources and self.state[0]["buses"] == 0:
                return NOWHERE
            if (stride & (stride - 1)) | (outputs & (outputs - 1)):
                return signed(
                    successors[first + signed(np.uint32(np.uint32(target) // np.uint32(stride)) % np.uint32(outputs))]
                )
            return signed(successors[first + (target >> highest_bit(stride) & (outputs - 1))])  # far quicker

        router = signed(at["router"])
        by_working_parts, rank = self.table.is_reachable(router, target), 0
        if stride == AT_RANDOM:
            for output in range(outputs):
                rank += self.serves(router, signed(successors[first + output]), target, by_working_parts)
            rank = (random_bits & (_LUCK - 1)) * rank // _LUCK
        for output in range(outputs):
            path = signed(successors[first + ((output + at["port"]) % outputs if stride == STRAIGHT else output)])
            rank -= self.serves(router, path, target, by_working_parts)
            if rank < 0:
                return path
        return NOWHERE

    def detour(self, channel: int, target: int) -> int:
        """The way for a request that finds its own busy, or `NOWHERE`."""
        at = self.channel_map.channels[channel]
        if at["stride"] != OR_SIDEWAYS:
            return NOWHERE
        router, path = signed(at["router"]), signed(self.channel_map.successors[at["first"] + at["outputs"] - 1])
        return path if self.serves(router, path, target, self.table.is_reachable(router, target)) else NOWHERE

    def serves(self, router: int, path: int, target: int, by_working_parts: bool) -> bool:
        ahead = self.paths[path]
        is_whole = ahead["fault"] == NOWHERE or not by_working_parts
        return bool(is_whole & self.table.is_next_hop(router, signed(ahead["router"]), target, by_working_parts))


def build_routing(network: Network, up: Flags, all_failed: Flags, live_targets: bool) -> Routing:
    table, channel_map = (
        build_routing_table(network, up, all_failed, live_targets),
        build_channel_map(network),
    )  # the first may refuse its size
    paths = np.zeros(len(channel_map.channels), _WAY)
    paths["exit"], paths["router"] = channel_map.channels["exit"], channel_map.channels["router"]
    state = np.array([(0, True)], [("buses", "i8"), ("stale", "?")])
    return Routing(channel_map, table, up.copy(), paths, np.zeros(len(channel_map.buses), np.int64), state)
