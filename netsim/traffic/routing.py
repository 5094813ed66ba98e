"""This module chooses the output path that a request takes from each channel.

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

# `stop` is the channel that an output path leads to, or the failed wire that cuts it short. `fault` is the vertex that
# loses what is sent on it, if any.
_PATH = np.dtype([("stop", "i4"), ("fault", "i4"), ("exit", "i4"), ("router", "i4")])
_ROUTE_RANGE = 2**24  # the low bits of a random number choose the route; arbitration takes the high ones


@compilable
class Routing(NamedTuple):
    """This is the routing function of a network, with the state of its output paths under the present faults."""

    channel_map: ChannelMap
    table: RoutingTable
    up: Flags
    paths: Records  # by the channel at which each starts
    working_buses: Ints
    state: Records

    def change(self, vertex: int, up: bool) -> None:
        """Note that a vertex is now up or down. Routes are out of date until `refresh` is called."""
        self.up[vertex] = up
        self.table.change(vertex, up)
        self.state[0]["stale"] = True

    def refresh(self) -> bool:
        """Bring the table, the output paths and the working buses up to date, and return whether anything changed."""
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
        """Return the output path for a request in this channel, or `NOWHERE` if the router has none to its target."""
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
            rank = (random_bits & (_ROUTE_RANGE - 1)) * rank // _ROUTE_RANGE
        for output in range(outputs):
            path = signed(successors[first + ((output + at["port"]) % outputs if stride == STRAIGHT else output)])
            rank -= self.serves(router, path, target, by_working_parts)
            if rank < 0:
                return path
        return NOWHERE

    def detour(self, channel: int, target: int) -> int:
        """Return the auxiliary output path for a request that finds its own busy, or `NOWHERE`."""
        at = self.channel_map.channels[channel]
        if at["stride"] != OR_SIDEWAYS:
            return NOWHERE
        router, path = signed(at["router"]), signed(self.channel_map.successors[at["first"] + at["outputs"] - 1])
        return path if self.serves(router, path, target, self.table.is_reachable(router, target)) else NOWHERE

    def serves(self, router: int, path: int, target: int, by_working_parts: bool) -> bool:
        """Return whether an output path leads on to the target, by working parts or as if nothing had failed."""
        ahead = self.paths[path]
        is_intact = ahead["fault"] == NOWHERE or not by_working_parts
        return bool(is_intact & self.table.is_next_hop(router, signed(ahead["router"]), target, by_working_parts))


def build_routing(network: Network, up: Flags, all_failed: Flags, live_targets: bool) -> Routing:
    """Build the routing of a network with its vertices as in `up`, for one worker."""
    table = build_routing_table(network, up, all_failed, live_targets)  # first, as it may refuse the network's size
    channel_map = build_channel_map(network)
    paths = np.zeros(len(channel_map.channels), _PATH)
    paths["exit"], paths["router"] = channel_map.channels["exit"], channel_map.channels["router"]
    state = np.array([(0, True)], [("buses", "i8"), ("stale", "?")])
    return Routing(channel_map, table, up.copy(), paths, np.zeros(len(channel_map.buses), np.int64), state)
