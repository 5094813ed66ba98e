"""What each processor or node asks for, cycle by cycle."""

import math
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, compilable, inlined
from netsim.core.rng import child, uniform
from netsim.traffic.channels import NOWHERE
from netsim.traffic.destinations import Demand
from netsim.traffic.routing import Routing
from netsim.traffic.routing_tables import Guide

SILENT, STALLED = -1, -2  # in place of a target: it has no request, or has one but is still repeating another
_TRIES = 16  # to draw a live target, before they are listed


@compilable
class Sources(NamedTuple):
    demand: Demand
    routing: Routing
    request_rate: float
    live_targets: bool
    cut_off: Flags  # by source: known to have no live target

    def deal(self, key: int) -> None:
        """A random permutation, which in a direct network leaves no node to itself."""
        targets, again = self.demand.targets, self.demand.is_shuffled
        while again:
            key, again = child(key, 0), False
            for source in range(len(targets)):
                other = int(uniform(key, source + 1) * (source + 1))
                targets[source] = targets[other]
                targets[other] = source
            for source in range(len(targets)):
                again |= self.routing.layout.is_direct and targets[source] == source
                self.cut_off[source] = False

    def prepare(self) -> None:
        """Take in the failures and repairs since the last cycle."""
        if self.routing.refresh():
            for source in range(len(self.cut_off)):
                self.cut_off[source] = False

    def request(self, source: int, key: int, cycle: int, is_free: bool) -> int:
        """A target, `SILENT` or `STALLED`. `key` is the cycle's."""
        demand, guide, works = self.demand, self.routing.guide, self.routing.up[source]
        while demand.period:
            target = demand.due(source, demand.played[source], cycle)
            if target == NOWHERE:
                return SILENT
            wanted = works and (not self.live_targets or guide.joins(source, target))
            if wanted and not is_free:
                return SILENT
            demand.played[source] += 1
            if wanted:
                return target

        if uniform(key, source) >= self.request_rate * demand.rates[source] or not works or self.cut_off[source]:
            return SILENT
        if not is_free:
            return STALLED
        key = child(key, source)
        for attempt in range(_TRIES):
            target = demand.aim(source, uniform(key, attempt))
            if not self.live_targets or guide.joins(source, target):
                return target
        target = _aim_at_live(demand, guide, source, uniform(key, _TRIES))
        self.cut_off[source] = target == SILENT
        return target


@inlined
def _aim_at_live(demand: Demand, guide: Guide, source: int, chance: float) -> int:
    """A first pass adds up the chances of the live targets, and a second stops at this share of them."""
    chosen, enough = SILENT, math.inf
    for _ in range(2):
        total = 0.0
        for number in range(demand.first[source + 1] - demand.first[source] + demand.choices):
            target, weight = demand.option(source, number)
            if weight > 0 and total < enough and guide.joins(source, target):
                chosen, total = target, total + weight
        enough = chance * total
    return chosen


def sources_for(demand: Demand, routing: Routing, request_rate: float, live_targets: bool) -> Sources:
    return Sources(demand, routing, request_rate, live_targets, np.zeros(routing.layout.sources, np.bool_))
