"""This module estimates ratios to a baseline. The cases have common random numbers, so much of their noise cancels."""

import math
from dataclasses import dataclass

import numpy as np

from netsim.collectors.stats.estimate import Estimate, implied_stderr
from netsim.core.jit import Floats


@dataclass(frozen=True)
class PairedRatio:
    """This summary holds how a case and its baseline vary together.

    Each array has a row for each of the two, and a column for each estimate.
    """

    count: int
    means: Floats
    squares: Floats
    products: Floats  # one row
    lowest: Floats
    highest: Floats

    def merge(self, other: "PairedRatio") -> "PairedRatio":
        """Return the means and the sums of squares and products over the replications of both."""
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
        """Return the two estimates' correlation. `overlap` is the smaller count of replications over the larger."""
        spread = self.spread(column)
        return min(max(self.products[column] / spread, -1.0), 1.0) * math.sqrt(overlap) if spread else 0.0

    def ratio(self, column: int, case: Estimate, baseline: Estimate, confidence: float, overlap: float) -> Estimate:
        """Return the ratio of a case's estimate to the baseline's.

        The two intervals are combined on a log scale, with their correlation, by the method of variance estimates
        recovery (MOVER; Zou and Donner 2008).
        """
        if case.value is None or not baseline.value:
            return Estimate(None, warning="has no value where the baseline's is 0 or either is missing")
        value = case.value / baseline.value
        if case.low is None or case.high is None or baseline.low is None or baseline.high is None:
            return Estimate(value, warning="has no interval, as the cases' own are unbounded")
        if baseline.low <= 0:
            return Estimate(value, warning="has no interval, as that of the baseline reaches 0")
        if case.value <= 0 or case.low < 0:  # it has no logarithm
            low, high = case.low / baseline.low, case.high / (baseline.low if case.high > 0 else baseline.high)
            return Estimate(value, implied_stderr(low, high, confidence), low, high)

        correlation = self.correlation(column, overlap)
        # The cases may differ in a way that no replication showed, which the correlation would hide.
        ranges = (self.highest - self.lowest)[:, column] / np.maximum(self.means[:, column], 1e-300)
        unseen = -math.log((1 - confidence) / 2) / self.count * float(ranges.max()) * max(correlation, 0.0)

        def combined(one: float, other: float) -> float:
            return math.sqrt((one - other) ** 2 + 2 * (1 - correlation) * one * other + unseen**2)

        low = (
            value / math.exp(combined(math.log(case.value / case.low), math.log(baseline.high / baseline.value)))
            if case.low
            else 0.0
        )
        high = value * math.exp(combined(math.log(case.high / case.value), math.log(baseline.value / baseline.low)))
        return Estimate(value, implied_stderr(low, high, confidence), low, high)


def paired_ratio(case: Floats, baseline: Floats) -> PairedRatio:
    """Summarise the outcomes of a case and its baseline, from arrays by replication and column."""
    both = np.array([case, baseline], np.float64)
    means = both.mean(axis=1)
    deviations = both - means[:, None]
    sums = (deviations**2).sum(axis=1), deviations.prod(axis=0).sum(axis=0)
    return PairedRatio(len(case), means, *sums, both.min(axis=1), both.max(axis=1))
