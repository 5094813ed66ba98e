"""Maintenance and shocks as tables by member, with their draws. Both engines take them from here."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from netsim.core import limits
from netsim.core.jit import Floats, Indices, Ints, Records, compilable, frozen, inlined
from netsim.core.rng import child, uniform
from netsim.model.failures.distributions.params import inverse_cumulative_hazard, pack_distributions
from netsim.model.failures.maintenance import Maintenance, Shock
from netsim.network.base import NO_PARTS, Network

# What happens at one time does so in this order. The first two are steps of the compiled engine alone.
RENEWAL, DRAW, FAILURE, COMPLETION, SHOCK, SCRIPTED, REPLACEMENT, SPARE_REQUEST, DELIVERY, CREW_REQUEST, RELEASE = (
    range(1, 12)
)
PHASE_BITS = 56
NO_STOCK = 0  # stocks are numbered from 1
# The crews at work now, and the repairs begun so far, with the time that they waited
CREW_STATS = np.dtype([("busy", "f8"), ("begun", "f8"), ("waited", "f8")])


@inlined
def precedence(phase: int, number: int) -> int:
    return phase << PHASE_BITS | number


@compilable
class MaintenanceTables(NamedTuple):
    """A round is a shock or a periodic replacement. The shocks come first."""

    crews: int
    rank: Indices  # by member: in the queues, the lowest comes first
    stock: Indices  # by member
    group_step: Ints  # by member: the step to the next of its group, all the way round
    spares: Ints  # by stock
    waits: Records  # laws: the delay, and then the lead time of each stock
    values: Floats  # of those laws
    shocks: int
    periods: Floats  # by round; the mean for a shock
    first: Ints  # by round: where its members start in `listed`
    listed: Ints  # a shock fails them in this order
    has_repairs: bool  # of any kind; without them, a second shock would find nothing to fail
    # The schedule of replacements starts after a random whole number, below `repeats`, of its `longest` period.
    longest: float = 0.0
    repeats: int = 1

    @property
    def shocked(self) -> Ints:
        return np.concatenate(
            [NO_PARTS, *(self.affected_components(n) for n in range(self.shocks) if self.periods[n] < math.inf)]
        )

    @property
    def replaced(self) -> Ints:
        return self.listed[self.first[self.shocks] :]

    def queue_priority(self, component: int, jobs: int) -> int:
        """The place in the queues for a job with so many before it."""
        return int(self.rank[component]) << 40 | jobs

    def next_in_group(self, component: int) -> int:
        return int(component + self.group_step[component])

    def delay(self, probability: float) -> float:
        return inverse_cumulative_hazard(self.waits[0], self.values, -math.log(probability))

    def lead_time(self, key: int, stock: int, orders: int) -> float:
        return inverse_cumulative_hazard(self.waits[stock], self.values, -math.log(uniform(child(key, -stock), orders)))

    def time_to_occurrence(self, key: int, number: int, done: int, now: float) -> float:
        period: float = self.periods[number]
        if number >= self.shocks:
            skipped = self.longest * math.floor(self.repeats * uniform(child(key, self.shocks), 0))
            return (done + 1) * period - skipped % period - now
        return math.inf if done and not self.has_repairs else -period * math.log(uniform(child(key, number), done))

    def affected_components(self, number: int) -> Ints:
        """Not for kernels, which cannot return a slice."""
        return self.listed[self.first[number] : self.first[number + 1]]


def build_maintenance_tables(
    network: Network,
    maintenance: Maintenance,
    shocks: Sequence[Shock],
    count: int,
    members_of: Callable[[Ints], Ints],
    has_repairs: bool,
) -> MaintenanceTables:
    """`members_of` gives those of the `count` members that are among some parts."""

    def named(names: list[str]) -> Ints:
        """In the order of the list, and each at its first mention."""
        parts = np.concatenate([network.select(name) for name in names])
        return members_of(parts[np.sort(np.unique(parts, return_index=True)[1])] if len(names) > 1 else parts)

    # Zeros take no memory until they are written.
    rank = np.full(count, len(maintenance.priority), np.uint32) if maintenance.priority else np.zeros(count, np.uint32)
    for number, names in reversed(list(enumerate(maintenance.priority))):
        rank[named(names)] = number
    stock, to_mate = np.zeros(count, np.uint32), np.zeros(count, np.int64)
    for number, spares in enumerate(maintenance.spares, 1):
        stock[named(spares.components)] = number
    for mates in map(members_of, maintenance.grouped(network)):
        to_mate[mates] = np.roll(mates, -1) - mates
    rounds = [named(shock.components) for shock in shocks] + [named(r.components) for r in maintenance.replacements]
    periods = [1 / shock.rate if shock.rate else math.inf for shock in shocks]
    periods += [replacement.every for replacement in maintenance.replacements]
    waits, values = pack_distributions(maintenance.waits)
    return MaintenanceTables(
        crews=maintenance.crews or limits.PARTS,
        rank=frozen(rank),
        stock=frozen(stock),
        group_step=frozen(to_mate),
        spares=np.array([0, *(spares.stock for spares in maintenance.spares)]),
        waits=waits,
        values=values,
        shocks=len(shocks),
        periods=np.where([len(components) for components in rounds], periods, math.inf),
        first=np.cumsum([0, *map(len, rounds)]),
        listed=frozen(np.concatenate([NO_PARTS, *rounds])),
        has_repairs=has_repairs or any(map(len, rounds[len(shocks) :])),
    )
