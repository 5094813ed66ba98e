"""Probabilities, with the exact intervals of Clopper and Pearson."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from netsim.collectors.stats.estimate import Estimate, implied_stderr
from netsim.core.jit import Flags, Floats, Ints

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Proportions:
    """`zones` counts the replications whose outcome sampling noise may have changed; see `exceeding`."""

    count: int
    hits: Ints
    zones: Ints  # three rows: below, near and above
    lumpy: bool = False  # the quantity has several values that each recur

    def merge(self, other: "Proportions") -> "Proportions":
        return Proportions(self.count + other.count, self.hits + other.hits, self.zones + other.zones, self.lumpy)

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        count, tail = self.count, (1 - confidence) / 2
        for hits, (below, near, above) in zip(self.hits.tolist(), self.zones.T.tolist(), strict=True):
            # On a flat density, noise carries as many replications up across a level as down. What is left is
            # bounded by the bump and the step that the zones show.
            doubt = below + near + above if self.lumpy else abs(near - below - above) + abs(below - above) / 4
            fewest, most = hits - doubt, hits + doubt
            low = float(scipy.special.betaincinv(fewest, count - fewest + 1, tail)) if fewest > 0 else 0.0
            high = float(scipy.special.betaincinv(most + 1, count - most, 1 - tail)) if most < count else 1.0
            value = hits / count
            stderr = 0.0 if doubt else math.sqrt(value * (1 - value) / count)
            blurred = doubt > 4 * math.sqrt(count * value * (1 - value)) + 4
            warning = "is blurred by the noise of sampled bandwidth; raise workload.cycles" if blurred else ""
            yield Estimate(value, stderr or implied_stderr(low, high, confidence), low, high, warning)


def proportions(outcomes: Flags) -> Proportions:
    """From an array by replication and column."""
    return Proportions(len(outcomes), outcomes.sum(axis=0), np.zeros((3, outcomes.shape[1]), np.int64))


def exceeding(work: Floats, variance: Floats, levels: Iterable[float], lumpy: bool) -> Proportions:
    """How often `work`, by replication and column, is above each level.

    Work within two standard deviations of a level is near it, and from two to four is below or above.
    """
    sd, hits, zones = np.sqrt(variance), [], []
    for level in levels:
        margin = work - level * (1 + _ROUNDING)
        hits.append((margin > 0).sum(axis=0))
        near = abs(margin) < 2 * sd
        beside = (abs(margin) < 4 * sd) & ~near
        zones.append([zone.sum(axis=0) for zone in (beside & (margin < 0), near, beside & (margin > 0))])
    return Proportions(len(work), np.concatenate(hits), np.concatenate(zones, axis=1), lumpy)
