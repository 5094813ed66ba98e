"""Estimates that follow from others."""

from collections.abc import Iterator
from dataclasses import dataclass

from netsim.collectors.stats.estimate import Estimate, Summary

_UNBOUNDED = "rests on too few failures to have an upper bound"


@dataclass(frozen=True)
class Inverse:
    """A mean time from a frequency, which unlike it has an estimate in a replication with no failure."""

    frequency: Summary

    def merge(self, other: "Inverse") -> "Inverse":
        return Inverse(self.frequency.merge(other.frequency))

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        for value, stderr, low, high, warning in self.frequency.estimates(confidence):
            least = 1 / high if high else None
            if value and low and stderr is not None:
                yield Estimate(1 / value, stderr / value / value, least, 1 / low, warning)
            else:
                yield Estimate(1 / value if value else None, None, least, None, warning or _UNBOUNDED)


@dataclass(frozen=True)
class Complement:
    probability: Summary

    def merge(self, other: "Complement") -> "Complement":
        return Complement(self.probability.merge(other.probability))

    def estimates(self, confidence: float) -> Iterator[Estimate]:
        for each in self.probability.estimates(confidence):
            value, low, high = (None if number is None else 1 - number for number in (each.value, each.high, each.low))
            yield each._replace(value=value, low=low, high=high)
