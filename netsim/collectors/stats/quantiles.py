"""This module estimates mission times, which are quantiles of the time to failure, from order statistics."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from netsim.collectors.stats.estimate import Estimate, implied_stderr
from netsim.core.jit import Floats, Ints

_DROPPED_BITS = 42  # of a float's 52, which leaves 1,024 bins for each doubling


@dataclass(frozen=True)
class MissionTimes:
    """This summary is a histogram of the times to failure, whose bins are at most 0.1% wide.

    It keeps the bins that are not empty, in order, each with the extremes of what fell in it.
    """

    levels: Sequence[float]
    counts: Ints
    lowest: Floats
    highest: Floats
    is_random: bool = True  # if not, one replication places every quantile

    def merge(self, other: "MissionTimes") -> "MissionTimes":
        """Return this histogram merged with another."""
        lowest = np.concatenate([self.lowest, other.lowest])
        order = np.argsort(lowest, kind="stable")
        counts, highest = (np.concatenate([self.counts, other.counts]), np.concatenate([self.highest, other.highest]))
        return MissionTimes(self.levels, *_binned(counts[order], lowest[order], highest[order]), other.is_random)

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """Yield the mission time at each level."""
        return (self.estimate(level, confidence) for level in self.levels)

    def estimate(self, level: float, confidence: float) -> Estimate:
        """Return one mission time. Its interval runs between two order statistics, and holds for any distribution."""
        score = float(scipy.special.ndtri((1 + confidence) / 2))
        lows, highs = self.bounds(level, np.array([-score, score]))
        value, low, high = self._sample_quantile(level), float(lows[0]), float(highs[1])
        if value == math.inf:
            warning = f"has no value at {level}, as the reliability does not fall so low"
            return Estimate(None, None, low if 0 < low < math.inf else None, None, warning)
        # A life can be 0, so it is the count of failures that tells whether the sample bounds the time from below.
        is_bounded_below = not high or not self.is_random or level ** int(self.counts.sum()) < (1 - confidence) / 2
        if is_bounded_below and high < math.inf:
            return Estimate(value, implied_stderr(low, high, confidence), low, high)
        needed = math.ceil(math.log((1 - confidence) / 2) / math.log(max(level, 1 - level)))
        more = f"at least {needed:,}" if needed > self.counts.sum() else "more"
        warning = f"has no value at {level}, as it takes {more} replications to place it"
        return Estimate(None, None, low or None, high if high < math.inf else None, warning)

    def bounds(self, level: float, scores: Floats) -> tuple[Floats, Floats]:
        """Return the two times to failure that bracket the mission time, for each of some standard normal quantiles.

        The number of failures before the mission time is binomial, and each score stands for one quantile of it.
        """
        if not self.is_random:
            return np.full(scores.shape, self.lowest[0]), np.full(scores.shape, self.highest[-1])
        cumulative = self.counts.cumsum()
        failures = _binomial_quantiles(int(cumulative[-1]), level, scores)
        lows = np.where(failures > 0, self.lowest[np.searchsorted(cumulative, failures)], 0.0)
        return lows, np.append(self.highest, math.inf)[np.searchsorted(cumulative, failures + 1)]

    def _sample_quantile(self, level: float) -> float:
        """Return the sample's quantile, as if the lives in each bin were evenly spaced."""
        cumulative = self.counts.cumsum()
        rank = max(1, math.ceil(round(int(cumulative[-1]) * (1 - level), 6)))
        index = np.searchsorted(cumulative, rank)
        lowest, highest = float(self.lowest[index]), float(self.highest[index])
        if lowest == highest:
            return lowest
        return highest - (highest - lowest) * int(cumulative[index] - rank) / int(self.counts[index] - 1)


def mission_times(lives: Floats, levels: Sequence[float], is_random: bool = True) -> MissionTimes:
    """Summarise the times to failure of a batch, for the given levels of reliability."""
    ordered = np.sort(lives)
    return MissionTimes(levels, *_binned(np.ones(len(lives), np.int64), ordered, ordered), is_random)


def _binned(counts: Ints, lowest: Floats, highest: Floats) -> tuple[Ints, Floats, Floats]:
    """Merge the sorted entries that fall in the same bin."""
    starts = np.flatnonzero(np.diff(lowest.view(np.int64) >> _DROPPED_BITS, prepend=-1))
    return np.add.reduceat(counts, starts), lowest[starts], np.maximum.reduceat(highest, starts)


def _binomial_quantiles(count: int, reliability: float, scores: Floats) -> Ints:
    """Return quantiles of the number of replications that fail before the mission time, by bisection."""
    probabilities = scipy.special.ndtr(scores)
    low, high = np.zeros(scores.shape, np.int64), np.full(scores.shape, count)
    while (low < high).any():
        middle = np.minimum((low + high) // 2, count - 1)
        is_enough = scipy.special.betainc(count - middle, middle + 1, reliability) >= probabilities
        low, high = np.where(is_enough, low, middle + 1), np.where(is_enough, middle, high)
    return low
