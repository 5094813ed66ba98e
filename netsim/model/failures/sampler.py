"""The draws that make a history of failures and repairs. Both engines take them from here.

Parts that age alike form a cohort, whose first failures are drawn in order of time. A replication thus pays
for the failures that happen and not for the parts that exist. Every later draw is keyed by the part and by
how often it has failed, so the order in which an engine asks makes no difference.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Floats, Indices, Ints, Records, compilable, indices, inlined, keeps_lock, signed
from netsim.core.rng import AGEING, child, label, replication_key, uniform
from netsim.model.failures.distributions import NEVER, SNAPSHOT, SOONEST, Law, mean_up_to, table_of, time_at
from netsim.network.base import NO_PARTS
from netsim.network.indirect import DEAD, STUCK_EXCHANGED, STUCK_STRAIGHT

_COHORT = np.dtype(
    [
        ("is_plain", "i8"),  # every failure is covered, and leaves the part dead
        ("gates", "f8"),
        ("coverage", "f8"),
        ("dead", "f8"),  # the share of such failures
        ("straight", "f8"),  # that of those and stuck straight together
        ("most", "i8"),  # parts that fail
        ("label", "i8"),
        ("first", "i8"),
        ("size", "i8"),
        # The replication so far:
        ("order_key", "i8"),
        ("parts_key", "i8"),
        ("drawn", "i8"),
        ("hazard", "f8"),
    ]
)
_COVERAGE, _REPAIR, _LIFETIME, _MODE, DELAY = range(5)
_ROUNDING = 2.0**-46
_PURPOSES = 8  # more than there are, so that a new one changes no draws


@dataclass(frozen=True, eq=False)
class Cohort:
    name: str  # of its first part
    parts: Ints
    lifetime: Law
    gates: int  # in series, each with that lifetime
    repair: Law
    coverage: float
    modes: tuple[float, float, float]  # their shares
    keys: tuple[str, str] = ("", "")  # of `components`, for its lifetime and repair, if sensitivities are asked for
    faults: int | None = None  # in a snapshot with a fixed number

    @property
    def is_random(self) -> bool:
        chances = self.coverage, max(self.modes), math.exp(-self.lifetime.a) if self.is_snapshot else 1
        return bool(self.lifetime.sd or self.repair.sd or self.faults or any(0 < each < 1 for each in chances))

    @property
    def is_snapshot(self) -> bool:
        return self.lifetime.kind == SNAPSHOT

    @property
    def ages(self) -> bool:
        return self.lifetime.kind not in (NEVER, SNAPSHOT)

    @property
    def is_repaired(self) -> bool:
        return self.repair.kind != NEVER

    @property
    def rate(self) -> float:
        """Of one part's failures, if its lifetime is exponential."""
        return self.gates / self.lifetime.mean

    def mean_life(self, horizon: float = math.inf) -> float:
        """Of one part, with each life cut off at the horizon."""
        return mean_up_to(self.lifetime, horizon, self.gates)


@inlined
def end_of_instant(time: float) -> float:
    """Times that differ only by rounding are one instant, as 1.1 + 0.1 and 1.2 are meant to be."""
    return time + time * _ROUNDING


@inlined
def lasting(delay: float, now: float) -> float:
    """A delay that ends at a later instant, so that rounding cannot swallow an outage."""
    return max(delay, 2 * now * _ROUNDING, SOONEST)


