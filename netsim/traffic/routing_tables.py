"""What a router knows of the faults ahead."""

import functools
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from netsim.core.errors import check_table
from netsim.core.jit import Flags, Ints, compilable, copy_for_worker, kernel
from netsim.network.adjacency import Adjacency
from netsim.network.base import Network
from netsim.network.connectivity.reachability import Reachability, build_reachability, empty_reachability
from netsim.network.direct import DirectNetwork
from netsim.network.indirect import IndirectNetwork
from netsim.traffic.channels import build_channel_map

_FAR = 2**16 - 1


class RoutingTable(Protocol):
    """A `@compilable` tuple that is told of every failure and repair."""

    def change(self, part: int, up: bool) -> None: ...

    def recompute(self) -> None:
        """Take the changes in."""

    def is_reachable(self, router: int, target: int) -> bool:
        """By working parts."""

    def is_next_hop(self, router: int, onward: int, target: int, by_working_parts: bool) -> bool:
        """Whether a route from the router goes through its neighbour. `is_reachable` must be asked first."""


@compilable
class ReachabilityTable(NamedTuple):
    """For a switched network, in which any path is a route. It is empty if nothing would ask it."""

    routes: Reachability
    faultless: Ints  # `routes.reach` with no faults

    def change(self, part: int, up: bool) -> None:
        if len(self.faultless):
            self.routes.change(part, up)

    def recompute(self) -> None:
        self.routes.recompute()

    def is_reachable(self, router: int, target: int) -> bool:
        if router < len(self.routes.served):
            return self.routes.reaches(router, target)
        return bool(self.routes.word(router, target >> 6) >> (target & 63) & 1)

    def is_next_hop(self, router: int, onward: int, target: int, by_working_parts: bool) -> bool:
        own, reach = self.routes.vertices[onward], self.routes.reach
        if not own["low"] <= target >> 6 < own["high"]:
            return False
        entry = own["row"] + (target >> 6)
        return bool((reach[entry] if by_working_parts else self.faultless[entry]) >> (target & 63) & 1)


@compilable
class DistanceTable(NamedTuple):
    """For a direct network. Each row of the table is filled when it is first needed."""

    adjacency: Adjacency
    up: Flags
    table: NDArray[np.uint16]  # by target and node; the second half is for no faults
    known: Flags  # by row
    frontier: Ints

    def change(self, part: int, up: bool) -> None:
        self.up[part] = up

    def recompute(self) -> None:
        for target in range(len(self.frontier)):
            self.known[target] = False

    def is_reachable(self, router: int, target: int) -> bool:
        for row in range(target, len(self.known), len(self.frontier)):
            if not self.known[row]:
                _search(self, row)
            if self.table[row, router] < _FAR:
                return row == target
        return False

    def is_next_hop(self, router: int, onward: int, target: int, by_working_parts: bool) -> bool:
        row = target if by_working_parts else target + len(self.frontier)
        return bool(self.table[row, onward] < self.table[row, router])


@kernel
def _search(table: DistanceTable, row: int) -> None:
    adjacency, distance, frontier = table.adjacency, table.table[row], table.frontier
    nodes = len(frontier)
    target, faultless = row % nodes, row >= nodes
    table.known[row] = True
    for node in range(nodes):
        distance[node] = _FAR
    if not (faultless or table.up[target]):
        return
    distance[target], frontier[0], done, found = 0, target, 0, 1
    while done < found < nodes:
        node, done = frontier[done], done + 1
        for arc in range(adjacency.first[node], adjacency.first[node + 1]):
            other = adjacency.neighbour[arc]
            if distance[other] == _FAR and (faultless or (table.up[other] and table.up[nodes + adjacency.link[arc]])):
                distance[other], frontier[found], found = distance[node] + 1, other, found + 1


@functools.singledispatch
def build_routing_table(network: Network, up: Flags, all_failed: Flags, live_targets: bool) -> RoutingTable:
    """Build the routing table that suits a network, for one worker."""
    raise TypeError(f"{type(network).__name__} carries no requests")


@build_routing_table.register
def _direct(network: DirectNetwork, up: Flags, all_failed: Flags, live_targets: bool) -> RoutingTable:
    nodes = network.nodes
    check_table(4 * nodes**2, "the distances between all nodes")
    table = np.empty((2 * nodes, nodes), np.uint16)
    return DistanceTable(network.adjacency, up.copy(), table, np.zeros(2 * nodes, np.bool_), np.zeros(nodes, np.int64))


@build_routing_table.register
def _indirect(network: IndirectNetwork, up: Flags, all_failed: Flags, live_targets: bool) -> RoutingTable:
    if not live_targets and (network.wiring.stride > 0).all():
        return ReachabilityTable(empty_reachability(), np.zeros(0, np.int64))
    never_asked = all_failed.copy()
    never_asked[build_channel_map(network).channels["router"]] = False
    faultless = build_reachability(network.wiring, np.ones_like(up), never_asked)
    faultless.recompute()
    return ReachabilityTable(
        copy_for_worker(faultless) if up.all() else build_reachability(network.wiring, up, never_asked), faultless.reach
    )
