"""This module estimates probabilities, with the exact intervals of Clopper and Pearson (1934)."""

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
    """This summary counts the successes in each column among `count` replications.

    `zones` counts the replications whose outcome sampling noise may have changed; see `exceeding`.
    """

    count: int
    successes: Ints
    zones: Ints  # three rows: below, near and above
    has_atoms: bool = False  # the quantity has several values that each recur

    def merge(self, other: "Proportions") -> "Proportions":
        """Return the counts over the replications of both."""
        return Proportions(
            self.count + other.count, self.successes + other.successes, self.zones + other.zones, self.has_atoms
        )

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """Yield each proportion with its Clopper-Pearson interval, widened for outcomes that noise may have changed."""
        count, tail = self.count, (1 - confidence) / 2
        for successes, (below, near, above) in zip(self.successes.tolist(), self.zones.T.tolist(), strict=True):
            # On a flat density, noise carries as many replications up across a level as down. What is left is
            # bounded by the bump and the step that the zones show.
            uncertain = below + near + above if self.has_atoms else abs(near - below - above) + abs(below - above) / 4
            fewest, most = successes - uncertain, successes + uncertain
            low = float(scipy.special.betaincinv(fewest, count - fewest + 1, tail)) if fewest > 0 else 0.0
            high = float(scipy.special.betaincinv(most + 1, count - most, 1 - tail)) if most < count else 1.0
            value = successes / count
            stderr = 0.0 if uncertain else math.sqrt(value * (1 - value) / count)
            blurred = uncertain > 4 * math.sqrt(count * value * (1 - value)) + 4
            warning = "is blurred by the noise of sampled bandwidth; raise workload.cycles" if blurred else ""
            yield Estimate(value, stderr or implied_stderr(low, high, confidence), low, high, warning)


def proportions(outcomes: Flags) -> Proportions:
    """Count the successes in an array by replication and column."""
    return Proportions(len(outcomes), outcomes.sum(axis=0), np.zeros((3, outcomes.shape[1]), np.int64))


def exceeding(work: Floats, variance: Floats, levels: Iterable[float], has_atoms: bool) -> Proportions:
    """Count how often `work`, by replication and column, is above each level.

    Work within two standard deviations of a level is near it, and from two to four is below or above.
    """
    sd, successes, zones = np.sqrt(variance), [], []
    for level in levels:
        margin = work - level * (1 + _ROUNDING)
        successes.append((margin > 0).sum(axis=0))
        near = abs(margin) < 2 * sd
        beside = (abs(margin) < 4 * sd) & ~near
        zones.append([zone.sum(axis=0) for zone in (beside & (margin < 0), near, beside & (margin > 0))])
    return Proportions(len(work), np.concatenate(successes), np.concatenate(zones, axis=1), has_atoms)
