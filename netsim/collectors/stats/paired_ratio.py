"""Ratios to a baseline. Both cases see the same random numbers, so much of their noise cancels."""

import math
from dataclasses import dataclass

import numpy as np

from netsim.collectors.stats.estimate import Estimate, implied_stderr
from netsim.core.jit import Floats


@dataclass(frozen=True)
class PairedRatio:
    """How two cases vary together. Each array has a row for each case, and a column for each estimate."""

    count: int
    means: Floats
    squares: Floats
    products: Floats  # one row
    lowest: Floats
    highest: Floats

    def merge(self, other: "PairedRatio") -> "PairedRatio":
        count, shift = self.count + other.count, other.means - self.means
        weight = self.count * other.count / count
        return PairedRatio(
            count,
            self.means + shift * other.count / count,
            self.squares + other.squares + weight * shift**2,
            self.products + other.products + weight * shift.prod(axis=0),
            np.minimum(self.lowest, other.lowest),
            np.maximum(self.highest, other.highest),
        )

    def spread(self, column: int) -> float:
        """Return the geometric mean of the two cases' sums of squares."""
        return math.sqrt(self.squares[:, column].prod())

    def correlation(self, column: int, overlap: float) -> float:
        """Return that of the two estimates. `overlap` is the smaller number of replications over the larger."""
        spread = self.spread(column)
        return min(max(self.products[column] / spread, -1.0), 1.0) * math.sqrt(overlap) if spread else 0.0

    def ratio(self, column: int, top: Estimate, bottom: Estimate, confidence: float, overlap: float) -> Estimate:
        """The two intervals are combined on a log scale, with their correlation (the MOVER method)."""
        if top.value is None or not bottom.value:
            return Estimate(None, warning="has no value where the baseline's is 0 or either is missing")
        value = top.value / bottom.value
        if top.low is None or top.high is None or not bottom.low or bottom.high is None:
            return Estimate(value, warning="has no interval, as the cases' own are unbounded")
        if not top.value:
            high = top.high / bottom.low
            return Estimate(0.0, implied_stderr(0.0, high, confidence), 0.0, high)

        correlation = self.correlation(column, overlap)
        # The cases may differ in a way that no replication showed, which the correlation would hide.
        spans = (self.highest - self.lowest)[:, column] / np.maximum(self.means[:, column], 1e-300)
        unseen = -math.log((1 - confidence) / 2) / self.count * float(spans.max()) * max(correlation, 0.0)

        def combined(one: float, other: float) -> float:
            return math.sqrt((one - other) ** 2 + 2 * (1 - correlation) * one * other + unseen**2)

        low = (
            value / math.exp(combined(math.log(top.value / top.low), math.log(bottom.high / bottom.value)))
            if top.low
            else 0.0
        )
        high = value * math.exp(combined(math.log(top.high / top.value), math.log(bottom.value / bottom.low)))
        return Estimate(value, implied_stderr(low, high, confidence), low, high)


def paired_ratio(own: Floats, baseline: Floats) -> PairedRatio:
    """From arrays by replication and column."""
    both = np.array([own, baseline], np.float64)
    means = both.mean(axis=1)
    deviations = both - means[:, None]
    sums = (deviations**2).sum(axis=1), deviations.prod(axis=0).sum(axis=0)
    return PairedRatio(len(own), means, *sums, both.min(axis=1), both.max(axis=1))
