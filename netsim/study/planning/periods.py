"""This module finds the periods that a model keeps for ever, and the time after which they repeat together."""

import math
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

import numpy as np

from netsim.model.failures.distributions.params import DistributionParams, is_discrete
from netsim.model.failures.fault_model import FaultModel

_FINEST = 10**4  # points of a lattice in one cycle; a finer one counts as continuous
_MOST_REPEATS = 2**32  # periods with no common multiple meet in all phases long before this


def least(distribution: DistributionParams) -> float:
    """Return the shortest time of a discrete distribution, or else the mean."""
    return min(distribution.values, default=distribution.mean)


def model_periods(faults: FaultModel) -> set[float]:
    """Return the periods of the replacements, and of the components whose times are all fixed or listed."""
    return {each.every for each in faults.maintenance.replacements} | set(
        filter(None, map(_lattice_span, _cycles(faults)))
    )


def count_repeats(periods: Collection[float]) -> int:
    """Return how many times the longest period goes into the least common multiple of all."""
    repeats, longest = 1, max(periods, default=0)
    for period in periods:
        repeats = math.lcm(repeats, Fraction(period / longest).limit_denominator(10**10).numerator or 1)
        if repeats > _MOST_REPEATS:
            return _MOST_REPEATS
    return repeats


def _cycles(faults: FaultModel) -> Iterator[Sequence[DistributionParams]]:
    """Yield the distributions that make up a component's cycle, where all are discrete.

    With no stock, a component waits for every spare.
    """
    tables, waits = faults.maintenance_tables, faults.maintenance.waits
    for population, first in zip(faults.populations, faults.sampler.populations["first"], strict=True):
        if population.ages and population.is_repaired and is_discrete(population.lifetime):
            for stock in np.unique(tables.stock[first : first + len(population.parts)]).tolist():
                distributions = [population.lifetime, population.repair, waits[0]]
                if stock and not tables.spares[stock]:
                    distributions.append(waits[stock])
                if all(map(is_discrete, distributions)):
                    yield distributions


def _lattice_span(distributions: Sequence[DistributionParams]) -> float | None:
    """Return the greatest time that divides every possible cycle, or None if that lattice is too fine."""
    shortest, points = sum(map(least, distributions)), 1
    for distribution in distributions:
        first = least(distribution)
        for time in set(distribution.values):
            points = math.lcm(points, Fraction((time - first) / shortest).limit_denominator(10**6).denominator)
            if points > _FINEST:
                return None
    return shortest / points
