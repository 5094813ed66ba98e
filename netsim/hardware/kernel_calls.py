"""The SimPy processes take their patterns, routes and random draws from the code that the compiled engine uses."""

import functools

from netsim.core.jit import compiled
from netsim.core.rng import child
from netsim.hardware.packet import OutputPath
from netsim.traffic import arbitration
from netsim.traffic.arbitration import BUS_ALLOCATION, INJECTION, SWITCHING
from netsim.traffic.channels import NOWHERE
from netsim.traffic.injection import Injectors


class KernelCalls:
    """This class binds that code once, keeps the random streams of the cycle, and gives plain Python values."""

    def __init__(self, injectors: Injectors) -> None:
        self.routing = routing = injectors.routing
        self.rewind, self.backlog = compiled(injectors.destinations.rewind), compiled(injectors.destinations.backlog)
        self._draw_permutation, self._prepare = compiled(injectors.draw_permutation), compiled(injectors.prepare)
        self._request, self._change = compiled(injectors.request), compiled(routing.change)
        self._route, self._detour = compiled(routing.route), compiled(routing.detour)
        self._child, self._cycle_key = compiled(child), compiled(arbitration.cycle_key)
        self._priority, self._draw_index = compiled(arbitration.arbitration_priority), compiled(arbitration.draw_index)
        self._gets_bus, self._choose_bus = compiled(arbitration.gets_bus), compiled(arbitration.choose_bus)
        self._routers: list[int] = routing.channel_map.channels["router"].tolist()
        self._levels: list[int] = routing.channel_map.channels["level"].tolist()
        self._path, self.outputs = functools.cache(self._look_up), functools.cache(self._outputs)
        self._key, self._streams = 0, list[int]()

    def start_replication(self, key: int) -> None:
        """Take the random stream of a replication's traffic."""
        self._key = key
        self._draw_permutation(self._child(key, -1))

    def start_cycle(self, sample_index: int, cycle: int) -> None:
        """Bring the routes up to date with the faults, and take the random streams of a cycle."""
        self._prepare()
        key = self._cycle_key(self._key, sample_index, cycle)
        self._streams = [self._child(key, purpose) for purpose in range(BUS_ALLOCATION + 1)]

    def change(self, vertex: int, up: bool) -> None:
        """Tell the routing of a failure or a repair."""
        self._change(vertex, up)
        self._path.cache_clear()

    def router(self, channel: int) -> int:
        """Return the vertex that a channel leads to."""
        return self._routers[channel]

    def level(self, channel: int) -> int:
        """Return the step in which a packet leaves this channel, if there are no buffers."""
        return self._levels[channel]

    def draw_target(self, source: int, cycle: int, is_free: bool) -> int:
        """Return the target of a source's new request, or else `SILENT` or `STALLED`."""
        return self._request(source, self._streams[INJECTION], cycle, is_free)

    def route(self, channel: int, target: int) -> OutputPath | None:
        """Return the output path from a channel towards a target, if there is one."""
        return self._path(self._route(channel, target, self._child(self._streams[SWITCHING], channel)))

    def detour(self, channel: int, target: int) -> OutputPath | None:
        """Return the auxiliary link from a channel, if there is one that leads to the target."""
        return self._path(self._detour(channel, target))

    def draw_priority(self, channel: int, stream: int, rank: int) -> int:
        """Return the priority in an arbitration of the first packet of a channel."""
        return self._priority(channel, self._child(self._streams[stream], channel), rank)

    def draw_next(self, count: int) -> int:
        """Return which of so many waiting requests goes next."""
        return self._draw_index(self._child(self._streams[BUS_ALLOCATION], count), count)

    def working_buses(self) -> list[int]:
        """Return the vertices of the buses that are up."""
        return [bus for bus in self.routing.channel_map.buses.tolist() if self.routing.up[bus]]

    def gets_bus(self, unserved: int, free: int) -> bool:
        """Return whether the next of the unserved memories gets one of the free buses."""
        return self._gets_bus(self._streams[BUS_ALLOCATION], unserved, free)

    def choose_bus(self, buses: int, free: int) -> int:
        """Return which of the working buses is given out next."""
        return self._choose_bus(self._streams[BUS_ALLOCATION], buses, free)

    def _outputs(self, channel: int) -> list[int]:
        """Return the output paths of the router that a channel leads to."""
        first, count = self.routing.channel_map.channels[["first", "outputs"]][channel].item()
        return list(self.routing.channel_map.successors[first : first + count].tolist())

    def _look_up(self, start: int) -> OutputPath | None:
        return None if start == NOWHERE else OutputPath(int(start), *self.routing.paths[start].item()[:3])
