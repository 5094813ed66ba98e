"""The patterns, routes and draws that the compiled engine takes too, ready to be called from Python."""

import functools

from netsim.core.jit import compiled
from netsim.core.rng import child
from netsim.hardware.elements import Way
from netsim.traffic import arbitration
from netsim.traffic.channels import NOWHERE
from netsim.traffic.injection import Sources


class Shared:
    def __init__(self, sources: Sources) -> None:
        self.routing = routing = sources.routing
        self.deal, self.prepare, self.request = (
            compiled(sources.deal),
            compiled(sources.prepare),
            compiled(sources.request),
        )
        self.rewind, self.backlog = compiled(sources.demand.rewind), compiled(sources.demand.backlog)
        self._change, self._route, self._detour = (
            compiled(routing.change),
            compiled(routing.route),
            compiled(routing.detour),
        )
        self.child, self.cycle_key, self._claim = (
            compiled(child),
            compiled(arbitration.cycle_key),
            compiled(arbitration.claim),
        )
        self.gets_bus, self.one_of = compiled(arbitration.gets_bus), compiled(arbitration.one_of)
        self._routers, self._levels = (routing.layout.places[name].tolist() for name in ("router", "level"))
        self._way, self.outputs = functools.cache(self._look_up), functools.cache(self._outputs)

    def change(self, part: int, up: bool) -> None:
        self._change(part, up)
        self._way.cache_clear()

    def router(self, place: int) -> int:
        return int(self._routers[place])

    def level(self, place: int) -> int:
        return int(self._levels[place])

    def _outputs(self, place: int) -> list[int]:
        """The ways from the router that reads this queue."""
        first, count = self.routing.layout.places[["first", "outputs"]][place].item()
        return list(self.routing.layout.successors[first : first + count].tolist())

    def route(self, place: int, target: int, key: int) -> Way | None:
        return self._way(self._route(place, target, self.child(key, place)))

    def detour(self, place: int, target: int) -> Way | None:
        return self._way(self._detour(place, target))

    def _look_up(self, start: int) -> Way | None:
        return None if start == NOWHERE else Way(int(start), *self.routing.ways[start].item()[:3])

    def claim(self, place: int, key: int, rank: int) -> int:
        return self._claim(place, self.child(key, place), rank)

    def working_buses(self) -> list[int]:
        return [bus for bus in self.routing.layout.buses.tolist() if self.routing.up[bus]]
