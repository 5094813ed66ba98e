"""This module gives the intervals of importance sampling, whose replications are weighted by likelihood ratios."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netsim.collectors.stats.estimate import Estimate
from netsim.collectors.stats.means import Means
from netsim.core.jit import Floats

_MIN_EFFECTIVE_SIZE = 10
_WARNING = (
    f"has no value where fewer than {_MIN_EFFECTIVE_SIZE} replications carry the weight of the failures, as it could "
    "be far too low; add replications, or set run.precision"
)


@dataclass(frozen=True)
class ImportanceWeighted:
    """This summary holds the means of weighted replications. A column whose range has no jump is known exactly."""

    means: Means
    unseen_value: Floats  # by column: the value of a replication that may not have been seen

    def merge(self, other: "ImportanceWeighted") -> "ImportanceWeighted":
        """Return the means over the replications of both."""
        return ImportanceWeighted(self.means.merge(other.means), self.unseen_value)

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """Yield each mean, with its upper limit raised to allow for a heavy replication that was not seen.

        A mean has no value if Kish's (1965) effective sample size, (Σw)² / Σw², is too small.
        """
        means, moments = self.means, self.means.moments
        counts = means.weight**2 / moments.weight
        jumps = np.broadcast_to(means.range.jump, counts.shape)
        margins = -math.log((1 - confidence) / 2) / counts * np.maximum(self.unseen_value - moments.highest, 0)
        for estimate, count, variance, jump, margin in zip(
            means.estimates(confidence), counts, moments.squares / moments.weight, jumps, margins, strict=True
        ):
            value, high = estimate.value or 0, estimate.high
            if not jump:
                yield estimate
            elif high and value**2 > 0 and count * value**2 >= _MIN_EFFECTIVE_SIZE * (value**2 + variance):
                yield estimate._replace(high=min(value + math.hypot(high - value, margin), np.max(means.range.ceiling)))
            else:
                yield Estimate(None, warning=_WARNING)
