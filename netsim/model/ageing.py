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

from netsim.jit import Floats, Indices, Ints, Records, compilable, inlined
from netsim.model.distributions import LAW, NEVER, Law, time_at
from netsim.model.streams import AGEING, child, label, replication_key, uniform

_COHORT = np.dtype(
    [
        ("lifetime", LAW),
        ("repair", LAW),
        ("gates", "f8"),
        ("coverage", "f8"),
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
_COVERAGE, _REPAIR, _LIFETIME = range(3)


@dataclass(frozen=True, eq=False)
class Cohort:
    name: str  # of its first part
    parts: Ints
    lifetime: Law
    gates: int  # in series, each with that lifetime
    repair: Law
    coverage: float

    @property
    def ages(self) -> bool:
        return self.lifetime.kind != NEVER

    @property
    def is_repaired(self) -> bool:
        return self.repair.kind != NEVER

    @property
    def mean_life(self) -> float:
        """Of one part; only a rough figure when it is several gates in series."""
        spread = min(1.0, self.lifetime.sd / self.lifetime.mean)
        return float(self.lifetime.mean / self.gates**spread)


@inlined
def lasting(delay: float, now: float) -> float:
    """A delay long enough to move the clock, so that rounding cannot swallow an outage."""
    return max(delay, now * 2.0**-51, 1e-300)


@compilable
class Ageing(NamedTuple):
    """The parts that can change are the members, numbered from 0, cohort after cohort."""

    cohorts: Records
    values: Floats  # of the empirical laws
    part: Indices  # by member
    cohort: Indices  # by member
    deck: Ints  # the members, shuffled as far as they have been drawn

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
        if left == 0:
            return math.inf, 0
        cohort["drawn"] += 1
        # Order statistics of unit exponentials grow by an exponential over the number left.
        cohort["hazard"] -= math.log(uniform(cohort["order_key"], 2 * drawn)) / (left * cohort["gates"])
        place = cohort["first"] + drawn
        other = place + int(uniform(cohort["order_key"], 2 * drawn + 1) * left)
        self.deck[place], self.deck[other] = self.deck[other], self.deck[place]
        return lasting(time_at(cohort["lifetime"], self.values, cohort["hazard"]), 0.0), self.deck[place]

    def chance(self, member: int, failure: int, purpose: int) -> float:
        cohort = self.cohorts[self.cohort[member]]
        return uniform(child(cohort["parts_key"], member - cohort["first"]), 3 * failure + purpose)

    def is_covered(self, member: int, failure: int) -> bool:
        coverage: float = self.cohorts[self.cohort[member]]["coverage"]
        return coverage == 1 or self.chance(member, failure, _COVERAGE) < coverage

    def repair_time(self, member: int, failure: int, now: float) -> float:
        law = self.cohorts[self.cohort[member]]["repair"]
        if law["kind"] == NEVER:
            return math.inf
        return lasting(time_at(law, self.values, -math.log(self.chance(member, failure, _REPAIR))), now)

    def lifetime_after(self, member: int, failure: int, now: float) -> float:
        cohort = self.cohorts[self.cohort[member]]
        hazard = -math.log(self.chance(member, failure, _LIFETIME)) / cohort["gates"]
        return lasting(time_at(cohort["lifetime"], self.values, hazard), now)


def ageing_of(cohorts: Sequence[Cohort]) -> Ageing:
    values: list[float] = []
    offsets: dict[int, int] = {}

    def record(law: Law) -> tuple[int, float, float, int, int]:
        if id(law) not in offsets:
            offsets[id(law)] = len(values)
            values.extend(law.values)
        return law.kind, law.a, law.b, offsets[id(law)], len(law.values)

    records, first = np.zeros(len(cohorts), _COHORT), 0
    for number, cohort in enumerate(cohorts):
        laws = record(cohort.lifetime), record(cohort.repair)
        size = len(cohort.parts)
        records[number] = (*laws, cohort.gates, cohort.coverage, label(cohort.name), first, size, 0, 0, 0, 0)
        first += size
    parts = np.concatenate([np.empty(0, np.int64), *(cohort.parts for cohort in cohorts)])
    numbers = np.repeat(np.arange(len(cohorts)), records["size"])
    return Ageing(
        records,
        np.array(values, np.float64),
        parts.astype(np.uint32),
        numbers.astype(np.uint32),
        np.arange(first),
    )
