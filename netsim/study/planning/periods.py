"""The periods that a model keeps for ever, and the time after which they repeat together."""

import math
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

import numpy as np

from netsim.model.failures.distributions import Law
from netsim.model.failures.fault_model import Faults

_FINEST = 10**4  # points of a lattice in one cycle; a finer one counts as continuous
_MOST_REPEATS = 2**32  # periods with no common multiple meet in all phases long before this


def is_discrete(law: Law) -> bool:
    """Return whether a distribution gives only fixed or listed times."""
    return bool(law.values) or not law.sd


def least(law: Law) -> float:
    """Return the shortest time of a discrete distribution, or else the mean."""
    return min(law.values, default=law.mean)


def periods_of(faults: Faults) -> set[float]:
    """Return the periods of the replacements, and of the parts whose times are all fixed or listed."""
    return {each.every for each in faults.maintenance.replacements} | set(filter(None, map(_span, _cycles(faults))))


def repeats_of(periods: Collection[float]) -> int:
    """Return how many times the longest period goes into the least common multiple of all."""
    repeats, longest = 1, max(periods, default=0)
    for period in periods:
        repeats = math.lcm(repeats, Fraction(period / longest).limit_denominator(10**10).numerator or 1)
        if repeats > _MOST_REPEATS:
            return _MOST_REPEATS
    return repeats


def _cycles(faults: Faults) -> Iterator[Sequence[Law]]:
    """The times that make up a part's cycle, where all are discrete. With no stock it waits for every spare."""
    upkeep, waits = faults.upkeep, faults.maintenance.waits
    for cohort, first in zip(faults.cohorts, faults.ageing.cohorts["first"], strict=True):
        if cohort.ages and cohort.is_repaired and is_discrete(cohort.lifetime):
            for stock in np.unique(upkeep.stock[first : first + len(cohort.parts)]).tolist():
                laws = [cohort.lifetime, cohort.repair, waits[0]]
                if stock and not upkeep.spares[stock]:
                    laws.append(waits[stock])
                if all(map(is_discrete, laws)):
                    yield laws


def _span(laws: Sequence[Law]) -> float | None:
    """The greatest time that divides every possible cycle, which is the span of their lattice."""
    shortest, points = sum(map(least, laws)), 1
    for law in laws:
        first = least(law)
        for time in set(law.values):
            points = math.lcm(points, Fraction((time - first) / shortest).limit_denominator(10**6).denominator)
            if points > _FINEST:
                return None
    return shortest / points
