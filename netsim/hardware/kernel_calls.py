"""The patterns, routes and draws that the compiled engine takes too, ready to be called from Python."""

import functools

from netsim.core.jit import compiled
from netsim.core.rng import child
from netsim.hardware.elements import Way
from netsim.traffic import arbitration
from netsim.traffic.channels import NOWHERE
from netsim.traffic.injection import Injectors


class KernelCalls:
    def __init__(self, injectors: Injectors) -> None:
        self.routing = routing = injectors.routing
        self.draw_permutation, self.prepare, self.request = (
            compiled(injectors.draw_permutation),
            compiled(injectors.prepare),
            compiled(injectors.request),
        )
        self.rewind, self.backlog = compiled(injectors.destinations.rewind), compiled(injectors.destinations.backlog)
        self._change, self._route, self._detour = (
            compiled(routing.change),
            compiled(routing.route),
            compiled(routing.detour),
        )
        self.child, self.cycle_key, self._claim = (
            compiled(child),
            compiled(arbitration.cycle_key),
            compiled(arbitration.arbitration_priority),
        )
        self.gets_bus, self.one_of = compiled(arbitration.gets_bus), compiled(arbitration.draw_index)
        self._routers, self._levels = (routing.channel_map.channels[name].tolist() for name in ("router", "level"))
        self._way, self.outputs = functools.cache(self._look_up), functools.cache(self._outputs)

    def change(self, part: int, up: bool) -> None:
        self._change(part, up)
        self._way.cache_clear()

    def router(self, channel: int) -> int:
        return int(self._routers[channel])

    def level(self, channel: int) -> int:
        return int(self._levels[channel])

    def _outputs(self, channel: int) -> list[int]:
        """The ways from the router that reads this queue."""
        first, count = self.routing.channel_map.channels[["first", "outputs"]][channel].item()
        return list(self.routing.channel_map.successors[first : first + count].tolist())

    def route(self, channel: int, target: int, key: int) -> Way | None:
        return self._way(self._route(channel, target, self.child(key, channel)))

    def detour(self, channel: int, target: int) -> Way | None:
        return self._way(self._detour(channel, target))

    def _look_up(self, start: int) -> Way | None:
        return None if start == NOWHERE else Way(int(start), *self.routing.paths[start].item()[:3])

    def claim(self, channel: int, key: int, rank: int) -> int:
        return self._claim(channel, self.child(key, channel), rank)

    def working_buses(self) -> list[int]:
        return [bus for bus in self.routing.channel_map.buses.tolist() if self.routing.up[bus]]
