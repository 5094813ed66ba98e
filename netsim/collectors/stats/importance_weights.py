"""Means of replications that were drawn with a bias, and weighted back."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netsim.collectors.stats.estimate import Estimate
from netsim.collectors.stats.means import Means
from netsim.core.jit import Floats

_FEWEST = 10
_CAVEAT = (
    f"has no value where fewer than {_FEWEST} replications carry the weight of the failures, as it could be far too "
    "low; add replications, or set run.precision"
)


@dataclass(frozen=True)
class ImportanceWeighted:
    """A column whose range has no jump is known exactly."""

    means: Means
    hidden: Floats  # by column: the value of a replication that may not have been seen

    def merge(self, other: "ImportanceWeighted") -> "ImportanceWeighted":
        return ImportanceWeighted(self.means.merge(other.means), self.hidden)

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        means, moments = self.means, self.means.moments
        counts = means.weight**2 / moments.weight
        jumps = np.broadcast_to(means.range.jump, counts.shape)
        margins = -math.log((1 - confidence) / 2) / counts * np.maximum(self.hidden - moments.highest, 0)
        for estimate, count, variance, jump, margin in zip(
            means.estimates(confidence), counts, moments.squares / moments.weight, jumps, margins, strict=True
        ):
            value, high = estimate.value or 0, estimate.high
            if not jump:
                yield estimate
            elif high and value**2 > 0 and count * value**2 >= _FEWEST * (value**2 + variance):  # Kish's effective size
                yield estimate._replace(high=min(value + math.hypot(high - value, margin), np.max(means.range.ceiling)))
            else:
                yield Estimate(None, warning=_CAVEAT)
