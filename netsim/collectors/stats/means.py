"""This module estimates means and ratios of means.

Student's interval is too narrow when a mean rests on a few rare events, as downtime does, and empty when none was seen.
So the interval here is longer on the side of the sample's skew, and allows for an event that no replication met.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from netsim.collectors.stats.estimate import Estimate, implied_stderr
from netsim.core.jit import Floats

_ROUNDING = 1e-12
_CLEARLY_POSITIVE = 16  # the sample size at which a sum of weights is 4 standard errors above 0
LONG_TAIL = "has a long tail, so its interval may be too narrow; add replications"
_ONE_REPLICATION = "has no interval after one replication"


class Range(NamedTuple):
    """A quantity lies between `floor` and `ceiling`, and one rare event can move it by `jump`."""

    ceiling: Floats | float
    jump: Floats | float
    is_gradual: bool = False  # it rises by degrees, so a sample that varies shows how far it can
    floor: Floats | float = 0.0
    is_per_event: bool = False  # a replication averages its events, and `jump` moves only one of them


@dataclass(frozen=True)
class Moments:
    """The moments are weighted sums of powers of the deviations from the mean, by column."""

    weight: Floats
    mean: Floats
    squares: Floats
    cubes: Floats
    lowest: Floats
    highest: Floats

    def about(self, centre: Floats) -> tuple[Floats, Floats]:
        """Return the sums of the squares and the cubes of the deviations from another centre."""
        shift = self.mean - centre
        squares = self.squares + self.weight * shift**2
        return squares, self.cubes + 3 * shift * self.squares + self.weight * shift**3

    def merge(self, other: "Moments") -> "Moments":
        """Return the moments of both samples, by moving each to the joint mean (Chan, Golub and LeVeque 1979)."""
        weight = self.weight + other.weight
        mean = self.mean + (other.mean - self.mean) * _divide(other.weight, weight)
        squares, cubes = np.add(self.about(mean), other.about(mean))
        extremes = np.minimum(self.lowest, other.lowest), np.maximum(self.highest, other.highest)
        return Moments(weight, mean, squares, cubes, *extremes)


@dataclass(frozen=True)
class Means:
    """This summary holds weighted means, Σ weight × value over Σ weight, by column.

    The variance of such a mean needs the moments under the squared weights.
    """

    weight: Floats
    total: Floats
    moments: Moments
    range: Range
    negatives: Floats | float = 0.0  # how many weights are; those of importance sampling can be

    def merge(self, other: "Means") -> "Means":
        """Return the means over the replications of both."""
        moments = self.moments.merge(other.moments)
        sums = self.weight + other.weight, self.total + other.total
        return Means(*sums, moments, self.range, self.negatives + other.negatives)

    def estimates(self, confidence: float, columns: slice = slice(None)) -> Iterator[Estimate]:
        """Yield the mean of each of the columns. Its sample size is Kish's (1965) effective sample size."""
        moments = self.moments
        value = _divide(self.total, self.weight)
        count = _divide(self.weight**2, moments.weight)  # with equal weights, the replications
        count *= (self.negatives == 0) | ((self.weight > 0) & (count >= _CLEARLY_POSITIVE))
        powers = (_divide(power, moments.weight) for power in moments.about(value))
        *within, is_per_event = self.range
        events = np.maximum(_divide(self.weight, count), 1) if is_per_event else 1
        table = np.broadcast_arrays(count, value, *powers, moments.lowest, moments.highest, *within, events)
        for column in zip(*(each[columns] for each in table), strict=True):
            yield _ColumnMoments(*map(float, column)).estimate(confidence)


class _ColumnMoments(NamedTuple):
    """These are the sample size, the moments and the range of one column."""

    size: float
    mean: float
    variance: float
    third: float  # central moment
    lowest: float
    highest: float
    ceiling: float
    jump: float
    is_gradual: float
    floor: float
    events: float

    def estimate(self, confidence: float) -> Estimate:
        """Return the mean with Student's interval, widened for skew and for an unseen event.

        If an event can be of any size, it warns of a sample that is too small for its skew by Cochran's (1977) rule.
        """
        size, mean, variance, third, lowest, highest, ceiling, jump, is_gradual, floor, events = self
        if size == 0:
            return Estimate(None, warning="has no value where there is nothing to count")
        mean = max(min(max(mean, lowest), highest), floor)
        if size < 1.5:
            return Estimate(mean, warning=_ONE_REPLICATION) if jump else Estimate(mean, 0.0, mean, mean)
        if highest - lowest <= _ROUNDING * abs(mean):
            variance = 0.0

        tail = (1 - confidence) / 2
        t = float(scipy.special.stdtrit(size - 1, 1 - tail))
        stderr = math.sqrt(variance / (size - 1))
        # A score interval, for a variance that grows with the mean at the rate that the skew implies.
        skew_shift = t * t * third / (2 * size * variance) if variance else 0.0
        long = abs(skew_shift) + math.hypot(skew_shift, t * stderr)
        down, up = (t * stderr, long) if skew_shift > 0 else (long, t * stderr)

        jump = (abs(mean) if jump == math.inf else jump) / events  # a life might be nothing, or twice the others
        unseen = -math.expm1(math.log(tail) / size)  # the largest probability that so many trials could miss
        down = math.hypot(down, unseen * max(0.0, min(jump, mean - floor) - (mean - lowest)))
        rise = min(jump, ceiling - mean, 3 * highest if is_gradual and variance else math.inf)
        up = math.hypot(up, unseen * max(0.0, rise - (highest - mean)))

        low, high = max(mean - down, floor), max(min(mean + up, ceiling), mean)
        # Cochran's rule for trusting a normal mean
        is_long_tailed = self.jump == math.inf and variance > 0 and size < 25 * (third / variance) ** 2 / variance
        warning = LONG_TAIL if is_long_tailed else ""
        return Estimate(mean, stderr or implied_stderr(low, high, confidence), low, high, warning)


def means(values: Floats, within: Range) -> Means:
    """Summarise the means of an array by replication and column."""
    columns = np.array(values.T, np.float64, order="C")  # each is then summed in pairs, which is accurate
    count, total = np.full(len(columns), float(len(values))), columns.sum(axis=1)
    extremes = columns.min(axis=1), columns.max(axis=1)
    columns -= (total / count)[:, None]
    powers = np.einsum("ij,ij->i", columns, columns), np.einsum("ij,ij,ij->i", columns, columns, columns)
    return Means(count, total, Moments(count, total / count, *powers, *extremes), within)


def ratios(numerators: Floats, denominators: Floats, within: Range) -> Means:
    """Summarise the ratio estimator, Σ numerators over Σ denominators, from arrays by replication and column."""
    weights, counted = denominators**2, denominators != 0
    values = np.divide(numerators, denominators, out=np.zeros(numerators.shape), where=counted)
    weight = weights.sum(axis=0)
    mean = _divide((weights * values).sum(axis=0), weight)
    squares = weights * (values - mean) ** 2
    powers = squares.sum(axis=0), (squares * (values - mean)).sum(axis=0)
    extremes = values.min(0, initial=math.inf, where=counted), values.max(0, initial=-math.inf, where=counted)
    moments, negatives = Moments(weight, mean, *powers, *extremes), (denominators < 0).sum(axis=0, dtype=np.float64)
    return Means(denominators.sum(axis=0), numerators.sum(axis=0), moments, within, negatives)


def _divide(numerators: Floats, denominators: Floats) -> Floats:
    """Divide, and give 0 where the denominator is 0."""
    quotient: Floats = np.divide(numerators, denominators, out=np.zeros(numerators.shape), where=denominators > 0)
    return quotient
