"""Means of replications that were drawn with a bias, and weighted back."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netsim.collectors.estimate import Estimate
from netsim.collectors.means import Means

_FEWEST = 10
_CAVEAT = (
    f"has no value where fewer than {_FEWEST} replications carry the weight of the failures, as it could be far too "
    "low; add replications, or set run.precision"
)


@dataclass(frozen=True)
class Weighted:
    """A column whose range has no jump is known exactly."""

    means: Means

    def merge(self, other: "Weighted") -> "Weighted":
        return Weighted(self.means.merge(other.means))

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        means, moments = self.means, self.means.moments
        counts = means.weight**2 / moments.weight
        jumps = np.broadcast_to(means.range.jump, counts.shape)
        for estimate, count, variance, jump in zip(
            means.estimates(confidence), counts, moments.squares / moments.weight, jumps, strict=True
        ):
            square = (estimate.value or 0) ** 2
            is_trusted = square > 0 and count * square >= _FEWEST * (square + variance)  # Kish's effective size
            yield estimate if is_trusted or not jump else Estimate(None, caveat=_CAVEAT)
