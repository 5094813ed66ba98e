"""These summaries give estimates that follow from those of another summary."""

from collections.abc import Iterator
from dataclasses import dataclass

from netsim.collectors.stats.estimate import Estimate, Summary

_UNBOUNDED = "rests on too few failures to have an upper bound"


@dataclass(frozen=True)
class Inverse:
    """This summary gives a mean time as one over a frequency, which even a replication with no failure estimates."""

    frequency: Summary

    def merge(self, other: "Inverse") -> "Inverse":
        """Return the inverse of the frequency over the replications of both."""
        return Inverse(self.frequency.merge(other.frequency))

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """Yield one over each frequency, with the limits inverted and the standard error by the delta method."""
        for value, stderr, low, high, warning in self.frequency.estimates(confidence):
            least = 1 / high if high else None
            if value and low and stderr is not None:
                yield Estimate(1 / value, stderr / value / value, least, 1 / low, warning)
            else:
                yield Estimate(1 / value if value else None, None, least, None, warning or _UNBOUNDED)


@dataclass(frozen=True)
class Complement:
    """This summary gives one minus a probability, such as the reliability from the unreliability."""

    probability: Summary

    def merge(self, other: "Complement") -> "Complement":
        """Return the complement of the probability over the replications of both."""
        return Complement(self.probability.merge(other.probability))

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        """Yield one minus each probability, with the limits exchanged."""
        for each in self.probability.estimates(confidence):
            value, low, high = (None if number is None else 1 - number for number in (each.value, each.high, each.low))
            yield each._replace(value=value, low=low, high=high)
