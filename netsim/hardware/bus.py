"""In a multiple-bus network, the memories that are requested contend for the buses."""

from typing import TYPE_CHECKING

from netsim.hardware.timing import BUS_GRANT, ROUTING, ProcessBody

if TYPE_CHECKING:
    from netsim.hardware.network import SimpyNetwork


def allocate_buses(network: "SimpyNetwork") -> ProcessBody:
    """Give each working bus to one of the requested memories, at random. Requests for the others are blocked."""
    yield network.env.ticks(ROUTING + BUS_GRANT)
    kernels, last = network.kernels, network.channel_map.first_target
    requested = [link.arbiter for link in network.links[last - len(network.memories) : last] if link.arbiter.requests]
    buses = kernels.working_buses()
    free = len(buses)
    for unserved, arbiter in zip(range(len(requested), 0, -1), requested, strict=True):
        if kernels.gets_bus(unserved, free):
            network.monitor.use_bus(buses[kernels.choose_bus(len(buses), free)])
            free -= 1
        else:
            arbiter.requests.clear()
