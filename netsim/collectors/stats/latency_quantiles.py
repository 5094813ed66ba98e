"""This module estimates quantiles of latency.

Packets delay each other, so only replications are independent. Each gives its share of packets above every bin of a
histogram, and the confidence intervals of those shares are inverted (Woodruff 1952).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from netsim.collectors.stats.estimate import Estimate, implied_stderr
from netsim.collectors.stats.means import Means, Range, ratios
from netsim.core.jit import Floats
from netsim.traffic.counters import BINS, latency_bin_edges

_ROUNDING = 1e-12


@dataclass(frozen=True)
class LatencyQuantiles:
    """This summary holds the share of the packets whose latency is above each bin."""

    levels: Sequence[float]
    tails: Means  # by time point and bin

    def merge(self, other: "LatencyQuantiles") -> "LatencyQuantiles":
        """Return the shares over the replications of both."""
        return LatencyQuantiles(self.levels, self.tails.merge(other.tails))

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """Yield the quantile at each level and time point, with Woodruff's interval."""
        curves = []
        for point, totals in enumerate(self.tails.total.reshape(-1, BINS)):
            used = slice(point * BINS, point * BINS + np.count_nonzero(totals) + 1)
            curves.append(list(self.tails.estimates(confidence, used)))
        return (_quantile(curve, level, confidence) for level in self.levels for curve in curves)


def _quantile(tails: list[Estimate], level: float, confidence: float) -> Estimate:
    """Find the first bins at which the tail's estimate and its two limits fall to 1 - `level`."""
    if tails[0].value is None:
        return tails[0]
    least, share = latency_bin_edges().tolist(), 1 - level + _ROUNDING

    def first(shares: Iterator[float | None]) -> int | None:
        return next((index for index, each in enumerate(shares) if each is not None and each <= share), None)

    middle, low, high = (first(getattr(tail, end) for tail in tails) for end in ("value", "low", "high"))
    assert middle is not None
    value = (least[middle] + least[middle + 1] - 1) / 2
    if low is None:
        return Estimate(value, warning=tails[0].warning)
    lowest = float(max(least[low], 1))
    if high is None:
        if not tails[middle].value:  # the longest latency seen is only a lower bound
            return Estimate(None, None, lowest, None, f"has no value at {level}, as it takes more packets to place it")
        return Estimate(value, None, lowest, None, f"needs more replications to be bounded at {level}")
    highest = float(least[high + 1] - 1)
    return Estimate(value, implied_stderr(lowest, highest, confidence), lowest, highest)


def latency_quantiles(histograms: Floats, levels: Sequence[float], within: Range) -> LatencyQuantiles:
    """Summarise histograms of latency, from an array by replication, time point and bin."""
    from_top = histograms[:, :, ::-1].cumsum(axis=2)[:, :, ::-1]
    above = np.pad(from_top[:, :, 1:], [(0, 0), (0, 0), (0, 1)]).reshape(len(histograms), -1)
    jump = np.repeat(np.broadcast_to(within.jump, histograms.shape[1]), BINS)
    return LatencyQuantiles(levels, ratios(above, np.repeat(from_top[:, :, 0], BINS, axis=1), Range(1.0, jump)))