@compilable
class Ageing(NamedTuple):
    """The parts that can change are the members, numbered from 0, cohort after cohort."""

    cohorts: Records
    laws: Records  # the lifetime and then the repair time of each cohort
    values: Floats  # of the empirical laws
    part: Indices  # by member
    cohort: Indices  # by member
    deck: Indices  # the members, shuffled as far as they have been drawn

    def reseed(self, seed: int, replication: int) -> None:
        key = replication_key(seed, replication, AGEING)
        for cohort in self.cohorts:
            for place in range(cohort["first"], cohort["first"] + cohort["drawn"]):
                # A place that the shuffle disturbed either was drawn or lost its card to one that was.
                card = self.deck[place]
                if card >= cohort["first"] + cohort["drawn"]:
                    self.deck[card] = card
                self.deck[place] = place
            own = child(key, cohort["label"])
            cohort["order_key"], cohort["parts_key"] = child(own, 0), child(own, 1)
            cohort["drawn"], cohort["hazard"] = 0, 0.0

    def next_to_fail(self, number: int) -> tuple[float, int]:
        """The next first failure in a cohort, as a time and a member. With none left the time is infinite."""
        cohort = self.cohorts[number]
        drawn = cohort["drawn"]
        left = cohort["size"] - drawn
        if drawn == cohort["most"]:
            return math.inf, 0
        cohort["drawn"] += 1
        # Order statistics of unit exponentials grow by an exponential over the number left.
        cohort["hazard"] -= math.log(uniform(cohort["order_key"], 2 * drawn)) / (left * cohort["gates"])
        place = cohort["first"] + drawn
        other = place + int(uniform(cohort["order_key"], 2 * drawn + 1) * left)
        self.deck[place], self.deck[other] = self.deck[other], self.deck[place]
        return time_at(self.laws[2 * number], self.values, cohort["hazard"]), signed(self.deck[place])

    @keeps_lock
    def outage(self, member: int, failure: int, now: float) -> tuple[bool, int, float, float]:
        """The `manner` of a failure, the time to repair it at once, and the life after that."""
        covered, mode = self.manner(member, failure)
        if not self.can_be_repaired(member):
            return covered, mode, math.inf, math.inf
        repair = self.duration(member, failure, True, now)
        return covered, mode, repair, self.duration(member, failure, False, now + repair)

    def chance(self, member: int, failure: int, purpose: int) -> float:
        cohort = self.cohorts[self.cohort[member]]
        return uniform(child(cohort["parts_key"], member - cohort["first"]), _PURPOSES * failure + purpose)

    def manner(self, member: int, failure: int) -> tuple[bool, int]:
        """Whether the failure is covered, and its mode."""
        cohort = self.cohorts[self.cohort[member]]
        if cohort["is_plain"]:
            return True, DEAD
        covered = cohort["coverage"] == 1 or self.chance(member, failure, _COVERAGE) < cohort["coverage"]
        chance = 0.0 if cohort["dead"] == 1 else self.chance(member, failure, _MODE)
        stuck = STUCK_STRAIGHT if chance < cohort["straight"] else STUCK_EXCHANGED
        return covered, DEAD if chance < cohort["dead"] else stuck

    def can_be_repaired(self, member: int) -> bool:
        return bool(self.laws[2 * self.cohort[member] + 1]["kind"] != NEVER)

    def duration(self, member: int, failure: int, is_down: bool, now: float) -> float:
        """Of the repair that follows a failure, or else of the life after that."""
        number = self.cohort[member]
        hazard = -math.log(self.chance(member, failure, _REPAIR if is_down else _LIFETIME))
        gates = 1.0 if is_down else self.cohorts[number]["gates"]
        return lasting(time_at(self.laws[2 * number + is_down], self.values, hazard / gates), now)


def ageing_of(cohorts: Sequence[Cohort]) -> Ageing:
    laws, values = table_of([law for cohort in cohorts for law in (cohort.lifetime, cohort.repair)])
    records, first = np.zeros(len(cohorts), _COHORT), 0
    for record, cohort in zip(records, cohorts, strict=True):
        record["dead"], record["straight"] = np.cumsum(cohort.modes)[:2] / sum(cohort.modes)
        record["gates"], record["coverage"], record["label"] = cohort.gates, cohort.coverage, label(cohort.name)
        record["first"], record["size"], record["most"] = first, len(cohort.parts), cohort.faults or len(cohort.parts)
        first += len(cohort.parts)
    records["is_plain"] = (records["coverage"] == 1) & (records["dead"] == 1)
    parts = np.concatenate([NO_PARTS, *(cohort.parts for cohort in cohorts)], dtype=np.uint32, casting="unsafe")
    numbers = np.repeat(np.arange(len(cohorts), dtype=np.uint32), records["size"])
    return Ageing(records, laws, values, indices(parts), indices(numbers), np.arange(first, dtype=np.uint32))
