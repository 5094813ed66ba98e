"""Mission times: quantiles of the time to failure, from a histogram whose bins are 0.1% wide."""

import bisect
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from netsim.collectors.estimate import Estimate, implied_stderr
from netsim.jit import Floats, Ints

_DROPPED_BITS = 42  # of a float's 52, which leaves 1,024 bins for each doubling


@dataclass(frozen=True)
class MissionTimes:
    """The bins that are not empty, in order, each with the extremes of what fell in it."""

    levels: Sequence[float]
    counts: Ints
    lowest: Floats
    highest: Floats

    def merge(self, other: "MissionTimes") -> "MissionTimes":
        lowest = np.concatenate([self.lowest, other.lowest])
        order = np.argsort(lowest, kind="stable")
        counts, highest = (np.concatenate([self.counts, other.counts]), np.concatenate([self.highest, other.highest]))
        return _binned(self.levels, counts[order], lowest[order], highest[order])

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """The interval runs between two order statistics, so it holds for any distribution."""
        count, tail = int(self.counts.sum()), (1 - confidence) / 2
        for level in self.levels:
            value = self._ranked(max(1, math.ceil(round(count * (1 - level), 6))))[1]
            first, last = _failures(count, level, tail), _failures(count, level, 1 - tail) + 1
            low = self._ranked(first)[0] if first > 0 else 0.0
            high = self._ranked(last)[2] if last <= count else math.inf
            if value == math.inf:
                caveat = f"has no value at {level}, as the reliability does not fall so low"
                yield Estimate(None, None, low if low < math.inf else None, None, caveat)
                continue
            caveat = "" if first > 0 and high < math.inf else f"needs more replications to be bounded at {level}"
            if high == math.inf:
                yield Estimate(value, None, low, None, caveat)
            else:
                yield Estimate(value, implied_stderr(low, high, confidence), low, high, caveat)

    def _ranked(self, rank: int) -> tuple[float, float, float]:
        """The least, the likely and the greatest value of the time with this rank, from 1."""
        ends = self.counts.cumsum()
        place = np.searchsorted(ends, rank)
        lowest, highest = float(self.lowest[place]), float(self.highest[place])
        if lowest == highest:
            return lowest, lowest, lowest
        return (lowest, highest - (highest - lowest) * int(ends[place] - rank) / int(self.counts[place] - 1), highest)


def mission_times(lives: Floats, levels: Sequence[float]) -> MissionTimes:
    ordered = np.sort(lives)
    return _binned(levels, np.ones(len(lives), np.int64), ordered, ordered)


def _binned(levels: Sequence[float], counts: Ints, lowest: Floats, highest: Floats) -> MissionTimes:
    starts = np.flatnonzero(np.diff(lowest.view(np.int64) >> _DROPPED_BITS, prepend=-1))
    return MissionTimes(levels, np.add.reduceat(counts, starts), lowest[starts], np.maximum.reduceat(highest, starts))


def _failures(count: int, reliability: float, quantile: float) -> int:
    """A quantile of the binomial number of replications that fail before the mission time."""
    return bisect.bisect_left(
        range(count), quantile, key=lambda k: float(scipy.special.betainc(count - k, k + 1, reliability))
    )
